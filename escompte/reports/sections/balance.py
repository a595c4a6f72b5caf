"""The Solvency II balance sheet and own funds."""

from collections.abc import Iterator

from escompte.figures import EntityFigures, Valuation
from escompte.reports import bar_charts
from escompte.reports.blocks import Block
from escompte.reports.chart import Chart
from escompte.reports.sections.grids import Line, side_by_side
from escompte.reports.words import Words

_LIABILITIES = ("best_estimate", "risk_margin", "net_deferred_tax", "other_liabilities")
_SHEET = (
    Line("balance_sheet.assets", is_total=True),
    Line("balance_sheet.holdings", 2),
    Line("balance_sheet.best_estimate", 1),
    Line("balance_sheet.discretionary", 2),
    *(Line(f"balance_sheet.{key}", 1) for key in _LIABILITIES[1:]),
    Line("balance_sheet.excess", is_total=True),
    Line("surplus_funds.value", 2),
)
OWN_FUNDS = (
    *(Line(f"own_funds.{tier}", 1) for tier in ("tier1", "tier1_restricted", "tier2", "tier3")),
    Line("own_funds.total", is_total=True),
    Line("own_funds.eligible_scr"),
    Line("scr.total"),
    Line("ratio", is_total=True),
)


def insurers_of(result: Valuation) -> dict[str, EntityFigures]:
    """The entities under Solvency II."""
    return {name: entity for name, entity in result.entities.items() if entity.framework == "solvency2"}


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    insurers = insurers_of(result)
    if with_assets := {name: entity for name, entity in insurers.items() if entity.balance_sheet.assets}:
        yield from side_by_side(words, words.say("Solvency II balance sheet"), _SHEET, with_assets)
        yield _shares(with_assets, words)
    yield from side_by_side(words, words.say("Own funds and cover"), OWN_FUNDS, insurers)


def _shares(entities: dict[str, EntityFigures], words: Words) -> Chart:
    sheets = [entity.balance_sheet for entity in entities.values()]
    parts = {
        words.label(key): [(getattr(sheet, key) or 0) / (sheet.assets or 1) for sheet in sheets]
        for key in (*_LIABILITIES, "excess")
    }
    excesses = [words.percent(s.excess and s.excess / (s.assets or 1), 1) for s in sheets]
    caption = (
        "balance_sheet",
        words.say("What the assets cover"),
        words.say("Shares of assets, with that of the excess"),
    )
    return bar_charts.stacks(caption, list(entities), {name: s for name, s in parts.items() if any(s)}, excesses)

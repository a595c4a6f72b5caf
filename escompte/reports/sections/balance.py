"""The Solvency II balance sheet, own funds, and the bridge to them from the statutory accounts."""

from collections.abc import Iterator
from operator import attrgetter

from escompte.figures import EntityFigures, Figure, Valuation
from escompte.figures.solvency import EquityBridge, Investments, Provisions
from escompte.reports import bar_charts
from escompte.reports.blocks import Block
from escompte.reports.chart import Chart
from escompte.reports.holders import insurers_of
from escompte.reports.sections.grids import Line, bridge, bridge_lines, is_whole, side_by_side
from escompte.reports.words import Words


def _tax_owed(entity: EntityFigures) -> Figure:
    """A net asset counts only as far as it can be recovered, which is another line."""
    net = entity.balance_sheet.net_deferred_tax
    return net and max(net, 0)


def _all_assets(entity: EntityFigures) -> float:
    return (entity.balance_sheet.assets or 0) + (entity.balance_sheet.deferred_tax_asset or 0)


def _liabilities(entity: EntityFigures) -> Figure:
    return None if entity.balance_sheet.excess is None else _all_assets(entity) - entity.balance_sheet.excess


def _future_profit(entity: EntityFigures) -> Figure:
    return sum(filter(None, dict(entity.future_premiums).values())) if entity.future_premiums else None


def _parts(*keys: str) -> Iterator[Line]:
    return (Line(f"balance_sheet.{key}", 1) for key in keys)


_SHEET = (
    *_parts(*(f"investments.{key}" for key in Investments.model_fields)),
    *_parts("holdings", "loans", "recoverables", "deposits_with_cedants", "receivables", "intangibles"),
    Line("balance_sheet.assets", is_total=True),
    *_parts("deferred_tax_asset", "best_estimate"),
    Line("of_which.discretionary", 2, read=lambda entity: entity.balance_sheet.discretionary),
    *_parts("as_a_whole", "risk_margin"),
    Line("deferred_tax_liability", 1, read=_tax_owed),
    *_parts("reinsurers_deposits", "subordinated", "borrowings", "other_liabilities"),
    Line("liabilities", is_total=True, read=_liabilities),
    Line("balance_sheet.excess", is_total=True),
    Line("of_which.surplus_funds", 2, read=lambda entity: entity.surplus_funds.value),
)
_SEGMENT_KEYS = [f"provisions.{segment}" for segment in Provisions.model_fields]
_SEGMENTS = (
    *(Line(key, 1, read=attrgetter(f"{key}.best_estimate")) for key in _SEGMENT_KEYS),
    Line("balance_sheet.best_estimate", is_total=True),
    Line("future_premiums", read=_future_profit),
)
TO_THE_RATIO = (
    *(Line(f"own_funds.{tier}", 1) for tier in ("tier1", "tier1_restricted", "tier2", "tier3")),
    Line("own_funds.total", is_total=True),
    Line("own_funds.eligible_scr"),
    Line("scr.total"),
    Line("ratio", is_total=True),
    Line("own_funds.eligible_mcr"),
)


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    insurers = insurers_of(result)
    if with_assets := {name: entity for name, entity in insurers.items() if entity.balance_sheet.assets}:
        yield from side_by_side(words, words.say("Solvency II balance sheet"), _SHEET, with_assets)
        if known := {name: entity for name, entity in with_assets.items() if entity.balance_sheet.excess is not None}:
            yield _shares(known, words)
    by_segment = {name: entity for name, entity in with_assets.items() if entity.provisions}
    yield from side_by_side(words, words.say("Best estimate by line of business"), _SEGMENTS, by_segment)
    lines = (*TO_THE_RATIO, Line("mcr.total"), Line("mcr.ratio"))
    yield from side_by_side(words, words.say("Own funds and cover"), lines, insurers)
    yield from _bridges(insurers, words)


def _bridges(insurers: dict[str, EntityFigures], words: Words) -> Iterator[Block]:
    """The largest entity's is charted."""
    bridges = {name: entity.bridge for name, entity in insurers.items() if entity.bridge and is_whole(entity.bridge)}
    if len(bridges) > 1:
        title = words.say("From statutory equity to own funds")
        yield from side_by_side(words, title, bridge_lines(EquityBridge, "bridge"), bridges)
    if bridges:
        name = max(bridges, key=lambda name: _all_assets(insurers[name]))
        title = words.say("From statutory equity to own funds: {name}", name=name)
        yield bridge(words, f"own_funds/{name}", title, bridges[name], "bridge")


def _shares(entities: dict[str, EntityFigures], words: Words) -> Chart:
    keys, shares = ("best_estimate", "risk_margin", "other_liabilities", "excess"), []
    for entity in entities.values():
        sheet, whole = entity.balance_sheet, _all_assets(entity)
        provisions = (sheet.best_estimate or 0) + (sheet.as_a_whole or 0)
        margin, excess = sheet.risk_margin or 0, sheet.excess or 0
        shares.append([part / whole for part in (provisions, margin, whole - provisions - margin - excess, excess)])
    parts = {words.label(key): column for key, *column in zip(keys, *shares, strict=True)}
    title, note = words.say("What the assets cover"), words.say("Shares of assets, with that of the excess")
    excesses = [words.percent(row[-1], 1) for row in shares]
    return bar_charts.stacks(("balance_sheet", title, note), list(entities), parts, excesses)

"""IFRS 17: the groups of contracts, the CSM and its release, the year, the transition and the balance sheet."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import TypeVar

from escompte.figures import ContractGroupFigures, Figure, Figures, Valuation, figure_at
from escompte.figures.ifrs17 import Approach, CoverageMovements, CsmMovements, Ifrs17Totals, RollForward, Transition
from escompte.reports import line_charts
from escompte.reports.blocks import Block, Grid, Row
from escompte.reports.chart import SERIES, WIDE, Chart
from escompte.reports.line_charts import Frame
from escompte.reports.sections.grids import (
    MOST_CHARTED,
    Line,
    bridge,
    bridge_lines,
    in_units,
    is_whole,
    side_by_side,
    total_of,
)
from escompte.reports.table import GROUP
from escompte.reports.words import Words

F = TypeVar("F", bound=Figures)

_INCOME = (
    *(Line(key, 1) for key in ("expected_claims", "risk_release", "csm_release", "acquisition_recovery")),
    Line("allocated_to_losses", 1),
    Line("revenue", is_total=True),
    *(Line(key, 1) for key in ("incurred", "amortisation", "past_service", "losses", "impairment")),
    Line("service_result", is_total=True),
    *(Line(key, 1) for key in ("finance", "investment_income")),
    Line("profit", is_total=True),
    Line("oci"),
)
_SHEET = (
    Line("balance_sheet.assets", is_total=True),
    *(Line(f"balance_sheet.{key}", 1) for key in ("contracts", "other_liabilities", "deferred_tax")),
    Line("balance_sheet.equity", is_total=True),
    Line("of_which.minority_interests", 2, read=lambda totals: totals.balance_sheet.minority_interests),
    Line("csm"),
)
_APPROACHES = ("full", "modified", "fair_value")


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    issued = {name: group for name, group in result.ifrs17.items() if not group.reinsurance_held}
    held = {name: group for name, group in result.ifrs17.items() if group.reinsurance_held}
    if issued:
        yield _measurement(words.say("Groups of contracts"), issued, "liability", words)
    if held:
        yield _measurement(words.say("Reinsurance held"), held, "reinsurance_asset", words)
    releases = {name: group.projection.csm_release for name, group in issued.items() if group.projection}
    if releases := {name: years for name, years in releases.items() if any(years)}:
        yield _release(releases, words)
    yield from _year(result, words)
    moved = {name: group.transition for name, group in result.ifrs17.items() if group.transition}
    for place, (name, transition) in enumerate(moved.items()):
        yield from _transition(name, transition, words, is_charted=place < MOST_CHARTED)
    if result.ifrs17_totals:
        yield from _totals(result.ifrs17_totals, words)


def _measurement(title: str, groups: Mapping[str, ContractGroupFigures], balance: str, words: Words) -> Grid:
    def incurred(group: ContractGroupFigures) -> Figure:
        return total_of([claims.pv_cash_flows, claims.risk_adjustment]) if (claims := group.incurred_claims) else 0.0

    keys = ("pv_cash_flows", "risk_adjustment", "csm", "loss_component")
    columns = {key: [figure_at(group, key) for group in groups.values()] for key in keys}
    seldom: dict[str, list[Figure]] = {
        "unearned_premiums": [group.unearned_premiums or 0.0 for group in groups.values()],
        "incurred_claims": [incurred(group) for group in groups.values()],
    }
    columns |= {key: column for key, column in seldom.items() if any(column)}
    columns[balance] = [group.liability for group in groups.values()]
    rows = [
        Row([name, group.model.upper(), *map(words.amount, figures)])
        for (name, group), *figures in zip(groups.items(), *columns.values(), strict=True)
    ]
    if len(rows) > 1:
        sums = (words.amount(total_of(column)) for column in columns.values())
        rows.append(Row([words.label("total"), "", *sums], is_total=True))
    return Grid(title, in_units(words), ["", *map(words.label, ["model", *columns])], rows, texts=2)


def _release(releases: dict[str, list[float]], words: Words) -> Chart:
    """The smallest groups share one colour."""
    names = sorted(releases, key=lambda name: -sum(releases[name]))
    apart = names if len(names) <= len(SERIES) else names[: len(SERIES) - 1]
    parts = {name: releases[name] for name in apart}
    if others := [releases[name] for name in names[len(apart) :]]:
        parts[words.say("Other")] = [sum(amounts) for amounts in zip_longest(*others, fillvalue=0.0)]
    frame = Frame("csm_release", words.say("Expected release of the CSM"), in_units(words), words, width=WIDE)
    return line_charts.columns(frame, parts)


def _year(result: Valuation, words: Words) -> Iterator[Block]:
    """What has happened since the last closing, in a unit of its own: these amounts are far below the balances."""
    rolled = {name: group.roll_forward for name, group in result.ifrs17.items() if group.roll_forward}
    earned = (amount for year in rolled.values() for amount in dict(year.income).values())
    words = Words.sized(words.language, words.unit, earned)
    issued = [year for name, year in rolled.items() if not result.ifrs17[name].reinsurance_held]
    movements = {name: year.csm for name, year in rolled.items() if year.csm}
    if (parts := [year.csm for year in issued if year.csm]) and is_whole(summed := _summed(parts)):
        yield bridge(words, "csm", words.say("The CSM of contracts issued, over the year"), summed, "csm")
    if len(movements) > 1:
        lines = bridge_lines(CsmMovements, "csm")
        yield from side_by_side(words, words.say("The CSM over the year"), lines, movements)
    incomes = {name: year.income for name, year in rolled.items()}
    if result.ifrs17_totals and (whole := result.ifrs17_totals.total.income) and len(incomes) > 1:
        incomes[words.say("All issued")] = whole
    yield from side_by_side(words, words.say("Income statement"), _INCOME, incomes)
    if issued:
        yield from _reconciliation(issued, words)


def _reconciliation(years: Sequence[RollForward], words: Words) -> Iterator[Grid]:
    """Paragraph 100, over the groups of contracts issued."""
    parts = {key: _summed([getattr(year.by_coverage, key) for year in years]) for key in dict(years[0].by_coverage)}
    columns = {words.label(f"by_coverage.{key}"): part for key, part in parts.items() if any(dict(part).values())}
    columns[words.label("total")] = _summed(list(parts.values()))
    lines = bridge_lines(CoverageMovements, "coverage")
    yield from side_by_side(words, words.say("The liability for contracts issued, over the year"), lines, columns)


def _summed(parts: Sequence[F]) -> F:
    return type(parts[0])(**{key: total_of([getattr(part, key) for part in parts]) for key in dict(parts[0])})


def _transition(name: str, found: Transition, words: Words, is_charted: bool) -> Iterator[Block]:
    approaches: dict[str, Approach] = {key: getattr(found, key) for key in _APPROACHES if getattr(found, key)}
    keys = ("csm", "loss_component", "liabilities", "equity", "equity_impact")
    rows = [Row([words.label("ifrs4"), "", "", *map(words.amount, (found.ifrs4.liabilities, found.ifrs4.equity)), ""])]
    for key, approach in approaches.items():
        cells = [words.amount(getattr(approach, figure)) for figure in keys]
        rows.append(Row([words.label(f"approach.{key}"), *cells], is_total=key == found.approach))
    note = words.say("In {units}. The chosen approach is in bold.", units=words.units)
    header = ["", *(words.label(f"approach.{key}") for key in keys)]
    yield Grid(words.say("Transition: {name}", name=name), note, header, rows)
    releases = {words.label(key): one.csm_release for key, one in approaches.items() if one.csm_release}
    if is_charted and len(releases) > 1 and any(map(any, releases.values())):
        title = words.say("Release of the CSM by approach: {name}", name=name)
        frame = Frame(f"transition/{name}", title, in_units(words), words, width=WIDE)
        yield line_charts.lines(frame, releases, from_zero=True)


def _totals(found: Ifrs17Totals, words: Words) -> Iterator[Block]:
    holders = found.entities | ({words.label("total"): found.total} if len(found.entities) != 1 else {})
    known = {name: one for name, one in holders.items() if figure_at(one, "balance_sheet.equity") is not None}
    yield from side_by_side(words, words.say("IFRS balance sheet"), _SHEET, known)
    bridges = {name: one.bridge for name, one in found.entities.items()}
    for name, lines in list(({"": found.total.bridge} if found.total.bridge else bridges).items())[:MOST_CHARTED]:
        if lines and lines.equity_and_csm is not None:
            text = "From Solvency II own funds to IFRS equity and the CSM"
            if name:
                text = "From Solvency II own funds to IFRS equity and the CSM: {name}"
            yield bridge(words, f"ifrs17_bridge/{name or GROUP}", words.say(text, name=name), lines, "ifrs17_bridge")

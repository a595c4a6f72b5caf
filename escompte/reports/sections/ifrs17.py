"""IFRS 17: the CSM, its release and its movements, the income statement and the transition."""

from collections.abc import Iterator
from itertools import zip_longest

from escompte.figures import Figures, Valuation
from escompte.figures.ifrs17 import Approach, Transition
from escompte.reports import line_charts
from escompte.reports.blocks import Block, Grid, Row
from escompte.reports.chart import SERIES, WIDE, Chart
from escompte.reports.line_charts import Frame
from escompte.reports.sections.grids import MOST_CHARTED, Line, bridge, in_units, listed, side_by_side
from escompte.reports.words import Words

_MEASUREMENT = ("pv_cash_flows", "risk_adjustment", "csm", "loss_component", "liability")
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
_APPROACHES = ("full", "modified", "fair_value")


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    if not result.ifrs17:
        return
    issued = {name: group for name, group in result.ifrs17.items() if not group.reinsurance_held}
    held = {name: group for name, group in result.ifrs17.items() if group.reinsurance_held}
    total = result.ifrs17_totals.total if result.ifrs17_totals else None
    if issued:
        yield listed(words, words.say("Groups of contracts"), _MEASUREMENT, issued, total if len(issued) > 1 else None)
    if held:
        yield listed(words, words.say("Reinsurance held"), _MEASUREMENT[:3], held)
    releases = {name: group.projection.csm_release for name, group in issued.items() if group.projection}
    if releases := {name: years for name, years in releases.items() if any(years)}:
        yield _release(releases, words)

    rolled = {name: group.roll_forward for name, group in result.ifrs17.items() if group.roll_forward}
    for name, year in list(rolled.items())[:MOST_CHARTED]:
        if year.csm and any(dict(year.csm).values()):
            yield bridge(words, f"csm/{name}", words.say("The CSM over the year: {name}", name=name), year.csm, "csm")
    incomes: dict[str, Figures] = {name: year.income for name, year in rolled.items()}
    if total and total.income and len(incomes) > 1:
        incomes[words.say("All issued")] = total.income
    yield from side_by_side(words, words.say("Income statement"), _INCOME, incomes)

    for name, group in result.ifrs17.items():
        if group.transition:
            yield from _transition(name, group.transition, words)
    if total and total.bridge and total.bridge.equity_and_csm is not None:
        title = words.say("From Solvency II own funds to IFRS equity and the CSM")
        yield bridge(words, "ifrs17_bridge", title, total.bridge, "ifrs17_bridge")


def _release(releases: dict[str, list[float]], words: Words) -> Chart:
    """The smallest groups share one colour."""
    names = sorted(releases, key=lambda name: -sum(releases[name]))
    apart = names if len(names) <= len(SERIES) else names[: len(SERIES) - 1]
    parts = {name: releases[name] for name in apart}
    if others := [releases[name] for name in names[len(apart) :]]:
        parts[words.say("Other")] = [sum(amounts) for amounts in zip_longest(*others, fillvalue=0.0)]
    frame = Frame("csm_release", words.say("Expected release of the CSM"), in_units(words), words, width=WIDE)
    return line_charts.columns(frame, parts)


def _transition(name: str, found: Transition, words: Words) -> Iterator[Block]:
    approaches: dict[str, Approach] = {key: getattr(found, key) for key in _APPROACHES if getattr(found, key)}
    keys = ("csm", "loss_component", "liabilities", "equity", "equity_impact")
    rows = [Row([words.label("ifrs4"), "", "", *map(words.amount, (found.ifrs4.liabilities, found.ifrs4.equity)), ""])]
    for key, approach in approaches.items():
        cells = [words.amount(getattr(approach, figure)) for figure in keys]
        rows.append(Row([words.label(f"approach.{key}"), *cells], is_total=key == found.approach))
    note = words.say("In {units}. The chosen approach is in bold.", units=words.units)
    header = ["", *(words.label(f"approach.{key}") for key in keys)]
    yield Grid(words.say("Transition: {name}", name=name), note, header, rows)

"""The tables that compare variants, and the outlook."""

from collections.abc import Iterator

from escompte.figures import Figure, Valuation
from escompte.figures.decisions import Headline, Standing
from escompte.reports.table import Cell, Percent, Table, Tables

STUDY = "(study)"
_STANDING = ["own_funds", "requirement", "ratio"]
_TOTALS = ["best_estimate", "pvfp", "csm", "equity_impact"]


def what_if(result: Valuation) -> Table:
    """A row for each variant and holder, after those of the study itself."""
    rows: list[list[Cell]] = []
    if (found := result.decisions) and found.variants:
        rows = [[STUDY, "", holder, *cells, None, *totals] for holder, cells, totals in _by_holder(found.base)]
        for name, variant in found.variants.items():
            for holder, cells, totals in _by_holder(variant):
                rows.append([name, variant.label, holder, *cells, _percent(variant.ratio_changes.get(holder)), *totals])
    columns = ["variant", "label", "holder", *_STANDING, "ratio_change", *(f"total_{key}" for key in _TOTALS)]
    return Table(columns, rows, labels=3)


def bridges(result: Valuation) -> Table:
    rows: list[list[Cell]] = []
    for name, by_holder in (result.decisions.bridges if result.decisions else {}).items():
        for holder, bridge in by_holder.items():
            rows.append([name, holder, STUDY, *_cells(bridge.before), None, None])
            rows += [
                [
                    name,
                    holder,
                    step.name,
                    *_cells(step.after),
                    _percent(step.by_own_funds),
                    _percent(step.by_requirement),
                ]
                for step in bridge.steps
            ]
    return Table(["variant", "holder", "step", *_STANDING, "by_own_funds", "by_requirement"], rows, labels=3)


def targets(result: Valuation) -> Table:
    rows: list[list[Cell]] = [
        [
            name,
            each.holder,
            each.unknown,
            each.verdict,
            *each.between,
            each.value,
            _percent(each.wanted),
            _percent(each.ratio),
        ]
        for name, each in (result.decisions.targets if result.decisions else {}).items()
    ]
    return Table(["target", "holder", "unknown", "verdict", "from", "to", "value", "wanted", "ratio"], rows, labels=4)


def outlook(result: Valuation) -> Table:
    rows: list[list[Cell]] = []
    found = result.decisions.outlook if result.decisions else None
    for path, years in (found.paths if found else {}).items():
        for year in years:
            for holder, cells, _ in _by_holder(year):
                appetite = _percent(found.appetite.get(holder) if found else None)
                flows = (amounts.get(holder) for amounts in (year.profit, year.tax, year.dividends))
                rows.append(
                    [path, holder, year.date.year, *cells, appetite, int(holder in year.breaches), *flows, year.csm]
                )
    columns = ["path", "holder", "year", *_STANDING, "appetite", "breach", "profit", "tax", "dividends", "total_csm"]
    return Table(columns, rows, labels=3)


def _by_holder(headline: Headline) -> Iterator[tuple[str, list[Cell], list[Cell]]]:
    """A study of IFRS 17 groups alone has no holder, and still has its totals."""
    totals = [getattr(headline, key) for key in _TOTALS]
    for holder, standing in headline.holders.items():
        yield holder, _cells(standing), totals
    if not headline.holders:
        yield "", [None] * len(_STANDING), totals


def _cells(standing: Standing) -> list[Cell]:
    return [standing.own_funds, standing.requirement, _percent(standing.ratio)]


def _percent(figure: Figure) -> Percent | None:
    return None if figure is None else Percent(figure)


TABLES: Tables = {table.__name__: table for table in (what_if, bridges, targets, outlook)}

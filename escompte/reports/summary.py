"""The headline figures, worded and rounded for a screen."""

from dataclasses import dataclass

from escompte.errors import printable
from escompte.figures import Valuation
from escompte.reports import tables

_UNITS = {1: "euros", 1000: "thousands of euros", 1_000_000: "millions of euros"}
MOST_ROWS = 8


@dataclass(frozen=True)
class Summary:
    title: str
    tables: list[list[list[str]]]  # each is a header and rows; the first column is a name
    footer: str


def summarise(result: Valuation) -> Summary:
    solvency = tables.summary(result).rows
    sizes = [abs(cell) for row in solvency for cell in row[1:-1] if isinstance(cell, float)]
    sizes += [abs(group.underlying_items or 0) for group in result.ifrs17.values()]
    largest = max(sizes, default=0) * result.unit
    unit = max([result.unit, *(unit for unit in _UNITS if largest >= 100 * unit)])

    def amount(figure: object) -> str:
        return f"{figure * result.unit / unit:z,.1f}" if isinstance(figure, float) else "-"

    def percent(figure: object, digits: int = 0) -> str:
        return f"{figure:z.{digits}%}" if isinstance(figure, float) else "-"

    entities = [[str(row[0]), *map(amount, row[1:-1]), percent(row[-1])] for row in solvency]
    funds = [
        [
            f"{entity_name}/{name}",
            *map(amount, (fund.best_estimate, fund.discretionary, fund.time_value, fund.pvfp)),
            percent(fund.leakage, 3),
        ]
        for entity_name, entity in result.entities.items()
        for name, fund in entity.funds.items()
    ]
    groups = [
        [name, *map(amount, (g.pv_cash_flows, g.risk_adjustment, g.csm, g.loss_component))]
        for name, g in result.ifrs17.items()
    ]
    if result.group:
        entities[-1][:4] = ["Group", "", "", ""]
    sections = [
        (["Solvency II", "Assets", "Best estimate", "Risk margin", "Own funds", "SCR", "Ratio"], entities),
        (["Fund", "Best estimate", "Discretionary", "Time value", "PVFP", "Leakage"], funds),
        (["IFRS 17", "Cash flows", "Risk adjustment", "CSM", "Loss component"], groups),
    ]
    return Summary(
        title=f"{printable(result.name)} at {result.valuation_date}, in {_UNITS[unit]}",
        tables=[[header, *_shortened(rows)] for header, rows in sections if rows],
        footer=_footer(result),
    )


def _shortened(rows: list[list[str]]) -> list[list[str]]:
    """The last row is kept, for it may be the group's."""
    if len(rows) > MOST_ROWS:
        rows = [*rows[: MOST_ROWS - 2], [f"({len(rows) - MOST_ROWS + 1} more)", *[""] * (len(rows[0]) - 1)], rows[-1]]
    return [[printable(row[0]), *row[1:]] for row in rows]


def _footer(result: Valuation) -> str:
    run, economy = result.run, result.economy
    size = (
        f"{run.rows:,} rows as {run.points:,} points, {economy.scenarios:,} scenarios, " if run.rows and economy else ""
    )
    count = len(result.warnings)
    return f"{size}{result.run.seconds:.1f} s on {result.run.backend}, {count} warning{'' if count == 1 else 's'}"

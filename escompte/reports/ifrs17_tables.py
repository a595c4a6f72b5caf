"""The tables of IFRS 17."""

from collections.abc import Iterable, Mapping

from escompte.figures import ContractGroupFigures, Figures, Valuation, figure_at, figure_keys
from escompte.figures import ifrs17 as figures
from escompte.reports.table import Cell, Percent, Table, Tables, side_by_side

_NAMES = ("model", "portfolio", "cohort", "profitability")
_RATES = ("confidence_level", "ifrs4.profit_share")


def groups(result: Valuation) -> Table:
    keys = [key for key in figure_keys(ContractGroupFigures) if not key.startswith(("roll_forward.", "transition."))]
    rows: list[list[Cell]] = [
        [name, *(_cell(group, key) for key in keys), *(_described(group, key) for key in _NAMES)]
        for name, group in result.ifrs17.items()
    ]
    return Table(["group", *keys, *_NAMES], rows)


def projection(result: Valuation) -> Table:
    rows: list[list[Cell]] = [
        [name, year, *amounts]
        for name, group in result.ifrs17.items()
        if group.projection
        for year, amounts in enumerate(zip(*dict(group.projection).values(), strict=True), start=1)
    ]
    return Table(["group", "year", *figures.Projection.model_fields], rows, labels=2)


def csm(result: Valuation) -> Table:
    return side_by_side(figures.CsmMovements, {name: year.csm for name, year in _rolled(result).items() if year.csm})


def income(result: Valuation) -> Table:
    columns: dict[str, Figures] = {name: year.income for name, year in _rolled(result).items()}
    return side_by_side(figures.Income, columns | _issued(result, "income"))


def by_coverage(result: Valuation) -> Table:
    tables = {name: year.by_coverage for name, year in _rolled(result).items()}
    return _reconciliation(figures.ByCoverage, figures.CoverageMovements, _issued(result, "by_coverage") | tables)


def by_component(result: Valuation) -> Table:
    tables = {name: year.by_component for name, year in _rolled(result).items() if year.by_component}
    return _reconciliation(figures.ByComponent, figures.ComponentMovements, _issued(result, "by_component") | tables)


def transition(result: Valuation) -> Table:
    """Each group's balance sheet under IFRS 4, then under each approach."""
    lines = ["csm", "loss_component", "liabilities", "equity", "equity_impact"]
    rows: list[list[Cell]] = []
    for name, group in result.ifrs17.items():
        if found := group.transition:
            rows.append([name, "ifrs4", found.assets, *[None] * 4, found.ifrs4.liabilities, found.ifrs4.equity, None])
            for approach, figured in dict(found).items():
                if isinstance(figured, figures.Approach):
                    label = f"{approach} (chosen)" if approach == found.approach else approach
                    flows = [group.pv_cash_flows, group.risk_adjustment]
                    rows.append([name, label, found.assets, *flows, *(figure_at(figured, line) for line in lines)])
    return Table(["group", "approach", "assets", "pv_cash_flows", "risk_adjustment", *lines], rows, labels=2)


def transition_steps(result: Valuation) -> Table:
    found = {name: group.transition for name, group in result.ifrs17.items() if group.transition}
    keys = figure_keys(figures.Transition)
    return Table(["figure", *found], _known([key, *(_cell(one, key) for one in found.values())] for key in keys))


def transition_release(result: Valuation) -> Table:
    rows: list[list[Cell]] = []
    approaches = ("full", "modified", "fair_value", "proxy")
    for name, group in result.ifrs17.items():
        found = [group.transition and getattr(group.transition, approach) for approach in approaches]
        releases = [(one and one.csm_release) or [] for one in found]
        for year in range(max(map(len, releases))):
            rows.append([name, year + 1, *(release[year] if release else None for release in releases)])
    return Table(["group", "year", *approaches], rows, labels=2)


def totals(result: Valuation) -> Table:
    found = result.ifrs17_totals
    if found is None:
        return Table(["figure"], [])
    portfolios = {f"portfolio {name}": one for name, one in found.portfolios.items()}
    table = side_by_side(figures.Totals, {**found.entities, "(total)": found.total, **portfolios})
    rows = (row for row in table.rows if not str(row[0]).startswith(("by_coverage.", "by_component.")))
    return Table(table.columns, _known(rows))


def _known(rows: Iterable[list[Cell]]) -> list[list[Cell]]:
    return [row for row in rows if any(cell is not None for cell in row[1:])]


def _rolled(result: Valuation) -> dict[str, figures.RollForward]:
    return {name: group.roll_forward for name, group in result.ifrs17.items() if group.roll_forward}


def _issued(result: Valuation, table: str) -> dict[str, Figures]:
    found = result.ifrs17_totals and getattr(result.ifrs17_totals.total, table)
    return {"(issued)": found} if found else {}


def _reconciliation(columns: type[Figures], lines: type[Figures], tables: Mapping[str, Figures]) -> Table:
    rows: list[list[Cell]] = []
    for name, table in tables.items():
        for line in lines.model_fields:
            amounts = [figure_at(table, f"{column}.{line}") for column in columns.model_fields]
            rows.append([name, line, *amounts, None if None in amounts else sum(filter(None, amounts), 0.0)])
    return Table(["group", "figure", *columns.model_fields, "total"], rows, labels=2)


def _cell(tree: Figures, key: str) -> Cell:
    found = figure_at(tree, key)
    return Percent(found) if key in _RATES and found is not None else found


def _described(group: ContractGroupFigures, key: str) -> Cell:
    if key == "model" and group.reinsurance_held:
        return f"{group.model}, reinsurance held"
    if key == "cohort" and not group.annual_cohorts:
        return "exempt"
    return None if getattr(group, key) is None else str(getattr(group, key))


TABLES: Tables = {
    "ifrs17": groups,
    "ifrs17_projection": projection,
    "ifrs17_csm": csm,
    "ifrs17_income": income,
    "ifrs17_by_coverage": by_coverage,
    "ifrs17_by_component": by_component,
    "ifrs17_transition": transition,
    "ifrs17_transition_steps": transition_steps,
    "ifrs17_transition_release": transition_release,
    "ifrs17_totals": totals,
}

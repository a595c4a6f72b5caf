"""The result's tree as flat tables, which every report draws on."""

from collections.abc import Callable, Iterable
from itertools import count
from typing import Any

from escompte import figures
from escompte.figures import Figures, Valuation, figure_at, figure_keys
from escompte.reports import ifrs17_tables, margin_tables, solvency_tables, templates, what_if_tables
from escompte.reports.standings import covers
from escompte.reports.table import GROUP, Table, Tables


def summary(result: Valuation) -> Table:
    """Outside Solvency II, `own_funds` is the margin with its admitted gains, and `scr` the required margin."""
    keys = [f"balance_sheet.{key}" for key in ("assets", "best_estimate", "risk_margin")]
    rows: list[list[str | float | None]] = [
        [cover.holder, *(figure_at(entity, key) for key in keys), cover.own_funds, cover.requirement, cover.ratio]
        for cover in sorted(covers(result), key=lambda cover: cover.holder == GROUP)
        for entity in [result.entities.get(cover.holder)]
    ]
    return Table(["entity", "assets", "best_estimate", "risk_margin", "own_funds", "scr", "ratio"], rows)


def funds(result: Valuation) -> Table:
    keys = figure_keys(figures.FundFigures)
    return _by_fund(result, keys, 0, lambda fund: [[figure_at(fund, key) for key in keys]])


def products(result: Valuation) -> Table:
    return _by_fund(result, ["product", "best_estimate"], 1, lambda fund: fund.by_product.items())


def groups(result: Valuation) -> Table:
    columns = list(figures.HomogeneousGroup.model_fields)
    return _by_fund(result, columns, 3, lambda fund: (dict(group).values() for group in fund.by_group or []))


def flows(result: Valuation) -> Table:
    kinds = list(figures.Flows.model_fields)
    columns = ["year", *kinds, *(f"guaranteed_{kind}" for kind in kinds)]
    return _by_fund(result, columns, 1, lambda fund: _numbered(fund.flows, fund.guaranteed_flows))


def accounts(result: Valuation) -> Table:
    return _by_fund(result, ["year", *figures.Accounts.model_fields], 1, lambda fund: _numbered(fund.accounts))


def percentiles(result: Valuation) -> Table:
    columns = [f"{name}_{level}" for name in figures.Percentiles.model_fields for level in figures.Fan.model_fields]
    return _by_fund(result, ["year", *columns], 1, lambda fund: _numbered(*dict(fund.percentiles).values()))


def convergence(result: Valuation) -> Table:
    columns = list(figures.Convergence.model_fields)
    return _by_fund(result, columns, 1, lambda fund: (dict(step).values() for step in fund.convergence))


def scenarios(result: Valuation) -> Table:
    columns = ["scenario", *figures.ByScenario.model_fields]
    return _by_fund(result, columns, 1, lambda fund: _numbered(fund.by_scenario) if fund.by_scenario else [])


def curves(result: Valuation) -> Table:
    economy = result.economy
    rates = zip(economy.curve, economy.curve_up, economy.curve_down, strict=True) if economy else []
    return Table(["maturity", "curve", "curve_up", "curve_down"], [[m, *row] for m, row in enumerate(rates, start=1)])


def martingale(result: Valuation) -> Table:
    rows: list[list[str | float | None]] = [
        [name, year, mean, error]
        for name, test in (result.economy.martingale if result.economy else {}).items()
        for year, (mean, error) in enumerate(zip(test.mean, test.standard_error, strict=True), start=1)
    ]
    return Table(["test", "year", "mean", "standard_error"], rows, labels=2)


def _named(*tables: Callable[[Valuation], Table]) -> Tables:
    return {table.__name__: table for table in tables}


TABLES: Tables = {
    **_named(summary, funds),
    **solvency_tables.TABLES,
    **margin_tables.TABLES,
    **ifrs17_tables.TABLES,
    **what_if_tables.TABLES,
    **_named(products, groups, flows, accounts, percentiles, convergence, scenarios, curves, martingale),
    **templates.TABLES,
}


def _by_fund(
    result: Valuation,
    columns: list[str],
    labels: int,
    rows_of: Callable[[figures.FundFigures], Iterable[Iterable[Any]]],
) -> Table:
    rows: list[list[str | float | None]] = [
        [entity_name, name, *row]
        for entity_name, entity in result.entities.items()
        for name, fund in entity.funds.items()
        for row in rows_of(fund)
    ]
    return Table(["entity", "fund", *columns], rows, labels=2 + labels)


def _numbered(*parts: Figures) -> Iterable[Iterable[Any]]:
    """The lists of these parts as columns, after a count from 1."""
    return zip(count(1), *(column for part in parts for column in dict(part).values()))

"""The tables of Solvency II. Those that the supervisor prescribes are in `templates`."""

from collections.abc import Mapping

from escompte import figures
from escompte.figures import Figures, Valuation, figure_at, figure_keys
from escompte.figures.entity import Solvent
from escompte.figures.group import Alternative, Contribution, GroupBridge, Unavailable
from escompte.figures.solvency import EquityBridge, Mcr, Position
from escompte.reports.table import GROUP, Cell, Table, Tables, side_by_side


def balance_sheet(result: Valuation) -> Table:
    return side_by_side(figures.BalanceSheet, {name: e.balance_sheet for name, e in result.entities.items()})


def scr(result: Valuation) -> Table:
    group = {GROUP: result.group.scr} if result.group else {}
    return side_by_side(figures.Scr, {**{name: e.scr for name, e in result.entities.items()}, **group})


def allocation(result: Valuation) -> Table:
    """Euler's. A risk that one holder lacks and another has takes no share of the first one's SCR."""
    holders = {name: one for name, one in _holders(result).items() if one.allocation}
    risks = dict.fromkeys(risk for one in holders.values() for risk in one.allocation)
    rows: list[list[Cell]] = [
        [risk, *(one.allocation.get(risk, 0.0) for one in holders.values())]
        for risk in sorted(risks, key=lambda risk: risk == "other")
    ]
    total: list[Cell] = ["total", *(figure_at(one, "scr.total") for one in holders.values())]
    return Table(["figure", *holders], [*rows, total] if rows else [])


def mcr(result: Valuation) -> Table:
    return _of_those_with(Mcr, {name: e.mcr for name, e in result.entities.items()})


def own_funds(result: Valuation) -> Table:
    group = {GROUP: result.group.own_funds} if result.group else {}
    return side_by_side(figures.OwnFunds, {**{name: e.own_funds for name, e in result.entities.items()}, **group})


def equity_bridge(result: Valuation) -> Table:
    return _of_those_with(EquityBridge, {name: e.bridge for name, e in result.entities.items()})


def ratios(result: Valuation) -> Table:
    """With and without surplus funds, and without the volatility adjustment."""
    holders = _holders(result)
    keys = ["own_funds.eligible_scr", "scr.total", "ratio", "ratio_without_surplus_funds"]
    keys += [f"without_volatility_adjustment.{key}" for key in figure_keys(Position)]
    return Table(["figure", *holders], [[key, *(figure_at(one, key) for one in holders.values())] for key in keys])


def regimes(result: Valuation) -> Table:
    """From today's rules to the revised ones, by cause. Own funds are those eligible for the SCR."""
    rows: list[list[Cell]] = []
    for name, one in _holders(result).items():
        if both := one.regimes:
            first, last = ([side.eligible_scr, side.scr, side.ratio] for side in (both.current, both.revised))
            rows.append([name, "Until 29 January 2027", *first])
            rows += [[name, f"  {_in_words(cause)}", s.own_funds, s.scr, s.ratio] for cause, s in both.steps.items()]
            rows.append([name, "From 30 January 2027", *last])
    return Table(["holder", "step", "own_funds", "scr", "ratio"], rows, labels=2)


def regimes_scr(result: Valuation) -> Table:
    charges = {
        f"{name} ({year})": side
        for name, one in _holders(result).items()
        if one.regimes
        for year, side in ((2016, one.regimes.current_scr), (2027, one.regimes.revised_scr))
    }
    return _of_those_with(figures.Scr, charges)


def group_contributions(result: Valuation) -> Table:
    members = result.group.contributions if result.group else {}
    rows: list[list[Cell]] = [
        [name, _in_words(one.treatment), *(figure_at(one, key) for key in figure_keys(Contribution))]
        for name, one in members.items()
    ]
    return Table(["entity", "treatment", *figure_keys(Contribution)], rows)


def group_bridge(result: Valuation) -> Table:
    """From the sum of the entities' own funds. What is not available is broken down after it."""
    keys = [f"bridge.{key}" for key in figure_keys(GroupBridge)]
    keys += [f"unavailable.{key}" for key in figure_keys(Unavailable)]
    return Table(["figure", "value"], [[key, figure_at(result.group, key)] for key in keys] if result.group else [])


def group_methods(result: Valuation) -> Table:
    rows: list[list[Cell]] = []
    if group := result.group:
        rows.append(["Method 1: consolidation", group.own_funds.eligible_scr, group.scr.total, group.ratio])
        for label, other in (
            ("Method 2: deduction and aggregation", group.method_2),
            ("Method 1, each with-profit fund ring-fenced", group.funds_ring_fenced),
        ):
            rows.append([label, *(figure_at(other, key) for key in figure_keys(Alternative))])
    return Table(["method", *figure_keys(Alternative)], rows)


def _holders(result: Valuation) -> dict[str, Solvent]:
    entities = {name: e for name, e in result.entities.items() if e.framework == "solvency2"}
    return {**entities, **({GROUP: result.group} if result.group else {})}


def _of_those_with(model: type[Figures], parts: Mapping[str, Figures | None]) -> Table:
    return side_by_side(model, {name: part for name, part in parts.items() if part})


def _in_words(key: str) -> str:
    return key.replace("_", " ").capitalize()


TABLES: Tables = {
    table.__name__: table
    for table in (
        *(balance_sheet, scr, allocation, mcr, own_funds, equity_bridge, ratios, regimes, regimes_scr),
        *(group_contributions, group_bridge, group_methods),
    )
}

"""The tables of Solvency II."""

from escompte import figures
from escompte.figures import Valuation
from escompte.reports.table import GROUP, Table, Tables, side_by_side


def balance_sheet(result: Valuation) -> Table:
    return side_by_side(figures.BalanceSheet, {name: e.balance_sheet for name, e in result.entities.items()})


def scr(result: Valuation) -> Table:
    group = {GROUP: result.group.scr} if result.group else {}
    return side_by_side(figures.Scr, {**{name: e.scr for name, e in result.entities.items()}, **group})


def own_funds(result: Valuation) -> Table:
    group = {GROUP: result.group.own_funds} if result.group else {}
    return side_by_side(figures.OwnFunds, {**{name: e.own_funds for name, e in result.entities.items()}, **group})


TABLES: Tables = {"balance_sheet": balance_sheet, "scr": scr, "own_funds": own_funds}

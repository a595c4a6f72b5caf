"""The tables of IFRS 17."""

from escompte import figures
from escompte.figures import Valuation, figure_at, figure_keys
from escompte.reports.table import Table, Tables


def ifrs17(result: Valuation) -> Table:
    keys = figure_keys(figures.ContractGroupFigures)
    return Table(["group", *keys], [[name, *(figure_at(g, key) for key in keys)] for name, g in result.ifrs17.items()])


TABLES: Tables = {"ifrs17": ifrs17}

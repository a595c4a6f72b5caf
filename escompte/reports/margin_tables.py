"""The tables of the FRPS and Solvency I margins."""

from escompte.figures import Valuation
from escompte.figures.margins import StressCase
from escompte.reports.table import Cell, Percent, Table, Tables


def frps_margin(result: Valuation) -> Table:
    return _lines(result, "frps")


def statement_c6(result: Valuation) -> Table:
    return _lines(result, "solvency1")


def stress_tests(result: Valuation) -> Table:
    rows: list[list[Cell]] = [
        [name, case, year, *figures]
        for name, entity in result.entities.items()
        for case, by_year in (entity.margin and entity.margin.stress_tests) or ()
        for year, figures in enumerate(zip(*dict(by_year).values(), strict=True), start=1)
    ]
    return Table(["entity", "case", "year", *StressCase.model_fields], rows, labels=3)


def _lines(result: Valuation, framework: str) -> Table:
    rows: list[list[Cell]] = [
        [name, line.part, line.label, Percent(line.value) if line.is_rate and line.value else line.value, line.key]
        for name, entity in result.entities.items()
        if entity.margin and entity.framework == framework
        for line in entity.margin.lines
    ]
    return Table(["entity", "part", "line", "value", "key"], rows, labels=3)


TABLES: Tables = {table.__name__: table for table in (frps_margin, stress_tests, statement_c6)}

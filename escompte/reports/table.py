"""A flat table, which every report can show."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from escompte.figures import Figures, Valuation, figure_at, figure_keys

GROUP = "(group)"

Cell = str | float | None


class Percent(float):
    """A rate or a ratio among amounts."""


@dataclass(frozen=True)
class Table:
    columns: list[str]
    rows: list[list[Cell]]
    labels: int = 1  # how many of the first columns name the row


# By the name of the workbook's sheet. A table with no rows is left out.
Tables = dict[str, Callable[[Valuation], Table]]


def side_by_side(model: type[Figures], holders: Mapping[str, Figures | None]) -> Table:
    """A row for each figure, and a column for each holder."""
    keys = figure_keys(model)
    return Table(["figure", *holders], [[key, *(figure_at(held, key) for held in holders.values())] for key in keys])

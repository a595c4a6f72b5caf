"""What the templates share: whose figures they read, their rows, and the table that they make."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass

from escompte import terms
from escompte.figures import Figure, Valuation, figure_at
from escompte.figures.entity import Solvent
from escompte.reports.table import GROUP, Cell, Percent, Table

Row = tuple[str, str, Mapping[str, Cell]]  # its code, its label, and its cells by column


@dataclass(frozen=True)
class Filer:
    """An entity or the group."""

    figures: Solvent
    prefix: str  # of its keys in the result
    given: Collection[str]

    def __getitem__(self, key: str) -> Figure:
        return figure_at(self.figures, key)

    @property
    def is_valued_here(self) -> bool:
        """Otherwise the entity has only the figures that it gives."""
        return self["provisions.non_life.best_estimate"] is not None

    def under(self, prefix: str, *names: str) -> list[Figure]:
        return [self[f"{prefix}.{name}"] for name in names]

    def gives(self, *keys: str) -> bool:
        return any(self.prefix + key in self.given for key in keys)

    def stated(self, key: str) -> Figure:
        """For a part of a total that was worked out elsewhere: a zero that nobody gave says nothing."""
        return self[key] if self[key] or self.gives(key) else None

    def known(self, key: str) -> Figure:
        return self[key] if self.is_valued_here else self.stated(key)


@dataclass(frozen=True)
class Form:
    columns: Mapping[str, str]  # titles, by code
    rows: Callable[[Filer], Iterable[Row]]

    def of_entities(self, result: Valuation) -> Table:
        """One under another, for those under Solvency II."""
        filers = {
            name: Filer(entity, f"entities.{name}.", result.given)
            for name, entity in result.entities.items()
            if entity.framework == "solvency2"
        }
        return self._table(filers)

    def of_group(self, result: Valuation) -> Table:
        return self._table({GROUP: Filer(result.group, "group.", result.given)} if result.group else {})

    def _table(self, filers: Mapping[str, Filer]) -> Table:
        """A filer with no figure for this template is left out."""
        lines: list[list[Cell]] = []
        for name, filer in filers.items():
            rows = list(self.rows(filer))
            if any(cell is not None for *_, cells in rows for cell in cells.values()):
                lines += [[name, code, label, *map(cells.get, self.columns)] for code, label, cells in rows]
        return Table(["entity", "row", "line", *map(" ".join, self.columns.items())], lines, labels=2)


def in_column(column: str, *rows: tuple[str, str, Cell]) -> list[Row]:
    return [(code, label, {column: cell}) for code, label, cell in rows]


def percent(ratio: Figure) -> Figure:
    return None if ratio is None else Percent(ratio)


def positive_part(figure: Figure) -> Figure:
    return None if figure is None else max(0.0, figure)


def total(figures: Iterable[Figure]) -> Figure:
    """Unknown as soon as one of its terms is."""
    return terms.total(figures).value


def less(figure: Figure, *deductions: Figure) -> Figure:
    return (terms.term(figure) - terms.total(deductions)).value

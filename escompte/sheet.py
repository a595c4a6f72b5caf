"""The working sheet on which rules write their figures, and on which given figures take their place."""

from collections.abc import Iterable, Mapping
from typing import Any

from escompte.figures import Figure


class Sheet:
    """Figures by dotted key. A rule reads back what it wrote, so that all that follows a given figure uses it."""

    def __init__(self, given: Mapping[str, float]) -> None:
        self.given = given
        self.gaps: dict[str, float] = {}  # each given figure less what would have been computed
        self._figures: dict[str, Figure] = {}

    def put(self, key: str, computed: Figure) -> Figure:
        """Write a figure, and return the one that stands."""
        if key in self.given:
            self.gaps[key] = self.given[key] - (computed or 0.0)
            computed = self.given[key]
        # Adding zero turns a negative zero into a plain one.
        self._figures[key] = figure = None if computed is None else float(computed) + 0.0
        return figure

    def __getitem__(self, key: str) -> Figure:
        return self._figures[key]

    def amount(self, key: str) -> float:
        """A figure as it enters a total of the figures that exist: nothing if it was not measured."""
        return self._figures[key] or 0.0

    def gives(self, prefix: str) -> bool:
        return any(key.startswith(prefix) for key in self.given)

    def tree(self) -> dict[str, Any]:
        """The figures nested by their keys, ready for a model of `figures`."""
        tree: dict[str, Any] = {}
        for key, figure in self._figures.items():
            *branches, leaf = key.split(".")
            node = tree
            for branch in branches:
                node = node.setdefault(branch, {})
            node[leaf] = figure
        return tree


def total(figures: Iterable[Figure]) -> Figure:
    """A sum that is unknown as soon as one of its terms is."""
    terms = list(figures)
    return None if None in terms else sum(term or 0.0 for term in terms)


def less(figure: Figure, *deductions: Figure) -> Figure:
    deducted = total(deductions)
    return None if figure is None or deducted is None else figure - deducted

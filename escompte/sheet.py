"""The working sheet on which rules write their figures, and on which given figures take their place."""

from collections.abc import Mapping
from typing import Any

from escompte import terms
from escompte.figures import Figure
from escompte.figures.workings import Operand, Working
from escompte.terms import Term

GIVEN = "given in the study"


class Sheet:
    """Figures by dotted key, under `prefix` in the result.

    A rule reads back what it wrote, so that all that follows a given figure uses it. Each figure's term is kept, and
    `escompte explain` shows it.
    """

    def __init__(self, given: Mapping[str, float], prefix: str = "") -> None:
        self.given = given
        self.prefix = f"{prefix}." if prefix else ""
        self.gaps: dict[str, float] = {}  # each given figure less what would have been computed
        self.terms: dict[str, Term] = {}
        self._articles: dict[str, str] = {}
        self._tree: dict[str, object] = {}
        self._annexes: list[Sheet] = []

    def write(self, key: str, computed: terms.Operand, article: str = "") -> Term:
        """Write a figure of the result, and return the one that stands."""
        standing = self.note(key, computed, article)
        self._tree[key] = standing.value
        return standing

    def note(self, key: str, computed: terms.Operand, article: str = "") -> Term:
        """The same for a step on the way, which is explained but has no place in the result's tree."""
        found = terms.term(computed)
        if key in self.given:
            self.gaps[key] = self.given[key] - found.amount
            found, article = terms.named("given", self.given[key], GIVEN), ""
        self.terms[key], self._articles[key] = found, article
        return self.term(key)

    def attach(self, key: str, part: object) -> None:
        """A part of the tree that is not a single figure: a list by year, a word, or a whole model."""
        self._tree[key] = part

    def annex(self, key: str) -> "Sheet":
        """A sheet for a side calculation. It is explained with this one, and has no place in the tree."""
        self._annexes.append(annex := Sheet({}, self.prefix + key))
        return annex

    def __contains__(self, key: str) -> bool:
        return key in self.terms

    def __getitem__(self, key: str) -> Figure:
        value = self.terms[key].value
        return None if value is None else value + 0.0  # Adding zero turns a negative zero into a plain one.

    def term(self, key: str) -> Term:
        return terms.figure(self.prefix + key, self[key])

    def known(self, key: str) -> Term:
        """A figure as it enters a total of the figures that exist: nothing if it was not measured."""
        return Term(0.0) if self[key] is None else self.term(key)

    def amount(self, key: str) -> float:
        return self[key] or 0.0

    def gives(self, prefix: str) -> bool:
        return any(key.startswith(prefix) for key in self.given)

    def tree(self) -> dict[str, Any]:
        """The figures nested by their keys, ready for a model of `figures`."""
        tree: dict[str, Any] = {}
        for key, part in self._tree.items():
            *branches, leaf = key.split(".")
            node = tree
            for branch in branches:
                node = node.setdefault(branch, {})
            node[leaf] = part
        return tree

    @property
    def workings(self) -> dict[str, Working]:
        """By whole key. A figure written as a bare number or null has none."""
        own = {
            self.prefix + key: self._working(key, term)
            for key, term in self.terms.items()
            if term.operation or term.name or term.key
        }
        return own | {key: working for annex in self._annexes for key, working in annex.workings.items()}

    def _working(self, key: str, term: Term) -> Working:
        beside = self.prefix + key[: key.rfind(".") + 1]
        leaves = list(term.leaves())
        short = {leaf.key: leaf.key.removeprefix(beside).removeprefix(self.prefix) for leaf in leaves if leaf.key}
        taken = [*short.values(), *{leaf.name for leaf in leaves}]

        namesakes: dict[str, list[tuple[Figure, str]]] = {}

        def name_of(leaf: Term) -> str:
            if not leaf.name:
                return short[leaf.key] if taken.count(short[leaf.key]) == 1 else leaf.key
            seen = namesakes.setdefault(leaf.name, [])
            seen += [] if (leaf.value, leaf.source) in seen else [(leaf.value, leaf.source)]
            place = seen.index((leaf.value, leaf.source))
            return f"{leaf.name}_{place + 1}" if place else leaf.name

        inputs = (Operand(name=name_of(leaf), value=leaf.value, key=leaf.key, source=leaf.source) for leaf in leaves)
        return Working(
            value=self[key], formula=term.formula(name_of), article=self._articles[key], inputs=[*dict.fromkeys(inputs)]
        )

"""Rearrange the traced formula so that as little as possible is left to do for each cell.

Most values are a product of three factors: one that is the cell's own, one that all the lanes of a point share, and
one that all the points of a tile share. The second is worked out once for the point. The third comes out of the sums,
and multiplies their totals. The result is the same to rounding error, and `numpy` runs the formula as it is written.
"""

from dataclasses import dataclass
from enum import IntFlag
from functools import reduce
from typing import NamedTuple

from gpu_kernels.tracer import Operation, Trace, needed_by

ONE, ZERO = "one", "zero"

# A longer sum of products is added up in the cell, since carrying it further would cost more than it spares.
MOST_TERMS = 3


class Level(IntFlag):
    """What a value varies with, and so where in the loop it is worked out."""

    CONSTANT = 0
    POINT = 1
    LANE = 2
    CELL = POINT | LANE
    TOTAL = 4 | LANE  # once the points of the tile have been added up


@dataclass(frozen=True)
class Factored:
    constants: dict[str, float]
    operations: dict[Level, list[Operation]]
    state: list[str]
    totals: dict[tuple[str, str], str]  # the name of each total over the tile's points, by the product that it adds up
    sums: dict[int, str]


class _Term(NamedTuple):
    cell: str = ONE
    point: str = ONE
    lane: str = ONE
    positive: bool = True


def factored(formula: Trace) -> Factored:
    algebra = _Algebra(formula)
    for operation in formula.operations:
        algebra.take(operation, whole=operation.name in formula.state)
    state = [algebra.whole(algebra.terms_of(name)) for name in formula.state]
    sums = {field: algebra.total(algebra.terms_of(name)) for field, name in formula.sums.items()}
    needed = needed_by(list(algebra.operations.values()), {*state, *sums.values()}.union(*algebra.totals))
    operations = {
        level: [operation for operation in needed if algebra.levels[operation.name] == level]
        for level in (Level.CONSTANT, Level.POINT, Level.LANE, Level.CELL, Level.TOTAL)
    }
    return Factored(algebra.constants, operations, state, algebra.totals, sums)


class _Algebra:
    """Holds each value of the formula as a sum of terms, and writes the operations that their factors need."""

    def __init__(self, formula: Trace) -> None:
        self.constants = {ONE: 1.0, ZERO: 0.0, **formula.constants}
        self.operations: dict[tuple[str, ...], Operation] = {}
        self.totals: dict[tuple[str, str], str] = {}
        self.levels = dict.fromkeys(self.constants, Level.CONSTANT)
        for group, level in (
            ("state", Level.CELL),
            ("terms", Level.POINT),
            ("year", Level.POINT),
            ("rates", Level.LANE),
        ):
            self.levels |= dict.fromkeys(formula.inputs[group].values(), level)
        self._values = {name: [_Term()] for name, value in formula.constants.items() if value == 1}

    def terms_of(self, name: str) -> list[_Term]:
        return self._values.get(name) or self._single(name)

    def take(self, operation: Operation, *, whole: bool) -> None:
        left, right = self.terms_of(operation.left), self.terms_of(operation.right)
        if operation.verb == "multiply":
            if len(left) > 1 and len(right) > 1:
                right = self._single(self.whole(right))
            terms = [self._product(a, b) for a in left for b in right]
        elif operation.verb in ("add", "subtract"):
            added = (term._replace(positive=term.positive == (operation.verb == "add")) for term in right)
            terms = reduce(self._with, added, left)
        else:
            terms = self._single(self._write(operation.verb, self.whole(left), self.whole(right)))
        self._values[operation.name] = self._single(self.whole(terms)) if whole or len(terms) > MOST_TERMS else terms

    def whole(self, terms: list[_Term]) -> str:
        """The value itself."""
        return self._signed_sum([(self._times(self._times(t.cell, t.point), t.lane), t.positive) for t in terms])

    def total(self, terms: list[_Term]) -> str:
        """Its sum over the points of a tile."""
        parts = []
        for term in terms:
            total = self.totals.setdefault((term.cell, term.point), f"total{len(self.totals)}")
            self.levels[total] = Level.TOTAL
            parts.append((self._times(total, term.lane), term.positive))
        return self._signed_sum(parts)

    def _single(self, name: str) -> list[_Term]:
        level = self.levels[name]
        return [
            _Term(cell=name) if level == Level.CELL else _Term(point=name) if level == Level.POINT else _Term(lane=name)
        ]

    def _product(self, a: _Term, b: _Term) -> _Term:
        cell, point, lane = (self._times(x, y) for x, y in zip(a[:3], b[:3], strict=True))
        return _Term(cell, point, lane, a.positive == b.positive)

    def _with(self, terms: list[_Term], new: _Term) -> list[_Term]:
        """Two terms that differ in only one factor are one term."""
        for index, old in enumerate(terms):
            differing = [name for name in _Term._fields[:3] if getattr(old, name) != getattr(new, name)]
            if len(differing) == 1:
                verb, (name,) = "add" if old.positive == new.positive else "subtract", differing
                merged = old._replace(**{name: self._write(verb, getattr(old, name), getattr(new, name))})  # type: ignore[arg-type]
                return [*terms[:index], merged, *terms[index + 1 :]]
        return [*terms, new]

    def _signed_sum(self, parts: list[tuple[str, bool]]) -> str:
        name = ZERO
        for part, positive in parts:
            name = part if positive and name == ZERO else self._write("add" if positive else "subtract", name, part)
        return name

    def _times(self, left: str, right: str) -> str:
        return right if left == ONE else left if right == ONE else self._write("multiply", *sorted((left, right)))

    def _write(self, verb: str, left: str, right: str) -> str:
        name = self.operations.setdefault(
            (verb, left, right), Operation(f"w{len(self.operations)}", verb, left, right)
        ).name
        self.levels[name] = self.levels[left] | self.levels[right]
        return name

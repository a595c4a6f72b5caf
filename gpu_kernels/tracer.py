"""Record the cell formula as a list of operations, by running it on stand-ins for numbers."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from gpu_kernels import cell
from gpu_kernels.absent import ABSENT, held

INPUTS: dict[str, Any] = {"state": cell.State, "terms": cell.Terms, "year": cell.Schedule, "rates": cell.Rates}

# A kind of point is the inputs that it holds, each named for its tuple and field, as in `state_euro`.
Kind = frozenset[str]
EVERYTHING: Kind = frozenset(f"{group}_{field}" for group, fields in INPUTS.items() for field in fields._fields)


@dataclass(frozen=True)
class Operation:
    """`name = verb(left, right)`, where the verb is add, subtract, multiply, minimum or maximum."""

    name: str
    verb: str
    left: str
    right: str


@dataclass(frozen=True)
class Trace:
    """The formula for one kind of point, in straight-line form, with nothing that the kind does not need."""

    inputs: dict[str, dict[int, str]]  # by tuple: the position and name of each field that is read
    constants: dict[str, float]
    operations: list[Operation]
    state: list[str]  # the new value of each field of `inputs["state"]`
    sums: dict[int, str]  # by position in `Sums`

    def fields(self, group: str) -> list[int]:
        return list(self.inputs[group])


@cache
def trace(kind: Kind = EVERYTHING) -> Trace:
    """A state that starts empty, but that premiums or switches would fill, is added to the kind."""
    tape = _Tape()
    inputs = {
        group: fields(*(_Symbol(tape, name) if name in kind else ABSENT for name in _names(group)))
        for group, fields in INPUTS.items()
    }
    state, sums = cell.step(tape, **inputs)
    filled = {name: tape.name(value) for name, value in zip(_names("state"), state, strict=True) if held(value)}
    if not filled.keys() <= kind:
        return trace(kind.union(filled))
    totals = {position: tape.name(value) for position, value in enumerate(sums) if held(value)}
    results = {*filled, *filled.values(), *totals.values()}
    operations = needed_by(list(tape.operations.values()), results)
    needed = results.union(*((operation.left, operation.right) for operation in operations))
    return Trace(
        inputs={group: {i: name for i, name in enumerate(_names(group)) if name in needed} for group in INPUTS},
        constants={name: value for value, name in tape.constants.items()},
        operations=operations,
        state=list(filled.values()),
        sums=totals,
    )


def needed_by(operations: list[Operation], results: set[str]) -> list[Operation]:
    needed = set(results)
    for operation in reversed(operations):
        if operation.name in needed:
            needed |= {operation.left, operation.right}
    return [operation for operation in operations if operation.name in needed]


def _names(group: str) -> list[str]:
    return [f"{group}_{field}" for field in INPUTS[group]._fields]


class _Tape:
    """Plays `xp` for the formula, and writes down once each thing that is asked of it."""

    def __init__(self) -> None:
        self.constants: dict[float, str] = {}
        self.operations: dict[tuple[str, str, str], Operation] = {}

    def record(self, verb: str, left: "_Operand", right: "_Operand") -> Any:
        if not (held(left) and held(right)):
            return NotImplemented
        key = (verb, self.name(left), self.name(right))
        return _Symbol(self, self.operations.setdefault(key, Operation(f"v{len(self.operations)}", *key)).name)

    def name(self, operand: "_Operand") -> str:
        if isinstance(operand, _Symbol):
            return operand.name
        return self.constants.setdefault(float(operand), f"c{len(self.constants)}")

    def minimum(self, left: "_Operand", right: "_Operand") -> Any:
        return self.record("minimum", left, right)

    def maximum(self, left: "_Operand", right: "_Operand") -> Any:
        return self.record("maximum", left, right)


@dataclass(frozen=True, eq=False)
class _Symbol:
    tape: _Tape
    name: str

    def __add__(self, other: "_Operand") -> Any:
        return self.tape.record("add", self, other)

    def __sub__(self, other: "_Operand") -> Any:
        return self.tape.record("subtract", self, other)

    def __rsub__(self, other: float) -> Any:
        return self.tape.record("subtract", other, self)

    def __neg__(self) -> Any:
        return 0.0 - self

    def __mul__(self, other: "_Operand") -> Any:
        return self.tape.record("multiply", self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __bool__(self) -> bool:
        raise TypeError("the cell formula may not branch on a value: use xp.minimum, xp.maximum or a 0/1 factor")


_Operand = _Symbol | float

"""Record the cell formula as a list of operations, by running it on stand-ins for numbers."""

from dataclasses import dataclass
from typing import Any

from gpu_kernels import cell

INPUTS = {"state": cell.State, "terms": cell.Terms, "year": cell.Schedule, "rates": cell.Rates}


@dataclass(frozen=True)
class Operation:
    """`name = verb(left, right)`, where the verb is add, subtract, multiply, minimum or maximum."""

    name: str
    verb: str
    left: str
    right: str


@dataclass(frozen=True)
class Trace:
    """The formula in straight-line form. An input is named for its tuple and field, as in `state_euro`."""

    constants: dict[str, float]
    operations: list[Operation]
    state: list[str]  # the new value of each field of `State`
    sums: list[str]  # the value of each field of `Sums`


class _Tape:
    """Plays `xp` for the formula, and writes down what is asked of it."""

    def __init__(self) -> None:
        self.constants: dict[float, str] = {}
        self.operations: list[Operation] = []

    def record(self, verb: str, left: "_Operand", right: "_Operand") -> "_Symbol":
        name = f"v{len(self.operations)}"
        self.operations.append(Operation(name, verb, self.name(left), self.name(right)))
        return _Symbol(self, name)

    def name(self, operand: "_Operand") -> str:
        if isinstance(operand, _Symbol):
            return operand.name
        return self.constants.setdefault(float(operand), f"c{len(self.constants)}")

    def minimum(self, left: "_Operand", right: "_Operand") -> "_Symbol":
        return self.record("minimum", left, right)

    def maximum(self, left: "_Operand", right: "_Operand") -> "_Symbol":
        return self.record("maximum", left, right)


@dataclass(frozen=True, eq=False)
class _Symbol:
    tape: _Tape
    name: str

    def __add__(self, other: "_Operand") -> "_Symbol":
        return self.tape.record("add", self, other)

    def __sub__(self, other: "_Operand") -> "_Symbol":
        return self.tape.record("subtract", self, other)

    def __rsub__(self, other: float) -> "_Symbol":
        return self.tape.record("subtract", other, self)

    def __mul__(self, other: "_Operand") -> "_Symbol":
        return self.tape.record("multiply", self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __bool__(self) -> bool:
        raise TypeError("the cell formula may not branch on a value: use xp.minimum, xp.maximum or a 0/1 factor")


_Operand = _Symbol | float


def trace() -> Trace:
    tape = _Tape()
    inputs: dict[str, Any] = {
        group: kind(*(_Symbol(tape, name) for name in input_names(group))) for group, kind in INPUTS.items()
    }
    state, sums = cell.step(tape, **inputs)
    state_names, sum_names = [tape.name(value) for value in state], [tape.name(value) for value in sums]
    return Trace({name: value for value, name in tape.constants.items()}, tape.operations, state_names, sum_names)


def input_names(group: str) -> list[str]:
    return [f"{group}_{field}" for field in INPUTS[group]._fields]  # type: ignore[attr-defined]

"""Arithmetic that remembers itself. A rule computes with terms, and its formula is read off what it computed.

A term whose value is null makes null all that rests on it.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self

from escompte.figures import Figure


class Parameter(float):
    """A regulatory number. It is a plain float, and in a formula it shows its name and its article."""

    name: str
    article: str
    checked: bool  # against a public source

    def __new__(cls, value: float, article: str, *, checked: bool = True) -> Self:
        self = super().__new__(cls, value)
        self.name, self.article, self.checked = "", article, checked
        return self

    def __getnewargs__(self) -> tuple[float, str]:  # type: ignore[override]
        return float(self), self.article


class Schedule(dict[Any, Any]):
    """A regulatory table. It is a plain mapping that knows its article."""

    def __init__(self, entries: Mapping[Any, Any], article: str, *, checked: bool = True) -> None:
        super().__init__(entries)
        self.article, self.checked = article, checked


@dataclass(frozen=True)
class Parameters:
    """A set of rules as data. Each `Parameter` takes the name of its field."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, Parameter):
                value.name = name


@dataclass(frozen=True, eq=False)
class Term:
    """An operation on `parts`; or, with none, a figure (`key`), a named input (`name`) or a plain number."""

    value: Figure
    operation: str = ""
    parts: tuple["Term", ...] = ()
    name: str = ""
    key: str = ""
    source: str = ""

    __array_ufunc__ = None  # NumPy's scalars then leave mixed arithmetic to the term.

    def __add__(self, other: "Operand") -> "Term":
        return total([self, other])

    def __radd__(self, other: "Operand") -> "Term":
        return total([other, self])

    def __sub__(self, other: "Operand") -> "Term":
        return self if _is_nothing(term(other)) else _apply("−", lambda a, b: a - b, self, other)

    def __rsub__(self, other: "Operand") -> "Term":
        return term(other) - self

    def __mul__(self, other: "Operand") -> "Term":
        return _apply("×", lambda a, b: a * b, self, other)

    def __rmul__(self, other: "Operand") -> "Term":
        return term(other) * self

    def __truediv__(self, other: "Operand") -> "Term":
        """Null where the divisor is zero."""
        return _apply("/", lambda a, b: a / b if b else None, self, other)

    def __rtruediv__(self, other: "Operand") -> "Term":
        return term(other) / self

    def __pow__(self, power: "Operand") -> "Term":
        return _apply("^", lambda a, b: a**b, self, power)

    def __neg__(self) -> "Term":
        return _apply("minus", lambda a: -a, self)

    def __bool__(self) -> bool:
        return bool(self.value)

    @property
    def amount(self) -> float:
        """The value, with null as zero."""
        return self.value or 0.0

    def leaves(self) -> Iterator["Term"]:
        """The figures and named inputs that it rests on."""
        if self.key or self.name:
            yield self
        for part in self.parts:
            yield from part.leaves()

    def slopes(self) -> Iterator[tuple[str, float]]:
        """Its derivative in each figure, once for each time that the figure enters it."""
        if self.key:
            yield self.key, 1.0
        for part, slope in zip(self.parts, self._partial_slopes(), strict=True):
            yield from ((key, slope * inner) for key, inner in part.slopes() if slope)

    def _partial_slopes(self) -> list[float]:
        values = [part.amount for part in self.parts]
        match self.operation, values:
            case "+", _:
                return [1.0] * len(values)
            case "−", _:
                return [1.0, -1.0]
            case "×", [a, b]:
                return [b, a]
            case "^", [a, power]:
                return [power * a ** (power - 1), 0.0]
            case "sqrt", _:
                return [0.5 / self.amount if self.amount else 0.0]
            case "max" | "min", _:
                return [float(place == values.index(self.amount)) for place in range(len(values))]
        return [0.0] * len(values)

    def formula(self, name_of: Callable[["Term"], str]) -> str:
        def shown(part: Term, least_rank: int) -> str:
            text = part.formula(name_of)
            is_negative = not part.parts and text.startswith("-") and least_rank > 1
            return f"({text})" if _RANKS.get(part.operation, 9) < least_rank or is_negative else text

        if not self.operation:
            return name_of(self) if self.key or self.name else "null" if self.value is None else f"{self.value:.12g}"
        if self.operation not in _RANKS:
            return f"{self.operation}({', '.join(shown(part, 0) for part in self.parts)})"
        rank = _RANKS[self.operation]
        if self.operation == "minus":
            return f"−{shown(self.parts[0], rank)}"
        if self.operation == "^":
            return "^".join(shown(part, rank + 1) for part in self.parts)
        first, *others = self.parts
        return f" {self.operation} ".join(
            [shown(first, rank), *(shown(part, rank + (self.operation in "−/")) for part in others)]
        )


Operand = Term | float | None
_RANKS = {"+": 1, "−": 1, "×": 2, "/": 2, "minus": 2, "^": 3}


def term(operand: Operand) -> Term:
    if isinstance(operand, Term):
        return operand
    if isinstance(operand, Parameter):
        return Term(float(operand), name=operand.name or f"{operand:g}", source=operand.article)
    return Term(None if operand is None else float(operand))


def named(name: str, value: Figure, source: str = "the study") -> Term:
    """An input that is no figure of the result. `source` says where it comes from."""
    return Term(None if value is None else float(value), name=name, source=source)


def figure(key: str, value: Figure) -> Term:
    """A figure of the result, by its whole dotted key."""
    return Term(None if value is None else float(value), key=key)


def applied(function: str, value: Figure, *parts: Operand) -> Term:
    """The value of a step that is not plain arithmetic, such as a sum over years. It shows as `function(parts)`."""
    return Term(None if value is None else float(value), function, tuple(map(term, parts)))


def total(operands: Iterable[Operand]) -> Term:
    parts = [part for part in map(term, operands) if not _is_nothing(part)]
    return _apply("+", lambda *values: sum(values), *parts) if len(parts) > 1 else parts[0] if parts else Term(0.0)


def maximum(*operands: Operand) -> Term:
    return _apply("max", lambda *values: max(values), *operands)


def minimum(*operands: Operand) -> Term:
    return _apply("min", lambda *values: min(values), *operands)


def sqrt(operand: Operand) -> Term:
    return _apply("sqrt", lambda value: math.sqrt(max(value, 0.0)), operand)


def _apply(operation: str, function: Callable[..., Figure], *operands: Operand) -> Term:
    parts = tuple(map(term, operands))
    values = [part.value for part in parts]
    return Term(None if None in values else function(*values), operation, parts)


def _is_nothing(part: Term) -> bool:
    return part.value == 0 and not (part.operation or part.key or part.name)

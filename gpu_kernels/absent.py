"""A zero that costs nothing, for whatever a book does not hold."""

from typing import Any

# A NumPy or CuPy array, a number, `ABSENT`, or the tracer's stand-in for any of them.
Values = Any


class _Absent:
    """Acts as zero in sums and products, without a pass over the other operand."""

    __array_ufunc__ = None  # NumPy and CuPy then leave the operation to this class.

    def __add__(self, other: Values) -> Values:
        return other

    def __sub__(self, other: Values) -> Values:
        return -other

    def __mul__(self, other: Values) -> "_Absent":
        return self

    def __neg__(self) -> "_Absent":
        return self

    __radd__ = __rsub__ = __add__
    __rmul__ = __truediv__ = __mul__

    def __repr__(self) -> str:
        return "ABSENT"


ABSENT: Values = _Absent()


def held(value: Values) -> bool:
    """Code may branch on this, but must treat `ABSENT` and zero alike."""
    return value is not ABSENT

"""`[class, lane]` arithmetic that waits until its result is needed, and is then done in one pass.

NumPy would write every intermediate array to memory and read it back. The operations and their order are the same
here, so the bits are too. An operand must not be changed in place while a formula that reads it is waiting.
"""

from array import array
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from gpu_kernels.absent import ABSENT, Values
from gpu_kernels.cpu_cache import fixed_loop
from gpu_kernels.memory import PACK, WIDTH, address_of, aligned
from gpu_kernels.programs import VERBS, Axes, Form, program

# With fewer values in an array, NumPy's passes cost less than describing them.
FEWEST_VALUES = 6000
# A formula that reads more arrays is computed before it is built upon, so that none grows from year to year.
_MOST_LEAVES = 48


class _Leaf:
    __slots__ = ("address", "total", "values")

    def __init__(self, values: Any, total: Any = None) -> None:
        self.values, self.address, self.total = values, address_of(values), total


def _operator(verb: str, reflected: bool = False) -> Callable[["Deferred", Values], Values]:
    def apply(self: "Deferred", other: Values) -> Values:
        if other is ABSENT:
            return NotImplemented
        return _combine(verb, other, self, self.shape) if reflected else _combine(verb, self, other, self.shape)

    return apply


class Deferred(np.lib.mixins.NDArrayOperatorsMixin):
    """Stands for a NumPy array. Whatever is not plain arithmetic computes it, and goes on with that array."""

    __slots__ = ("form", "leaves", "shape")

    def __init__(self, form: Form, leaves: tuple[_Leaf, ...], shape: tuple[int, int]) -> None:
        self.form, self.leaves, self.shape = form, leaves, shape

    __add__ = __radd__ = __iadd__ = _operator("add")
    __mul__ = __rmul__ = __imul__ = _operator("multiply")
    __sub__ = __isub__ = _operator("subtract")
    __truediv__ = __itruediv__ = _operator("divide")
    __rsub__, __rtruediv__ = _operator("subtract", reflected=True), _operator("divide", reflected=True)

    def __neg__(self) -> Values:
        return self * -1.0

    def __array_ufunc__(self, function: Any, method: str, *operands: Values, **options: Any) -> Values:
        if method == "__call__" and function.__name__ in VERBS and not options:
            return _combine(function.__name__, operands[0], operands[1], self.shape)
        return getattr(function, method)(*(np.asarray(x) if type(x) is Deferred else x for x in operands), **options)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        compute([self])
        return np.array(np.broadcast_to(self.leaves[0].values, self.shape), dtype=dtype, copy=copy)

    def __getitem__(self, index: Any) -> Any:
        return np.asarray(self)[index]

    def __len__(self) -> int:
        return self.shape[0]

    def total(self) -> Any:
        """The rows, added in order."""
        if self.form is Axes.BOTH and self.leaves[0].total is not None:
            return self.leaves[0].total
        result = np.zeros(self.shape[1])
        _evaluate([self], [address_of(result)], total=True)
        return result


def deferred(values: Any, lanes: int, total: Any = None) -> Values:
    """Stands for a contiguous `[class, 1]` or `[class, lane]`, if that is worth it. `total` is given if it is known."""
    classes = len(values)
    if classes == 1 or classes * lanes < FEWEST_VALUES or lanes % WIDTH:
        return values
    return Deferred(Axes.BOTH if values.shape[1] == lanes else Axes.CLASS, (_Leaf(values, total),), (classes, lanes))


def compute(values: Sequence[Values]) -> None:
    """Compute together those that are waiting, so that what they have in common is done once."""
    waiting = list({id(x): x for x in values if type(x) is Deferred and type(x.form) is tuple}.values())
    if waiting:
        results = [_Leaf(aligned(*formula.shape)) for formula in waiting]
        _evaluate(waiting, [result.address for result in results], total=False)
        for formula, result in zip(waiting, results, strict=True):
            formula.form, formula.leaves = Axes.BOTH, (result,)


def rows(values: Values, shape: tuple[int, int]) -> tuple[object, int, int]:
    """For a loop to read: what to keep alive, the address of the first class, and the bytes from one to the next."""
    form, (leaf, *_) = _operand(values, shape)
    if form is Axes.LANE or form is Axes.BOTH:
        return leaf, leaf.address, 8 * shape[1] * (form is Axes.BOTH)
    return rows(np.full(shape[1], leaf.values) if form is Axes.NEITHER else np.full(shape, values), shape)


def _combine(verb: str, left: Values, right: Values, shape: tuple[int, int]) -> Deferred:
    (left_form, left_leaves), (right_form, right_leaves) = _operand(left, shape), _operand(right, shape)
    return Deferred((verb, left_form, right_form), left_leaves + right_leaves, shape)


def _operand(values: Values, shape: tuple[int, int]) -> tuple[Form, tuple[_Leaf, ...]]:
    if type(values) is Deferred and values.shape == shape:
        if len(values.leaves) > _MOST_LEAVES:
            compute([values])
        return values.form, values.leaves
    if isinstance(values, float | int):
        return Axes.NEITHER, _number(values)
    values = np.ascontiguousarray(values, dtype=float)
    if values.shape in (shape[1:], (1, shape[1])):
        return Axes.LANE, (_Leaf(values),)
    if values.shape == (shape[0], 1):
        return Axes.CLASS, (_Leaf(values),)
    if values.shape != shape:
        values = np.full(shape, values)
    return Axes.BOTH, (_Leaf(values),)


@lru_cache(maxsize=256)
def _number(value: float) -> tuple[_Leaf]:
    values = np.array([value], dtype=float)
    return (_Leaf(values),)


def _evaluate(formulas: list[Deferred], results: list[int], *, total: bool) -> None:
    numbers: dict[_Leaf, int] = {}
    inputs = tuple([numbers.setdefault(leaf, len(numbers)) for formula in formulas for leaf in formula.leaves])
    classes, lanes = formulas[0].shape
    code = program(tuple([formula.form for formula in formulas]), inputs, lanes, total=total)
    room = np.empty(code.room + WIDTH)
    arrays = array("q", [-(-address_of(room) // PACK) * PACK, *results, *[leaf.address for leaf in numbers]])
    fixed_loop("evaluate").run(code.address, arrays.buffer_info()[0], classes)

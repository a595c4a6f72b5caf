"""What the Numba loops are written with: packs of eight doubles, and memory read by its address.

Left to itself, LLVM does not vectorise a loop with this many arrays, and keeps the sums in memory. Explicit packs
become one AVX-512 instruction, two AVX2 ones or four NEON ones, and the sums stay in registers.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from gpu_kernels.memory import WIDTH

_WORD, _SHORT, _DOUBLE = ir.IntType(64), ir.IntType(32), ir.DoubleType()
_AT = types.int64, types.int64
_VECTOR = ir.VectorType(_DOUBLE, WIDTH)


class _Pack(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Pack")


_PACK = _Pack()


@register_model(_Pack)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _define(result: Any, *given: Any) -> Callable[[Callable[..., Any]], Any]:
    """Makes a Numba function of one that writes LLVM instructions, given a builder and the arguments."""

    def define(write: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return write(builder, *arguments)

        typed = result(*given), generate
        by_count = (lambda _, a: typed, lambda _, a, b: typed, lambda _, a, b, c: typed, lambda _, a, b, c, d: typed)
        return intrinsic(by_count[len(given) - 1])

    return define


def _item(builder: Any, stored: Any, address: Any, index: Any) -> Any:
    return builder.gep(builder.inttoptr(address, stored.as_pointer()), [index])


def _read(builder: Any, stored: Any, address: Any, index: Any) -> Any:
    return builder.load(_item(builder, stored, address, index), align=4, typ=stored)


def _write(builder: Any, address: Any, index: Any, value: Any) -> None:
    builder.store(value, _item(builder, value.type, address, index), align=8)


def _spread(builder: Any, value: Any) -> Any:
    one = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), value, _SHORT(0))
    return builder.shuffle_vector(one, one, ir.Constant(ir.VectorType(_SHORT, WIDTH), [0] * WIDTH))


def _built_in(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


# These take an address, and an index that counts in items of their own type.
word = _define(types.int64, *_AT)(lambda builder, *at: _read(builder, _WORD, *at))
short = _define(types.int32, *_AT)(lambda builder, *at: _read(builder, _SHORT, *at))
load = _define(_PACK, *_AT)(lambda builder, *at: _read(builder, _VECTOR, *at))
store = _define(types.void, *_AT, _PACK)(_write)


@_define(_PACK, *_AT)
def load_one(builder: Any, address: Any, index: Any) -> Any:
    """One double, in all eight places."""
    return _spread(builder, _read(builder, _DOUBLE, address, index))


@_define(types.void, *_AT, _PACK)
def store_one(builder: Any, address: Any, index: Any, pack: Any) -> None:
    _write(builder, address, index, builder.extract_element(pack, _SHORT(0)))


@_define(types.void, *_AT, _PACK)
def add_to(builder: Any, address: Any, index: Any, pack: Any) -> None:
    _write(builder, address, index, builder.fadd(_read(builder, _VECTOR, address, index), pack))


@_define(types.void, *_AT)
def fetch(builder: Any, address: Any, index: Any) -> None:
    """Ask for a pack that will soon be needed. It is only a hint, so it may point past the array's end."""
    how = _SHORT(0), _SHORT(2), _SHORT(1)  # to read, into the second-level cache, as data
    _built_in(builder, "llvm.prefetch.p0", ir.VoidType(), _item(builder, _VECTOR, address, index), *how)


@_define(types.int64, *_AT, types.int64)
def row_of(builder: Any, address: Any, index: Any, row: Any) -> Any:
    """The word at `index` is the address of a table, and the next one the bytes from one of its rows to the next."""
    stride = _read(builder, _WORD, address, builder.add(index, _WORD(1)))
    return builder.add(_read(builder, _WORD, address, index), builder.mul(row, stride))


@_define(types.void, *[types.int64] * 4)
def call(builder: Any, function: Any, *arguments: Any) -> None:
    """Run the compiled loop at an address."""
    builder.call(builder.inttoptr(function, ir.FunctionType(ir.VoidType(), [_WORD] * 3).as_pointer()), arguments)


@_define(_PACK, _PACK, _PACK, _PACK)
def add_product(builder: Any, total: Any, left: Any, right: Any) -> Any:
    """In one instruction, with one rounding, on a processor that has it."""
    return _built_in(builder, f"llvm.fmuladd.v{WIDTH}f64", _VECTOR, left, right, total)


spread = _define(_PACK, types.float64)(_spread)
_binary = _define(_PACK, _PACK, _PACK)
add = _binary(lambda builder, a, b: builder.fadd(a, b))
subtract = _binary(lambda builder, a, b: builder.fsub(a, b))
multiply = _binary(lambda builder, a, b: builder.fmul(a, b))
divide = _binary(lambda builder, a, b: builder.fdiv(a, b))
# A NaN on the left, where formulas put the value rather than its bound, is passed on.
minimum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
maximum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))

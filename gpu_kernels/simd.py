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

from gpu_kernels.memory import PACK, WIDTH

_BYTES_AHEAD = 64 * PACK
_WORD, _SHORT, _DOUBLE = ir.IntType(64), ir.IntType(32), ir.DoubleType()
_VECTOR = ir.VectorType(_DOUBLE, WIDTH)


class _Pack(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Pack")


_PACK = _Pack()


@register_model(_Pack)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _reader(result: Any, stored: Any) -> Any:
    @intrinsic
    def read(_: Any, address: Any, index: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(_item(builder, stored, *arguments), align=4, typ=stored)

        return result(types.int64, types.int64), generate

    return read


def _writer(given: Any, stored: Any) -> Any:
    @intrinsic
    def write(_: Any, address: Any, index: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
            builder.store(arguments[2], _item(builder, stored, *arguments[:2]), align=8)

        return types.void(types.int64, types.int64, given), generate

    return write


def _item(builder: Any, stored: Any, address: Any, index: Any) -> Any:
    return builder.gep(builder.inttoptr(address, stored.as_pointer()), [index])


# Each takes an address, and an index that counts in items of its own type.
word, short = _reader(types.int64, _WORD), _reader(types.int32, _SHORT)
number, put = _reader(types.float64, _DOUBLE), _writer(types.float64, _DOUBLE)
load, store = _reader(_PACK, _VECTOR), _writer(_PACK, _VECTOR)


@intrinsic
def call(_: Any, function: Any, a: Any, b: Any, c: Any) -> Any:
    """Run the compiled loop at an address."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [_WORD] * 3)
        builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])

    return types.void(*[types.int64] * 4), generate


@intrinsic
def fetch_ahead(_: Any, address: Any, index: Any) -> Any:
    """Ask for the memory a little beyond a pack. It is only a hint, so it may point past the array's end."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        ahead = _item(builder, _VECTOR, builder.add(arguments[0], _WORD(_BYTES_AHEAD)), arguments[1])
        kind = ir.FunctionType(ir.VoidType(), [ahead.type, _SHORT, _SHORT, _SHORT])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [ahead, _SHORT(0), _SHORT(2), _SHORT(1)])  # to read, into the second-level cache, as data

    return types.void(types.int64, types.int64), generate


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """One double in all eight places."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        one = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), arguments[0], _SHORT(0))
        return builder.shuffle_vector(one, one, ir.Constant(ir.VectorType(_SHORT, WIDTH), [0] * WIDTH))

    return _PACK(types.float64), generate


@intrinsic
def first(_: Any, pack: Any) -> Any:
    return types.float64(_PACK), lambda context, builder, signature, given: builder.extract_element(*given, _SHORT(0))


@intrinsic
def add_product(_: Any, total: Any, left: Any, right: Any) -> Any:
    """In one instruction, with one rounding, on a processor that has it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        fused = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{WIDTH}f64")
        return builder.call(fused, [*arguments[1:], arguments[0]])

    return _PACK(_PACK, _PACK, _PACK), generate


def _binary(instruction: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def operation(_: Any, left: Any, right: Any) -> Any:
        return _PACK(_PACK, _PACK), lambda context, builder, signature, arguments: instruction(builder, *arguments)

    return operation


add = _binary(lambda builder, a, b: builder.fadd(a, b))
subtract = _binary(lambda builder, a, b: builder.fsub(a, b))
multiply = _binary(lambda builder, a, b: builder.fmul(a, b))
divide = _binary(lambda builder, a, b: builder.fdiv(a, b))
# A NaN on the left, where formulas put the value rather than its bound, is passed on.
minimum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
maximum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))

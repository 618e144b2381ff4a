"""A SIMD vector type for numba, so that one pass of the decoder prices `WIDTH` candidate moves.

A set of lanes is an integer with one bit per lane. LLVM lowers the vectors to whatever the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

intrinsic: Any = extending.intrinsic  # its type hints overlook that callers leave out the typing context
WIDTH = 8
ALL = (1 << WIDTH) - 1
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_BITS = ir.IntType(WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_LANES = _LanesType()


def _vectors(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """The values as vectors: a number stands for itself in every lane."""
    vectors = []
    for kind, value in zip(kinds, values, strict=True):
        if kind != _LANES:
            number = context.cast(builder, value, kind, types.float64)
            first = builder.insert_element(_VECTOR(ir.Undefined), number, ir.IntType(32)(0))
            value = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))
        vectors.append(value)
    return vectors


def _binary(emit: Callable[[Any, Any, Any], Any], result: Any = _LANES) -> Any:
    def typed(typing_context: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return emit(builder, *_vectors(context, builder, signature.args, values))

        return result(left, right), generate

    return intrinsic(typed)


def _overload(operation: Any, emit: Callable[[Any, Any, Any], Any], result: Any = _LANES) -> None:
    apply = _binary(emit, result)

    @overload(operation, jit_options={"forceinline": True})
    def _(left, right):  # type: ignore[no-untyped-def]  # numba wants the signature of the function returned
        return (lambda left, right: apply(left, right)) if _LANES in (left, right) else None


def _lanes_where_greater(builder: Any, left: Any, right: Any) -> Any:
    return builder.zext(builder.bitcast(builder.fcmp_ordered(">", left, right), _BITS), ir.IntType(64))


def _floor_quotient(builder: Any, left: Any, right: Any) -> Any:
    floor = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.floor.v{WIDTH}f64"
    )
    return builder.call(floor, [builder.fdiv(left, right)])


_overload(operator.add, lambda builder, left, right: builder.fadd(left, right))
_overload(operator.sub, lambda builder, left, right: builder.fsub(left, right))
_overload(operator.mul, lambda builder, left, right: builder.fmul(left, right))
_overload(operator.floordiv, _floor_quotient)
_overload(operator.gt, _lanes_where_greater, types.int64)
least = _binary(lambda builder, left, right: builder.select(builder.fcmp_ordered("<", left, right), left, right))
most = _binary(lambda builder, left, right: builder.select(builder.fcmp_ordered(">", left, right), left, right))


def _mask(builder: Any, bits: Any) -> Any:
    """All ones in the lanes whose bit is set. Looking up four lanes at a time beats LLVM's own code on AVX2."""
    quarter = ir.VectorType(bits.type, 4)
    rows = [quarter([-(number >> lane & 1) for lane in range(4)]) for number in range(16)]
    table = cgutils.global_constant(builder, "lane_masks", ir.ArrayType(quarter, 16)(rows))
    numbers = [builder.and_(builder.lshr(bits, bits.type(lane)), bits.type(15)) for lane in range(0, WIDTH, 4)]
    parts = [builder.load(builder.gep(table, [bits.type(0), number])) for number in numbers]
    while len(parts) > 1:
        count = 2 * parts[0].type.count
        joined = ir.VectorType(ir.IntType(32), count)(list(range(count)))
        parts = [builder.shuffle_vector(low, high, joined) for low, high in zip(parts[::2], parts[1::2], strict=True)]
    return parts[0]


@intrinsic
def only(typing_context: Any, lanes: Any, value: Any) -> Any:
    """`value` in the given lanes and 0 in the others."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = context.cast(builder, values[0], signature.args[0], types.int64)
        (vector,) = _vectors(context, builder, signature.args[1:], values[1:])
        mask = _mask(builder, bits)
        return builder.bitcast(builder.and_(builder.bitcast(vector, mask.type), mask), _VECTOR)

    return _LANES(lanes, value), generate


@intrinsic
def first(typing_context: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.extract_element(values[0], ir.IntType(32)(0))

    return types.float64(value), generate


def _row_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], types.int64)
    return builder.bitcast(builder.gep(data, [builder.mul(row, row.type(WIDTH))]), _VECTOR.as_pointer())


@intrinsic
def load(typing_context: Any, array: Any, row: Any) -> Any:
    """A row of a C-ordered array with `WIDTH` columns."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, values), align=8)

    return _LANES(array, row), generate


@intrinsic
def store(typing_context: Any, array: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (vector,) = _vectors(context, builder, signature.args[2:], values[2:])
        builder.store(vector, _row_pointer(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    return types.none(array, row, value), generate

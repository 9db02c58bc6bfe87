"""Sixteen single-precision numbers as one numba value, held in vector registers.

LLVM lowers the operations to whichever vector instructions the processor has. A plain loop
over the durations keeps its running sums in memory instead.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.extending import models, register_model
from numpy.typing import NDArray

# numba's stubs take the typing context for an argument of the call.
intrinsic: Any = extending.intrinsic

WIDTH = 16
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)


Singles = NDArray[np.float32]


def allocate(size: int) -> Singles:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    spare = np.zeros(size + WIDTH, dtype=np.float32)
    skip = -(spare.__array_interface__["data"][0] // spare.itemsize) % WIDTH
    return spare[skip : skip + size]


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="ScanLanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


@intrinsic
def load(_: Any, array: Any, offset: Any) -> Any:
    """The WIDTH values from `offset` of a flat float32 array. Bounds are not checked."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _LANES(types.float32[::1], types.intp), generate


@intrinsic
def store(_: Any, array: Any, offset: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.void(types.float32[::1], types.intp, _LANES), generate


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


@intrinsic
def fill(_: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        index = ir.IntType(32)
        single = builder.insert_element(_VECTOR(ir.Undefined), arguments[0], index(0))
        return builder.shuffle_vector(single, single, ir.VectorType(index, WIDTH)([0] * WIDTH))

    return _LANES(types.float32), generate


@intrinsic
def exceeds(_: Any, left: Any, right: Any) -> Any:
    """An integer whose bit k is set when lane k of `left` is the greater."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", *arguments), ir.IntType(WIDTH))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(_LANES, _LANES), generate


@intrinsic
def accumulate(_: Any, value: Any) -> Any:
    """Each lane plus all those before it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, places = arguments[0], ir.VectorType(ir.IntType(32), WIDTH)
        for shift in (1, 2, 4, 8):
            moved = places(list(range(WIDTH - shift, 2 * WIDTH - shift)))
            sums = builder.fadd(sums, builder.shuffle_vector(_VECTOR(None), sums, moved))
        return sums

    return _LANES(_LANES), generate


def _define(operation: Callable[[Any, Any, Any], Any]) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return operation(builder, *arguments)

    return intrinsic(lambda _, left, right: (_LANES(_LANES, _LANES), generate))


add = _define(lambda builder, a, b: builder.fadd(a, b))
subtract = _define(lambda builder, a, b: builder.fsub(a, b))
multiply = _define(lambda builder, a, b: builder.fmul(a, b))
divide = _define(lambda builder, a, b: builder.fdiv(a, b))
minimum = _define(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
maximum = _define(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))

"""A number for each of several systems, as one value that kernels can do arithmetic on.

It is an LLVM vector, so its operations never depend on the compiler's finding that a loop can be vectorized.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from app.solver.kernels.vector import DOUBLE, INDEX, LANE, LANES

WIDTH = 2 * LANES
"""Two registers' worth, so that one need not wait for the other's last result."""
VECTOR = ir.VectorType(DOUBLE, WIDTH)


class _Lanes(types.Type):  # type: ignore[misc]
    pass


KIND = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, VECTOR))


def _spread(builder: Any, kind: Any, value: Any) -> Any:
    """Return a value of lanes as it is, and a double in every lane."""
    if kind == KIND:
        return value
    first = builder.insert_element(VECTOR(None), value, LANE(0))
    return builder.shuffle_vector(first, first, ir.VectorType(LANE, WIDTH)(None))


def _emitted(emit: Callable[..., Any], *kinds: Any) -> Any:
    def generate(_context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return emit(builder, *(_spread(builder, *pair) for pair in zip(signature.args, arguments, strict=True)))

    return KIND(*(kind if kind == KIND else types.float64 for kind in kinds)), generate


def _call(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        signature = ir.FunctionType(VECTOR, [VECTOR] * len(values))
        return builder.call(
            cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{WIDTH}f64"), values
        )

    return emit


def _define(sign: Callable[[Any, Any], Any], instruction: str) -> None:
    emit = getattr(ir.IRBuilder, instruction)
    operation = intrinsic(lambda _context, x, y: _emitted(emit, x, y))
    overload(sign)(lambda x, y: (lambda x, y: operation(x, y)) if KIND in (x, y) else None)


for _sign, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    _define(getattr(operator, _sign), _instruction)

filled: Any = intrinsic(lambda _context, x: _emitted(lambda _builder, value: value, x))
negated: Any = intrinsic(lambda _context, x: _emitted(ir.IRBuilder.fneg, x))
root: Any = intrinsic(lambda _context, x: _emitted(_call("sqrt"), x))
absolute: Any = intrinsic(lambda _context, x: _emitted(_call("fabs"), x))
fused: Any = intrinsic(lambda _context, x, y, z: _emitted(_call("fma"), x, y, z))
"""x·y + z, rounded once."""
if_above: Any = intrinsic(
    lambda _context, x, y, then, otherwise: _emitted(
        lambda builder, x, y, *both: builder.select(builder.fcmp_ordered(">", x, y), *both), x, y, then, otherwise
    )
)


def _slot(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [builder.mul(arguments[1], INDEX(WIDTH))]), VECTOR.as_pointer())


def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_slot(context, builder, signature, arguments), align=8)


def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    builder.store(arguments[2], _slot(context, builder, signature, arguments), align=8)


get: Any = intrinsic(lambda _context, work, row: (KIND(work, types.int64), _load))
put: Any = intrinsic(lambda _context, work, row, value: (types.none(work, types.int64, KIND), _store))
"""Both take a row of an array of the shape (rows, WIDTH)."""

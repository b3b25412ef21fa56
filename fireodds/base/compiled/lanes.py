"""A vector of float32 samples as one value, so that a kernel reads like scalar code.

LLVM splits the vector into whatever registers the processor has. Only `sum_of_lanes` mixes lanes, so a sample's
result does not depend on its neighbours. The functions here also take NumPy arrays, which lets one law serve both the
kernels and the array interface.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias, get_type_hints

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)

from fireodds.base.arrays import Array, Real
from fireodds.base.compiled.jit import inlined, inlined_as, processor_features

# Two registers of AVX-512 or AVX2: enough work side by side to hide latency, and few enough not to spill.
LANES = 32 if "+avx512f" in processor_features() else 16

# In a kernel: a pointer to vectors of lanes, indexed like a list.
Rows: TypeAlias = Any

_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(32), LANES)
_FLAGS = ir.VectorType(ir.IntType(1), LANES)
# A multiplication and an addition may fuse. Nothing may be reordered.
_FUSE = ("contract",)


class _Lanes(types.Type):
    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Number) else None


class _Mask(types.Type):
    pass


_lanes, _mask = _Lanes("lanes"), _Mask("mask")
ROWS = types.CPointer(_lanes)
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))
register_model(_Mask)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLAGS))


@lower_cast(types.Number, _Lanes)
def _broadcast(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    number = context.cast(builder, value, source, types.float32)
    first = builder.insert_element(ir.Constant(_FLOATS, None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(_INTEGERS, None))


def _define(function: Any, result: Any, operands: list[Any], emit: Callable[..., Any]) -> None:
    """Teach Numba that `function` of these operands is what `emit(builder, *values)` writes."""

    def typer(*given: Any) -> Any:
        fits = len(given) == len(operands) and all(
            kind == operand or (operand == _lanes and isinstance(kind, types.Number))
            for kind, operand in zip(given, operands, strict=False)
        )
        plain_arithmetic = function.__module__ == "_operator" and _lanes not in given and _mask not in given
        return result(*operands) if fits and not plain_arithmetic else None

    # Numba reads the number of operands from the typer's signature.
    by_count = [lambda a: typer(a), lambda a, b: typer(a, b), lambda a, b, c: typer(a, b, c)]
    type_callable(function)(lambda context: by_count[len(operands) - 1])
    lower_builtin(function, *operands)(lambda context, builder, signature, values: emit(builder, *values))


def _call(name: str, builder: Any, value: Any) -> Any:
    function = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(_FLOATS, [_FLOATS]), f"llvm.{name}.v{LANES}f32"
    )
    return builder.call(function, [value])


def _integers(value: int) -> Any:
    return ir.Constant(_INTEGERS, [value] * LANES)


def minimum(a: Real, b: Real) -> Real:
    return np.minimum(a, b)


def maximum(a: Real, b: Real) -> Real:
    return np.maximum(a, b)


def where(condition: Real, a: Real, b: Real) -> Real:
    return np.where(condition, a, b)


def sqrt(x: Real) -> Real:
    return np.sqrt(x)


def floor(x: Real) -> Real:
    return np.floor(x)


def exp(x: Real) -> Real:
    return np.exp(x)


def log(x: Real) -> Real:
    return np.log(x)


def any_lane(condition: Real) -> bool:
    return bool(np.any(condition))


def sum_of_lanes(x: Real) -> float:
    """It is for a kernel whose lanes are the parts of one sample, such as the fibres of a section."""
    return float(np.sum(x, dtype=float))


def in_all_lanes(x: Real) -> Real:
    return np.asarray(x)


@inlined
def clip(x: Real, lower: Real, upper: Real) -> Real:
    return minimum(maximum(x, lower), upper)


@inlined
def magnitude(x: Real) -> Real:
    return maximum(x, -x)


@inlined
def power(x: Real, exponent: float) -> Real:
    """For x ≥ 0; a zero gives something too small to matter."""
    return exp(exponent * log(maximum(x, 1e-30)))


def two_thirds_power(x: Real) -> Real:
    """For x ≥ 0."""
    return np.cbrt(x) ** 2


def _exponent(x: Real) -> Real:
    return np.frexp(x)[1] - 1


def _two_to(whole: Real) -> Real:
    return np.exp2(whole)


def _exp_by_series(x: Real) -> Real:
    """Good to 1e-6. It stops at e^-40, far from the denormal numbers, which are a hundred times slower."""
    x = clip(x, -40.0, 80.0)
    twos = floor(x * (1 / math.log(2)) + 0.5)
    r = x - twos * math.log(2)
    return _two_to(twos) * (1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720)))))))


def _log_by_series(x: Real) -> Real:
    """Good to 1e-7, from ln m = 2 artanh((m − 1)/(m + 1)) for a mantissa m near 1."""
    twos = _exponent(x * math.sqrt(2))
    mantissa = x * _two_to(-twos)
    s = (mantissa - 1) / (mantissa + 1)
    z = s * s
    return twos * math.log(2) + s * (2 + z * (2 / 3 + z * (2 / 5 + z * (2 / 7))))


def _rough_inverse_cube_root(x: Real) -> Real:
    return 1 / np.cbrt(x)


def _two_thirds_power_by_newton(x: Real) -> Real:
    """Good to 1e-6, and free of division: Newton's steps for x^(−1/3), the first of them of the third order."""
    root = _rough_inverse_cube_root(x)
    error = 1 - (x * root) * (root * root)
    root += root * error * (1 / 3 + error * (2 / 9))
    near = x * root
    return near + near * (1 / 3) * (1 - near * (root * root))


def _emit_rough_inverse_cube_root(builder: Any, x: Any) -> Any:
    """Good to 4 %. A float's bits, read as a whole number, are nearly its logarithm."""
    third = builder.fmul(builder.sitofp(builder.bitcast(x, _INTEGERS), _FLOATS), ir.Constant(_FLOATS, [1 / 3] * LANES))
    return builder.bitcast(builder.sub(_integers(0x54A2_1D2A), builder.fptosi(third, _INTEGERS)), _FLOATS)


def _emit_exponent(builder: Any, x: Any) -> Any:
    biased = builder.lshr(builder.bitcast(x, _INTEGERS), _integers(23))
    return builder.sitofp(builder.sub(biased, _integers(127)), _FLOATS)


def _emit_two_to(builder: Any, whole: Any) -> Any:
    biased = builder.add(builder.fptosi(whole, _INTEGERS), _integers(127))
    return builder.bitcast(builder.shl(biased, _integers(23)), _FLOATS)


def _emit_any(builder: Any, flags: Any) -> Any:
    return builder.icmp_unsigned("!=", builder.bitcast(flags, ir.IntType(LANES)), ir.IntType(LANES)(0))


def _emit_sum(builder: Any, x: Any) -> Any:
    """Adds the upper half to the lower, until one number is left. The last 16 are added in float64."""
    count = LANES
    while count > 1:
        if count == 16:
            x = builder.fpext(x, ir.VectorType(ir.DoubleType(), count))
        count //= 2
        places = ir.VectorType(ir.IntType(32), count)
        halves = (ir.Constant(places, list(range(first, first + count))) for first in (0, count))
        x = builder.fadd(*(builder.shuffle_vector(x, x, half) for half in halves))
    return builder.extract_element(x, ir.IntType(32)(0))


def _define_all() -> None:
    pair = [_lanes, _lanes]
    for name, instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        for function in (getattr(operator, name), getattr(operator, f"i{name}")):
            _define(function, _lanes, pair, lambda b, x, y, op=instruction: getattr(b, op)(x, y, flags=_FUSE))
    for name, symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
        _define(getattr(operator, name), _mask, pair, lambda b, x, y, op=symbol: b.fcmp_ordered(op, x, y))
    _define(operator.and_, _mask, [_mask, _mask], lambda b, x, y: b.and_(x, y))
    _define(operator.or_, _mask, [_mask, _mask], lambda b, x, y: b.or_(x, y))
    _define(operator.invert, _mask, [_mask], lambda b, x: b.not_(x))
    _define(operator.neg, _lanes, [_lanes], lambda b, x: b.fneg(x))
    _define(minimum, _lanes, pair, lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
    _define(maximum, _lanes, pair, lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
    _define(where, _lanes, [_mask, *pair], lambda b, condition, x, y: b.select(condition, x, y))
    _define(sqrt, _lanes, [_lanes], lambda b, x: _call("sqrt", b, x))
    _define(floor, _lanes, [_lanes], lambda b, x: _call("floor", b, x))
    _define(in_all_lanes, _lanes, [_lanes], lambda b, x: x)
    _define(any_lane, types.boolean, [_mask], _emit_any)
    _define(sum_of_lanes, types.float64, [_lanes], _emit_sum)
    _define(_exponent, _lanes, [_lanes], _emit_exponent)
    _define(_two_to, _lanes, [_lanes], _emit_two_to)
    _define(_rough_inverse_cube_root, _lanes, [_lanes], _emit_rough_inverse_cube_root)
    inlined_as(two_thirds_power, _two_thirds_power_by_newton)
    # Numba's own exp and log are scalar.
    inlined_as(exp, _exp_by_series)
    inlined_as(log, _log_by_series)


_define_all()


def aligned(*shape: int, zeroed: bool = True) -> Array:
    """Memory for vectors of lanes, starting where the processor wants a vector to start."""
    size, vector_bytes = math.prod(shape) * LANES, 4 * LANES
    memory = (np.zeros if zeroed else np.empty)(size + LANES, np.float32)
    start = -memory.ctypes.data % vector_bytes // 4
    return memory[start : start + size].reshape(*shape, LANES)


@intrinsic
def rows_of(typing: Any, array: Any, index: Any) -> Any:
    """`array[index]`, for an `aligned` array, as rows of lanes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        view = context.make_array(array)(context, builder, values[0])
        offset = builder.mul(builder.extract_value(view.strides, 0), values[1])
        return cgutils.pointer_add(builder, view.data, offset, _FLOATS.as_pointer())

    return ROWS(array, types.intp), emit


@intrinsic
def numbers_of(typing: Any, rows: Any) -> Any:
    """Rows of lanes as single numbers, for the rare work that differs from lane to lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], ir.FloatType().as_pointer())

    return types.CPointer(types.float32)(ROWS), emit


def numbers_in(values: tuple[Any, ...]) -> list[Real]:
    """The numbers of a named tuple, and of those within it, in the order in which `named` reads them."""
    return [number for value in values for number in (numbers_in(value) if isinstance(value, tuple) else [value])]


class _Named(types.Type):
    """Rows of lanes that go by the names of a named tuple's fields."""

    def __init__(self, kind: type) -> None:
        super().__init__(f"named({kind.__module__}.{kind.__qualname__})")
        self.fields: dict[str, tuple[int, types.Type]] = {}
        self.rows = 0
        for name, field in get_type_hints(kind).items():
            inner = _Named(field) if hasattr(field, "_fields") else None
            self.fields[name] = self.rows, inner or _lanes
            self.rows += inner.rows if inner else 1


register_model(_Named)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS.as_pointer()))


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Named

    def generic_resolve(self, rows: _Named, name: str) -> types.Type | None:
        return rows.fields[name][1] if name in rows.fields else None


@lower_getattr_generic(_Named)
def _read_field(context: Any, builder: Any, rows: _Named, first: Any, name: str) -> Any:
    row, kind = rows.fields[name]
    address = cgutils.gep_inbounds(builder, first, row)
    return builder.load(address) if kind == _lanes else address


@intrinsic
def named(typing: Any, kind: Any, rows: Any) -> Any:
    """Rows of lanes by the names of the named tuple `kind`, whose fields are numbers or such tuples. It costs nothing:
    a field is read from memory where it is used, as a row is."""
    return _Named(kind.instance_class)(kind, ROWS), lambda context, builder, signature, values: values[1]

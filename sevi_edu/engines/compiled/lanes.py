"""Four numbers at a time, and raw pointers, for numba.

LLVM finds vector code for long simple loops by itself. The engine's loops are short, or are a
matrix product or a table lookup, so it spells the vectors out. Nothing here checks a bound.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

WIDTH = 4

Pointer = Any  # to float64, or to int64
Lanes = Any  # four float64, or four uint64
Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function, *, inline: bool = False) -> Function:
    """Compile a function that only other compiled functions call."""
    lean = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, njit(error_model="numpy", forceinline=inline, **lean)(function))


def inlined(function: Function) -> Function:
    return kernel(function, inline=True)


_DOUBLE, _WORD, _INDEX = ir.DoubleType(), ir.IntType(64), ir.IntType(32)
_DOUBLES, _WORDS = ir.VectorType(_DOUBLE, WIDTH), ir.VectorType(_WORD, WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, llvm: Any) -> None:
        self.llvm = llvm
        super().__init__(name)


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, kind.llvm)


register_model(_LanesType)(_LanesModel)
FLOATS, BITS = _LanesType("sevi_floats", _DOUBLES), _LanesType("sevi_bits", _WORDS)
REALS, INTEGERS = types.CPointer(types.float64), types.CPointer(types.int64)
_REAL, _INTEGER = types.float64, types.int64


def _primitive(result: Any, *arguments: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make a function of an LLVM builder and values into one that compiled code can call."""

    def define(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            value = emit(builder, *values)
            return context.get_dummy_value() if result is types.void else value

        typed = result(*arguments), generate
        typers: list[Callable[..., Any]] = [
            lambda context, a: typed,
            lambda context, a, b: typed,
            lambda context, a, b, c: typed,
        ]
        return intrinsic(typers[len(arguments) - 1])

    return define


def _call(builder: Any, name: str, *values: Any) -> Any:
    kind = ir.FunctionType(_DOUBLES, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def _place(builder: Any, pointer: Any, index: Any, vector: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [index]), vector.as_pointer())


def _repeated(builder: Any, value: Any) -> Any:
    blank = ir.Constant(ir.VectorType(value.type, WIDTH), ir.Undefined)
    first = builder.insert_element(blank, value, _INDEX(0))
    return builder.shuffle_vector(first, blank, ir.VectorType(_INDEX, WIDTH)([0] * WIDTH))


def _gathered(builder: Any, table: Any, indices: Any) -> Any:
    values = ir.Constant(_DOUBLES, ir.Undefined)
    for i in map(_INDEX, range(WIDTH)):
        entry = builder.load(builder.gep(table, [builder.extract_element(indices, i)]))
        values = builder.insert_element(values, entry, i)
    return values


def _summed(builder: Any, values: Any) -> Any:
    a, b, c, d = (builder.extract_element(values, _INDEX(i)) for i in range(WIDTH))
    return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))


def _from_one_to_two(builder: Any, bits: Any) -> Any:
    mantissa = builder.lshr(bits, _WORDS([12] * WIDTH))
    return builder.bitcast(builder.or_(mantissa, _WORDS([0x3FF << 52] * WIDTH)), _DOUBLES)


def _any_reaches(builder: Any, values: Any, limits: Any) -> Any:
    reaches = builder.fcmp_ordered(">=", _call(builder, "llvm.fabs.v4f64", values), limits)
    return builder.icmp_unsigned(
        "!=", builder.bitcast(reaches, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0)
    )


reals_at = _primitive(REALS, _INTEGER)(lambda b, a: b.inttoptr(a, _DOUBLE.as_pointer()))
integers_at = _primitive(INTEGERS, _INTEGER)(lambda b, a: b.inttoptr(a, _WORD.as_pointer()))
ahead = _primitive(REALS, REALS, _INTEGER)(lambda b, p, i: b.gep(p, [i]))

load = _primitive(FLOATS, REALS, _INTEGER)(
    lambda b, p, i: b.load(_place(b, p, i, _DOUBLES), align=8)
)
store = _primitive(types.void, REALS, _INTEGER, FLOATS)(
    lambda b, p, i, v: b.store(v, _place(b, p, i, _DOUBLES), align=8)
)
splat = _primitive(FLOATS, _REAL)(_repeated)
lane = _primitive(_REAL, FLOATS, _INTEGER)(lambda b, v, i: b.extract_element(v, i))
with_lane = _primitive(FLOATS, FLOATS, _INTEGER, _REAL)(
    lambda b, v, i, x: b.insert_element(v, x, i)
)
total = _primitive(_REAL, FLOATS)(_summed)
add = _primitive(FLOATS, FLOATS, FLOATS)(lambda b, u, v: b.fadd(u, v))
times = _primitive(FLOATS, FLOATS, FLOATS)(lambda b, u, v: b.fmul(u, v))
times_plus = _primitive(FLOATS, FLOATS, FLOATS, FLOATS)(
    lambda b, *values: _call(b, "llvm.fmuladd.v4f64", *values)
)
# Both keep a NaN in their first argument, so that it is found later.
at_least = _primitive(FLOATS, FLOATS, FLOATS)(
    lambda b, v, low: b.select(b.fcmp_ordered("<", v, low), low, v)
)
at_most = _primitive(FLOATS, FLOATS, FLOATS)(
    lambda b, v, top: b.select(b.fcmp_ordered(">", v, top), top, v)
)
where_above = _primitive(FLOATS, FLOATS, FLOATS, FLOATS)(
    lambda b, v, limit, then: b.select(b.fcmp_ordered(">", v, limit), then, _DOUBLES([0.0] * WIDTH))
)
any_reaches = _primitive(types.boolean, FLOATS, FLOATS)(_any_reaches)

as_bits = _primitive(BITS, FLOATS)(lambda b, v: b.bitcast(v, _WORDS))
as_floats = _primitive(FLOATS, BITS)(lambda b, v: b.bitcast(v, _DOUBLES))
words = _primitive(BITS, _INTEGER)(_repeated)
word = _primitive(_INTEGER, BITS, _INTEGER)(lambda b, v, i: b.extract_element(v, i))
plus = _primitive(BITS, BITS, BITS)(lambda b, u, v: b.add(u, v))
xor = _primitive(BITS, BITS, BITS)(lambda b, u, v: b.xor(u, v))
masked = _primitive(BITS, BITS, _INTEGER)(lambda b, v, mask: b.and_(v, _repeated(b, mask)))
left = _primitive(BITS, BITS, _INTEGER)(lambda b, v, k: b.shl(v, _repeated(b, k)))
right = _primitive(BITS, BITS, _INTEGER)(lambda b, v, k: b.lshr(v, _repeated(b, k)))
gather = _primitive(FLOATS, REALS, BITS)(_gathered)
from_one_to_two = _primitive(FLOATS, BITS)(_from_one_to_two)
either = _primitive(BITS, BITS, BITS)(lambda b, u, v: b.or_(u, v))


def _hidden(builder: Any, value: Any) -> Any:
    return builder.asm(ir.FunctionType(_WORD, [_WORD]), "", "=r,0", [value], side_effect=False)


# LLVM does not unroll a loop whose stride it cannot see. Unrolling slows the shortest loops most.
hidden = _primitive(_INTEGER, _INTEGER)(_hidden)


@inlined
def tainted(poison: Lanes, values: Lanes) -> Lanes:
    """Zero times a number is zero, unless the number is NaN or infinite."""
    return either(poison, as_bits(times(values, splat(0.0))))


@inlined
def is_clean(poison: Lanes) -> bool:
    return bool(total(as_floats(poison)) == 0)

"""Telling a real violation from one that rounding made."""

import math
import operator
from collections.abc import Callable
from enum import Enum, auto
from typing import Any

import numpy as np

from sevi_edu._arrays import Array

EPS = float(np.finfo(np.float64).eps)
SAFETY = 100  # a violation must exceed the estimated error this many times
NUDGES = 24
SHADOWS = 4
FUNCTIONS = (
    "sqrt",
    "exp",
    "expm1",
    "log",
    "log1p",
    "log2",
    "log10",
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
)
SMALLEST = 1e-290  # below this, underflow has eaten the digits

Sides = Callable[[dict[str, Any]], tuple[Any, Any] | None]
Regenerate = Callable[[float, np.random.Generator], dict[str, Any]]


class Cause(Enum):
    REAL = auto()
    ROUNDING = auto()
    UNCLEAR = auto()  # too large to be plain rounding, and too unstable to be believed


def cause(
    sides: Sides,
    tracing: Sides,
    point: dict[str, Any],
    movable: list[str],
    typical: float,
    regenerate: Regenerate,
) -> Cause:
    """Why lhs > rhs at the point.

    `sides` gives both sides at a point, or None off the domain. `typical` is their usual size.
    `tracing` is the same claim, but lets tracked numbers through more of its code.
    `regenerate` rebuilds the generated values from slightly different choices.
    """
    lhs, rhs = sides(point) or (0.0, 0.0)
    excess = lhs - rhs
    if not excess > max(1e-10 * (abs(lhs) + abs(rhs)), SMALLEST):
        return Cause.ROUNDING
    rng = np.random.default_rng(0)
    for version in (tracing, sides):
        ledger = _Ledger(rng)
        tracked = _tracked(version, point, movable, ledger)
        if not ledger.failed:
            break
    # Cancellation may explain the excess. It must not swamp a side that is accurate and sizeable.
    large = excess > 1e-9 * max(typical, ledger.largest) or (
        ledger.accurate and excess > 1e-3 * typical
    )
    # Moving the inputs in their last digits redraws the rounding errors. Half the points suffice,
    # since the others may lie across a jump.
    nearby = _nudged(sides, point, movable, regenerate, 1e-14, rng)
    excesses = nearby[:, 0] - nearby[:, 1]
    if len(nearby) and np.quantile(np.abs(excesses - excess), 0.4) * SAFETY > excess:
        # A chaotic run is this sensitive too, but it fails nearly every time.
        chaotic = (
            excess > 1e-9 * ledger.largest > 0 and (excesses > excess / 1000).sum() >= 0.8 * NUDGES
        )
        return Cause.ROUNDING if not large else Cause.REAL if chaotic else Cause.UNCLEAR
    if tracked is not None:
        return Cause.REAL if tracked else Cause.UNCLEAR if large else Cause.ROUNDING
    if large:
        return Cause.REAL
    # The code is opaque. A tiny violation counts only if neither side is stuck on a rounded value.
    wider = _nudged(sides, point, movable, regenerate, 1e-9, rng)
    moving = len(wider) > 1 and all(len(set(side)) > len(wider) / 2 for side in wider.T.tolist())
    return Cause.REAL if moving else Cause.ROUNDING


def _nudged(
    sides: Sides,
    point: dict[str, Any],
    movable: list[str],
    regenerate: Regenerate,
    size: float,
    rng: np.random.Generator,
) -> Array:
    found = []
    for _ in range(NUDGES):
        moved = {n: point[n] * (1 + size * rng.uniform(-1, 1, np.shape(point[n]))) for n in movable}
        if (pair := sides(point | regenerate(size, rng) | moved)) is not None:
            found.append(pair)
    return np.array(found, dtype=np.float64).reshape(-1, 2)


def _tracked(
    sides: Sides, point: dict[str, Any], movable: list[str], ledger: "_Ledger"
) -> bool | None:
    """Rerun the claim on numbers that carry their errors. None if it drops or rejects them."""
    wrap = np.frompyfunc(lambda value: Tracked(float(value), 0.0, ledger), 1, 1)
    for _ in range(6 if movable else 0):
        try:
            pair = sides(point | {name: wrap(point[name]) for name in movable})
        except Exception:  # most compiled code takes floats alone
            pair = None
        if pair is None:
            ledger.largest, ledger.failed = 0.0, True
            return None
        lhs, rhs = (_lift(side, ledger) for side in pair)
        ledger.accurate = any(abs(side.value) > 1e6 * side.error for side in (lhs, rhs))
        if not lhs.value - rhs.value > SAFETY * (lhs.error + rhs.error):
            return False
        if not ledger.dropped:
            return True
    return None


class _Ledger:
    """`largest` is the largest term of any sum: what cancellation can have lost digits of."""

    def __init__(self, rng: np.random.Generator) -> None:
        self.rng, self.largest = rng, 0.0
        self.dropped = self.failed = self.accurate = False

    def noise(self) -> Array:
        return self.rng.standard_normal(SHADOWS)


def _lift(value: Any, ledger: _Ledger) -> "Tracked":
    # A constant is itself the result of rounding, such as a computed eigenvalue.
    return value if isinstance(value, Tracked) else Tracked(float(value), 0.0, ledger)


def _binary(
    operation: Callable[[float, float], float],
    slopes: Callable[[float, float], tuple[float, float]],
    swap: bool = False,
) -> Any:
    def apply(self: "Tracked", other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        a, b = (_lift(other, self.ledger), self) if swap else (self, _lift(other, self.ledger))
        if operation in (operator.add, operator.sub):
            self.ledger.largest = max(self.ledger.largest, abs(a.value), abs(b.value))
        da, db = slopes(a.value, b.value)
        return Tracked(operation(a.value, b.value), da * a.errors + db * b.errors, self.ledger)

    return apply


def _unary(function: Callable[[float], float]) -> Any:
    def apply(self: "Tracked") -> "Tracked":
        value = function(self.value)
        step = max(1e-6 * abs(self.value), self.error)
        slope = (function(self.value + step) - value) / step
        return Tracked(value, slope * self.errors, self.ledger)

    return apply


def _comparison(relation: Callable[[float, float], bool]) -> Any:
    def apply(self: "Tracked", other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        return relation(self.value, _lift(other, self.ledger).value)

    return apply


def _power_slopes(a: float, b: float) -> tuple[float, float]:
    return (b * a**b / a, a**b * math.log(abs(a))) if a else (0.0, 0.0)


class Tracked:
    """A float with a few simulated rounding errors. NumPy computes with these in object arrays.

    The errors keep their signs, so that they cancel along a stable iteration as real ones do.
    """

    def __init__(self, value: float, inherited: Array | float, ledger: _Ledger) -> None:
        self.value, self.ledger = value, ledger
        self.errors: Array = inherited + (EPS * abs(value) + 1e-323) * ledger.noise()

    @property
    def error(self) -> float:
        return float(np.abs(self.errors).max())

    def __float__(self) -> float:
        # The errors cannot follow the value from here on, so it takes on a large one instead.
        self.ledger.dropped = True
        return self.value + SAFETY * self.error * float(self.ledger.rng.choice([-1, 1]))

    def __bool__(self) -> bool:
        return bool(self.value)

    def conjugate(self) -> "Tracked":
        return self

    __add__ = __radd__ = _binary(operator.add, lambda a, b: (1, 1))
    __sub__, __rsub__ = (_binary(operator.sub, lambda a, b: (1, 1), swap) for swap in (False, True))
    __mul__ = __rmul__ = _binary(operator.mul, lambda a, b: (b, a))
    __truediv__, __rtruediv__ = (
        _binary(operator.truediv, lambda a, b: (1 / b, a / b / b), swap) for swap in (False, True)
    )
    __pow__, __rpow__ = (_binary(math.pow, _power_slopes, swap) for swap in (False, True))
    __lt__, __le__, __gt__, __ge__, __eq__ = map(
        _comparison, (operator.lt, operator.le, operator.gt, operator.ge, operator.eq)
    )
    __neg__, __abs__ = _unary(operator.neg), _unary(abs)
    __hash__ = None  # type: ignore[assignment]


# NumPy applies a function to an object by calling the method of that name.
for _name in FUNCTIONS:
    setattr(Tracked, _name, _unary(getattr(math, _name)))

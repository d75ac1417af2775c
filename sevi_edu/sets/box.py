"""The box lower ≤ x ≤ upper."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from sevi_edu import _validate
from sevi_edu._arrays import Array, frozen, show
from sevi_edu.sets.base import ConeConstraint, FeasibleSet


class Box(FeasibleSet):
    """{x : lower ≤ x ≤ upper}. A scalar bound serves every coordinate."""

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        low, high = _bound("lower", lower), _bound("upper", upper)
        if low.ndim == high.ndim == 1 and low.shape != high.shape:
            raise ValueError(f"lower has shape {low.shape}, but upper has shape {high.shape}")
        low, high = np.broadcast_arrays(np.atleast_1d(low), np.atleast_1d(high))
        if (low > high).any():
            i = int(np.argmax(low > high))
            raise ValueError(
                f"the box is empty: lower[{i}] = {low[i]:g} exceeds upper[{i}] = {high[i]:g}"
            )
        self.lower, self.upper = frozen(low), frozen(high)
        self._half_width = high / 2 - low / 2
        super().__init__(
            center=self._project(low / 2 + high / 2),
            radius=math.hypot(*self._half_width),
            max_norm=math.hypot(*np.maximum(np.abs(low), np.abs(high))),
        )

    def __repr__(self) -> str:
        return f"Box({show(self.lower)}, {show(self.upper)})"

    def _project(self, x: Array) -> Array:
        return np.minimum(np.maximum(x, self.lower), self.upper)

    def _projector(self, rows: int) -> Callable[[Array], Array]:
        # NumPy is several times faster on short rows when it need not broadcast.
        return partial(
            self._project_rows, np.tile(self.lower, (rows, 1)), np.tile(self.upper, (rows, 1))
        )

    def _project_rows(self, lower: Array, upper: Array, x: Array) -> Array:
        if x.shape != lower.shape:
            return self._project(x)
        return np.minimum(np.maximum(x, lower), upper)

    def _support_point(self, direction: Array) -> Array:
        return np.where(direction > 0, self.upper, self.lower)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._project(self.center + self._half_width * rng.uniform(-1, 1, (size, self.n)))

    def _constraints(self) -> list[ConeConstraint]:
        identity = np.eye(self.n)
        return [
            ConeConstraint("nonnegative", identity, self.upper),
            ConeConstraint("nonnegative", -identity, -self.lower),
        ]


def _bound(name: str, value: ArrayLike) -> Array:
    bound = _validate.real_array(name, value)
    if bound.ndim > 1:
        raise ValueError(f"{name} must be a number or a vector, got shape {bound.shape}")
    if bound.size == 0:
        raise ValueError(f"{name} is empty: a box needs at least one coordinate")
    if np.isinf(bound).any():
        raise ValueError(f"the box is unbounded: {name} must be finite, got {show(bound)}")
    return _validate.finite_array(name, bound)

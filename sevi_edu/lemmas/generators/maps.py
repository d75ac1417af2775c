"""Monotone maps with known constants."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sevi_edu._arrays import Array, norm, show
from sevi_edu.lemmas.generators.draw import Draw
from sevi_edu.lemmas.generators.shapes import dimension
from sevi_edu.sets import FeasibleSet

MAPS = ("monotone", "strongly monotone", "cocoercive", "skew", "nonsmooth")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Map:
    """F(x) = b + Au + jump·step(u), with u = x − center. It takes arrays of shape (..., n).

    `step` acts on each coordinate. It rises from −1 to 1 over [−ramp, ramp], and is the sign
    function if `ramp` is 0.
    """

    center: Array
    b: Array
    A: Array
    jump: float = 0.0
    ramp: float = 0.0

    def __call__(self, x: Any) -> Any:
        u = x - self.center
        value = self.b + u @ self.A.T
        if not self.jump:
            return value
        return value + self.jump * (np.clip(u / self.ramp, -1, 1) if self.ramp else np.sign(u))

    @property
    def n(self) -> int:
        return len(self.b)

    @cached_property
    def _stretch(self) -> float:
        return float(np.linalg.norm(self.A, 2))

    @property
    def L(self) -> float:
        """A Lipschitz constant, which is infinite for a jump."""
        steepness = self.jump / self.ramp if self.ramp else math.inf
        return self._stretch + (steepness if self.jump else 0.0)

    @property
    def mu(self) -> float:
        """⟨F(x) − F(y), x − y⟩ ≥ μ‖x − y‖²."""
        return max(0.0, float(np.linalg.eigvalsh(self.A + self.A.T)[0]) / 2)

    @property
    def cocoercivity(self) -> float:
        """⟨F(x) − F(y), x − y⟩ ≥ this·‖F(x) − F(y)‖². It is 1/L for a gradient."""
        if not self.L:
            return math.inf
        return 1 / self.L if (self.A == self.A.T).all() else self.mu / self.L**2

    def bound(self, X: FeasibleSet, epsilon: float = 0.0) -> float:
        """A bound on ‖F‖ over X enlarged by a cube of side ε."""
        reach = float(norm(X.center - self.center)) + X.radius + math.sqrt(self.n) * epsilon / 2
        return float(norm(self.b)) + self._stretch * reach + self.jump * math.sqrt(self.n)

    def smoothed(self, x: Any, epsilon: Any) -> Any:
        """The mean of F over the cube of side ε about x, in closed form."""
        u = x - self.center
        rise = self._step_integral(u + epsilon / 2) - self._step_integral(u - epsilon / 2)
        return self.b + u @ self.A.T + self.jump * rise / epsilon

    def _step_integral(self, u: Any) -> Any:
        size = np.abs(u)
        if not self.ramp:
            return size
        return np.where(size < self.ramp, u * u / (2 * self.ramp), size - self.ramp / 2)

    def __repr__(self) -> str:
        u = f"(x - {show(self.center)})" if self.center.any() else "(x)"
        parts = [show(self.b)] * bool(self.b.any())
        parts += [f"[{', '.join(map(show, self.A))}] @ {u}"] * bool(self.A.any())
        step = f"clip({u}/{self.ramp:.6g}, -1, 1)" if self.ramp else f"sign{u}"
        parts += [f"{self.jump:.6g}*{step}"] * bool(self.jump)
        return f"Map({' + '.join(parts) or '0'})"


def matrix(draw: Draw, n: int, *, symmetric: bool, skew: bool) -> Array:
    """A monotone matrix of norm at most 1. Its symmetric part may have low rank."""
    A = np.zeros((n, n))
    if symmetric:
        factor = draw.array(n, draw.integer(1, n))
        square = factor @ factor.T
        A += (square + square.T) / 2
    if skew:
        twist = draw.array(n, n)
        A += twist - twist.T
    return A / max(float(np.linalg.norm(A, 2)), 1.0)


def monotone_map(draw: Draw, n: int | None = None, kind: str | None = None) -> Map:
    """A map that is "monotone", "strongly monotone", "cocoercive", "skew" or "nonsmooth".

    It vanishes at its center. All but the nonsmooth ones are Lipschitz.
    """
    n = dimension(draw, n)
    kind, size, both = draw.kind(kind, MAPS), draw.scale(0.1, 10), (False, True)
    symmetric = kind != "skew" and draw.choice(both)
    skew = kind == "skew" or (kind != "cocoercive" and draw.choice(both))
    A = matrix(draw, n, symmetric=symmetric, skew=skew)
    if kind in ("strongly monotone", "cocoercive"):
        A = A + draw.scale(1e-3, 1) * np.eye(n)
    curved = kind != "skew" and kind != "nonsmooth" and draw.choice(both)
    return Map(
        center=draw.choice((0, 1)) * draw.array(n),
        b=np.zeros(n),
        A=size * A,
        jump=size if curved or kind == "nonsmooth" else 0.0,
        ramp=draw.scale(0.01, 1) if curved else 0.0,
    )

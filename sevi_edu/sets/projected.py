"""What a set can do when projection is its only exact operation."""

from abc import ABC

import numpy as np

from sevi_edu._arrays import Array, dot, norm, unit
from sevi_edu.sets.base import FeasibleSet

# A longer push lands nearer to the support point, and loses more to rounding.
PUSHES = (1.0, 1e3, 1e6)


class ProjectedSet(FeasibleSet, ABC):
    def _support_point(self, direction: Array) -> Array:
        push = PUSHES[-1] * self.radius * unit(direction)
        point = self._project(self.center + push)
        for _ in range(3):
            point = self._project(point + push)
        return self._project(point)

    def _rise(self, slope: Array, x: Array) -> Array:
        # With p = Π[x + s·d], the vector x + s·d − p is normal at p. So every y in the set has
        # dᵀ(y − x) ≤ dᵀ(p − x) + (p − x)ᵀ(y − p)/s. An inexact support point gives no such bound.
        if self.radius == 0:
            return dot(slope, self.center - x)
        direction, bounds = unit(slope), []
        for push in PUSHES:
            length = push * self.radius
            p = self._project(x + length * direction)
            overhang = dot(p - x, self.center - p) + norm(p - x) * self.radius
            rounding = 2 * np.finfo(np.float64).eps * length
            bounds.append(dot(direction, p - x) + overhang / length + rounding)
        least: Array = norm(slope) * np.minimum.reduce(bounds)
        return least

"""Thousands of small simplices at once, as the path flows of a network need."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sevi_edu._arrays import Array, dot
from sevi_edu.sets.base import FeasibleSet


class Simplices(FeasibleSet):
    """The product of simplices with the given sizes and positive totals, with no loop over them."""

    def __init__(self, sizes: NDArray[np.int64], totals: Array) -> None:
        self.sizes, self.totals = sizes, totals
        self.first = np.cumsum(sizes) - sizes
        self.owner = np.repeat(np.arange(len(sizes)), sizes)
        super().__init__(
            center=(totals / sizes)[self.owner],
            radius=math.sqrt((totals * totals * (1 - 1 / sizes)).sum()),
            max_norm=math.sqrt((totals * totals).sum()),
        )

    def __repr__(self) -> str:
        return f"Simplices({len(self.sizes)} of them, in dimension {self.n})"

    def sums(self, x: Array) -> Array:
        if x.size == self.n:  # for one point, this is several times faster
            total: Array = np.bincount(self.owner, x.ravel()).astype(np.float64, copy=False)
            return total.reshape(*x.shape[:-1], -1)
        return np.add.reduceat(x, self.first, axis=-1)

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """Each simplex's value at each of its coordinates."""
        return values.take(self.owner, axis=-1)

    def excess(self, x: Array) -> Array:
        """Each coordinate less the least one of its simplex."""
        least: Array = self.spread(np.minimum.reduceat(x, self.first, axis=-1))
        return x - least

    def _project(self, x: Array) -> Array:
        # Michelot's method: raise each threshold until the coordinates above it stop changing.
        shifted = x - self.spread(np.maximum.reduceat(x, self.first, axis=-1))
        floor = -self.spread(self.totals)
        shifted, active = np.maximum(shifted, floor), shifted > floor
        while True:
            counts = np.maximum(self.sums(active.astype(np.float64)), 1)
            above = shifted - self.spread((self.sums(shifted * active) - self.totals) / counts)
            if not (active & (above <= 0)).any():
                nearest: Array = np.maximum(above, 0.0)
                return nearest
            active &= above > 0

    def _support_point(self, direction: Array) -> Array:
        index = np.arange(self.n)
        best = np.where(self.excess(-direction) == 0, index, self.n)
        chosen = self.spread(np.minimum.reduceat(best, self.first, axis=-1)) == index
        return np.where(chosen, self.spread(self.totals), 0.0)

    def _rise(self, slope: Array, x: Array) -> Array:
        return dot(np.maximum.reduceat(slope, self.first, axis=-1), self.totals) - dot(slope, x)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        weights = rng.standard_exponential((size, self.n))
        points: Array = weights * self.spread(self.totals / self.sums(weights))
        return points


class StretchedSimplices(FeasibleSet):
    """The points of some simplices, with each coordinate multiplied by its own positive scale."""

    def __init__(self, plain: Simplices, scales: Array) -> None:
        self._plain, self._scales, self._weights = plain, scales, 1 / scales
        self._squares = self._weights * self._weights
        longest = plain.totals * np.maximum.reduceat(scales, plain.first)
        size = math.sqrt(longest @ longest)
        super().__init__(plain.center * scales, radius=size, max_norm=size)

    def _project(self, x: Array) -> Array:
        plain, weighted = self._plain, x * self._weights
        active = np.ones(x.shape, dtype=bool)
        while True:
            mass = np.maximum(plain.sums(self._squares * active), 1e-300)
            thresholds = (plain.sums(weighted * active) - plain.totals) / mass
            above: Array = x - plain.spread(thresholds) * self._weights
            if not (active & (above < 0)).any():
                return above * active
            active &= above >= 0

    def _support_point(self, direction: Array) -> Array:
        return self._plain._support_point(direction * self._scales) * self._scales

    def _rise(self, slope: Array, x: Array) -> Array:
        return self._plain._rise(slope * self._scales, x * self._weights)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._plain._sample(rng, size) * self._scales

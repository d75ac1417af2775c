"""Better points to go on from than the last iterate: an average, and an extrapolation."""

import math
from collections import deque

import numpy as np

from sevi_edu._arrays import Array, length
from sevi_edu.methods.base import Run
from sevi_edu.methods.stopping import Record

MEMORY = 64
LONG = 400
# An epoch ends when its residual has fallen this far, or it has lasted this share of the run.
SUFFICIENT, OVERDUE = 0.3, 0.36
# Each leap must beat the one before by this factor. So either the residual tends to zero, or the
# leaps end and plain extragradient converges.
PROGRESS = 0.98


class Restarts:
    def __init__(self) -> None:
        self._points: deque[Array] = deque(maxlen=MEMORY)
        self._slopes: deque[Array] = deque(maxlen=MEMORY)
        self._average: Array | float = 0.0
        self._weight, self._epoch_start = 0.0, 0
        self._epoch_residual = self._leap_residual = math.inf

    def add(self, y: Array, slope: Array, gamma: float) -> None:
        """`slope` is (x − x⁺)/γ: the part of F(y) that the constraints do not absorb."""
        self._points.append(y)
        self._slopes.append(slope)
        self._weight += gamma
        self._average = self._average + gamma / self._weight * (y - self._average)

    def choose(
        self, run: Run, x: Array, F: Array, gamma: float, record: Record
    ) -> tuple[Array, Array]:
        """The point to go on from, and F there."""

        def judged(point: Array, value: Array | None = None) -> tuple[float, Array, Array]:
            value = run.F(point) if value is None else value
            record.offer(point, value, gamma)
            return length(point - run.project(point - gamma * value)) / gamma, point, value

        last, average = judged(x, F), judged(run.project(np.asarray(self._average)))
        leap, best = judged(run.project(self._extrapolation())), min(last, average, key=_residual)
        if leap[0] < PROGRESS * min(best[0], self._leap_residual):
            best, self._leap_residual = leap, leap[0]
        elif (
            best[0] > SUFFICIENT * self._epoch_residual
            and run.t - self._epoch_start < OVERDUE * run.t
        ):
            return x, F
        self._weight, self._epoch_start, self._epoch_residual = 0.0, run.t, best[0]
        return best[1], best[2]

    def _extrapolation(self) -> Array:
        """Anderson's: the affine combination of recent points whose slopes cancel best."""
        points, slopes = np.concatenate(self._points), np.concatenate(self._slopes)
        slopes /= np.abs(slopes).max() or 1.0
        changes, target = slopes[:-1] - slopes[-1], -slopes[-1]
        sizes = np.sqrt((changes * changes).sum(axis=1)) + 1e-150
        changes /= sizes[:, None]
        if changes.shape[1] > LONG:  # the normal equations are less accurate, and far faster
            weights = np.linalg.lstsq(changes @ changes.T, changes @ target, rcond=1e-14)[0]
        else:
            weights = np.linalg.lstsq(changes.T, target, rcond=1e-11)[0]
        leap: Array = points[-1:] + (weights / sizes) @ (points[:-1] - points[-1])
        return leap if np.isfinite(leap).all() else points[-1:]


def _residual(candidate: tuple[float, Array, Array]) -> float:
    return candidate[0]

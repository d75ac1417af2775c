"""Extragradient for a map that jumps, where no step size is safe and F(x) certifies nothing.

For points yᵢ with weights λᵢ, monotonicity bounds the gap of their average ȳ:

    G(ȳ) ≤ Σλᵢ⟨F(yᵢ), yᵢ − ȳ⟩ + max over u in X of ⟨ΣλᵢF(yᵢ), ȳ − u⟩.

The first term is jitter, which shorter steps reduce. The second is drift, which more steps reduce.
So the step halves when jitter dominates. When drift does, the weights have cancelled the jumps,
what is left points along the valley between them, and the iterate leaps that way.
"""

import numpy as np

from sevi_edu._arrays import Array, dot, length, norm, unit
from sevi_edu.methods.base import Run
from sevi_edu.methods.stopping import LOOSE, ROUNDING, Record

SHORTEST_ROUND, LONGEST_ROUND = 24, 512
RELATIVE_TOL = 1e-9
DRIFTING = 8.0
BISECTIONS = 48
CALM = 0.1


class Jumps:
    def __init__(self, record: Record) -> None:
        self._record, self._gamma = record, record.typical_step / 16
        self._round: list[tuple[Array, Array, Array]] = []
        self._before_leap: tuple[Array, float] | None = None
        self._failed_leaps = self._rounds_to_wait = 0
        self.calm_step: float | None = None  # set once a whole round has met no jump

    def step(self, run: Run, x: Array, F: Array) -> tuple[Array, Array]:
        # Steps of uneven length keep the iterates from falling into a cycle that hides a side.
        gamma = self._gamma * (0.5 + (run.t * 0.6180339887498949) % 1)
        y = run.project(x - gamma * F)
        Fy = run.F(y)
        target = x - gamma * Fy
        x_next = run.project(target)
        # This is (x − x⁺)/γ, written so that it has no rounding where no constraint binds.
        self._round.append((y, Fy, Fy + (target - x_next) / gamma))
        if len(self._round) >= min(SHORTEST_ROUND + 4 * run.problem.n, LONGEST_ROUND):
            x_next = self._review(run, x_next)
        return x_next, run.F(x_next)

    def _review(self, run: Run, x: Array) -> Array:
        """Certify the round, set the next step size, and choose the point to go on from."""
        X = run.problem.X
        points, values, slopes = map(np.concatenate, zip(*self._round, strict=True))
        self._round = []
        weights = _cancelling_weights(slopes)[None]
        mean, value, slope = run.project(weights @ points), weights @ values, weights @ slopes
        jitter = max(float(weights[0] @ dot(values, points - mean)), 0.0)
        drift = float(X._rise(-value, mean)[0])
        jump = float(weights[0] @ norm(values - value))
        rounding = ROUNDING * float(weights[0] @ norm(values)) * (X.radius + length(mean))
        strict = RELATIVE_TOL * jump * min(length(mean) + LOOSE * X.radius, X.radius) + rounding
        self._record.keep(mean, jitter + drift, strict, 100 * strict, strict)

        if norm(np.diff(values, axis=0)).max() < CALM * norm(slopes).min():
            self.calm_step = self._gamma
        # Steps so long that they bounce off the boundary make a gap that is not true drift.
        bounce = max(drift - 2 * X.radius * length(slope), 0.0)
        jitter, drift = jitter + bounce, drift - bounce

        before, self._before_leap = self._before_leap, None
        if before is not None and length(slope) > before[1]:  # as it is on a rotation
            self._failed_leaps += 1
            self._rounds_to_wait = 2**self._failed_leaps
            return before[0]
        if before is not None:
            self._failed_leaps = 0
        self._rounds_to_wait -= 1
        if drift <= jitter:
            self._gamma /= 2
        elif self._rounds_to_wait <= 0:
            self._before_leap = x, length(slope)
            return _leap(run, mean, -unit(slope))
        elif drift > DRIFTING * jitter:
            self._gamma = min(1.5 * self._gamma, self._record.typical_step)
        return x


def _leap(run: Run, start: Array, direction: Array) -> Array:
    """The point along the direction at which F stops pushing that way."""
    near, far = 0.0, 2 * run.problem.X.radius
    for _ in range(BISECTIONS):
        middle = (near + far) / 2
        ahead = start + middle * direction
        point = run.project(ahead)
        blocked = length(ahead - point) > 1e-3 * middle
        near, far = (
            (near, middle) if blocked or np.vdot(run.F(point), direction) >= 0 else (middle, far)
        )
    return run.project(start + near * direction)


def _cancelling_weights(slopes: Array) -> Array:
    """The convex combination of the rows that is nearest to zero. Any other is valid as well."""
    from scipy.optimize import nnls  # slow to import

    count = len(slopes)
    system = np.vstack([slopes.T / (np.abs(slopes).max() or 1.0), np.ones(count)])
    try:
        weights = nnls(system, np.eye(len(system))[-1], maxiter=20 * count)[0]
    except (RuntimeError, np.linalg.LinAlgError):
        weights = np.ones(count)
    normalised: Array = weights / weights.sum()
    return normalised

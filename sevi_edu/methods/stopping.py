"""The best certified point of a run, and when it is good enough."""

import math
from typing import Literal

import numpy as np

from sevi_edu._arrays import Array, length, norm
from sevi_edu.methods.base import Run, State

PROBES = 4
# No step is this many times longer than one that crosses X, or this many times shorter.
LONGEST = 1e9
RELATIVE_TOL = 1e-11
ROUNDING = 16 * float(np.finfo(np.float64).eps)
# A run stalls once it is this near to the default tolerance and has stopped improving.
NEARLY = 1e5
PATIENCE = 4000


class Record:
    """Keeps the point with the least certified gap. Points and values have shape (1, n)."""

    def __init__(self, run: Run, x: Array, F: Array) -> None:
        self._X = X = run.problem.X
        # The probes have their own seed, so that the method has no randomness.
        probes = x + (X.sample(0, PROBES) - x) / 2
        changes = [length(run.F(probe[None]) - F) for probe in probes]
        self._spread = float(np.median(changes)) or max(changes)
        # The changes of a constant map are rounding, and would make the step absurd.
        size = self._spread if self._spread > ROUNDING * length(F) else length(F)
        self.typical_step = (X.radius or 1.0) / (size or 1.0)
        self.point, self.gap, self._default_tol = x, math.inf, 0.0
        self._milestone, self._milestone_t = math.inf, 0
        self.offer(x, F, self.typical_step, settled=False)

    def offer(self, x: Array, F: Array, gamma: float, *, settled: bool = True) -> None:
        """By monotonicity, G(x) is at most the largest F(x)ᵀ(x − y) over y in X."""
        gap = float(self._X._rise(-F, x)[0])
        if gap <= self.gap:
            radius, size = self._X.radius, float(norm(x)[0])
            # The size of F's changes near x, which a set far larger than needed does not inflate.
            local = min(min(size + 1e-6 * radius, radius) / gamma, self._spread) if settled else 0
            rounding = (
                length(F) * (radius + size) + min(radius / gamma, self._spread) * size * settled
            )
            self.keep(x, gap, RELATIVE_TOL * local * radius + ROUNDING * rounding)

    def keep(self, x: Array, gap: float, default_tol: float) -> None:
        if gap <= self.gap:
            self.point, self.gap, self._default_tol = x, max(gap, 0.0), default_tol

    def report(self, s: State, run: Run) -> None:
        """Put the answer, its certificate and any reason to finish where the loop reads them."""
        s.average, s.certificate, s.finished = self.point, self.gap, self._outcome(run)

    def _outcome(self, run: Run) -> Literal["converged", "stalled"] | None:
        if self.gap <= (self._default_tol if run.tol is None else run.tol):
            return "converged"
        if self.gap < self._milestone / 2:
            self._milestone, self._milestone_t = self.gap, run.t
        idle = run.t - self._milestone_t > max(PATIENCE, 3 * self._milestone_t)
        return "stalled" if idle and self.gap <= NEARLY * self._default_tol else None

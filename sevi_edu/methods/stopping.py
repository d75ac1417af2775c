"""The best certified point of a run, and when it is good enough."""

import math
from abc import ABC
from typing import Literal

import numpy as np

from sevi_edu._arrays import Array, length
from sevi_edu.methods.base import Run, SelfTuning, State

PROBES = 4
# No step is this many times longer than one that crosses X, or shorter than a typical one.
LONGEST = 1e9
RELATIVE_TOL = 1e-11
ROUNDING = 16 * float(np.finfo(np.float64).eps)
# Accuracy is relative to ‖x‖ plus this share of the radius, since the solution may be 0. The run
# aims at the first share, and settles for the second once it stops improving.
STRICT, LOOSE = 1e-9, 1e-4
SHORT_PATIENCE = 200
# A run stalls once it is this near to the default tolerance and has long stopped improving.
NEARLY, LONG_PATIENCE = 1e5, 4000
# Shares of the longest safe step: one that says something about the map's slope, and the aim.
TELLING = 0.2
AIMED = 0.75


class Record:
    """Keeps the point with the least certified gap. Points and values have shape (1, n)."""

    def __init__(self, run: Run, x: Array, F: Array) -> None:
        self._problem, X = run.problem, run.problem.X
        # The probes have their own seed, so that the method has no randomness.
        probes = x + (X.sample(0, PROBES) - x) / 2
        changes = [length(run.F(probe[None]) - F) for probe in probes]
        self._spread = float(np.median(changes)) or max(changes)
        # The changes of a constant map are rounding, and would make the step absurd.
        size = self._spread if self._spread > ROUNDING * length(F) else length(F)
        self.typical_step = (X.radius or 1.0) / (size or 1.0)
        self.point, self.gap = x, math.inf
        self._strict = self._loose = self._attainable = 0.0
        self._milestone, self._milestone_t = math.inf, 0
        self._telling_step = 0.0
        self.offer(x, F, self.typical_step)

    def strain(self, gamma: float, change: Array, move: Array, moved: float, x: Array) -> float:
        """⟨change, move⟩/moved²: the share of the longest safe step that γ takes."""
        if moved > ROUNDING / 4 * length(x):
            return float(np.vdot(change / moved, move / moved))
        # A move of rounding size says nothing, so the step stays unless it is still untried.
        return 0.0 if self._is_untried(gamma) else AIMED

    def next_step(self, gamma: float, strain: float, F: Array, growth: float) -> float:
        """After an accepted step. The first guess can be far off, since the probes lie far away."""
        crossing = self._problem.X.radius / (length(F) or math.inf)
        if strain >= TELLING:
            self._telling_step = gamma
        self.typical_step = max(self.typical_step, min(gamma, crossing))
        if self._is_untried(gamma) and strain < 1e-3:
            growth = 64.0
        longer = gamma * (growth if strain * growth <= AIMED else AIMED / strain)
        return min(longer, max(gamma, LONGEST * crossing))

    def _is_untried(self, gamma: float) -> bool:
        """Whether the step is far beyond the last one that the map pushed back on."""
        return gamma > 1e3 * self._telling_step

    def offer(self, x: Array, F: Array, gamma: float) -> None:
        """By monotonicity, G(x) is at most the largest F(x)ᵀ(x − y) over y in X."""
        gap = float(self._problem.X._rise(-F, x)[0])
        if gap <= self.gap:
            self.keep(x, gap, *self._tolerances(x, F, gamma))

    def keep(self, x: Array, gap: float, strict: float, loose: float, attainable: float) -> None:
        if gap <= self.gap:
            self.point, self.gap = x, max(gap, 0.0)
            self._strict, self._loose, self._attainable = strict, loose, attainable

    def _tolerances(self, x: Array, F: Array, gamma: float) -> tuple[float, float, float]:
        """The default tolerance at x, strict and loose, and about the least gap within reach."""
        X, own = self._problem.X, self._problem._default_tols
        if own is not None:
            noise = ROUNDING * float(np.vdot(np.abs(F), np.abs(x)))
            return own[0] + noise, own[1] + 100 * noise, (own[0] + noise) / 100
        size, push, rounding = length(x), gamma * length(F), ROUNDING * X._roughness
        # The gap grows with the set, so on a huge one it cannot tell alone. x must also be still,
        # under a step that is long for the map's slope, or long for x itself.
        still = length(x - X._project(x - gamma * F))
        if self._is_untried(gamma) and push < 1e-3 * min(size + LOOSE * X.radius, X.radius):
            return 0.0, 0.0, 0.0
        found = []
        for floor in (STRICT, LOOSE):
            error = RELATIVE_TOL * min(size + floor * X.radius, X.radius) + ROUNDING * size
            change = min(
                error / gamma, self._spread * (RELATIVE_TOL + ROUNDING * size / (X.radius or 1))
            )
            tolerance = change * X.radius + rounding * length(F) * (X.radius + size)
            found.append(tolerance if still <= error + rounding * push else 0.0)
        return found[0], found[1], tolerance if still <= NEARLY * (error + rounding * push) else 0.0

    def report(self, s: State, run: Run) -> None:
        """Put the answer, its certificate and any reason to finish where the loop reads them."""
        s.average, s.certificate, s.finished = self.point, self.gap, self._outcome(run)

    def _outcome(self, run: Run) -> Literal["converged", "stalled"] | None:
        if self.gap < self._milestone / 2:
            self._milestone, self._milestone_t = self.gap, run.t
        idle = run.t - self._milestone_t
        default = self._loose if idle > max(SHORT_PATIENCE, self._milestone_t / 4) else self._strict
        if self.gap <= (default if run.tol is None else run.tol):
            return "converged"
        stuck = idle > max(LONG_PATIENCE, 3 * self._milestone_t)
        return "stalled" if stuck and self.gap <= NEARLY * self._attainable else None


class Certifying(SelfTuning, ABC):
    """A method on the mean map whose answer is the best point of its `Record`."""

    _needs_mean = True
    _certifies = True
    answer = "average"

    def _begin(self, s: State, run: Run) -> None:
        s.F = run.F(s.x)
        s.record = Record(run, s.x, s.F)
        s.gamma = s.record.typical_step
        super()._begin(s, run)

    def _advance(self, s: State, run: Run) -> None:
        self.step(s, run)
        s.record.report(s, run)

    def _reported(self, s: State, run: Run) -> tuple[Array, Array, Array]:
        return s.x, s.average, s.average  # a certified point must stay exactly as it is

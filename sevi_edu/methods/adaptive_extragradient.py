"""The default for a problem with a mean map."""

import math

import numpy as np

from sevi_edu._arrays import Array, length
from sevi_edu.methods.base import Run, SelfTuning, State
from sevi_edu.methods.jumps import Jumps
from sevi_edu.methods.restarts import Restarts
from sevi_edu.methods.stopping import LONGEST, Record

PERIOD = 16
# The share of the longest safe step that is accepted, and the share that is aimed at.
ACCEPTED, AIMED = 0.9, 0.75
GROWTH = 1.25


class AdaptiveExtragradient(SelfTuning):
    """Extragradient on the mean map, with backtracking, restarts and a certificate.

    Each step is as long as the map allows between xₜ and yₜ₊₁. Every 16 steps it may restart from
    an average or an extrapolation, which is what makes games and bad conditioning fast. If the
    steps collapse, the map jumps: it then takes fixed steps, and certifies an average. The answer
    is the point with the best certified gap. It needs no constants, and ignores any oracle.
    """

    _needs_mean = True
    _certifies = True
    answer = "average"

    def start(self, s: State, run: Run) -> None:
        s.F = run.F(s.x)
        s.record = Record(run, s.x, s.F)
        s.gamma = s.record.typical_step
        s.restarts, s.jumps = Restarts(), None

    def step(self, s: State, run: Run) -> None:
        if s.jumps is None and not self._smooth_step(s, run):
            s.jumps = Jumps(s.record)
        if s.jumps is not None:
            s.x, s.F = s.jumps.step(run, s.x, s.F)
        s.record.report(s, run)

    def _smooth_step(self, s: State, run: Run) -> bool:
        x, F, gamma, radius = s.x, s.F, s.gamma, run.problem.X.radius
        while True:
            if gamma * LONGEST < s.record.typical_step:
                return False
            y = run.project(x - gamma * F)
            Fy = run.F(y)
            x_next = run.project(x - gamma * Fy)
            strain = _strain(x, y, x_next, gamma * (Fy - F))
            if strain <= ACCEPTED:
                break
            gamma *= max(min(AIMED / strain, 0.7), 0.01)
        s.restarts.add(y, (x - x_next) / gamma, gamma)
        s.x, s.F = x_next, run.F(x_next)
        s.gamma = gamma * (GROWTH if strain * GROWTH <= AIMED else AIMED / strain)
        if s.gamma * length(F) > LONGEST * radius:
            s.gamma = gamma
        if (run.t + 1) % PERIOD == 0:
            s.x, s.F = s.restarts.choose(run, s.x, s.F, gamma, s.record)
        elif run.t < PERIOD:
            s.record.offer(s.x, s.F, gamma)
        return True


def _strain(x: Array, y: Array, x_next: Array, change: Array) -> float:
    """2γ⟨F(y) − F(x), y − x⁺⟩ over ‖x − y‖² + ‖y − x⁺‖². Below 1, the step nears every solution.

    It is at most γL, and leaves out the part of the change that the constraints absorb.
    """
    first, second = length(x - y), length(y - x_next)
    moved = math.hypot(first, second)
    if moved <= 4 * np.finfo(np.float64).eps * length(x):
        return AIMED  # a move of rounding size says nothing about the step
    return 2 * float(np.vdot(change / moved, (y - x_next) / moved))

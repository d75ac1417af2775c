"""The default for a problem with a mean map."""

import math

from sevi_edu._arrays import length
from sevi_edu.methods.base import Run, State
from sevi_edu.methods.jumps import Jumps
from sevi_edu.methods.restarts import Restarts
from sevi_edu.methods.stopping import AIMED, LONGEST, Certifying

PERIOD = 16
# The share of the longest safe step that is accepted.
ACCEPTED = 0.9
# After so many steps, a problem may propose answers of its own. The certificate judges them.
SLOW = 1024
GROWTH = 1.25


class AdaptiveExtragradient(Certifying):
    """Extragradient on the mean map, with backtracking, restarts and a certificate.

    Each step is as long as the map allows between xₜ and yₜ₊₁. Every 16 steps it may restart from
    an average or an extrapolation, which is what makes games and bad conditioning fast. If the
    steps collapse, the map jumps: it then takes fixed steps, and certifies an average. The answer
    is the point with the best certified gap. It needs no constants, and ignores any oracle.
    """

    def start(self, s: State, run: Run) -> None:
        s.restarts, s.jumps = Restarts(), None

    def step(self, s: State, run: Run) -> None:
        if s.jumps is None and not self._smooth_step(s, run):
            s.jumps = Jumps(s.record)
        if s.jumps is not None:
            s.x, s.F = s.jumps.step(run, s.x, s.F)
            if s.jumps.calm_step is not None:  # it was a steep place, which now lies behind
                s.gamma = s.record.typical_step = s.jumps.calm_step
                s.restarts, s.jumps = Restarts(), None

    def _smooth_step(self, s: State, run: Run) -> bool:
        x, F, gamma, record = s.x, s.F, s.gamma, s.record
        while True:
            if gamma * LONGEST < record.typical_step:
                return False
            y = run.project(x - gamma * F)
            Fy = run.F(y)
            x_next = run.project(x - gamma * Fy)
            # 2γ⟨F(y) − F(x), y − x⁺⟩ over ‖x − y‖² + ‖y − x⁺‖². Below 1, the step nears every
            # solution. It is at most γL, and leaves out what the constraints absorb.
            moved = math.hypot(length(x - y), length(y - x_next))
            strain = record.strain(gamma, 2 * gamma * (Fy - F), y - x_next, moved, x)
            if strain <= ACCEPTED:
                break
            gamma *= max(min(AIMED / strain, 0.7), 0.01)
        s.restarts.add(y, (x - x_next) / gamma, gamma)
        s.x, s.F = x_next, run.F(x_next)
        s.gamma = record.next_step(gamma, strain, F, GROWTH)
        if (run.t + 1) % PERIOD == 0:
            s.x, s.F = s.restarts.choose(run, s.x, s.F, gamma, record)
        elif run.t < PERIOD:
            record.offer(s.x, s.F, gamma)
        if (run.t + 1) % SLOW == 0:
            for point in run.problem._proposals(s.x[0], first=run.t < SLOW):
                record.offer(point[None], run.F(point[None]), gamma)
        return True

"""The default for a problem that has only an oracle."""

import numpy as np

from sevi_edu._arrays import Array, dot, norm
from sevi_edu.methods.base import Run, SelfTuning, State

FIRST_EPOCH = 8
HEADROOM = 4.0
# The average weighs step t like t³, so the start is forgotten for a little more variance.
FORGETTING = 3


class AdaptiveAveraged(SelfTuning):
    """Popov's step with γₜ = reach/√(Σ‖Φₛ − Φₛ₋₁‖²), and a weighted average of the y.

    The sum is AdaGrad's: it settles on a smooth map, and grows like t under noise or at a jump.
    The reach starts as the radius of X. As t grows, both are measured afresh from the recent steps,
    so neither a huge set nor a wild start slows the rest. It needs no constants, and one oracle
    call a step. It is a poor choice when the mean map is known.
    """

    answer = "average"

    def start(self, s: State, run: Run) -> None:
        s.phi, s.anchor, s.epoch = run.Phi(s.x), s.x, (0, FIRST_EPOCH)
        size = norm(s.phi)[:, None]
        # Lengths are in units of the radius, and changes in units of Φ, so no square overflows.
        s.unit, s.changes = np.where(size > 0, size, 1.0), np.where(size > 0, 1.0, 1e-200)
        s.reach, s.wander, s.recent = np.ones_like(size), 0 * size, 0 * size

    def step(self, s: State, run: Run) -> None:
        radius = run.problem.X.radius or 1.0
        stride = s.reach * radius / s.unit
        s.y = run.project(s.x - stride / np.sqrt(s.changes) * s.phi)
        phi = run.Phi(s.y)
        change = _square((phi - s.phi) / s.unit)
        s.phi, s.changes, s.recent = phi, s.changes + change, s.recent + change
        s.x = run.project(s.x - stride / np.sqrt(s.changes) * phi)
        s.average = s.average + (FORGETTING + 1) / (run.t + FORGETTING + 1) * (s.y - s.average)
        s.wander = np.maximum(s.wander, _square((s.y - s.anchor) / radius))
        if run.t + 1 == s.epoch[1]:
            begin, end = s.epoch
            s.reach = np.clip(HEADROOM * np.sqrt(s.wander), s.reach / 16, 1.0)
            s.changes = np.maximum(
                s.recent * end / (end - begin), 1e-16 * _square(phi / s.unit) + 1e-300
            )
            s.anchor, s.epoch = s.y, (end, end + max(FIRST_EPOCH, end // 3))
            s.wander, s.recent = 0 * s.wander, 0 * s.recent


def _square(x: Array) -> Array:
    return dot(x, x)[:, None]

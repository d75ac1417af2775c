"""Draw the README's figure: Theorem 1, as printed and as repaired, against runs of the solver."""

from pathlib import Path

import sevi_edu as sevi
from proofs_checks.theorem1 import THEOREM1, THEOREM1_REPAIRED
from sevi_edu.course.bounds import bound, constants
from sevi_edu.course.figures import INK, RED, axes, runs
from sevi_edu.lemmas import Audit

problem = sevi.problems.affine([[0]], [1], sevi.Box(-1, 1), noise=1.0)
steps = sevi.schedules.InverseSqrt(0.01, 0.03)
method = sevi.methods.SmoothedExtragradient(steps)
history = sevi.solve(problem, method, [1], 200_000, replications=50, seed=0).history
k = history.iterations

audit = Audit([THEOREM1, THEOREM1_REPAIRED])
ax = axes(("iteration k", "gap of the average"), log="xy", height=3.2)
for claim, name, style, color in (
    (THEOREM1_REPAIRED, "Theorem 1, repaired", "-", INK),
    (THEOREM1, "Theorem 1, as printed", "--", RED),
):
    promised = bound(claim, **constants(problem, steps), r=0, k=k - 1)
    ax.plot(k, promised, style, color=color, label=f"{name}: {audit.finding(claim.id).verdict}")
runs(ax, k, sevi.gap(problem, history.paper_average).upper, "50 runs of the solver")
ax.legend(frameon=False)
ax.figure.savefig(Path(__file__).with_name("readme.png"), dpi=130)

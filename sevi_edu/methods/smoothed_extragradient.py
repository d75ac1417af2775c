"""The smoothed extragradient method of Yousefian, Nedić and Shanbhag."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sevi_edu import _validate
from sevi_edu._arrays import Array
from sevi_edu.methods.averaging import PowerWeights, blend
from sevi_edu.methods.base import Method, Sampler, Snapshot
from sevi_edu.methods.guarantees import Guarantee, guarantee_for
from sevi_edu.problems import Problem
from sevi_edu.schedules import Recursive, Schedule
from sevi_edu.sets import FeasibleSet


@dataclass(frozen=True, kw_only=True, eq=False)
class Step:
    """The internals of step t, in the paper's symbols. A prime marks the first oracle call.

    Attributes:
        x: xₜ.
        y: yₜ₊₁ = Π[xₜ − γₜΦ′].
        x_next: xₜ₊₁ = Π[xₜ − γₜΦ].
        phi_prime: Φ′, sampled at xₜ + z′.
        phi: Φ, sampled at yₜ₊₁ + z.
        w_prime: Φ′ − F(xₜ + z′), or None if the problem has no mean map.
        w: Φ − F(yₜ₊₁ + z), likewise.
    """

    t: int
    gamma: float
    epsilon: float
    x: Array
    y: Array
    x_next: Array
    z_prime: Array
    z: Array
    phi_prime: Array
    phi: Array
    w_prime: Array | None = None
    w: Array | None = None


class SmoothedExtragradient(Method):
    """Two projected steps from xₜ, each with its own oracle call and its own random shift:

        yₜ₊₁ = Π[xₜ − γₜΦ(xₜ + z′ₜ)],    xₜ₊₁ = Π[xₜ − γₜΦ(yₜ₊₁ + zₜ)].

    The shifts are uniform on the cube of side εₜ. The answer is the last iterate under
    `Recursive`, and otherwise the average of the y with weights γₜʳ. A negative r forgets the
    start faster. It is a poor choice for high accuracy without noise: its steps shrink regardless.
    """

    def __init__(self, steps: Schedule, r: float = 0.0) -> None:
        _validate.instance("steps", steps, Schedule, "a schedule such as InverseSqrt")
        self.steps = steps
        self.r = _validate.number("r", r)

    def __repr__(self) -> str:
        return f"SmoothedExtragradient({self.steps!r}, r={self.r:g})"

    def guarantee(self, problem: Problem) -> Guarantee:
        return guarantee_for(problem, self.steps, self.r)

    def replay(
        self,
        problem: Problem,
        x: ArrayLike,
        *,
        t: int = 0,
        gamma: ArrayLike | None = None,
        z_prime: ArrayLike | None = None,
        z: ArrayLike | None = None,
        w_prime: ArrayLike | None = None,
        w: ArrayLike | None = None,
    ) -> Step:
        """Step t from x, with chosen shifts and noise for the random ones. The default is 0.

        Any of them may be a batch. `gamma` overrides the step size, with one value or one a row.
        """
        t = _validate.count("t", t, minimum=0)
        chosen = {"x": x, "z_prime": z_prime, "z": z, "w_prime": w_prime, "w": w}
        start, shift_prime, shift, noise_prime, noise = np.broadcast_arrays(
            *(
                np.zeros(problem.n) if value is None else _validate.points(name, value, problem.n)
                for name, value in chosen.items()
            )
        )
        noises = iter([noise_prime, noise])

        def Phi(at: Array) -> Array:
            mean = problem._mean_at(at.reshape(-1, problem.n), t).reshape(at.shape)
            sample: Array = mean + next(noises)
            return sample

        size: Any
        size, epsilon = (float(sizes[t]) for sizes in self.steps.take(t + 1))
        if gamma is not None:
            size = _validate.finite_array("gamma", gamma)[..., None]
            _validate.positive("the step size gamma", size.min())
        step = _step(problem.X, Phi, start, t, size, epsilon, shift_prime, shift)
        return replace(step, w_prime=noise_prime, w=noise)

    def _start(self, problem: Problem, x0: Array) -> "_Run":
        return _Run(self, problem, x0)


def _step(
    X: FeasibleSet,
    Phi: Sampler,
    x: Array,
    t: int,
    gamma: float,
    epsilon: float,
    z_prime: Array,
    z: Array,
) -> Step:
    phi_prime = Phi(x + z_prime)
    y = X._project(x - gamma * phi_prime)
    phi = Phi(y + z)
    x_next = X._project(x - gamma * phi)
    return Step(
        t=t, gamma=gamma, epsilon=epsilon, x=x, y=y, x_next=x_next,
        z_prime=z_prime, z=z, phi_prime=phi_prime, phi=phi,
    )  # fmt: skip


class _Run:
    def __init__(self, method: SmoothedExtragradient, problem: Problem, x0: Array) -> None:
        self.steps, self.problem = method.steps, problem
        self.sizes = self.steps.gamma0, self.steps.epsilon0
        self.weights = PowerWeights(method.r)
        self.x = self.average_y = x0
        self.average_z = np.zeros_like(x0)

    def advance(self, t: int, Phi: Sampler, rng: np.random.Generator, record: bool) -> Step:
        gamma, epsilon = self.sizes
        z_prime, z = epsilon * (rng.random((2, *self.x.shape)) - 0.5)
        step = _step(self.problem.X, Phi, self.x, t, gamma, epsilon, z_prime, z)
        share = self.weights.share(gamma)
        self.average_y = blend(self.average_y, step.y, share)
        self.average_z = blend(self.average_z, z, share)
        self.x, self.sizes = step.x_next, self.steps._at(t + 1, self.sizes)
        if not record or self.problem.mean is None:
            return step
        F = self.problem._mean_at
        return replace(
            step, w_prime=step.phi_prime - F(step.x + z_prime, t), w=step.phi - F(step.y + z, t)
        )

    def snapshot(self) -> Snapshot:
        average = self.problem.X._project(self.average_y)  # removes rounding drift only
        answer = self.x if isinstance(self.steps, Recursive) else average
        return Snapshot(answer, self.x, average, self.average_y + self.average_z)

"""A monotone map that jumps at its solution."""

import math

import numpy as np

from sevi_edu import _validate
from sevi_edu._arrays import Array, dot, norm
from sevi_edu.problems.gaussian import GaussianProblem
from sevi_edu.problems.linear import skew_chain
from sevi_edu.problems.problem import Problem
from sevi_edu.sets import Box


class KinkedProblem(GaussianProblem):
    """See `nonsmooth`."""

    def __init__(self, n: int, noise: float) -> None:
        self._skew = skew_chain(n)
        self._kink = np.linspace(-0.5, 0.25, n)
        super().__init__(Box(-np.ones(n), 1), noise, solution=self._kink)

    def _map(self, x: Array) -> Array:
        offset = x - self._kink
        return offset @ self._skew.T + np.sign(offset)

    def _bound(self, reach: float) -> float:
        farthest = float(norm(1 + np.abs(self._kink))) + reach
        return float(np.linalg.norm(self._skew, 2)) * farthest + math.sqrt(self.n)

    def _exact_gap(self, x: Array) -> Array:
        # With u = x − kink and v = y − kink, F(y)ᵀ(x − y) = Σ (Sᵀu)ᵢvᵢ + sign(vᵢ)(uᵢ − vᵢ).
        # Each term is linear on both sides of vᵢ = 0, so it peaks at an end or beside the kink.
        u = x - self._kink
        slope = u @ self._skew
        ends = [slope * v + np.sign(v) * (u - v) for v in (-1 - self._kink, 1 - self._kink)]
        return dot(np.maximum.reduce([np.abs(u), *ends]), np.ones(self.n))


def nonsmooth(n: int = 4, noise: float = 0.0) -> Problem:
    """F(x) = S(x − c) + sign(x − c) on [−1, 1]ⁿ, with S skew: monotone, with no Lipschitz constant.

    The solution is c, where F = 0. C = ‖S‖·max‖x − c‖ + √n, and G has a closed form.
    """
    return KinkedProblem(_validate.count("n", n), noise)

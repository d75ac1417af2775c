"""Affine problems, F(x) = Ax + b."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from sevi_edu import _validate
from sevi_edu._arrays import Array, frozen, norm
from sevi_edu.problems.gaussian import GaussianProblem
from sevi_edu.problems.problem import check_set
from sevi_edu.sets import Box, FeasibleSet


class AffineProblem(GaussianProblem):
    """See `affine`."""

    def __init__(
        self,
        A: ArrayLike,
        b: ArrayLike,
        X: FeasibleSet,
        noise: float,
        *,
        alpha: float | None = None,
        solution: ArrayLike | None = None,
    ) -> None:
        check_set(X)
        self.A = frozen(_validate.matrix("A", A))
        if self.A.shape != (X.n, X.n):
            raise ValueError(f"A has shape {self.A.shape}, but the set has dimension {X.n}")
        self.b = frozen(_validate.point("b", b, X.n))
        eigenvalues = np.linalg.eigvalsh(self.A + self.A.T)
        self._least_curvature, self._curvature = float(eigenvalues[0]), float(eigenvalues[-1])
        # The slack admits a semidefinite matrix whose entries were rounded.
        if self._least_curvature < 0 and _least_scaled_curvature(self.A) < -1e-12 * X.n:
            raise ValueError(
                f"Ax + b is not monotone: A + Aᵀ has the negative eigenvalue {eigenvalues[0]:.6g}"
            )
        super().__init__(X, noise, alpha=alpha, solution=solution)

    @cached_property
    def _lipschitz(self) -> float:
        return float(np.linalg.norm(self.A, 2))

    def _map(self, x: Array) -> Array:
        return x @ self.A.T + self.b

    def _bound(self, reach: float) -> float:
        return float(norm(self._map(self.X.center))) + self._lipschitz * (self.X.radius + reach)


def _least_scaled_curvature(A: Array) -> float:
    """With each coordinate in its own units, so that one huge entry hides no negative one."""
    sizes = np.maximum(np.abs(A), np.abs(A.T)).max(axis=1)
    roots = np.sqrt(np.maximum(sizes, 4e-3 * sizes.max()))
    return float(np.linalg.eigvalsh((A + A.T) / roots / roots[:, None])[0])


def affine(
    A: ArrayLike,
    b: ArrayLike,
    X: FeasibleSet,
    noise: float = 0.0,
    *,
    alpha: float | None = None,
    solution: ArrayLike | None = None,
) -> AffineProblem:
    """F(x) = Ax + b on X, plus N(0, noise²) in each coordinate. A + Aᵀ must be semidefinite.

    C = ‖F(center)‖ + ‖A‖(radius + √n·ε/2), by the triangle inequality.
    """
    return AffineProblem(A, b, X, noise, alpha=alpha, solution=solution)


def weakly_sharp(n: int = 2, noise: float = 0.0) -> AffineProblem:
    """A strictly monotone, weakly sharp problem on [0, 1]ⁿ: F(x) = (I + S)x/4 + 1, S skew.

    The solution is 0 and α = 1, because F(0)ᵀx = ‖x‖₁ ≥ ‖x‖ with equality on the axes.
    """
    n = _validate.count("n", n)
    A = (np.eye(n) + skew_chain(n)) / 4
    return affine(A, np.ones(n), Box(np.zeros(n), 1), noise, alpha=1.0, solution=np.zeros(n))


def skew_chain(n: int) -> Array:
    """The skew matrix that couples each coordinate to the next. Its norm is below 2."""
    return np.eye(n, k=1) - np.eye(n, k=-1)

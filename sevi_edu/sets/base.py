"""What every feasible set offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sevi_edu import _validate
from sevi_edu._arrays import Array, dot, frozen, norm


class ConeConstraint(NamedTuple):
    """offset − matrix·x lies in the cone."""

    cone: Literal["zero", "nonnegative", "second-order"]
    matrix: Array
    offset: Array


class FeasibleSet(ABC):
    """A nonempty compact convex set. Every operation takes arrays of shape (..., n).

    Attributes:
        n: The dimension of the surrounding space.
        center: A point of the set.
        radius: The largest distance from `center` to a point of the set.
        max_norm: The largest ‖x‖ in the set: the paper's M. For a `Polytope` or a `CustomSet`,
            this and the radius are upper bounds.
    """

    # How many times the rounding of a closed form its projection and its bounds may be off by.
    _roughness = 1.0

    def __init__(self, center: Array, radius: float, max_norm: float) -> None:
        if not math.isfinite(radius) or not math.isfinite(max_norm):
            raise ValueError("the set is unbounded in floating point: its size overflows")
        self.n = len(center)
        self.center = frozen(center)
        self.radius = float(radius)
        self.max_norm = float(max_norm)

    def project(self, x: ArrayLike) -> Array:
        """The point of the set nearest to x."""
        return self._project(_validate.points("x", x, self.n))

    def support_point(self, direction: ArrayLike) -> Array:
        """A point y of the set that maximises directionᵀy."""
        return self._support_point(_validate.points("direction", direction, self.n))

    def sample(
        self, rng: np.random.Generator | int | None = None, size: int | None = None
    ) -> Array:
        """Random points: one of shape (n,), or `size` of them.

        They are uniform, except that a `Polytope`'s are only nearly so and a `CustomSet`'s are not.
        """
        how_many = 1 if size is None else _validate.count("size", size, minimum=0)
        batch = self._sample(np.random.default_rng(rng), how_many)
        return batch[0] if size is None else batch

    def contains(self, x: ArrayLike, *, tol: float = 1e-9) -> NDArray[np.bool_]:
        """Whether x is within tol·radius of the set, allowing for rounding as well."""
        x = _validate.points("x", x, self.n)
        rounding = 8 * np.finfo(np.float64).eps * self.max_norm
        slack = _validate.nonnegative("tol", tol) * self.radius + rounding
        return norm(x - self._project(x)) <= slack

    def _projector(self, rows: int) -> Callable[[Array], Array]:
        """`_project`, made ready for many calls on so many rows."""
        return self._project

    def _rise(self, slope: Array, x: Array) -> Array:
        """The largest slopeᵀ(y − x) over y in the set, or a bound on it. Certificates use this."""
        return dot(slope, self._support_point(slope) - x)

    @abstractmethod
    def _project(self, x: Array) -> Array: ...

    @abstractmethod
    def _support_point(self, direction: Array) -> Array: ...

    @abstractmethod
    def _sample(self, rng: np.random.Generator, size: int) -> Array: ...

    def _constraints(self) -> list[ConeConstraint]:
        """The set as a conic solver reads it, as far as that is known."""
        return []

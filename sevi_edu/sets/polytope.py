"""A bounded set of linear inequalities."""

import math

import numpy as np
from numpy.typing import ArrayLike

from sevi_edu import _validate
from sevi_edu._arrays import Array, dot, frozen, norm, unit
from sevi_edu.sets.base import ConeConstraint
from sevi_edu.sets.projected import ProjectedSet

EPS = float(np.finfo(np.float64).eps)
# Up to this dimension, linear programs tighten the given bounds as well as supply missing ones.
FEW_COORDINATES = 50
FARTHEST = 1e9
INFEASIBLE = 2  # SciPy's status
WALK = 40


class Polytope(ProjectedSet):
    """{x : Ax ≤ b, lower ≤ x ≤ upper}, which must be nonempty and bounded.

    A bound may be a number, a vector with infinite entries, or None. Write an equation as two
    opposite rows. DAQP, an active-set solver, projects; HiGHS finds support points.
    """

    def __init__(
        self,
        A: ArrayLike,
        b: ArrayLike,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
    ) -> None:
        self.A = frozen(_validate.matrix("A", np.atleast_2d(_validate.finite_array("A", A))))
        self.b = frozen(np.atleast_1d(_validate.finite_array("b", b)))
        rows, n = self.A.shape
        if self.b.shape != (rows,):
            raise ValueError(f"b has shape {self.b.shape}, but A has {rows} rows")
        self.lower = _bound("lower", lower, n, -math.inf)
        self.upper = _bound("upper", upper, n, math.inf)
        lengths = norm(self.A)
        if (self.b[lengths == 0] < 0).any() or (self.lower > self.upper).any():
            raise ValueError("the polytope is empty: no point meets all of its inequalities")
        self._normals = unit(self.A)
        self._offsets = self.b / np.where(lengths > 0, lengths, 1.0)
        sizes = np.abs(np.concatenate([self._offsets, self.lower, self.upper]))
        sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
        # HiGHS has absolute tolerances, so it works in this unit.
        self._unit = float(np.exp(np.log(sizes).mean())) if sizes.size else 1.0

        low, high, corners = self._survey()
        center = self._nearest(corners.mean(axis=0))
        self._corners = self._project(corners)
        super().__init__(
            center,
            radius=math.hypot(*np.maximum(high - center, center - low)),
            max_norm=math.hypot(*np.maximum(np.abs(low), np.abs(high))),
        )

    def __repr__(self) -> str:
        return f"Polytope({len(self.b)} inequalities in dimension {self.n})"

    def _survey(self) -> tuple[Array, Array, Array]:
        """A box that holds the polytope, and some of its vertices."""
        n = len(self.lower)
        low, high = self.lower.copy(), self.upper.copy()
        slants = np.random.default_rng(0).standard_normal((min(n, 8), n))
        corners = [self._maximiser(slant) for slant in (*slants, *-slants)]
        for i, axis in enumerate(np.eye(n)):
            for ends, sign in ((low, -1), (high, 1)):
                if n <= FEW_COORDINATES or math.isinf(ends[i]):
                    corners.append(self._maximiser(sign * axis))
                    ends[i] = corners[-1][i]
        return low, high, np.array(corners)

    def _maximiser(self, direction: Array) -> Array:
        from scipy.optimize import linprog  # slow to import

        def attempt(cost: Array) -> tuple[int, Array]:
            found = linprog(
                cost,
                A_ub=self._normals,
                b_ub=self._offsets / self._unit,
                bounds=np.c_[self.lower, self.upper] / self._unit,
                options={
                    "primal_feasibility_tolerance": 1e-10,
                    "dual_feasibility_tolerance": 1e-10,
                },
            )
            return found.status, np.asarray(found.x)

        status, vertex = attempt(-unit(direction))
        if status == 0:
            return vertex * self._unit
        # Presolve can report "infeasible or unbounded", and a zero cost tells the two apart.
        if attempt(np.zeros_like(direction))[0] == INFEASIBLE:
            raise ValueError("the polytope is empty: no point meets all of its inequalities")
        raise ValueError("the polytope is unbounded: give it lower and upper bounds, or more rows")

    def _support_point(self, direction: Array) -> Array:
        vertices = [self._maximiser(row) for row in direction.reshape(-1, self.n)]
        return self._project(np.array(vertices).reshape(direction.shape))

    def _project(self, x: Array) -> Array:
        rows = np.array(x, dtype=np.float64).reshape(-1, len(self.lower))
        for row in rows:
            row[:] = self._nearest(row)
        return rows.reshape(x.shape)

    def _nearest(self, x: Array) -> Array:
        if hasattr(self, "radius") and np.abs(x).max() > FARTHEST * self.max_norm:
            # From this far, floating point resolves the direction and little else.
            x = self.center + FARTHEST * self.max_norm * unit(x / 2 - self.center / 2)
        # The error of a solve is relative to its length, so a long one needs a short one after it.
        for _ in range(4):
            move = self._move(x)
            x = np.minimum(np.maximum(x + move, self.lower), self.upper)
            if np.abs(move).max() <= 4 * np.abs(x).max():
                break
        return x

    def _move(self, x: Array) -> Array:
        """The shortest move from x into the polytope."""
        import daqp

        above = np.concatenate([self.upper - x, self._offsets - self._normals @ x])
        below = np.concatenate([self.lower - x, np.full(len(self.b), -np.inf)])
        violation = max(-above.min(), below.max())
        rounding = 2 * EPS * float(np.abs(x).sum())
        if not violation > rounding:
            return np.zeros_like(x)
        limits = (np.clip(limit / violation, -1e30, 1e30) for limit in (above, below))
        problem = np.eye(len(x)), np.zeros(len(x)), self._normals, *limits
        # Rounding can leave opposite rows with no point between them, so the tolerance may widen.
        for widening in (1, 1e2, 1e4, 1e6):
            tolerance = widening * (1e-15 + rounding / violation)
            move, _, outcome, _ = daqp.solve(*problem, primal_tol=tolerance)
            if outcome > 0:
                return float(violation) * np.asarray(move, dtype=np.float64)
        raise ValueError(
            f"the projection onto the polytope failed, with DAQP's exit flag {outcome}: look for"
            " rows that are nearly parallel"
        )

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        """Hit and run. Differences of vertices as directions keep it moving in a flat polytope."""
        (_, normals, offsets), x = self._constraints()[0], np.tile(self.center, (size, 1))
        spokes = self._corners - self.center
        for _ in range(WALK):
            direction = unit(rng.standard_normal((size, len(spokes))) @ spokes)
            rate, room = direction @ normals.T, np.maximum(offsets - x @ normals.T, 0.0)
            reach = np.divide(room, np.abs(rate), np.zeros_like(room), where=np.abs(rate) > 1e-9)
            forward = reach.min(axis=1, where=rate > 1e-9, initial=2 * self.radius)
            back = reach.min(axis=1, where=rate < -1e-9, initial=2 * self.radius)
            x = x + rng.uniform(-back, forward)[:, None] * direction
        return self._project(x)

    def _constraints(self) -> list[ConeConstraint]:
        identity = np.eye(self.n)
        normals = np.vstack([self._normals, identity, -identity])
        offsets = np.concatenate([self._offsets, self.upper, -self.lower])
        real = np.isfinite(offsets) & (dot(normals, normals) > 0)
        return [ConeConstraint("nonnegative", normals[real], offsets[real])]


def _bound(name: str, value: ArrayLike | None, n: int, absent: float) -> Array:
    bound = _validate.real_array(name, absent if value is None else value)
    if bound.shape not in ((), (n,)):
        raise ValueError(f"{name} has shape {bound.shape}, but A has {n} columns")
    if np.isnan(bound).any() or (bound == -absent).any():
        raise ValueError(f"{name} must not contain NaN or {-absent}")
    return frozen(np.broadcast_to(bound, n))

"""The solvers behind a polytope. They propose points and multipliers, and prove nothing."""

from typing import Any

import numpy as np

from sevi_edu._arrays import Array, unit

EPS = float(np.finfo(np.float64).eps)
INFEASIBLE, UNBOUNDED = 2, 3  # SciPy's statuses
EQUATION = 5  # DAQP's sense
HUGE = 1e30


class Slabs:
    """floors ≤ normals·x ≤ ceilings and lower ≤ x ≤ upper. Each normal has length 1.

    Parallel rows become one slab. As two rows, an equation makes an active-set solver cycle.
    """

    def __init__(self, normals: Array, offsets: Array, lower: Array, upper: Array) -> None:
        leading = normals[np.arange(len(normals)), np.abs(normals).round(9).argmax(axis=1)]
        facing = np.sign(leading)
        turned = normals * facing[:, None] + 0.0
        mantissas, exponents = np.frexp(turned)
        keys = np.hstack([mantissas.round(13), exponents])
        _, firsts, slab = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self.normals, self.lower, self.upper = turned[firsts], lower, upper
        self.floors, self.ceilings = np.full((2, len(firsts)), [[-np.inf], [np.inf]])
        np.minimum.at(self.ceilings, slab.ravel()[facing > 0], offsets[facing > 0])
        np.maximum.at(self.floors, slab.ravel()[facing < 0], -offsets[facing < 0])
        self._thin = np.isclose(self.floors, self.ceilings, rtol=8 * EPS, atol=0)
        self.floors[self._thin] = self.ceilings[self._thin]
        sizes = np.abs(np.concatenate([offsets, lower, upper]))
        sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
        # HiGHS has absolute tolerances, so it works in these units.
        self.units = np.full(len(lower), np.exp(np.log(sizes).mean()) if sizes.size else 1.0)

    def maximiser(self, direction: Array) -> tuple[Array, Array]:
        """A vertex that maximises directionᵀx, and a multiplier for each slab."""
        from scipy.optimize import linprog  # slow to import

        rows = self.normals * self.units
        sizes = np.abs(rows).max(axis=1, initial=0.0)
        rows, limits = np.vstack([rows, -rows]), np.concatenate([self.ceilings, -self.floors])
        real, sizes = np.isfinite(limits), np.tile(sizes, 2)
        system = (rows / sizes[:, None])[real], (limits / sizes)[real]
        bounds = np.c_[self.lower, self.upper] / self.units[:, None]
        cost = unit(direction) * self.units
        worth = np.abs(cost).max() or 1.0
        tight: Any = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
        patient: Any = {"presolve": False}
        for options in (tight, patient):
            found = linprog(-cost / worth, *system, bounds=bounds, options=options)
            if found.status == 0:
                prices = np.zeros(len(limits))
                prices[real] = -found.ineqlin.marginals * worth / sizes[real]
                return np.asarray(found.x) * self.units, np.subtract(*np.split(prices, 2))
        if found.status == UNBOUNDED:
            raise ValueError(
                "the polytope is unbounded: give it lower and upper bounds, or more rows"
            )
        if found.status == INFEASIBLE:
            raise ValueError("the polytope is empty: no point meets all of its inequalities")
        raise ValueError(f"HiGHS fails on this polytope, so try other units: {found.message}")

    def move(self, x: Array) -> tuple[Array, Array]:
        """The shortest move from x into the polytope, and a multiplier for each slab."""
        import daqp

        n, levels = len(x), self.normals @ x
        above = np.concatenate([self.upper - x, self.ceilings - levels])
        below = np.concatenate([self.lower - x, self.floors - levels])
        violation = float(max(-above.min(), below.max()))
        rounding = 2 * EPS * float((np.abs(self.normals) @ np.abs(x)).max(initial=0.0))
        if not violation > rounding:
            return np.zeros(n), np.zeros(len(levels))
        above, below = (np.clip(limit / violation, -HUGE, HUGE) for limit in (above, below))
        senses = np.concatenate([np.zeros(n), EQUATION * self._thin]).astype(np.intc)
        # Redundant equations can disagree by rounding. They then count as slabs, ever more loosely.
        for sense, widening in ((senses, 1), (0 * senses, 1), (0 * senses, 1e3), (0 * senses, 1e6)):
            tolerance = widening * (1e-15 + rounding / violation)
            move, _, outcome, details = daqp.solve(
                np.eye(n), np.zeros(n), self.normals, above, below, sense,
                primal_tol=tolerance, sing_tol=1e-15, zero_tol=1e-15,
            )  # fmt: skip
            if outcome > 0:
                return violation * np.asarray(move), violation * np.asarray(details["lam"])[n:]
        return violation * self._interior_point(above, below), np.zeros(len(levels))

    def _interior_point(self, above: Array, below: Array) -> Array:
        """Slower and less exact, but untroubled by rows that are nearly parallel."""
        import clarabel
        from scipy import sparse

        n = len(self.lower)
        rows, limits = np.vstack([np.eye(n), self.normals]), np.concatenate([above, -below])
        real, settings = limits < HUGE, clarabel.DefaultSettings()
        settings.verbose = False
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-13
        system = sparse.csc_matrix(np.vstack([rows, -rows])[real]), limits[real]
        cones = [clarabel.NonnegativeConeT(int(real.sum()))]
        identity = sparse.identity(n, format="csc")
        move = np.array(
            clarabel.DefaultSolver(identity, np.zeros(n), *system, cones, settings).solve().x
        )
        if not (system[0] @ move - system[1]).max() < 1e-3:
            raise ValueError("the projection onto the polytope failed: try units of similar size")
        return move

"""The `Gap` bracket, and the choice of how to compute it."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sevi_edu import _validate
from sevi_edu._arrays import Array, show
from sevi_edu.gaps.black_box import monotone_upper_bound, search_lower_bound
from sevi_edu.gaps.quadratic import affine_bracket
from sevi_edu.problems import Problem
from sevi_edu.problems.linear import AffineProblem


@dataclass(frozen=True, eq=False)
class Gap:
    """lower ≤ G(x) ≤ upper, up to rounding. The ends are floats, or arrays for a batch of points.

    A comparison with a number is true only if it is certain: `gap <= 1e-6` reads the upper end,
    and `gap >= 1e-6` the lower. `float(gap)` is the upper end.
    """

    lower: Any
    upper: Any

    def __float__(self) -> float:
        return float(self.upper)

    def __le__(self, value: float) -> Any:
        return self.upper <= value

    def __lt__(self, value: float) -> Any:
        return self.upper < value

    def __ge__(self, value: float) -> Any:
        return self.lower >= value

    def __gt__(self, value: float) -> Any:
        return self.lower > value

    def __format__(self, spec: str) -> str:
        if not spec:
            return repr(self)
        return f"[{self.lower:{spec}}, {self.upper:{spec}}]"


def gap(problem: Problem, x: ArrayLike) -> Gap:
    """Bracket the paper's gap function G(x) = sup over y in X of F(y)ᵀ(x − y).

    The bracket is tight for `problems.affine`, `matrix_game` and `nonsmooth`. For any other mean
    map, the lower end is the best y that a search finds, and the upper end is the largest
    F(x)ᵀ(x − y), which is valid because F is monotone. That end stays large near a jump of F.

    x has shape (..., n). It may lie outside X, where G can be negative.
    """
    _validate.instance("problem", problem, Problem, "a Problem")
    if problem.mean is None:
        raise ValueError("the gap needs the mean map F, and the problem has only an oracle")
    x = _validate.points("x", x, problem.n)
    lower, upper = bracket(problem, x.reshape(-1, problem.n))
    if x.ndim == 1:
        return Gap(float(lower[0]), float(upper[0]))
    return Gap(lower.reshape(x.shape[:-1]), upper.reshape(x.shape[:-1]))


def bracket(problem: Problem, x: Array) -> tuple[Array, Array]:
    if (tight := _tight_bracket(problem, x)) is not None:
        return tight
    upper, rounding = monotone_upper_bound(problem, x)
    lower, best = search_lower_bound(problem, x)
    crossed = lower > upper + rounding + 1e-9 * np.abs(lower)
    if crossed.any():
        i = int(crossed.argmax())
        warnings.warn(
            f"the map is not monotone between {show(x[i])} and {show(best[i])},"
            " so the gap has no upper bound",
            stacklevel=3,
        )
    return lower, np.where(crossed, np.inf, np.maximum(lower, upper))


def within(problem: Problem, x: Array, tol: float) -> bool:
    """Whether G ≤ tol at every row of x. It searches only when the cheap upper end passes."""
    if (tight := _tight_bracket(problem, x)) is not None:
        return bool(tight[1].max() <= tol)
    if monotone_upper_bound(problem, x)[0].max() > tol:
        return False
    return bool(bracket(problem, x)[1].max() <= tol)


def _tight_bracket(problem: Problem, x: Array) -> tuple[Array, Array] | None:
    with np.errstate(over="ignore", invalid="ignore"):
        if isinstance(problem, AffineProblem):
            lower, upper = affine_bracket(problem, x)
        elif (exact := problem._exact_gap(x)) is not None:
            lower, upper = exact, exact.copy()
        else:
            return None
    if not (np.isfinite(lower).all() and np.isfinite(upper).all()):
        raise ValueError("the gap overflows floating point: rescale the problem")
    return lower, upper

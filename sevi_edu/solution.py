"""What `solve` returns."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sevi_edu import _tables, plotting
from sevi_edu._arrays import Array, dot, norm, show
from sevi_edu.gaps import Gap, gap
from sevi_edu.gaps.bracket import upper_end
from sevi_edu.methods import Guarantee, Method
from sevi_edu.methods.guarantees import UNCOVERED
from sevi_edu.problems import Problem
from sevi_edu.problems.games import MatrixGame

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MEASURES = {"gap": "gap G(x), upper end", "error": "squared error ‖x − x*‖²"}


class Status(StrEnum):
    """Why a run ended. Only "converged" is a certificate."""

    CONVERGED = "converged"
    PROBABLY_CONVERGED = "probably_converged"
    MAX_ITERATIONS = "max_iterations"
    BUDGET = "budget"
    TIME_LIMIT = "time_limit"
    STALLED = "stalled"
    STOPPED = "stopped"
    INTERRUPTED = "interrupted"
    NOT_MONOTONE = "not_monotone"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Points:
    """The points of a run.

    Attributes:
        x: The answer, always in X.
        last: The last iterate.
        average: The weighted average of the y. For `AdaptiveExtragradient` it is the answer.
        paper_average: The weighted average of the y + z, which can leave X.
        seed: The seed that reproduces the run, even if none was given.
        witnesses: Two points between which the map proved not to be monotone, or None.
    """

    problem: Problem
    x: Array
    last: Array
    average: Array
    paper_average: Array
    seed: int
    witnesses: tuple[Array, Array] | None
    _certificate: Array
    _samples: int

    @cached_property
    def gap(self) -> Gap:
        """The bracket on G(x), computed on first use.

        From an oracle alone it is a confidence interval, which takes further samples.
        """
        found = gap(self.problem, self.x, samples=self._samples, seed=self.seed)
        if found.confidence is not None:
            return found
        upper = np.maximum(np.minimum(found.upper, self._certificate), found.lower)
        upper = np.where(np.isinf(found.upper) | bool(self.witnesses), np.inf, upper)
        return Gap(found.lower, upper if upper.ndim else float(upper))

    def _measured(self, measure: str) -> Array:
        """The measure at each point of `x`, without the search for the gap's lower end."""
        problem = self.problem
        rows = self.x.reshape(-1, problem.n)
        if measure == "error" and problem.solution is not None:
            values = dot(rows - problem.solution, rows - problem.solution)
        elif measure == "error":
            raise ValueError("the error needs the problem's solution")
        elif measure != "gap":
            raise ValueError(f"measure must be 'gap' or 'error', got {measure!r}")
        elif problem.mean is None:
            values = self.gap.estimate
        else:
            values = np.minimum(upper_end(problem, rows), np.ravel(self._certificate))
        return np.reshape(values, self.x.shape[:-1])


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class History(_Points):
    """A run at its log-spaced checkpoints: `x[i]` is the answer after `iterations[i]` steps."""

    iterations: NDArray[np.int64]
    oracle_calls: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.iterations)

    def __repr__(self) -> str:
        return f"History({len(self)} checkpoints up to iteration {self.iterations[-1]})"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution(_Points):
    """The result of a run. Its points have shape (n,), or (replications, n).

    Attributes:
        status: Why the run ended.
        oracle_calls: The calls that the iterations of one replication made.
        guarantee: The theorem that covers the run, or why none does.
        trace: Every step's internals, if `solve` was asked for them.
        method: The method, with the steps that it took.
        engine: "numpy" or "numba".
    """

    status: Status
    iterations: int
    oracle_calls: int
    seconds: float
    history: History
    guarantee: Guarantee
    trace: tuple[Any, ...] | None
    method: Method
    engine: str

    def __repr__(self) -> str:
        answer = show(self.x) if self.x.ndim == 1 else f"<{len(self.x)} replications>"
        fields = f"status={self.status.value!r}, iterations={self.iterations}, x={answer}"
        promise = f", guarantee={self.guarantee.reason!r}" if self.guarantee != UNCOVERED else ""
        return f"Solution({fields}{promise})"

    def __str__(self) -> str:
        return _tables.as_text(self._summary())

    def _repr_html_(self) -> str:
        return _tables.as_html(self._summary())

    def plot(self, ax: "Axes | None" = None, *, measure: str | None = None) -> "Axes":
        """Plot the "gap" or the squared "error" against the oracle calls, with any bound."""
        measure = measure or natural_measure([self])
        return plotting.convergence([self._curve(measure)], axis_label(self.problem, measure), ax)

    def _curve(self, measure: str, label: str | None = None) -> plotting.Curve:
        history, promise = self.history, self.guarantee
        bounded = promise.applies and (measure == "error") == (promise.exponent == 1)
        return plotting.Curve(
            label or type(self.method).__name__,
            history.oracle_calls,
            history._measured(measure).reshape(len(history), -1),
            promise.bound(np.maximum(history.iterations, 1)) if bounded else None,
            f"Theorem {2 if promise.exponent == 1 else 1}: bound on the mean",
        )

    def _summary(self) -> list[tuple[str, str]]:
        problem, several = self.problem, self.x.ndim > 1
        x = self.x.mean(axis=0) if several else self.x
        rows = [("status", f"{self.status}, after {self.iterations:,} iterations")]
        if several:
            rows += [("runs", f"{len(self.x):,}: points are means, and the rest are medians")]
        if isinstance(problem, MatrixGame):
            rows += zip(("row", "column"), map(show, problem.strategies(x)), strict=True)
            rows += [("value", f"{np.median(problem.value(self.x)):.9g}")]
        else:
            rows += [("x", show(x))]
        rows += [("gap", self._gap_in_words())]
        if problem.solution is not None:
            error = np.median(norm(self.x - problem.solution))
            rows += [("error", f"{error:.3g} from the known solution")]
        rows += [("method", f"{self.method!r}, on {self.engine}")]
        rows += [("cost", f"{self.oracle_calls:,} oracle calls, {self.seconds:.2g} s")]
        return rows + (
            [("guarantee", self.guarantee.reason)] if self.guarantee != UNCOVERED else []
        )

    def _gap_in_words(self) -> str:
        if self.witnesses:
            a, b = map(show, self.witnesses)
            return f"not certified: the map is not monotone between {a} and {b}"
        if self.problem.mean is not None:
            if "gap" in vars(self) and not self.gap.certified:
                return "not certified: the map is not monotone"
            # Printing skips the search, which is also the test of monotonicity.
            tested = self.problem._surely_monotone or self.status == Status.CONVERGED
            upper = max(np.median(self._measured("gap")), 0)
            return f"at most {upper:.3g}, {'certified' if tested else 'if F is monotone'}"
        if self.x.ndim > 1 and "gap" not in vars(self):
            return "not estimated yet: .gap samples the oracle for each run"
        found = self.gap
        low, middle, high = (np.median(v) for v in (found.lower, found.estimate, found.upper))
        return f"about {middle:.3g}; {found.confidence:.0%} confidence: {low:.3g} to {high:.3g}"


def natural_measure(solutions: list[Solution]) -> str:
    """The error if Theorem 2 bounds it or the gap is only sampled, and otherwise the gap."""
    problem = solutions[0].problem
    bounded = any(solution.guarantee.exponent == 1 for solution in solutions)
    return "error" if problem.solution is not None and (bounded or not problem.mean) else "gap"


def axis_label(problem: Problem, measure: str) -> str:
    sampled = measure == "gap" and problem.mean is None
    return "gap G(x), estimated" if sampled else MEASURES[measure]

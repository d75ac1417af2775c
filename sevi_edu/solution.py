"""What `solve` returns."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sevi_edu._arrays import Array, show
from sevi_edu.gaps import Gap, gap
from sevi_edu.methods import Guarantee, Step
from sevi_edu.methods.base import Method
from sevi_edu.problems import Problem


class Status(StrEnum):
    CONVERGED = "converged"
    MAX_ITERATIONS = "max_iterations"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Points:
    """The points of a run.

    Attributes:
        x: The answer, always in X.
        last: The last iterate.
        average: The weighted average of the y.
        paper_average: The weighted average of the y + z, which can leave X.
    """

    problem: Problem
    x: Array
    last: Array
    average: Array
    paper_average: Array

    @cached_property
    def gap(self) -> Gap | None:
        """The bracket on G(x), computed on first use. None if the problem has no mean map."""
        return None if self.problem.mean is None else gap(self.problem, self.x)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class History(_Points):
    """A run at its log-spaced checkpoints: `x[i]` is the answer after `iterations[i]` steps."""

    iterations: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.iterations)

    def __repr__(self) -> str:
        return f"History({len(self)} checkpoints up to iteration {self.iterations[-1]})"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution(_Points):
    """The result of a run. Its points have shape (n,), or (replications, n).

    Attributes:
        status: "converged" once the gap is certified to be at most `tol`, else "max_iterations".
        oracle_calls: The calls that the iterations of one replication made.
        guarantee: The theorem that covers the run, or why none does.
        trace: Every step's internals, if `solve` was asked for them.
        seed: The seed that reproduces the run, even if none was given.
    """

    status: Status
    iterations: int
    oracle_calls: int
    history: History
    guarantee: Guarantee
    trace: tuple[Step, ...] | None
    method: Method
    engine: str
    seed: int

    def __repr__(self) -> str:
        answer = show(self.x) if self.x.ndim == 1 else f"<{len(self.x)} replications>"
        return (
            f"Solution(status={self.status.value!r}, iterations={self.iterations}, x={answer},"
            f" guarantee={self.guarantee.reason!r})"
        )

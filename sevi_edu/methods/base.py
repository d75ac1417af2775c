"""What an engine needs from a method."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.methods.guarantees import Guarantee
from sevi_edu.problems import Problem

Sampler = Callable[[Array], Array]


class Snapshot(NamedTuple):
    """The points that a run reports, each with one row a replication."""

    x: Array
    last: Array
    average: Array
    paper_average: Array


class Run(Protocol):
    """The state of a method on a batch of replications."""

    def advance(self, t: int, Phi: Sampler, rng: np.random.Generator, record: bool) -> Any:
        """Take step t. With `record`, return a dataclass of its internals."""

    def snapshot(self) -> Snapshot: ...


class Method(ABC):
    @abstractmethod
    def guarantee(self, problem: Problem) -> Guarantee:
        """What the theory promises for this method on this problem."""

    @abstractmethod
    def _start(self, problem: Problem, x0: Array) -> Run: ...

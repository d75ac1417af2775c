"""The NumPy engine: one loop for every method, over blocks of replications."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.methods.base import Method, Run, Snapshot
from sevi_edu.problems import Problem

# Each block has its own random stream, so the result does not depend on who runs which block.
BLOCK_SIZE = 512


@dataclass
class _Block:
    problem: Problem
    run: Run
    rng: np.random.Generator
    t: int = 0
    oracle_calls: int = 0
    recorded: list[Any] = field(default_factory=list)

    def sample(self, x: Array) -> Array:
        self.oracle_calls += 1
        return self.problem._sample_at(x, self.rng, self.t)

    def advance(self, stop: int, record: bool) -> "_Block":
        self.recorded = []
        while self.t < stop:
            step = self.run.advance(self.t, self.sample, self.rng, record)
            if record:
                self.recorded.append(step)
            self.t += 1
        return self


class Batch:
    """All replications of one run. `trace` holds every step if `record` is set."""

    def __init__(
        self,
        problem: Problem,
        method: Method,
        x0: Array,
        seeds: np.random.SeedSequence,
        *,
        executor: Executor | None,
        record: bool,
    ) -> None:
        starts = [x0[first : first + BLOCK_SIZE] for first in range(0, len(x0), BLOCK_SIZE)]
        self._blocks = [
            _Block(problem, method._start(problem, start), np.random.default_rng(stream))
            for start, stream in zip(starts, seeds.spawn(len(starts)), strict=True)
        ]
        self._executor, self._record = executor, record
        self.trace: list[Any] = []

    @property
    def oracle_calls(self) -> int:
        """Calls so far, for each replication."""
        return self._blocks[0].oracle_calls

    def advance(self, stop: int) -> Snapshot:
        """Run until `stop` iterations are done."""
        work = partial(_Block.advance, stop=stop, record=self._record)
        mapper = map if self._executor is None else self._executor.map
        self._blocks = list(mapper(work, self._blocks))
        self.trace += map(_join_steps, zip(*(b.recorded for b in self._blocks), strict=True))
        parts = zip(*(block.run.snapshot() for block in self._blocks), strict=True)
        snapshot = Snapshot(*map(np.concatenate, parts))
        if not all(np.isfinite(points).all() for points in snapshot):
            raise ValueError(
                f"the iterates overflowed within {stop} iterations: the step size times the map's"
                " value is too large for floating point"
            )
        return snapshot


def array_fields(step: Any) -> dict[str, Array]:
    """The fields of a recorded step that have one row a replication."""
    return {name: value for name, value in vars(step).items() if isinstance(value, np.ndarray)}


def _join_steps(steps: Sequence[Any]) -> Any:
    names = array_fields(steps[0])
    joined = {name: np.concatenate([getattr(step, name) for step in steps]) for name in names}
    return replace(steps[0], **joined)

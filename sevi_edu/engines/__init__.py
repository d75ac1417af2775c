"""What runs a method. Nothing here is public."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.engines.batch import Batch
from sevi_edu.engines.job import Job
from sevi_edu.engines.reference import BLOCK_SIZE, NumpyBlock

ENGINES = ("auto", "numpy")


def chosen(engine: str, job: Job) -> str:
    if engine not in ENGINES:
        raise ValueError(f"unknown engine {engine!r}: choose {', '.join(map(repr, ENGINES))}")
    return "numpy"


@contextmanager
def started(
    engine: str, job: Job, x0: Array, seeds: np.random.SeedSequence, executor: Executor | None
) -> Iterator[Batch]:
    size = 1 if job.method._certifies else BLOCK_SIZE
    starts = [x0[first : first + size] for first in range(0, len(x0), size)]
    streams = zip(starts, seeds.spawn(len(starts)), strict=True)
    yield Batch([NumpyBlock(job, start, stream) for start, stream in streams], executor)

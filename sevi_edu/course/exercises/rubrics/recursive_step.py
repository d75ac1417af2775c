"""Each step must minimise the next error bound, given the bound that the earlier steps left."""

from functools import partial

import numpy as np

from sevi_edu.course.exercises.feedback import show
from sevi_edu.course.exercises.rubrics._sampling import minimiser, tested
from sevi_edu.course.exercises.submission import Submission

STEPS = 6


def mark(work: Submission, rng: np.random.Generator) -> str:
    instances = [(1.0, 1.0, 4.0), (1.0, 2.0, 8.0), (2.0, 1.0, 16.0)]
    for _ in range(10):
        alpha, M = (rng.integers(1, 30, 2) / 10).tolist()
        instances.append((alpha, M, float(np.ceil(alpha**2) * rng.integers(2, 20))))
    for alpha, M, q in instances:
        error, gamma = 4 * M**2, 0.0
        for t in range(STEPS):
            where = f"q = {show(q)}, and the bound before step {t} is e = {show(error)}"
            trial = (
                work.call("next_step", gamma=gamma, alpha=alpha, M=M, where=where)
                if t
                else work.call("first_step", alpha=alpha, M=M, q=q, where=where)
            )
            bound = partial(_next_bound, error, alpha, M, q)
            gamma = minimiser(trial, bound, "next bound")
            error = bound(gamma)
    return tested(work)


def _next_bound(error: float, alpha: float, M: float, q: float, gamma: float) -> float:
    return (1 - alpha * gamma / M) * error + q * gamma**2

"""The student's y must attain the gap that is claimed, and no vertex may do better."""

from itertools import product

import numpy as np

from sevi_edu.course.exercises.feedback import show
from sevi_edu.course.exercises.rubrics._sampling import TOLERANCE, close, tested
from sevi_edu.course.exercises.submission import Submission


def mark(work: Submission, rng: np.random.Generator) -> str:
    for n in [2] * 20 + [1, 3, 4] * 10:
        above = np.triu(rng.integers(-3, 4, (n, n)), 1).astype(float)
        S, b = above - above.T, rng.integers(-3, 4, n).astype(float)
        lower = rng.integers(-2, 2, n).astype(float)
        upper = lower + rng.integers(1, 4, n)
        x = lower + (upper - lower) * rng.integers(0, 3, n) / 2
        trial = work.call("skew_gap", S=S, b=b, lower=lower, upper=upper, x=x)
        first, second = trial.pair("gap, y")
        gap, y = trial.number(first, "The gap"), trial.array(second, (n,), "y")
        trial.require(close(y, y.clip(lower, upper)), "y is not in X.", "lower ≤ y ≤ upper")
        attained = (S @ y + b) @ (x - y)
        trial.require(
            close(gap, attained, 100),
            "Your y does not give your gap.",
            f"gap = ⟨F(y), x − y⟩, which is {show(attained)} at your y",
        )
        vertices = np.array(list(product(*zip(lower, upper, strict=True))))
        values = ((vertices @ S.T + b) * (x - vertices)).sum(axis=1)
        trial.require(
            values.max() <= gap + 100 * TOLERANCE,
            "Another y gives more.",
            f"the largest ⟨F(y), x − y⟩; y = {show(vertices[values.argmax()])}"
            f" gives {show(values.max())}",
        )
    return tested(work)

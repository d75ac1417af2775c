"""No nudge of the student's γ₀ may lower the θ of Theorem 1."""

import math
from functools import partial

import numpy as np

from sevi_edu import formulas
from sevi_edu.course.exercises.rubrics._sampling import minimiser, tested
from sevi_edu.course.exercises.submission import Submission

# The first instances bring in one feature at a time, so that a failure points to its cause.
PLAIN = {"r": 0.0, "beta": 0.0, "M": 1.0, "C": 1.0, "nu": 0.0, "n": 1}
CHANGES: list[dict[str, float]] = [
    {},
    {"M": 3.0},
    {"C": 2.0},
    {"nu": 2.0},
    {"r": -1.0},
    {"beta": 3.0},
    {"beta": 3.0, "n": 4},
]


def mark(work: Submission, rng: np.random.Generator) -> str:
    instances = [PLAIN | change for change in CHANGES]
    for _ in range(40):
        sizes = {name: int(rng.integers(1, 100)) / 10 for name in ("beta", "M", "C", "nu")}
        r, n = int(rng.integers(-50, 10)) / 10, int(rng.integers(1, 50))
        instances.append(PLAIN | sizes | {"r": r, "n": n})
    for instance in instances:
        minimiser(work.call("best_gamma0", where="", **instance), partial(_theta, **instance), "θ")
    return tested(work)


def _theta(gamma0: float, *, beta: float, n: float, **constants: float) -> float:
    theta = formulas.theta(gamma0=gamma0, epsilon0=beta * gamma0, root_n=math.sqrt(n), **constants)
    return float(theta)

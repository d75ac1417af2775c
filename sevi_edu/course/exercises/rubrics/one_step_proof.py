"""One extragradient step without noise, proved from explicit multiples alone."""

import numpy as np

from sevi_edu.course.exercises.rubrics._proofs import proved
from sevi_edu.course.exercises.submission import Submission
from sevi_edu.lemmas import Statement, dot, norm, reals, vectors

x, y, z, s, g, h = vectors("x y z s g h")
(rho,) = reals("rho")

STATEMENT = Statement(
    {
        "the angle at y": dot(y - (x - g), z - y) >= 0,
        "the angle at z": dot(z - (x - h), s - z) >= 0,
        "s is a solution": dot(h, y - s) >= 0,
        "F is Lipschitz": norm(h - g) ** 2 <= rho**2 * norm(y - x) ** 2,
    },
    norm(z - s) ** 2 <= norm(x - s) ** 2 - (1 - rho**2) * norm(y - x) ** 2,
)


def mark(work: Submission, rng: np.random.Generator) -> str:
    return proved(work, STATEMENT, z3=False)

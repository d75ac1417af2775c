"""Theorem 2(b) from its recursion. The induction is the student's, and z3 may do the algebra."""

import numpy as np

from sevi_edu.course.exercises.rubrics._proofs import proved
from sevi_edu.course.exercises.submission import Submission
from sevi_edu.lemmas import Statement, equal, for_all, function, naturals, reals

(t,) = naturals("t")
c, q = reals("c q")
e, gamma = (function(name, "natural", returns="real") for name in ("e", "gamma"))

STATEMENT = Statement(
    {
        "c > 0": c > 0,
        "q > 0": q > 0,
        "the first step": 2 * c * gamma(0) <= 1,
        "the first error": c * e(0) <= q * gamma(0),
        "the step": for_all(t, equal(gamma(t + 1), gamma(t) * (1 - c * gamma(t)))),
        "the error": for_all(t, e(t + 1) <= (1 - 2 * c * gamma(t)) * e(t) + q * gamma(t) ** 2),
    },
    for_all(t, c**2 * (t + 1) * e(t) <= q),
)


def mark(work: Submission, rng: np.random.Generator) -> str:
    return proved(work, STATEMENT, z3=True)

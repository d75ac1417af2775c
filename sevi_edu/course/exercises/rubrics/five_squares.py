"""The least weight on the four errors, when the drift has weight 5/4."""

from fractions import Fraction

import numpy as np

from sevi_edu.course.exercises.rubrics._constants import sharp
from sevi_edu.course.exercises.submission import Submission
from sevi_edu.lemmas import Statement, parse


def statement(K: Fraction) -> Statement:
    errors = "norm(e1)^2 + norm(e2)^2 + norm(e3)^2 + norm(e4)^2"
    goal = f"norm(d + e1 + e2 + e3 + e4)^2 <= 5/4*norm(d)^2 + ({K})*({errors})"
    return parse(goal, vectors="d, e1, e2, e3, e4")


def mark(work: Submission, rng: np.random.Generator) -> str:
    return sharp(work, "K", statement, largest=False)

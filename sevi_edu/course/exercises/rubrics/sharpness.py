"""The largest modulus of weak sharpness at one corner of a triangle."""

from fractions import Fraction

import numpy as np

from sevi_edu.course.exercises.rubrics._constants import sharp
from sevi_edu.course.exercises.submission import Submission
from sevi_edu.lemmas import Statement, parse

TRIANGLE = ("4*x2 >= 3*x1", "12*x1 >= 5*x2", "9*x1 - x2 <= 33")


def statement(alpha: Fraction) -> Statement:
    return parse(f"3*x1 + x2 >= ({alpha})*sqrt(x1^2 + x2^2)", TRIANGLE)


def mark(work: Submission, rng: np.random.Generator) -> str:
    return sharp(work, "ALPHA", statement, largest=True)

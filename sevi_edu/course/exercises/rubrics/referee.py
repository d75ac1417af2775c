"""The manuscript's chain is evaluated exactly on the student's instance."""

from fractions import Fraction

import numpy as np

from sevi_edu.course.exercises.feedback import Shortfall, show
from sevi_edu.course.exercises.submission import Submission


def mark(work: Submission, rng: np.random.Generator) -> str:
    A, d, x = work.exact("A", 2, 2), work.exact("D", 2), work.exact("X", 2)
    accused = work.exact("BROKEN_STEP")
    if min(d) <= 0:
        raise Shortfall(
            "The lemma assumes that each step size is positive.", given=f"D = {show(d)}"
        )
    _require_monotone(A)
    terms = [x[i] * (A[i][0] * x[0] + A[i][1] * x[1]) for i in range(2)]
    scaled = d[0] * terms[0] + d[1] * terms[1]
    if scaled >= 0:
        raise Shortfall(
            "The lemma's conclusion holds at your instance.",
            instance=f"⟨x, DAx⟩ = {scaled}",
            required="⟨x, DAx⟩ < 0",
        )
    inner = sum(A[i][j] * x[i] * x[j] for i in range(2) for j in range(2))
    expanded = sum(d[i] * A[i][j] * x[i] * x[j] for i in range(2) for j in range(2))
    steps = {
        1: (expanded, "=", scaled),
        2: (scaled, "≥", min(d) * sum(terms)),
        3: (min(d) * sum(terms), "=", min(d) * inner),
        4: (min(d) * inner, "≥", 0),
    }
    if accused not in steps:
        raise Shortfall("BROKEN_STEP is not a step.", given=show(accused), required="1, 2, 3 or 4")
    left, relation, right = steps[accused]
    if left == right or (relation == "≥" and left > right):
        raise Shortfall(
            f"You have refuted the lemma, but step {accused} holds at your instance.",
            instance=f"it says {left} {relation} {right}",
        )
    return "Exact: the step and the lemma both fail."


def _require_monotone(A: list[list[Fraction]]) -> None:
    a, b, c = A[0][0], A[0][1] + A[1][0], A[1][1]
    # If the form a·u₁² + b·u₁u₂ + c·u₂² is negative anywhere, it is so at one of these.
    candidates: list[list[Fraction | int]] = [[1, 0], [0, 1], [-b, 2 * a], [2 * c, -b], [1, -b]]
    for u in candidates:
        if (value := a * u[0] ** 2 + b * u[0] * u[1] + c * u[1] ** 2) < 0:
            raise Shortfall(
                "Your A is not monotone, so the lemma says nothing about it.",
                instance=f"⟨u, Au⟩ = {value} at u = {show(u)}",
                required="⟨u, Au⟩ ≥ 0 for every u",
            )

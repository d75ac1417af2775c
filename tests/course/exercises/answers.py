"""The reference solutions, and plausible wrong answers made by editing them."""

from pathlib import Path

from sevi_edu.course.exercises import select

SOLUTIONS = Path(__file__).parent / "solutions"


def solution(name, *edits):
    """The reference solution, with each (old, new) replaced."""
    (exercise,) = select([name])
    source = (SOLUTIONS / exercise.file).read_text("utf-8")
    for old, new in edits:
        assert old in source
        source = source.replace(old, new)
    return source


CLIP_AND_RESCALE = """
import numpy as np
def project_simplex(v):
    return np.maximum(v, 0) / np.maximum(v, 0).sum()
"""
DIRECT_WEIGHTS = """
import numpy as np
def update(state, gamma, y, r):
    total, weights = state or (0, 0)
    total, weights = total + np.float64(gamma) ** r * y, weights + np.float64(gamma) ** r
    return total / weights, (total, weights)
"""
STORES_EVERY_POINT = """
import numpy as np
def update(state, gamma, y, r):
    state = [*(state or []), (r * np.log(gamma), y)]
    logs, ys = map(np.array, zip(*state))
    return np.average(ys, axis=0, weights=np.exp(logs - logs.max())), state
"""
DIRECT_INDUCTION = """
from sevi_edu.lemmas import naturals
(t,) = naturals("t")
def proof(p):
    base = [p["the first step"], p["the first error"]]
    step = lambda so_far: [so_far, p["the error"](t), p["the step"](t)]
    return p.induction("the rate", p.statement.conclusion, step, base=base)
"""

# The exercise, a whole answer or an edit of the solution, and words that the feedback must hold.
WRONG = [
    ("game_map", ("row @ B", "B @ row"), "the column player"),
    ("game_map", ("row @ B", "-row @ A"), "the column player"),
    ("game_map", ("A @ column", "-A @ column"), "the row player"),
    ("project_simplex", CLIP_AND_RESCALE, "nearer to v"),
    ("project_simplex", ("thresholds.max()", "thresholds[-1]"), "not in the simplex"),
    ("project_simplex", ("np.sort(v)[::-1]", "v.sort() or v[::-1]"), "changed its argument v"),
    ("extragradient_step", ("x - gamma * F(y)", "y - gamma * F(y)"), "x_next is not"),
    ("extragradient_step", ("project(x - gamma * F(x))", "x - gamma * F(x)"), "y is not"),
    ("extragradient_step", ("return y,", "return project(x - gamma * F(x)),"), "3 times"),
    ("smoothing_slope", ("EPSILON = 3", "EPSILON = 1"), "printed bound holds"),
    ("smoothing_slope", ("EPSILON = 3", "EPSILON = 2"), "a slope of 7/8"),
    ("smoothing_slope", ("(-1, -1), (1, 1)", "(0, -1), (0, 1)"), "strictly to the right"),
    ("smoothing_slope", ("(-1, -1), (1, 1)", "(-1, 1), (1, -1)"), "not monotone"),
    ("smoothing_slope", ("(-1, -1), (1, 1)", "(0, 0)"), "printed bound holds"),
    ("smoothing_slope", ("EPSILON = 3", "EPSILON = -3"), "must be positive"),
    ("smoothing_slope", ("Fraction(1, 2)", "0"), "must differ"),
    ("smoothing_slope", ("Fraction(1, 2)", "1 / 2"), "not an exact number"),
    ("five_squares", ("20", "5"), "is false"),
    ("five_squares", ("20", "25"), "not sharp"),
    ("one_step_proof", ('2 * p["s is a solution"]', 'p["s is a solution"]'), "leftover"),
    ("one_step_proof", ("z - y + h - g", "z - y - h + g"), "leftover"),
    ("skew_gap", ("S.T @ x - b", "-(S @ x + b) + 2 * S @ x"), "Another y gives more"),
    ("skew_gap", ("(S @ y + b) @ (x - y)", "b @ (x - y)"), "does not give your gap"),
    ("skew_gap", ("upper, lower)", "1, -1)"), "not in X"),
    ("online_average", DIRECT_WEIGHTS, "NaN or infinity"),
    ("online_average", STORES_EVERY_POINT, "state grows"),
    ("online_average", ("r * np.log", "-r * np.log"), "not the average"),
    ("best_gamma0", ("n**0.5 * C * beta + ", ""), "beta=3"),
    ("best_gamma0", ("(1 - r) /", "1 /"), "r=-1"),
    ("best_gamma0", ("5.5", "5.49"), "nu=2"),
    ("sharpness", ("27, 13", "3"), "is false"),
    ("sharpness", ("27, 13", "207, 100"), "not sharp"),
    ("sharpness", ("27, 13", "2076923, 1000000"), "denominator"),
    ("recursive_step", ("(2 * M)", "M"), "next_step("),
    ("recursive_step", ("2 * alpha * M", "alpha * M"), "first_step("),
    ("recursive_step", ("2 * alpha * M", "-2 * alpha * M"), "a positive number"),
    ("rate_proof", DIRECT_INDUCTION, "step 'the rate' fails"),
    ("rate_proof", ("[tied, falls]", "[tied]"), "does not follow"),
    ("referee", ("STEP = 2", "STEP = 4"), "step 4 holds"),
    ("referee", ("STEP = 2", "STEP = 5"), "1, 2, 3 or 4"),
    ("referee", ("[-1, 0]]", "[-2, 0]]"), "not monotone"),
    ("referee", ("[[0, 1], [-1, 0]]", "[[1, -3], [0, 1]]"), "not monotone"),
    ("referee", ("[1, 2]", "[2, 1]"), "conclusion holds"),
    ("referee", ("[1, 2]", "[-1, 2]"), "positive"),
    ("referee", ("[1, 1]", "[1, 1, 1]"), "wrong shape"),
    ("braess", ("AB = (Fraction(1, 10)", "AB = (0"), "leave top for zigzag"),
    ("braess", ("AB = (Fraction(1, 10)", "AB = (-1"), "a ≥ 0"),
    ("braess", ("Fraction(4, 5)", "1"), "not a flow"),
    ("braess", ("Fraction(1, 2), Fraction(1, 2)", "1, 0"), "BEFORE is not an equilibrium"),
    ("braess", [("Fraction(1, 10)", "0"), ("Fraction(4, 5)", "1")], "Every route"),
    ("braess", [("(1, 10)", "(1, 4)"), ("(4, 5)", "(1, 2)")], "3/2 before and 7/4 after"),
]


def wrong_answer(name, change):
    if isinstance(change, str):
        return change
    return solution(name, *(change if isinstance(change, list) else [change]))

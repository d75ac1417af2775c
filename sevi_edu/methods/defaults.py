"""Step sizes for a caller who names none."""

import math

import numpy as np

from sevi_edu import formulas
from sevi_edu._arrays import norm
from sevi_edu.methods.smoothed_extragradient import SmoothedExtragradient
from sevi_edu.problems import OracleError, Problem
from sevi_edu.schedules import InverseSqrt, Recursive

PROBES = 32
# Weights γ⁻² grow like t: the start is forgotten at the rate 1/k², for a third more variance.
FORGETFUL_R = -2.0


def scaled_to(problem: Problem, rng: np.random.Generator) -> SmoothedExtragradient:
    """The paper's method with a first step that crosses X, judged by Φ at a few random points.

    Such steps usually break Theorem 1's condition, which is far more cautious than practice needs.
    """
    X = problem.X
    try:
        samples = problem._sample_at(X.sample(rng, PROBES), rng)
    except OracleError as error:
        message = f"{error}, while choosing the step size for iteration 0"
        raise OracleError(message, error.point, 0) from None
    typical = float(np.median(norm(samples))) or float(norm(samples).max())
    gamma0 = X.radius / typical if X.radius and typical else 1.0
    # A map with no bound C may well be undefined outside X, so it is not smoothed.
    side = 0.0 if problem.C is None else min(X.radius / math.sqrt(X.n) / 100, problem.epsilon)
    return SmoothedExtragradient(InverseSqrt(gamma0, side), r=FORGETFUL_R)


def within_theorem1(problem: Problem) -> SmoothedExtragradient:
    """The longest steps that Theorem 1 allows at the problem's own smoothing side."""
    if not problem.C or math.isinf(problem.epsilon):
        raise ValueError("Theorem 1's steps need the problem's constants C and epsilon")
    gamma0 = formulas.largest_step(problem.epsilon, problem.C, math.sqrt(problem.n), math.sqrt(5))
    return SmoothedExtragradient(InverseSqrt(gamma0, problem.epsilon))


def within_theorem2(problem: Problem) -> SmoothedExtragradient:
    return SmoothedExtragradient(Recursive.for_problem(problem))

"""A confidence interval for the gap of a map that can only be sampled.

Both ends rest on the central limit theorem, so noise with rare huge values needs more samples.
"""

from statistics import NormalDist

import numpy as np

from sevi_edu._arrays import Array, dot
from sevi_edu.problems import Problem

CONFIDENCE = 0.95
SAMPLES = 1000
RESAMPLES = 200
FRACTIONS = 2.0 ** -np.arange(8.0)


def interval(
    problem: Problem, x: Array, samples: int, rng: np.random.Generator
) -> tuple[float, float, float]:
    """The lower limit, an estimate and the upper limit at one point, from so many oracle calls."""

    def draws(point: Array, count: int) -> Array:
        return problem._sample_at(np.tile(point, (count, 1)), rng)

    X, tail = problem.X, (1 - CONFIDENCE) / 2
    at_x = draws(x, samples // 2)
    mean = at_x.mean(axis=0)
    # G(x) ≤ max F(x)ᵀ(x − y), which the error of the mean raises by at most its own such maximum.
    estimate = float(X._rise(-mean, x))
    errors = rng.standard_normal((RESAMPLES, len(at_x))) @ (at_x - mean) / (len(at_x) - 1)
    margins = X._rise(errors, np.broadcast_to(x, errors.shape))
    upper = estimate + float(np.quantile(margins, 1 - tail, method="higher"))

    # G(x) ≥ F(y)ᵀ(x − y) for any y. One set of samples picks y, and a fresh set judges it.
    near = X._project(x)
    candidates = near + FRACTIONS[:, None] * (X._support_point(-mean) - near)
    each = samples // 4 // len(candidates)
    y = max(candidates, key=lambda y: float(dot(draws(y, each), x - y).mean()))
    values = dot(draws(y, samples // 4), x - y)
    error = float(values.std(ddof=1)) / len(values) ** 0.5
    lower = float(values.mean()) - NormalDist().inv_cdf(1 - tail) * error
    lower = max(lower, 0.0) if X.contains(x) else lower
    return lower, max(lower, estimate), max(lower, upper)

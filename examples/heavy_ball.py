"""Heavy ball, tuned for quadratics, need not converge on a smooth strongly convex function.

Run it with `pytest examples/heavy_ball.py`, or see the function that the harness finds with
`sevi explain converges_on_every_function examples/heavy_ball.py`.
"""

import numpy as np

from sevi_edu import Box
from sevi_edu.lemmas import lemma

MU, L, STEPS = 1.0, 25.0, 200
# Polyak's tuning, which is optimal for quadratics with curvature between μ and L.
STEP = 4 / (L**0.5 + MU**0.5) ** 2
MOMENTUM = ((L**0.5 - MU**0.5) / (L**0.5 + MU**0.5)) ** 2


def piecewise_linear(knots, slopes):
    """A gradient that is 0 at 0. Slopes between μ and L make f smooth and strongly convex."""
    edges = np.pad(np.sort(knots), ((0, 0), (1, 1)), constant_values=(-1e9, 1e9))
    low, high = edges[:, :-1], edges[:, 1:]
    origin = np.minimum(np.maximum(0, low), high)
    return lambda x: (slopes * (np.minimum(np.maximum(x[:, None], low), high) - origin)).sum(axis=1)


def final_distance(gradient, start):
    before = x = start
    for _ in range(STEPS):
        before, x = x, x - STEP * gradient(x) + MOMENTUM * (x - before)
    return np.abs(x)


@lemma(curvature=(MU, L), start=(-5, 5), batched=True, budget=300)
def converges_on_quadratics(curvature, start):
    """On a quadratic, 200 steps shrink the distance to the minimiser a thousandfold."""
    return final_distance(lambda x: curvature * x, start), np.abs(start) / 1000


@lemma(
    knots=Box([-3] * 2, 3), slopes=Box([MU] * 3, L), start=(-5, 5), batched=True, expect="refuted"
)
def converges_on_every_function(knots, slopes, start):
    """On some function with the same μ and L, they do not even shrink it tenfold."""
    return final_distance(piecewise_linear(knots, slopes), start), np.abs(start) / 10

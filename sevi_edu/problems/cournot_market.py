"""The five-firm Nash–Cournot market of Murphy, Sherali and Soyster, with random demand."""

import math
from functools import partial

import numpy as np

from sevi_edu import _validate
from sevi_edu._arrays import Array, norm
from sevi_edu.problems.problem import Problem
from sevi_edu.sets import Box

UNIT_COST = np.array([10.0, 8.0, 6.0, 4.0, 2.0])
COST_ELASTICITY = np.array([1.2, 1.1, 1.0, 0.9, 0.8])
COST_SCALE = 5.0
DEMAND = 5000.0
DEMAND_ELASTICITY = 1.1
FIRMS = len(UNIT_COST)
LEAST_OUTPUT, CAPACITY = 1.0, 100.0
# F needs positive outputs. A cube of this side keeps them at 1/2 or more.
LARGEST_SMOOTHING = 1.0


def cournot(noise: float = 0.05) -> Problem:
    """Five firms choose outputs in [1, 100]. Fᵢ is firm i's marginal cost less marginal revenue.

    Each sample scales the demand curve's price by 1 + u, with u uniform on [−noise, noise].
    Marginal cost rises with output, and marginal revenue lies between 0 and the price, which is
    highest at the least total output. C and ν follow, for ε ≤ 1.
    """
    noise = _validate.nonnegative("noise", noise)
    if noise > 1:
        raise ValueError(f"noise must be at most 1, or prices turn negative; got {noise:g}")
    low = np.full(FIRMS, LEAST_OUTPUT - LARGEST_SMOOTHING / 2)
    high = np.full(FIRMS, CAPACITY + LARGEST_SMOOTHING / 2)
    top_price = float(_price(low.sum(keepdims=True))[0])
    extremes = np.maximum(top_price - _marginal_cost(low), _marginal_cost(high))
    X = Box(np.full(FIRMS, LEAST_OUTPUT), CAPACITY)
    return Problem(
        X,
        mean=_mean,
        oracle=partial(_sample, noise),
        batched=True,
        C=float(norm(extremes)),
        nu=noise / math.sqrt(3) * top_price * math.sqrt(FIRMS),
        epsilon=LARGEST_SMOOTHING,
        solution=_equilibrium(X.center),
    )


def _price(total: Array) -> Array:
    return (DEMAND / total) ** (1 / DEMAND_ELASTICITY)


def _marginal_cost(x: Array) -> Array:
    cost: Array = UNIT_COST + (x / COST_SCALE) ** (1 / COST_ELASTICITY)
    return cost


def _marginal_loss(x: Array, price_factor: Array | float) -> Array:
    x = np.asarray(x, dtype=np.float64)
    # Outside the domain the result is NaN, which the solver reports together with the point.
    with np.errstate(invalid="ignore", divide="ignore"):
        total = x.sum(axis=-1, keepdims=True)
        revenue: Array = _price(total) * (1 - x / (DEMAND_ELASTICITY * total))
        return _marginal_cost(x) - price_factor * revenue


def _mean(x: Array) -> Array:
    return _marginal_loss(x, 1.0)


def _sample(noise: float, x: Array, rng: np.random.Generator) -> Array:
    return _marginal_loss(x, rng.uniform(1 - noise, 1 + noise, (*np.shape(x)[:-1], 1)))


def _equilibrium(start: Array) -> Array:
    """The zero of F. It lies inside the box, so it solves the inequality."""
    from scipy.optimize import fsolve  # slow to import, and needed only here

    return np.asarray(fsolve(_mean, start, xtol=1e-12), dtype=np.float64)

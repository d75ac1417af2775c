"""The engines' workloads, and the paper's method written plainly in NumPy to compare with."""

from typing import NamedTuple

import numpy as np

import sevi_edu as sevi

GAMMA0, EPSILON0, NOISE = 0.1, 0.1, 0.5
METHOD = sevi.methods.SmoothedExtragradient(sevi.schedules.InverseSqrt(GAMMA0, EPSILON0))


class Workload(NamedTuple):
    problem: sevi.Problem
    replications: int | None
    steps: int

    @property
    def shape(self):
        return (
            (self.problem.n,) if self.replications is None else (self.replications, self.problem.n)
        )

    def solve(self, engine):
        options = {"iterations": self.steps, "replications": self.replications, "seed": 0}
        return sevi.solve(self.problem, METHOD, engine=engine, **options).x

    def parts(self, xp, onto_simplex):
        """The mean map and the projection, in the array library `xp`."""
        problem = self.problem
        if hasattr(problem, "A"):
            A, b = xp.asarray(problem.A.T.copy()), xp.asarray(problem.b)
            return (lambda x: x @ A + b), (lambda x: xp.minimum(xp.maximum(x, -1.0), 1.0))
        P, m = xp.asarray(problem.payoff), len(problem.payoff)
        Q = xp.asarray(-problem.payoff.T.copy())
        return (
            lambda x: xp.concatenate([x[..., m:] @ Q, x[..., :m] @ P], axis=-1),
            lambda x: onto_simplex(xp, x.reshape(*x.shape[:-1], 2, m)).reshape(x.shape),
        )


def affine(n, replications, steps):
    rng = np.random.default_rng(0)
    B = rng.normal(size=(n, n)) / n**0.5
    A, X = B - B.T + np.eye(n) / 2, sevi.Box(-np.ones(n), 1)
    return Workload(sevi.problems.affine(A, rng.normal(size=n), X, NOISE), replications, steps)


def game(size, replications, steps):
    payoff = np.random.default_rng(0).normal(size=(size, size))
    return Workload(sevi.problems.matrix_game(payoff, NOISE), replications, steps)


def by_sorting(xp, x):
    sums = xp.cumsum(xp.sort(x, axis=-1)[..., ::-1], axis=-1)
    return xp.maximum(x - ((sums - 1) / xp.arange(1, x.shape[-1] + 1)).max(-1, keepdims=True), 0)


def plain_numpy(work, oracle=None):
    """It keeps the average of y alone, and checks nothing."""
    F, project = work.parts(np, by_sorting)
    rng, shape = np.random.default_rng(0), work.shape
    oracle = oracle or (lambda x, rng: F(x) + NOISE * rng.standard_normal(shape))
    x, total = np.broadcast_to(work.problem.X.center, shape), np.zeros(shape)
    for t in range(work.steps):
        gamma, epsilon = GAMMA0 / (t + 1) ** 0.5, EPSILON0 / (t + 1) ** 0.5
        y = project(x - gamma * oracle(x + epsilon * (rng.random(shape) - 0.5), rng))
        x = project(x - gamma * oracle(y + epsilon * (rng.random(shape) - 0.5), rng))
        total += y
    return total / work.steps


def careful_numpy(work, oracle):
    """The plain loop with the rest of what `solve` does: both averages, and a test for NaN."""
    _, project = work.parts(np, by_sorting)
    rng, shape = np.random.default_rng(0), work.shape

    def sample(x):
        value = oracle(x, rng)
        if not np.isfinite(value).all():
            raise ValueError("the oracle returned NaN")
        return value

    x, average, shifted = np.broadcast_to(work.problem.X.center, shape), 0.0, 0.0
    for t in range(work.steps):
        gamma, epsilon = GAMMA0 / (t + 1) ** 0.5, EPSILON0 / (t + 1) ** 0.5
        z_prime, z = epsilon * (rng.random(shape) - 0.5), epsilon * (rng.random(shape) - 0.5)
        y = project(x - gamma * sample(x + z_prime))
        x = project(x - gamma * sample(y + z))
        average, shifted = average + (y - average) / (t + 1), shifted + (z - shifted) / (t + 1)
    return average

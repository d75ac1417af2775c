"""The named examples that `sevi solve` runs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sevi_edu.problems.cournot_market import cournot
from sevi_edu.problems.games import matrix_game
from sevi_edu.problems.kinked import nonsmooth
from sevi_edu.problems.linear import affine, weakly_sharp
from sevi_edu.problems.problem import Problem
from sevi_edu.sets import Box

NOISE = 0.1


class Example(NamedTuple):
    description: str
    build: Callable[[], Problem]


def _damped_rotation() -> Problem:
    A, solution = np.array([[0.25, 1.0], [-1.0, 0.25]]), np.array([0.5, -0.25])
    return affine(A, -A @ solution, Box([-1, -1], [1, 1]), NOISE, solution=solution)


def _weighted_rock_paper_scissors() -> Problem:
    # The payoff is the cross product with `stakes`, so playing in that proportion earns 0 always.
    stakes = np.array([1.0, 2.0, 3.0])
    payoff = np.cross(np.eye(3), stakes)
    return matrix_game(payoff, NOISE, solution=np.tile(stakes / stakes.sum(), 2))


GALLERY = {
    "affine": Example("A damped rotation on a square", _damped_rotation),
    "matrix-game": Example("Rock-paper-scissors with uneven stakes", _weighted_rock_paper_scissors),
    "nonsmooth": Example("A map that jumps at its solution", lambda: nonsmooth(noise=NOISE)),
    "weakly-sharp": Example("A corner solution, as in Theorem 2", lambda: weakly_sharp(2, NOISE)),
    "cournot": Example("Five firms facing random demand", cournot),
}

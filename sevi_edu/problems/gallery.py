"""The named examples that `sevi solve` runs."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from sevi_edu.problems.classics import kuhn_poker, river_basin
from sevi_edu.problems.cournot_market import cournot
from sevi_edu.problems.games import matrix_game
from sevi_edu.problems.kinked import nonsmooth
from sevi_edu.problems.linear import affine, weakly_sharp
from sevi_edu.problems.problem import Problem
from sevi_edu.problems.routes import braess
from sevi_edu.sets import Box


class Example(NamedTuple):
    description: str
    with_noise: Callable[[float], Problem]
    noise: float

    def build(self, noise: float | None = None) -> Problem:
        return self.with_noise(self.noise if noise is None else noise)


def _damped_rotation(noise: float) -> Problem:
    A, solution = np.array([[0.25, 1.0], [-1.0, 0.25]]), np.array([0.5, -0.25])
    return affine(A, -A @ solution, Box([-1, -1], [1, 1]), noise, solution=solution)


def _weighted_rock_paper_scissors(noise: float) -> Problem:
    # The payoff is the cross product with `stakes`, so playing in that proportion earns 0 always.
    stakes = np.array([1.0, 2.0, 3.0])
    payoff = np.cross(np.eye(3), stakes)
    return matrix_game(payoff, noise, solution=np.tile(stakes / stakes.sum(), 2))


GALLERY = {
    "affine": Example("A damped rotation on a square", _damped_rotation, 0.1),
    "matrix-game": Example(
        "Rock-paper-scissors with uneven stakes", _weighted_rock_paper_scissors, 0.1
    ),
    "nonsmooth": Example("A map that jumps at its solution", partial(nonsmooth, 4), 0.1),
    "weakly-sharp": Example("A corner solution, as in Theorem 2", partial(weakly_sharp, 2), 0.1),
    "cournot": Example("Five firms facing random demand", cournot, 0.05),
    "river-basin": Example("Three firms that share two pollution limits", river_basin, 0.0),
    "kuhn-poker": Example("Poker with three cards and one bet", kuhn_poker, 0.0),
    "braess": Example("The network in which a new road slows everyone", braess, 0.0),
}

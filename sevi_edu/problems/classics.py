"""Two problems with published answers, built from their definitions."""

from itertools import permutations, product

import numpy as np

from sevi_edu.problems.games import MatrixGame, matrix_game
from sevi_edu.problems.linear import AffineProblem, affine
from sevi_edu.sets import Polytope


def river_basin(noise: float = 0.0) -> AffineProblem:
    """Krawczyk and Uryasev's three firms, who share two limits on the pollution of a river.

    Firm i makes xᵢ ≥ 0 at the cost c₁ᵢxᵢ + c₂ᵢxᵢ², and sells it at the price 3 − 0.01·Σx. F is
    minus each firm's marginal profit, and the solution is the equilibrium with one price on each
    limit.
    """
    price, slope = 3.0, 0.01
    linear_cost, quadratic_cost = np.array([0.10, 0.12, 0.15]), np.array([0.01, 0.05, 0.01])
    emission = np.array([0.50, 0.25, 0.75])
    decay = np.array([[6.5, 5.0, 5.5], [4.583, 6.25, 3.75]])
    A = slope * (np.ones((3, 3)) + np.eye(3)) + np.diag(2 * quadratic_cost)
    b, limits, limit = linear_cost - price, decay * emission, 100.0
    # The first limit binds and the second does not, so x and the first one's price solve this.
    system = np.block([[A, limits[:1].T], [limits[:1], np.zeros((1, 1))]])
    solution = np.linalg.solve(system, [*-b, limit])[:3]
    return affine(A, b, Polytope(limits, [limit, limit], lower=0), noise, solution=solution)


def kuhn_poker(noise: float = 0.0) -> MatrixGame:
    """Kuhn's poker with three cards, an ante of 1 and one bet of 1. Its value is −1/18.

    For each card, the first player checks and folds, checks and calls, or bets: 27 rows. The second
    decides whether to bet after a check, and whether to call a bet: 64 columns.
    """
    rows = list(product(("fold", "call", "bet"), repeat=3))
    columns = list(product(product((False, True), repeat=2), repeat=3))
    deals = list(permutations(range(3), 2))
    payoff = [
        [sum(_winnings(a > b, row[a], *column[b]) for a, b in deals) for column in columns]
        for row in rows
    ]
    return matrix_game(np.array(payoff) / len(deals), noise)


def _winnings(higher: bool, plan: str, other_bets: bool, other_calls: bool) -> int:
    showdown = 1 if higher else -1
    if plan == "bet":
        return 2 * showdown if other_calls else 1
    if not other_bets:
        return showdown
    return 2 * showdown if plan == "call" else -1

# sevi-edu exercise: game_map, version 1
"""Chapter 1, Variational inequalities: turn a two-player game into a map.

The row player picks probabilities `row` over m actions, and the column player picks
probabilities `column` over n. Each wants to pay as little as possible:

    the row player pays      rowᵀ A column,
    the column player pays   rowᵀ B column.

Stack the two strategies into one point, x = (row, column). It is a Nash equilibrium if
neither player can pay less by moving alone.

Task. Write the map F for which the equilibria are the points x with

    ⟨F(x), z − x⟩ ≥ 0   for every pair of strategies z.

Marking. When one player moves alone, from x to z, ⟨F(x), z − x⟩ must equal the change in
that player's cost. This is tested on random games, which need not be square.

Afterwards. Compute ⟨F(x) − F(z), x − z⟩ when B = −A. Is F monotone when B = A?
"""

import numpy as np


def game_map(A: np.ndarray, B: np.ndarray, x: np.ndarray) -> np.ndarray:
    """F(x), of shape (m + n,). A and B have shape (m, n), and x has shape (m + n,)."""
    raise NotImplementedError

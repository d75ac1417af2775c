"""Any F passes whose inner product with a player's move is the change in that player's cost."""

import numpy as np

from sevi_edu.course.exercises.feedback import show
from sevi_edu.course.exercises.rubrics._sampling import close, tested
from sevi_edu.course.exercises.submission import Submission

SHAPES = [(2, 2)] * 6 + [(1, 3), (2, 3), (3, 2), (3, 1), (4, 4), (3, 5)] * 4


def mark(work: Submission, rng: np.random.Generator) -> str:
    for m, n in SHAPES:
        A, B = rng.integers(-5, 6, (2, m, n)).astype(float)
        row, column = (rng.multinomial(10, np.full(k, 1 / k)) / 10 for k in (m, n))
        x = np.concatenate([row, column])
        trial = work.call("game_map", A=A, B=B, x=x)
        F = trial.array(trial.returned, (m + n,))
        moves = [("row", e, [*e, *column], (e - row) @ A @ column) for e in np.eye(m)]
        moves += [("column", e, [*row, *e], row @ B @ (e - column)) for e in np.eye(n)]
        for player, strategy, z, change in moves:
            predicted = F @ (np.array(z) - x)
            if not close(predicted, change):
                raise trial.shortfall(
                    f"F misjudges what the {player} player pays for moving to {show(strategy)}.",
                    f"⟨F(x), z − x⟩ = {show(round(change, 9))}, the change in that player's cost;"
                    f" yours gives {show(round(predicted, 9))}",
                )
    return tested(work)

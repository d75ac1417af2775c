"""A game as a file states it."""

from dataclasses import dataclass

import numpy as np

from sevi_edu._arrays import Array, frozen


@dataclass(frozen=True, eq=False)
class Game:
    """A two-player game of constant sum. `problems.matrix_game(game.payoff)` is its problem.

    Attributes:
        payoff: What the row player, who maximises, receives.
        rows, columns: The labels of the strategies, or None if the file has none.
        title: Empty if the file has none.
        constant: The column player receives `constant - payoff`.
    """

    payoff: Array
    rows: tuple[str, ...] | None = None
    columns: tuple[str, ...] | None = None
    title: str = ""
    constant: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "payoff", frozen(self.payoff))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Game)
            and np.array_equal(self.payoff, other.payoff)
            and (self.rows, self.columns) == (other.rows, other.columns)
            and (self.title, self.constant) == (other.title, other.constant)
        )

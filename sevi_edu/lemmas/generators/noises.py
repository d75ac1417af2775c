"""Noise of mean zero and known variance."""

import math
from dataclasses import dataclass

import numpy as np

from sevi_edu import _validate
from sevi_edu._arrays import Array
from sevi_edu.lemmas.generators.draw import Draw
from sevi_edu.lemmas.generators.shapes import dimension

NOISES = ("coin", "gaussian", "bounded", "heavy-tailed", "rare")


@dataclass(frozen=True)
class Noise:
    """A random vector w with E w = 0 and E‖w‖² = ν².

    "coin" and "rare" take two values along (1, …, 1), and the large one of "rare" has probability
    `rarity`. "bounded" is uniform on a cube, and "heavy-tailed" is Student's t with 5 degrees.
    """

    kind: str
    n: int = 1
    nu: float = 1.0
    rarity: float = 0.02

    def __post_init__(self) -> None:
        if self.kind not in NOISES:
            raise ValueError(f"unknown kind {self.kind!r}: choose from {', '.join(NOISES)}")
        _validate.count("n", self.n)
        _validate.nonnegative("nu", self.nu)
        if not 0 < self.rarity < 1:
            raise ValueError(f"rarity must lie strictly between 0 and 1, got {self.rarity}")

    @property
    def outcomes(self) -> tuple[Array, Array] | None:
        """The values and their probabilities, if there are finitely many."""
        if self.kind not in ("coin", "rare"):
            return None
        p = 0.5 if self.kind == "coin" else self.rarity
        sizes = self.nu / math.sqrt(self.n * p * (1 - p)) * np.array([1 - p, -p])
        return sizes[:, None] * np.ones(self.n), np.array([p, 1 - p])

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        """An array of shape (size, n)."""
        shape, each = (size, self.n), self.nu / math.sqrt(self.n)
        if (finite := self.outcomes) is not None:
            (large, small), chances = finite
            return np.asarray(np.where(rng.random((size, 1)) < chances[0], large, small))
        if self.kind == "bounded":
            return each * math.sqrt(3) * rng.uniform(-1, 1, shape)
        if self.kind == "heavy-tailed":
            return each * math.sqrt(3 / 5) * rng.standard_t(5, shape)
        return each * rng.standard_normal(shape)


def noise(draw: Draw, n: int | None = None, kind: str | None = None) -> Noise:
    """Noise that is a "coin", "gaussian", "bounded", "heavy-tailed" or "rare" and large."""
    n, kind = dimension(draw, n), draw.kind(kind, NOISES)
    nu = draw.scale(0.03, 30)
    return Noise(kind, n, nu, draw.scale(1e-3, 0.1)) if kind == "rare" else Noise(kind, n, nu)

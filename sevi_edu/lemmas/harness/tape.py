"""A `Draw` that records its choices as numbers in [−1, 1], so that a search can vary them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.lemmas.generators import Draw


@dataclass(frozen=True)
class Range:
    """How a number in [−1, 1] stands for a value between `low` and `high`."""

    low: float
    high: float
    logarithmic: bool = False
    whole: bool = False

    def value(self, u: Any) -> Any:
        share = (u + 1) / 2
        if self.whole:
            return min(int(self.low + share * (self.high - self.low + 1)), int(self.high))
        if self.logarithmic:
            value = self.low ** (1 - share) * self.high**share
        else:
            value = self.low * (1 - share) + self.high * share
        return np.minimum(np.maximum(value, self.low), self.high)

    def position(self, value: float) -> float:
        if self.whole:
            return 2 * (value - self.low + 0.5) / (self.high - self.low + 1) - 1
        warp = math.log if self.logarithmic else float
        width = warp(self.high) - warp(self.low)
        return 2 * (warp(value) - warp(self.low)) / width - 1 if width else 0.0


ENTRY = Range(-1, 1)


def biased(rng: np.random.Generator, *shape: int) -> Array:
    """Uniform on [−1, 1], except that the ends and the middle come up often: bounds break there."""
    special = rng.choice([-1.0, 1.0, 0.0], shape, p=[0.4, 0.4, 0.2])
    return np.where(rng.random(shape) < 0.2, special, rng.uniform(-1, 1, shape))


class Tape(Draw):
    """Replays `recorded`, and makes up whatever comes after it."""

    def __init__(self, rng: np.random.Generator, recorded: Array | None = None) -> None:
        self._rng, self._recorded = rng, [] if recorded is None else recorded.tolist()
        # Half of all tapes favour the first option everywhere: most errors show in a plain case.
        self._plainness = 0.6 * (rng.random() < 0.5)
        self.used: list[float] = []
        self.ranges: list[Range] = []

    def _take(self, kind: Range, count: int = 1) -> list[float]:
        taken: list[float] = self._recorded[len(self.used) : len(self.used) + count]
        if missing := count - len(taken):
            fresh = self._rng.uniform(-1, 1, missing) if kind.whole else biased(self._rng, missing)
            if kind.whole and self._rng.random() < self._plainness:
                fresh[:] = kind.position(kind.low)
            taken += fresh.tolist()
        self.used += taken
        self.ranges += [kind] * count
        return taken

    def _number(self, kind: Range) -> float:
        # Twelve digits, so that a value simplified to 0.3 comes back as 0.3.
        value = float(f"{kind.value(self._take(kind)[0]):.12g}")
        return min(max(value, kind.low), kind.high)

    def integer(self, low: int, high: int) -> int:
        kind = Range(low, high, whole=True)
        return int(kind.value(self._take(kind)[0]))

    def real(self, low: float, high: float) -> float:
        return self._number(Range(low, high))

    def scale(self, low: float, high: float) -> float:
        return self._number(Range(low, high, logarithmic=True))

    def array(self, *shape: int) -> Array:
        return np.array(self._take(ENTRY, math.prod(shape))).reshape(shape)

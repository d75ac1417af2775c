"""Numerical tests on random instances. Passing one earns `tested`, never `proved`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from sevi_edu import _validate
from sevi_edu._arrays import Array

T = TypeVar("T")

ROUNDING = 1e-9
# The chance that one confidence limit misses the mean, if the sample mean is near normal.
FALSE_ALARM = 1e-7


class Draw(ABC):
    """A source of choices. Instances built from one can be sampled, shrunk or optimised alike."""

    @abstractmethod
    def integer(self, low: int, high: int) -> int:
        """From `low` to `high`, both included."""

    @abstractmethod
    def array(self, *shape: int) -> Array:
        """Entries between −1 and 1."""

    def real(self, low: float, high: float) -> float:
        return low + (high - low) * (float(self.array(1)[0]) + 1) / 2

    def scale(self, low: float, high: float) -> float:
        """A positive number, spread evenly over the orders of magnitude."""
        return math.exp(self.real(math.log(low), math.log(high)))

    def choice(self, options: Sequence[T]) -> T:
        return options[self.integer(0, len(options) - 1)]

    def seed(self) -> int:
        return self.integer(0, 2**32 - 1)


class RandomDraw(Draw):
    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng

    def integer(self, low: int, high: int) -> int:
        return int(self._rng.integers(low, high + 1))

    def array(self, *shape: int) -> Array:
        return self._rng.uniform(-1, 1, shape)


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """One test of lhs ≤ bound, where all that is known is low ≤ lhs ≤ high."""

    low: float
    high: float
    bound: float
    tolerance: float
    statistical: bool = False
    instance: str = ""

    @classmethod
    def of(
        cls,
        lhs: ArrayLike,
        bound: ArrayLike,
        *,
        high: ArrayLike | None = None,
        scale: ArrayLike = 0.0,
        instance: str = "",
    ) -> Self:
        """The worst entry of lhs ≤ bound. With `high`, the left side lies in [lhs, high].

        Rounding is allowed for relative to both sides, and to `scale`: the size of any larger
        terms that cancelled on the way.
        """
        parts = {"the left side": lhs, "its upper end": lhs if high is None else high}
        parts |= {"the bound": bound, "the scale": scale}
        low, top, limit, size = (
            part.ravel()
            for part in np.broadcast_arrays(*(_validate.finite_array(*p) for p in parts.items()))
        )
        tolerance = ROUNDING * (np.abs(low) + np.abs(limit) + size) + 1e-150
        i = int(np.argmax((low - limit) / tolerance))
        return cls(
            low=low[i], high=top[i], bound=limit[i], tolerance=tolerance[i], instance=instance
        )

    @classmethod
    def of_mean(
        cls,
        samples: ArrayLike,
        bound: ArrayLike,
        *,
        high: ArrayLike | None = None,
        instance: str = "",
    ) -> Self:
        """E lhs ≤ bound, by Student's confidence limits. Samples run along the last axis."""
        from scipy.special import stdtrit  # slow to import

        def limit(values: ArrayLike, side: int) -> Array:
            data = _validate.finite_array("the samples", values)
            if data.ndim == 0 or data.shape[-1] < 2:
                raise ValueError("a confidence limit needs at least two samples")
            size = data.shape[-1]
            margin = stdtrit(size - 1, 1 - FALSE_ALARM) * data.std(-1, ddof=1) / math.sqrt(size)
            return np.asarray(data.mean(-1) + side * margin)

        top = limit(samples if high is None else high, 1)
        worst = cls.of(limit(samples, -1), bound, high=top, instance=instance)
        return replace(worst, statistical=True)

    @property
    def violated(self) -> bool:
        return bool(self.low > self.bound + self.tolerance)

    @property
    def confirmed(self) -> bool:
        return bool(self.high <= self.bound + self.tolerance)

    def __str__(self) -> str:
        left = f"{self.low:.6g}"
        if f"{self.high:.6g}" != left:
            left = f"between {left} and {self.high:.6g}"
        where = f" ({self.instance})" if self.instance else ""
        return f"the left side is {left} and the bound is {self.bound:.6g}{where}"


Trial = Callable[[Draw], Comparison | Sequence[Comparison]]


@dataclass(frozen=True)
class TrialReport:
    """`undecided` counts the instances whose bracket or confidence interval spans the bound."""

    instances: int
    undecided: int
    statistical: bool
    violation: Comparison | None

    def __str__(self) -> str:
        if self.violation is not None:
            return f"on random instance {self.instances}, {self.violation}"
        close = f", {self.undecided} of them too close to call" if self.undecided else ""
        return (
            f"no violation in {self.instances} random instance{'s' * (self.instances > 1)}{close}"
        )


@dataclass(frozen=True)
class RandomTest:
    """`trial` builds one instance from a `Draw`, and compares the two sides on it."""

    trial: Trial
    instances: int = 100

    def __post_init__(self) -> None:
        _validate.count("instances", self.instances)

    def compare(self, draw: Draw) -> list[Comparison]:
        result = self.trial(draw)
        comparisons = [result] if isinstance(result, Comparison) else result
        if not isinstance(comparisons, Sequence) or not comparisons:
            raise ValueError("a trial must return at least one Comparison")
        return list(comparisons)

    def run(self, rng: np.random.Generator) -> TrialReport:
        undecided, statistical = 0, False
        for done in range(1, self.instances + 1):
            comparisons = self.compare(RandomDraw(rng))
            for comparison in comparisons:
                if comparison.violated:
                    return TrialReport(done, undecided, comparison.statistical, comparison)
            statistical |= any(comparison.statistical for comparison in comparisons)
            undecided += not all(comparison.confirmed for comparison in comparisons)
        return TrialReport(self.instances, undecided, statistical, None)

"""Weighted averages with weights γₜʳ, computed online."""

import math

from sevi_edu._arrays import Array


class PowerWeights:
    """Gives the share γₜʳ/Σₛγₛʳ of each new term. It never forms γʳ, which can overflow."""

    def __init__(self, r: float) -> None:
        self._r = r
        self._log_gamma: float | None = None
        self._log_ratio = 0.0  # log(Σₛγₛʳ/γₜʳ)

    def share(self, gamma: float) -> float:
        log_gamma = math.log(gamma)
        if self._log_gamma is not None:
            earlier = self._log_ratio + self._r * (self._log_gamma - log_gamma)
            self._log_ratio = max(earlier, 0.0) + math.log1p(math.exp(-abs(earlier)))
        self._log_gamma = log_gamma
        return math.exp(-self._log_ratio)


def blend(average: Array, term: Array, share: float) -> Array:
    """The average once `term` has joined it."""
    return term if share == 1 else average + share * (term - average)

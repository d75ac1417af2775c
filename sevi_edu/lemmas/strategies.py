"""The generators as Hypothesis strategies. `falsify` accepts these too.

Each takes its generator's arguments after `draw`, as in `points(X, kind="boundary")`.
"""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.lemmas import generators
from sevi_edu.lemmas.generators import Draw

try:
    from hypothesis import strategies as st
    from hypothesis.extra.numpy import arrays
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("the strategies need Hypothesis: pip install hypothesis") from error

__all__ = [
    "convex_sets",
    "monotone_cases",
    "monotone_maps",
    "noises",
    "points",
    "schedules",
    "sharp_cases",
    "steps",
    "strategy",
]

# Entries on a grid stay readable, and their products cannot underflow.
GRID = 1000


class _HypothesisDraw(Draw):
    def __init__(self, draw: st.DrawFn) -> None:
        self._draw = draw

    def integer(self, low: int, high: int) -> int:
        return self._draw(st.integers(low, high))

    def real(self, low: float, high: float) -> float:
        return self._draw(st.floats(low, high, allow_subnormal=False))

    def scale(self, low: float, high: float) -> float:
        return min(max(math.pow(10, self.real(math.log10(low), math.log10(high))), low), high)

    def array(self, *shape: int) -> Array:
        entries = st.floats(-1, 1).map(lambda value: round(value * GRID) / GRID)
        return self._draw(arrays(np.float64, shape, elements=entries))


def strategy(generator: Callable[..., Any]) -> Callable[..., st.SearchStrategy[Any]]:
    """Turn a function of a `Draw` into one that makes strategies. It works as a decorator."""

    @wraps(generator, assigned=("__name__", "__doc__"))
    def make(*args: Any, **options: Any) -> st.SearchStrategy[Any]:
        def bound(draw: Draw) -> Any:
            return generator(draw, *args, **options)

        def drawn(draw: st.DrawFn) -> Any:
            return bound(_HypothesisDraw(draw))

        drawn.__name__ = getattr(generator, "__name__", "generated")
        made = st.composite(drawn)()
        vars(made)["_sevi_generator"] = bound
        return made

    del make.__wrapped__  # its signature has no `draw`
    return make


convex_sets = strategy(generators.convex_set)
points = strategy(generators.point)
monotone_maps = strategy(generators.monotone_map)
noises = strategy(generators.noise)
schedules = strategy(generators.schedule)
monotone_cases = strategy(generators.monotone_case)
sharp_cases = strategy(generators.sharp_case)
steps = strategy(generators.step)

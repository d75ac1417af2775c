# sevi-edu exercise: online_average, version 1
"""Chapter 6, Weighted averaging: average online, without overflow.

The method's answer is a weighted average of its points. A step of size γ has weight γʳ:

    average = (γ₀ʳ·y₀ + … + γₜʳ·yₜ) / (γ₀ʳ + … + γₜʳ).

As written, this stores every point, and γʳ soon leaves the range of a float: 0.1 ** -400
overflows and 0.1 ** 400 is 0. Yet the average always lies among the points.

Task. Write `update`, which takes in one more point. It returns the average so far and a
state of your own design, which comes back to you in the next call:

    average, state = update(None, gamma0, y0, r)
    average, state = update(state, gamma1, y1, r)

The state is plain data, such as a tuple of numbers and arrays, and must not grow. The steps
are positive, and may rise as well as fall. r stays the same during a run. Do not change y.

Hint. The new average is the old one, moved some share of the way to y. Find that share from
logarithms. `np.logaddexp(a, b)` is log(exp(a) + exp(b)), computed safely.

Marking. Every average is compared with the definition, for r from −400 to 400 and steps from
1e-8 to 1e8. The size of your state is measured as the run goes on.
"""

from typing import Any

import numpy as np


def update(state: Any, gamma: float, y: np.ndarray, r: float) -> tuple[np.ndarray, Any]:
    """The pair (average, state), once y is included. In the first call, state is None."""
    raise NotImplementedError

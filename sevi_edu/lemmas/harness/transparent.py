"""A copy of a claim in which `float` and the `math` module pass tracked numbers through.

Only the copy sees the substitutes. Neither the user's module nor `math` is changed.
"""

import math
import operator
from collections.abc import Callable
from types import CellType, FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from sevi_edu.lemmas.harness.rounding import FUNCTIONS, Tracked


class _Float:
    """As a NumPy dtype, any class means `object`, which keeps the tracked numbers too."""

    def __new__(cls, value: Any = 0.0) -> Any:
        value = value.item() if isinstance(value, np.ndarray) else value
        return value if isinstance(value, Tracked) else float(value)


def _tracking(name: str) -> Callable[[Any], Any]:
    def apply(value: Any) -> Any:
        value = _Float(value)
        return getattr(value, name)() if isinstance(value, Tracked) else getattr(math, name)(value)

    return apply


_MATH = {name: _tracking(name) for name in FUNCTIONS} | {"pow": operator.pow, "fabs": abs}
_SUBSTITUTES = {id(getattr(math, name)): new for name, new in _MATH.items()} | {
    id(math): SimpleNamespace(**vars(math) | _MATH)
}


def transparent(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function, and those of its own module that it calls, with the substitutes in scope."""
    if not isinstance(function, FunctionType):
        return function
    home, scope = function.__globals__, {"float": _Float}
    copies: dict[int, Any] = {}

    def swapped(value: Any) -> Any:
        if not isinstance(value, FunctionType) or value.__globals__ is not home:
            return _SUBSTITUTES.get(id(value), value)
        if id(value) not in copies:
            cells = tuple(CellType() for _ in value.__closure__ or ())
            copy = FunctionType(value.__code__, scope, None, value.__defaults__, cells)
            copy.__kwdefaults__, copies[id(value)] = value.__kwdefaults__, copy
            for new, old in zip(cells, value.__closure__ or (), strict=True):
                if old != CellType():  # an empty cell is a variable not yet assigned
                    new.cell_contents = swapped(old.cell_contents)
        return copies[id(value)]

    scope.update({name: swapped(value) for name, value in home.items()})
    copy: Callable[..., Any] = swapped(function)
    return copy

"""A student's answers, as a rubric sees them: functions to call, and exact values."""

import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.course.exercises.feedback import Shortfall, Status, show

LARGEST_INTEGER = 10**50  # so that exact feedback stays readable


@dataclass(frozen=True)
class Opaque:
    """An argument that belongs to the student. It is passed as it is, and not displayed."""

    value: Any


@dataclass(frozen=True)
class Trial:
    """One call of a student's function. A complaint about it shows the call and its result."""

    instance: Mapping[str, str]
    returned: Any

    def require(self, holds: object, message: str, required: str) -> None:
        if not holds:
            raise self.shortfall(message, required)

    def shortfall(self, message: str, required: str) -> Shortfall:
        details = {**self.instance, "returned": show(self.returned), "required": required}
        return Shortfall(message, Status.FAILED, **details)

    def pair(self, names: str) -> tuple[Any, Any]:
        self.require(
            isinstance(self.returned, tuple | list) and len(self.returned) == 2,
            "The function must return two things.",
            f"a pair ({names})",
        )
        return self.returned[0], self.returned[1]

    def number(self, value: Any, name: str = "The result") -> float:
        return float(self.array(value, (), name))

    def array(self, value: Any, shape: tuple[int, ...], name: str = "The result") -> Array:
        """The value as finite floats of that shape. Nothing is broadcast."""
        required = f"an array of shape {shape}" if shape else "one real number"
        self.require(value is not None, f"{name} is None. Is a `return` missing?", required)
        try:
            given = np.asarray(value)
            real = given.dtype.kind in "iuf" or (
                given.dtype == object and all(isinstance(x, numbers.Real) for x in given.flat)
            )
            floats = given.astype(np.float64) if real else None
        except (TypeError, ValueError, OverflowError):
            floats = None
        if floats is None:
            raise self.shortfall(f"{name} is not made of real numbers.", required)
        self.require(floats.shape == shape, f"{name} has shape {floats.shape}.", required)
        self.require(np.isfinite(floats).all(), f"{name} has NaN or infinity.", "finite numbers")
        return floats


class Submission:
    """`watch` is told of each call before it is made, in case the call never returns."""

    def __init__(
        self, names: Mapping[str, Any], watch: Callable[[Mapping[str, str]], None]
    ) -> None:
        self._names, self._watch = names, watch
        self.calls = 0

    def value(self, name: str) -> Any:
        if name not in self._names:
            raise Shortfall(f"The file does not define {name}.", Status.ERROR)
        if self._names[name] is ...:
            raise Shortfall(f"{name} is not filled in yet.", Status.TODO)
        return self._names[name]

    def function(self, name: str) -> Callable[..., Any]:
        function: Callable[..., Any] = self.value(name)
        if not callable(function):
            raise Shortfall(f"{name} must be a function, but is {show(function)}.", Status.ERROR)
        return function

    def call(self, name: str, /, *, where: str = "", **arguments: Any) -> Trial:
        """Call a function on copies of the arguments, in order. `where` describes the instance."""
        function = self.function(name)
        listed = ", ".join(
            key if callable(value) or isinstance(value, Opaque) else f"{key}={show(value)}"
            for key, value in arguments.items()
        )
        instance = {"call": f"{name}({listed})"} | ({"where": where} if where else {})
        copies = {k: v.copy() for k, v in arguments.items() if isinstance(v, np.ndarray)}
        own = {k: v.value for k, v in arguments.items() if isinstance(v, Opaque)}
        self.calls += 1
        self._watch(instance)
        trial = Trial(instance, function(*(arguments | copies | own).values()))
        for key, copy in copies.items():
            if not np.array_equal(copy, arguments[key]):
                raise trial.shortfall(
                    f"The function changed its argument {key}, to {show(copy)}.",
                    f"{key} as it was: operations such as -= and .sort() work in place",
                )
        return trial

    def exact(self, name: str, *shape: int | None) -> Any:
        """A value as a Fraction, or as nested lists of them. A length of None allows any."""
        return exactly(self.value(name), name, *shape)


def exactly(value: Any, name: str, *shape: int | None) -> Any:
    if value is ...:
        raise Shortfall(f"{name} is not filled in yet.", Status.TODO)
    if shape:
        entries = value.tolist() if isinstance(value, np.ndarray) else value
        if not isinstance(entries, list | tuple) or shape[0] not in (None, len(entries)):
            required = f"a list of {shape[0]} entries" if shape[0] else "a list"
            raise Shortfall(f"{name} has the wrong shape.", given=show(value), required=required)
        return [exactly(entry, f"{name}[{i}]", *shape[1:]) for i, entry in enumerate(entries)]
    if isinstance(value, bool) or not isinstance(value, numbers.Rational):
        raise Shortfall(
            f"{name} is not an exact number: its type is {type(value).__name__}.",
            given=show(value),
            required="an integer or a fraction, such as Fraction(1, 3); 1/3 is a rounded float",
        )
    number = Fraction(int(value.numerator), int(value.denominator))
    if max(abs(number.numerator), number.denominator) > LARGEST_INTEGER:
        raise Shortfall(f"{name} has too many digits. Small numbers will do.")
    return number

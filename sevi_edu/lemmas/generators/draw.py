"""The source of choices that every generator draws from."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TypeVar

from sevi_edu._arrays import Array

T = TypeVar("T")


class Draw(ABC):
    """Shrinking prefers low integers, early options, and the numbers 0 and 1."""

    @abstractmethod
    def integer(self, low: int, high: int) -> int:
        """From `low` to `high`, both included."""

    @abstractmethod
    def real(self, low: float, high: float) -> float:
        """A number in the range."""

    @abstractmethod
    def scale(self, low: float, high: float) -> float:
        """A positive number, spread evenly over the orders of magnitude."""

    @abstractmethod
    def array(self, *shape: int) -> Array:
        """Entries between −1 and 1."""

    def choice(self, options: Sequence[T]) -> T:
        return options[self.integer(0, len(options) - 1)]

    def kind(self, wanted: str | None, kinds: Sequence[str]) -> str:
        """The kind that the caller asked for, or else any."""
        if wanted is not None and wanted not in kinds:
            raise ValueError(f"unknown kind {wanted!r}: choose from {', '.join(kinds)}")
        return wanted or self.choice(kinds)

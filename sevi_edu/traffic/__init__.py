"""Traffic equilibrium on whole networks, by the kit's methods with column generation."""

from sevi_edu.traffic.assignment import Assignment
from sevi_edu.traffic.column_generation import assign

__all__ = ["Assignment", "assign"]

"""The operations that the tracer writes and the machine runs."""

from typing import NamedTuple

# Each operation writes one register, which holds a point for each replication of a tile.
COMBINE, PROJECT, SHIFT, REWEIGH, SAMPLE, MEAN = range(6)
# A coefficient is a constant times one of these.
ONE, GAMMA, EPSILON, SHARE = range(4)
MOST_TERMS = 3


class Term(NamedTuple):
    register: int
    size: int = ONE
    constant: float = 1.0


class Operation(NamedTuple):
    """COMBINE and PROJECT act on the sum of the terms, and the others on their registers."""

    code: int
    target: int
    terms: tuple[Term, ...]


class Program(NamedTuple):
    """x is in register 0. `report` leaves its points in the last three registers."""

    begin: list[Operation]
    step: list[Operation]
    report: list[Operation]
    registers: int


def calls(operations: list[Operation], per_sample: int) -> int:
    return sum({SAMPLE: per_sample, MEAN: 1}.get(op.code, 0) for op in operations)

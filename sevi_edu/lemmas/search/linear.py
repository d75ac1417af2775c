"""Sparse linear algebra over the rationals."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

Row = dict[int, Fraction]


def echelon(rows: Iterable[Row]) -> dict[int, Row]:
    """The reduced row echelon form, keyed by pivot column. Low columns become pivots first."""
    reduced: dict[int, Row] = {}
    for given in rows:
        row = {column: value for column, value in given.items() if value}
        for pivot in [column for column in row if column in reduced]:
            _subtract(row, row[pivot], reduced[pivot])
        if row:
            pivot = min(row)
            row = {column: value / row[pivot] for column, value in row.items()}
            for other in reduced.values():
                if pivot in other:
                    _subtract(other, other[pivot], row)
            reduced[pivot] = row
    return reduced


def _subtract(row: Row, factor: Fraction, other: Row) -> None:
    for column, value in other.items():
        row[column] = row.get(column, 0) - factor * value
        if not row[column]:
            del row[column]


def null_space(rows: Iterable[Row], columns: int) -> list[Row]:
    reduced = echelon(rows)
    return [
        {free: Fraction(1)} | {pivot: -row[free] for pivot, row in reduced.items() if free in row}
        for free in range(columns)
        if free not in reduced
    ]


def squares(matrix: Sequence[Sequence[Fraction]]) -> list[tuple[Fraction, Row]] | None:
    """A symmetric matrix as Σ weight·row·rowᵀ with positive weights, if it is semidefinite."""
    work, found = [list(row) for row in matrix], []
    for i, pivot_row in enumerate(work):
        pivot = pivot_row[i]
        row = {j: pivot_row[j] for j in range(i, len(work)) if pivot_row[j]}
        if pivot < 0 or (pivot == 0 and row):
            return None
        if pivot:
            found.append((pivot, {j: value / pivot for j, value in row.items()}))
            for j, value in row.items():
                for column, other in row.items():
                    work[j][column] -= value * other / pivot
    return found

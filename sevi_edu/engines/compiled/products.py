"""The matrix product of a tile. BLAS is slow at these sizes, and its bits depend on its threads."""

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.engines.compiled import lanes as v
from sevi_edu.engines.compiled.lanes import WIDTH, Lanes, Pointer, inlined

# Four rows by three vectors of sums fill the processor's registers.
ROWS, PANEL = 4, 3 * WIDTH

Triple = tuple[Lanes, Lanes, Lanes]


def panels(matrix: Array, offset: Array) -> Array:
    """x·matrix + offset, cut into strips of PANEL columns. Each strip starts with its offset."""
    table = np.zeros((len(matrix) + 1, -(-len(offset) // PANEL) * PANEL))
    table[0, : len(offset)], table[1:, : len(offset)] = offset, matrix
    return table.reshape(len(table), -1, PANEL).transpose(1, 0, 2).ravel()


@inlined
def _row(strip: Pointer, k: int) -> Triple:
    return (
        v.load(strip, k * PANEL),
        v.load(strip, k * PANEL + WIDTH),
        v.load(strip, k * PANEL + 2 * WIDTH),
    )


@inlined
def _added(sums: Triple, factor: float, row: Triple) -> Triple:
    x = v.splat(factor)
    return (
        v.times_plus(x, row[0], sums[0]),
        v.times_plus(x, row[1], sums[1]),
        v.times_plus(x, row[2], sums[2]),
    )


@inlined
def _put(out: Pointer, sums: Triple, count: int) -> None:
    first, second, rest = sums
    if count >= WIDTH:
        v.store(out, 0, first)
    if count >= 2 * WIDTH:
        v.store(out, WIDTH, second)
    if count >= PANEL:
        v.store(out, 2 * WIDTH, rest)
    elif count & (WIDTH - 1):
        rest = first if count < WIDTH else second if count < 2 * WIDTH else rest
        for i in range(count & -WIDTH, count):
            out[i] = v.lane(rest, i & (WIDTH - 1))


@inlined
def multiply(
    out: Pointer, x: Pointer, rows: int, n: int, strips: Pointer, depth: int, width: int
) -> None:
    """Rows lie n apart. If `width` overshoots a row, what follows is written later and mends it."""
    for column in range((width - 1) // PANEL * PANEL, -1, -PANEL):
        strip, count = v.ahead(strips, column * (depth + 1)), width - column
        for row in range(0, rows - ROWS + 1, ROWS):
            at = v.ahead(x, row * n)
            a = b = c = d = _row(strip, 0)
            for k in range(depth):
                entries = _row(strip, k + 1)
                a, b = _added(a, at[k], entries), _added(b, at[n + k], entries)
                c, d = _added(c, at[2 * n + k], entries), _added(d, at[3 * n + k], entries)
            at = v.ahead(out, row * n + column)
            _put(at, a, count)
            _put(v.ahead(at, n), b, count)
            _put(v.ahead(at, 2 * n), c, count)
            _put(v.ahead(at, 3 * n), d, count)
        for row in range(rows & -ROWS, rows):
            a, k = _row(strip, 0), 0
            while k < depth:
                a, k = _added(a, x[row * n + k], _row(strip, k + 1)), k + v.hidden(1)
            _put(v.ahead(out, row * n + column), a, count)

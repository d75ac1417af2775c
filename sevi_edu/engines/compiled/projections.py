"""Balls and simplices, one point at a time and in place."""

import math

from sevi_edu.engines.compiled import lanes as v
from sevi_edu.engines.compiled.lanes import WIDTH, Pointer, kernel
from sevi_edu.sets.entropy import LEAST_WEIGHT


@kernel
def onto_ball(x: Pointer, n: int, center: Pointer, radius: float) -> None:
    unit = 1.0
    square = _square(x, n, center, unit)
    if not 1e-280 < square < 1e280:
        unit = 2.0**600 if square < 1 else 2.0**-600
        square = _square(x, n, center, unit)
    if math.sqrt(square) > radius * unit:
        shrink = 1 / math.sqrt(square)
        for i in range(n):
            x[i] = center[i] + (x[i] - center[i]) * unit * shrink * radius


@kernel
def _square(x: Pointer, n: int, center: Pointer, unit: float) -> float:
    sums = v.splat(0.0)
    for i in range(0, n & -WIDTH, WIDTH):
        offsets = v.times(
            v.times_plus(v.splat(-1.0), v.load(center, i), v.load(x, i)), v.splat(unit)
        )
        sums = v.times_plus(offsets, offsets, sums)
    square: float = v.total(sums)
    for i in range(n & -WIDTH, n):
        offset = (x[i] - center[i]) * unit
        square += offset * offset
    return square


@kernel
def onto_simplex(x: Pointer, n: int, total: float, scratch: Pointer, memory: Pointer) -> None:
    """Newton's method on the threshold, from the one in `memory`. It ends in finitely many steps.

    Entries are taken relative to the largest, so that huge ones cannot swallow the total.
    """
    whole, tops, top = n & -WIDTH, v.splat(x[0]), x[0]
    for i in range(0, whole, WIDTH):
        tops = v.at_least(tops, v.load(x, i))
    for i in range(WIDTH):
        top = v.lane(tops, i) if v.lane(tops, i) > top else top
    v.store(scratch, whole, v.splat(-math.inf))
    for i in range(whole, n):
        top, scratch[i] = x[i] if x[i] > top else top, x[i]
    for i in range(0, whole, WIDTH):
        v.store(scratch, i, v.add(v.load(x, i), v.splat(-top)))
    v.store(scratch, whole, v.add(v.load(scratch, whole), v.splat(-top)))

    threshold, kept = memory[0] - top, math.inf
    if not -total <= threshold < 0:
        threshold = -total
    # Newton's first step lands at or below the root. From there, entries only drop out.
    for attempt in range(n + 2):
        sums = counts = v.splat(0.0)
        for i in range(0, n, WIDTH):
            entries = v.load(scratch, i)
            sums = v.add(sums, v.where_above(entries, v.splat(threshold), entries))
            counts = v.add(counts, v.where_above(entries, v.splat(threshold), v.splat(1.0)))
        count = v.total(counts)
        if count == 0 or count == kept or (count > kept and attempt > 1):
            break
        threshold, kept = (v.total(sums) - total) / count, count
    memory[0] = threshold + top
    for i in range(0, whole, WIDTH):
        v.store(x, i, v.at_least(v.add(v.load(scratch, i), v.splat(-threshold)), v.splat(0.0)))
    for i in range(whole, n):
        x[i] = 0.0 if scratch[i] < threshold else scratch[i] - threshold


@kernel
def reweigh(out: Pointer, x: Pointer, g: Pointer, n: int, total: float) -> None:
    least, mass = g[0], 0.0
    for i in range(n):
        least = g[i] if g[i] < least else least
    for i in range(n):
        out[i] = (LEAST_WEIGHT if x[i] < LEAST_WEIGHT else x[i]) * math.exp(least - g[i])
        mass += out[i]
    for i in range(n):
        out[i] = out[i] / mass * total

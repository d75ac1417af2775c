"""Uniform and normal numbers, four streams at a time.

The generator is Doty-Humphrey's SFC64, bit for bit as in NumPy. Its state holds a counter, so
streams with different seeds cannot run into each other within 2⁶⁴ draws. Normal numbers come from
the ziggurat of Marsaglia and Tsang, with the layer and the position from separate bits.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.engines.compiled import lanes as v
from sevi_edu.engines.compiled.lanes import WIDTH, Lanes, Pointer, inlined, kernel

LAYERS = 1024
# A generator is its words a, b, c and the counter. A tile has a second one for rejected draws.
GENERATOR = 4 * WIDTH
WARM_UP = 12


def seeded(seeds: np.random.SeedSequence, tiles: int) -> Array:
    """Two generators for each tile, with their bits viewed as floats."""
    seed: Any = seeds.generate_state(tiles * 2 * WIDTH * 3, np.uint64)
    a, b, c = seed.reshape(-1, 3).T
    counter = np.ones_like(a)
    for _ in range(WARM_UP):
        a, b, c, counter = (
            b ^ b >> 11,
            c + (c << 3),
            (c << 24 | c >> 40) + a + b + counter,
            counter + 1,
        )
    words = np.stack([a, b, c, counter]).reshape(4, 2 * tiles, WIDTH).transpose(1, 0, 2)
    return np.ascontiguousarray(words).reshape(tiles, -1).view(np.float64)


@cache
def ziggurat() -> Array:
    """The half-widths of layers of equal area under exp(−x²/2). The first includes the tail."""

    def edges(r: float) -> list[float]:
        area = r * math.exp(-r * r / 2) + math.sqrt(math.pi / 2) * math.erfc(r / math.sqrt(2))
        found = [area / math.exp(-r * r / 2), r]
        while (
            len(found) <= LAYERS and (top := math.exp(-(found[-1] ** 2) / 2) + area / found[-1]) < 1
        ):
            found.append(math.sqrt(-2 * math.log(top)))
        return found

    # If the tail starts too early, the layers are too thick and reach the peak too soon.
    early, late = 3.0, 5.0
    while early < (r := (early + late) / 2) < late:
        early, late = (r, late) if len(edges(r)) <= LAYERS else (early, r)
    return np.array([*edges(late)[:LAYERS], 0.0])


@inlined
def _read(state: Pointer) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    return (
        v.as_bits(v.load(state, 0)),
        v.as_bits(v.load(state, WIDTH)),
        v.as_bits(v.load(state, 2 * WIDTH)),
        v.as_bits(v.load(state, 3 * WIDTH)),
    )


@inlined
def _write(state: Pointer, words: tuple[Lanes, Lanes, Lanes, Lanes]) -> None:
    for i in range(4):
        v.store(state, i * WIDTH, v.as_floats(words[i]))


@inlined
def _next(words: tuple[Lanes, ...]) -> tuple[Lanes, tuple[Lanes, Lanes, Lanes, Lanes]]:
    a, b, c, counter = words
    bits = v.plus(v.plus(a, b), counter)
    rotated = v.xor(v.left(c, 24), v.right(c, 40))
    a, b = v.xor(b, v.right(b, 11)), v.plus(c, v.left(c, 3))
    return bits, (a, b, v.plus(rotated, bits), v.plus(counter, v.words(1)))


@inlined
def _centred(bits: Lanes) -> Lanes:
    """Uniform on (−½, ½), symmetric about 0."""
    return v.add(v.add(v.from_one_to_two(bits), v.splat(-1.5)), v.splat(2.0**-53))


@inlined
def fill_uniform(out: Pointer, count: int, side: float, state: Pointer) -> None:
    words, i = _read(state), 0
    while i < count:
        bits, words = _next(words)
        v.store(out, i, v.times(v.splat(side), _centred(bits)))
        i += v.hidden(WIDTH)
    _write(state, words)


@inlined
def add_normal(out: Pointer, count: int, scale: float, state: Pointer, edges: Pointer) -> bool:
    """Whether every sum is finite. Testing that here saves a pass."""
    words, poison = _read(state), v.words(0)
    for i in range(0, count, WIDTH):
        bits, words = _next(words)
        layer, half = v.masked(bits, LAYERS - 1), _centred(bits)
        x = v.times(v.add(half, half), v.gather(edges, layer))
        if v.any_reaches(x, v.gather(v.ahead(edges, 1), layer)):  # one number in 230
            for j in range(WIDTH):
                settled = _settle(v.lane(x, j), v.word(layer, j), v.ahead(state, GENERATOR), edges)
                x = v.with_lane(x, j, settled)
        x = v.times_plus(v.splat(scale), x, v.load(out, i))
        v.store(out, i, x)
        poison = v.tainted(poison, x)
    _write(state, words)
    return v.is_clean(poison)


@kernel
def _settle(x: float, layer: int, state: Pointer, edges: Pointer) -> float:
    """x if it lies under the curve, and otherwise a draw from the tail or a fresh one."""
    while abs(x) >= edges[layer + 1]:
        bits, words = _next(_read(state))
        _write(state, words)
        u = _centred(bits)
        first, second = v.lane(u, 0) + 0.5, v.lane(u, 1) + 0.5
        if layer == 0:
            beyond = -math.log(first) / edges[1]
            if -2 * math.log(second) > beyond * beyond:
                return math.copysign(edges[1] + beyond, x)
            continue
        low = math.exp(-edges[layer] * edges[layer] / 2)
        high = math.exp(-edges[layer + 1] * edges[layer + 1] / 2)
        if low + first * (high - low) < math.exp(-x * x / 2):
            return x
        layer = v.word(bits, 1) & (LAYERS - 1)
        x = 2 * v.lane(u, 1) * edges[layer]
    return x

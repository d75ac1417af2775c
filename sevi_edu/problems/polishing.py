"""Exact finishes for a game. Huge payoffs beside small ones make any gradient method crawl."""

import numpy as np

from sevi_edu._arrays import Array

# Beyond this, a dense linear program takes longer than the steps that it saves.
MOST_CELLS = 100_000
# HiGHS fails on a wide range of entries. A capped penalty is avoided almost as the true one is, so
# the support is usually right, and the solve on the support does the rest.
CAPS = 1e4, 1e7


def candidates(payoff: Array, unit: float, x: Array, *, afresh: bool) -> list[Array]:
    """Pairs of strategies, end to end: x polished, and if `afresh`, a linear program's too."""
    points = [x]
    if afresh and payoff.size <= MOST_CELLS and unit > 0:
        centred = payoff - np.median(payoff)
        for cap in {min(cap * unit, np.abs(centred).max()) for cap in CAPS}:
            points += _by_linear_programming(np.clip(centred, -cap, cap) / unit)
    points += [_on_support(payoff, *np.split(point, [len(payoff)])) for point in points]
    # Rescaling keeps a zero at zero. A projection would not, and a penalty would magnify that.
    mixes = (np.split(np.maximum(point, 0.0), [len(payoff)]) for point in points[1:])
    usable = (pair for pair in mixes if all(0 < mix.sum() < np.inf for mix in pair))
    return [np.concatenate([mix / mix.sum() for mix in pair]) for pair in usable]


def _by_linear_programming(payoff: Array) -> list[Array]:
    from scipy.optimize import linprog  # slow to import

    rows, columns = payoff.shape
    found = linprog(
        np.append(np.zeros(rows), -1),
        A_ub=np.c_[-payoff.T, np.ones(columns)],
        b_ub=np.zeros(columns),
        A_eq=[np.append(np.ones(rows), 0)],
        b_eq=[1],
        bounds=[(0, None)] * rows + [(None, None)],
    )
    if found.status != 0:
        return []
    return [np.concatenate([np.asarray(found.x)[:-1], -found.ineqlin.marginals])]


def _on_support(payoff: Array, row: Array, column: Array) -> Array:
    """The nearest strategies with the same supports that leave each opponent indifferent."""
    used = row > 0, column > 0
    block = payoff[np.ix_(*used)]
    x = np.concatenate([row, column])
    x[np.concatenate(used)] = np.concatenate(
        [_equalising(block.T, row[used[0]]), _equalising(block, column[used[1]])]
    )
    return x


def _equalising(block: Array, mix: Array) -> Array:
    # Changes are relative to each weight, and each equation to its size, so scales do not matter.
    system = np.vstack([(block[1:] - block[:1]) * mix, mix])
    sizes = np.abs(system).max(axis=1)
    system /= np.where(sizes > 0, sizes, 1.0)[:, None]
    errors = system.sum(axis=1)
    errors[-1] -= 1 / sizes[-1]
    equalised: Array = mix * (1 - np.linalg.lstsq(system, errors, rcond=None)[0])
    return equalised

"""Convex sets, and points in and around them."""

import math

from sevi_edu import _validate
from sevi_edu._arrays import Array, unit
from sevi_edu.lemmas.generators.draw import Draw
from sevi_edu.sets import Ball, Box, FeasibleSet, Product, Simplex

MAX_DIMENSION = 20
SETS = ("box", "ball", "simplex", "product")
PLACES = ("inside", "boundary", "outside")


def dimension(draw: Draw, n: int | None = None) -> int:
    """n if it is given. Else from 1 to 20, and mostly small, where bounds tend to be tightest."""
    if n is not None:
        return _validate.count("n", n)
    return draw.integer(1, draw.choice((2, 5, MAX_DIMENSION)))


def convex_set(draw: Draw, n: int | None = None, kind: str | None = None) -> FeasibleSet:
    """A "box", "ball", "simplex" or "product" with more than one point."""
    if n is None and kind in SETS[2:]:
        n = max(2, dimension(draw))
    n = dimension(draw, n)
    kind, size = draw.kind(kind, SETS if n > 1 else SETS[:2]), draw.scale(0.1, 10)
    if kind == "simplex":
        return Simplex(n, size)
    if kind == "product":
        split = draw.integer(1, n - 1)
        return Product(convex_set(draw, split), convex_set(draw, n - split))
    offset = size * draw.choice((0, 1)) * draw.array(n)
    if kind == "ball":
        return Ball(offset / math.sqrt(n), size)
    half = size * (1 + 0.95 * draw.array(n))
    return Box(offset - half, offset + half)


def point(draw: Draw, X: FeasibleSet, kind: str | None = None) -> Array:
    """A point "inside" X, on its "boundary" or "outside" it. Flat sets have an inside too."""
    kind, direction = draw.kind(kind, PLACES), draw.array(X.n)
    if kind == "inside":
        return X.center + 0.99 * (X.project(X.center + X.radius * direction) - X.center)
    direction[0] += not direction.any()
    if draw.choice((True, False)):
        edge = X.support_point(direction)
    else:  # a point of a face, reached by projecting from beyond the set
        beyond = X.center + X.radius * draw.scale(1.5, 30) * unit(direction)
        edge = X.project(beyond)
        direction = beyond - edge
        if X.contains(X.center + 1.001 * (edge - X.center)):  # still inside a flat set
            edge = X.support_point(direction)
    if kind == "boundary":
        return edge
    return edge + (X.radius or 1.0) * draw.scale(1e-3, 10) * unit(direction)

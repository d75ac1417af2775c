"""The entropic step on a product of simplices."""

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.sets.base import FeasibleSet
from sevi_edu.sets.product import leaves
from sevi_edu.sets.simplex import Simplex
from sevi_edu.sets.simplices import Simplices

# A weight that underflowed to zero could never come back.
LEAST_WEIGHT = 1e-300


def simplices_of(X: FeasibleSet) -> Simplices:
    if isinstance(X, Simplices):
        return X
    factors = [factor for factor in leaves(X) if isinstance(factor, Simplex)]
    if len(factors) < len(leaves(X)):
        raise ValueError(f"the entropic step needs a simplex or a product of them, got {X!r}")
    return Simplices(np.array([f.n for f in factors]), np.array([f.total for f in factors]))


def reweigh(X: Simplices, x: Array, g: Array) -> Array:
    weights: Array = np.maximum(x, LEAST_WEIGHT) * np.exp(-X.excess(g))
    rescaled: Array = weights / X.spread(X.sums(weights)) * X.spread(X.totals)
    return rescaled

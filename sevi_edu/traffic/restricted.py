"""The paths found so far, and the variational inequality on them alone."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.problems import Network, Problem
from sevi_edu.problems.network import Indices
from sevi_edu.problems.routes import Path, perturbed
from sevi_edu.sets import FeasibleSet
from sevi_edu.sets.simplices import Simplices, StretchedSimplices

# An unused path is kept while it costs at most this much more than its pair's best.
NEARLY_BEST = 1e-3


@dataclass(frozen=True)
class Columns:
    """Paths in the order of their pairs: a sparse row of links, a pair and a flow for each."""

    links: Any
    pairs: Indices
    flows: Array

    def least(self, values: Array) -> Array:
        """The least of the values in each pair."""
        firsts = np.flatnonzero(np.diff(self.pairs, prepend=-1))
        return np.minimum.reduceat(values, firsts)

    def renewed(self, costs: Array, pairs: Indices, links: Any) -> Self:
        """Without the unused paths that are dear, and with new paths that have no flow yet."""
        from scipy import sparse

        prices = self.links @ costs
        good = prices <= self.least(prices)[self.pairs] * (1 + NEARLY_BEST)
        kept = np.flatnonzero((self.flows > 0) | good)
        owners = np.concatenate([self.pairs[kept], pairs])
        order = np.argsort(owners, kind="stable")
        rows = sparse.csr_array(sparse.vstack([self.links[kept], links], format="csr"))
        flows = np.concatenate([self.flows[kept], np.zeros(len(pairs))])
        return type(self)(rows[order], owners[order], flows[order])

    def walked(self, network: Network) -> tuple[Path, ...]:
        """Each path's links, in the order of travel."""
        tail, head = network.tail.tolist(), network.head.tolist()
        paths = []
        for row, pair in enumerate(self.pairs):
            links = self.links.indices[self.links.indptr[row] : self.links.indptr[row + 1]]
            leaving, node, path = {tail[i]: i for i in links.tolist()}, network.origins[pair], []
            while node in leaving:
                path.append(leaving[node])
                node = head[path[-1]]
            paths.append(tuple(path))
        return tuple(paths)


class Restricted(Problem):
    """Equilibrium among the known paths, for the pairs that have a choice.

    Each path's flow is scaled by the square root of its curvature, so that one step size suits
    all paths. Costs are taken relative to the pair's busiest path, which cancels the shared links.
    Neither changes the solution or the gap.
    """

    _surely_monotone = True

    def __init__(self, network: Network, columns: Columns, noise: float, *, scaled: bool) -> None:
        self._network, self._columns, self._noise = network, columns, noise
        counts = np.bincount(columns.pairs)
        self._rows = np.flatnonzero(counts[columns.pairs] > 1)
        pairs = Simplices(counts[counts > 1], network.demand[counts > 1])
        links, flows = columns.links[self._rows], columns.flows[self._rows]
        busiest = np.flatnonzero(pairs._support_point(flows))
        detours = links - links[pairs.spread(busiest)]
        link_flows = columns.links.T @ columns.flows
        X: FeasibleSet = pairs
        self._pairs, self._scales = pairs, np.ones(pairs.n)
        if scaled:
            self._scales = np.sqrt(self._curvatures(pairs, detours, link_flows, busiest))
            X = StretchedSimplices(pairs, self._scales)
        self._detours = detours.multiply(1 / self._scales[:, None]).tocsr()
        self._transposed = self._detours.T.tocsr()
        self.start = flows * self._scales
        self._background = link_flows - self._transposed @ self.start
        super().__init__(X, self._costs, self._random_costs if noise else None)

    def unscaled(self, x: Array) -> Columns:
        flows = self._columns.flows.copy()
        shares, pairs = x / self._scales, self._pairs
        flows[self._rows] = shares * pairs.spread(pairs.totals / pairs.sums(shares))  # rounding
        return Columns(self._columns.links, self._columns.pairs, flows)

    def _curvatures(self, pairs: Simplices, detours: Any, flows: Array, busiest: Indices) -> Array:
        network, used = self._network, abs(detours)
        costs = network._costs(flows)
        # A secant, since the tangent is flat or vertical on an empty link.
        extra = flows / 100 + np.minimum(pairs.totals.mean(), network._doubling_flows() / 2)
        slopes = (network._costs(flows + extra) - costs) / extra
        # All detours over a link move at once, so they share it, by the root of their demand.
        weights = np.sqrt(pairs.spread(pairs.totals))
        congestion = used @ (slopes * (used.T @ weights)) / weights
        # Where costs are flat, a unit step should move the whole demand and no more.
        flat = np.abs(detours @ costs) / pairs.spread(pairs.totals)
        least = 1e-9 * costs @ flows / pairs.totals.sum() / pairs.spread(pairs.totals)
        curvatures: Array = np.maximum(congestion + flat, least)
        # The busiest path takes up the others' changes, so it must be the easiest to move.
        curvatures[busiest] = np.inf
        curvatures[busiest] = np.minimum.reduceat(curvatures, pairs.first) / 3
        return curvatures

    def _costs(self, x: Array) -> Array:
        costs: Array = self._detours @ self._network._costs(self._background + self._transposed @ x)
        return costs

    def _random_costs(self, x: Array, rng: np.random.Generator) -> Array:
        costs = self._network._costs(self._background + self._transposed @ x)
        sample: Array = self._detours @ perturbed(costs, self._noise, rng)
        return sample

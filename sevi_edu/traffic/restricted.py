"""The paths found so far, and the variational inequality on them alone."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.problems import Network, Problem
from sevi_edu.problems.network import Indices
from sevi_edu.problems.routes import Path, perturbed
from sevi_edu.sets.simplices import Simplices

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

    Each pair's flows are scaled by the square root of its curvature, so that one step size suits
    all pairs. Costs are taken relative to the pair's busiest path, which cancels the shared links.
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
        scales = np.sqrt(self._curvatures(pairs, detours, link_flows)) if scaled else 1.0
        X = Simplices(pairs.sizes, pairs.totals * scales)
        self._scales = pairs.spread(X.totals / pairs.totals)
        self._detours = detours.multiply(1 / self._scales[:, None]).tocsr()
        self._transposed = self._detours.T.tocsr()
        self.start = flows * self._scales
        self._background = link_flows - self._transposed @ self.start
        super().__init__(X, self._costs, self._random_costs if noise else None)

    def unscaled(self, x: Array) -> Columns:
        flows = self._columns.flows.copy()
        flows[self._rows] = x / self._scales
        return Columns(self._columns.links, self._columns.pairs, flows)

    def _curvatures(self, pairs: Simplices, detours: Any, link_flows: Array) -> Array:
        network, used = self._network, abs(detours)
        costs = network._costs(link_flows)
        # A secant, since the tangent is flat or vertical on an empty link.
        extra = link_flows / 100 + pairs.totals.mean()
        slopes = (network._costs(link_flows + extra) - costs) / extra
        # All detours over a link move at once, so they share it, by the root of their demand.
        weights = np.sqrt(pairs.spread(pairs.totals))
        congestion = np.maximum.reduceat(
            used @ (slopes * (used.T @ weights)) / weights, pairs.first
        )
        # Where costs are flat, a unit step should move the whole demand and no more.
        spread = np.maximum.reduceat(pairs.excess(detours @ costs), pairs.first)
        curvatures: Array = congestion + spread / pairs.totals
        return np.maximum(curvatures, 1e-9 * curvatures.mean() or 1.0)

    def _costs(self, x: Array) -> Array:
        costs: Array = self._detours @ self._network._costs(self._background + self._transposed @ x)
        return costs

    def _random_costs(self, x: Array, rng: np.random.Generator) -> Array:
        costs = self._network._costs(self._background + self._transposed @ x)
        sample: Array = self._detours @ perturbed(costs, self._noise, rng)
        return sample

"""The cheapest path of every origin–destination pair."""

from typing import Any

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.problems.network import Indices, Network

# Shortest-path trees are grown for so many origins × nodes at a time.
TREE_ENTRIES = 4_000_000


class Router:
    """A node that allows no through traffic is split in two: one to arrive at, one to leave."""

    def __init__(self, network: Network) -> None:
        self._network = network
        numbers = np.unique(np.concatenate([network.tail, network.head]))
        ends = np.concatenate([network.origins, network.destinations])
        if (strangers := np.setdiff1d(ends, numbers)).size:
            raise ValueError(f"node {strangers[0]} has demand, but no link touches it")
        zones = int(np.searchsorted(numbers, network.first_thru_node))
        self._nodes = len(numbers) + zones

        def exit_of(nodes: Indices) -> Indices:
            index = np.searchsorted(numbers, nodes)
            return np.where(index < zones, index + len(numbers), index)

        # An edge is a pair of nodes. Parallel links share one, and the cheapest stands for it.
        keys = exit_of(network.tail) * self._nodes + np.searchsorted(numbers, network.head)
        self._keys, self._edge_of = np.unique(keys, return_inverse=True)
        self._first_link = np.searchsorted(np.sort(self._edge_of), np.arange(len(self._keys)))
        self._sources, self._source_of = np.unique(exit_of(network.origins), return_inverse=True)
        self._targets = np.searchsorted(numbers, network.destinations)

    def cheapest(self, costs: Array, to_beat: Array) -> tuple[Array, Indices, Any]:
        """Each pair's least cost, the pairs that undercut `to_beat`, and their paths as rows."""
        from scipy import sparse  # slow to import
        from scipy.sparse.csgraph import dijkstra

        link_of = np.lexsort((costs, self._edge_of))[self._first_link]
        tails, heads = np.divmod(self._keys, self._nodes)
        starts = np.searchsorted(tails, np.arange(self._nodes + 1))
        # Built from these three arrays, the matrix keeps zeros as edges that cost nothing.
        entries = costs[link_of], heads.astype(np.int32), starts.astype(np.int32)
        graph = sparse.csr_array(entries, shape=(self._nodes, self._nodes))
        least = np.empty(len(self._targets))
        steps = [np.empty((2, 0), np.int64)]
        count = max(1, TREE_ENTRIES // self._nodes)
        for first in range(0, len(self._sources), count):
            sources = self._sources[first : first + count]
            distances, parents = dijkstra(graph, indices=sources, return_predecessors=True)
            pairs = np.flatnonzero((self._source_of >= first) & (self._source_of < first + count))
            least[pairs] = distances[self._source_of[pairs] - first, self._targets[pairs]]
            pairs = pairs[least[pairs] < to_beat[pairs]]
            nodes = self._targets[pairs]
            while pairs.size:  # every path walks back towards its origin, a link at a time
                before = parents[self._source_of[pairs] - first, nodes].astype(np.int64)
                edges = np.searchsorted(self._keys, before * self._nodes + nodes)
                steps.append(np.stack([pairs, link_of[edges]]))
                onward = before != self._sources[self._source_of[pairs]]
                pairs, nodes = pairs[onward], before[onward]
        if np.isinf(least).any():
            i, network = int(least.argmax()), self._network
            raise ValueError(
                f"no path leads from {network.origins[i]} to {network.destinations[i]}, which have"
                " demand"
            )
        owners, links = np.concatenate(steps, axis=1)
        improved, rows = np.unique(owners, return_inverse=True)
        shape = len(improved), len(costs)
        return least, improved, sparse.csr_array((np.ones(len(rows)), (rows, links)), shape=shape)

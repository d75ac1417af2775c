"""Traffic equilibrium on a fixed list of paths, and Braess's network."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sevi_edu import _validate
from sevi_edu._arrays import Array, dot, norm
from sevi_edu.problems.network import Network
from sevi_edu.problems.problem import Problem
from sevi_edu.sets.simplices import Simplices

Path = tuple[int, ...]

MOST_PARTIAL_PATHS = 50_000


class TrafficProblem(Problem):
    """See `traffic`.

    Attributes:
        paths: For each coordinate, the positions of its links in the network.
    """

    _surely_monotone = True

    def __init__(
        self,
        network: Network,
        paths: Sequence[Sequence[int]] | None,
        noise: float,
        solution: ArrayLike | None = None,
    ) -> None:
        _validate.instance("network", network, Network, "a Network")
        self.network, self.noise = network, cost_noise(noise)
        groups = _by_pair(network, _every_path(network) if paths is None else paths)
        self.paths = tuple(path for group in groups for path in group)
        self._incidence = incidence(self.paths, len(network.tail))
        X = Simplices(np.array([len(group) for group in groups]), network.demand)
        side = float(network.demand.min()) / 10
        # Costs rise with flow, and no path carries more than its pair's demand plus the shift.
        peak = network._costs(self._links(X.spread(X.totals) + side / 2))
        super().__init__(
            X,
            mean=self._costs,
            oracle=self._random_costs,
            batched=True,
            C=float(norm(self._incidence @ peak)),
            nu=self.noise * math.sqrt((self._incidence @ peak**2).sum() / 3),
            epsilon=side,
            solution=solution,
        )

    def flows(self, x: ArrayLike) -> Array:
        """The flow on each link, from the path flows x."""
        return self._links(_validate.points("x", x, self.n))

    def travel_time(self, x: ArrayLike) -> Array:
        """The mean cost of a trip."""
        flows = self.flows(x)
        mean: Array = dot(flows, self.network._costs(flows)) / self.network.demand.sum()
        return mean

    def _links(self, x: Array) -> Array:
        return times(x, self._incidence)

    def _costs(self, x: Array) -> Array:
        return times(self.network._costs(self._links(np.asarray(x))), self._incidence.T)

    def _random_costs(self, x: Array, rng: np.random.Generator) -> Array:
        costs = self.network._costs(self._links(np.asarray(x)))
        return times(perturbed(costs, self.noise, rng), self._incidence.T)


def traffic(
    network: Network, paths: Sequence[Sequence[int]] | None = None, noise: float = 0.0
) -> TrafficProblem:
    """Wardrop's equilibrium: x holds the flow on each path, and F the cost of each.

    Each sample multiplies each link's cost by its own 1 + u, with u uniform on [−noise, noise].

    Args:
        paths: Lists of link positions, which are then grouped by pair. The default is every path,
            and suits tiny networks alone. For others, take the `paths` that `assign` finds.
    """
    return TrafficProblem(network, paths, noise)


def braess(noise: float = 0.0, *, shortcut: bool = True, demand: float = 6.0) -> TrafficProblem:
    """Braess's network. Six drivers each pay 83 without the shortcut, and 92 with it.

    The links 1→3 and 4→2 cost 10v, the links 1→4 and 3→2 cost 50 + v, and the shortcut 3→4 costs
    10 + v.
    """
    demand = _validate.positive("demand", demand)
    # A cost with no constant term needs a free-flow time so small that it rounds away.
    tiny = 2.0**-60
    rows = [(1, 3, tiny, 10), (1, 4, 50, 1), (3, 2, 50, 1), (3, 4, 10, 1), (4, 2, tiny, 10)]
    tail, head, fixed, slope = np.array(rows if shortcut else rows[:3] + rows[4:]).T
    network = Network(
        tail=tail, head=head, free_flow_time=fixed, capacity=1, b=slope / fixed, power=1,
        origins=1, destinations=2, demand=demand,
    )  # fmt: skip
    if not shortcut:
        return TrafficProblem(network, [(0, 2), (1, 3)], noise, [demand / 2] * 2)
    # By symmetry the outer paths carry equal flows, and all three cost the same where all are used.
    across = min(max((80 - 9 * demand) / 13, 0.0), demand)
    flows = [(demand - across) / 2] * 2 + [across]
    return TrafficProblem(network, [(0, 2), (1, 4), (0, 3, 4)], noise, flows)


def cost_noise(noise: float) -> float:
    if (noise := _validate.nonnegative("noise", noise)) > 1:
        raise ValueError(f"noise must be at most 1, or costs turn negative; got {noise:g}")
    return noise


def perturbed(costs: Array, noise: float, rng: np.random.Generator) -> Array:
    return costs * rng.uniform(1 - noise, 1 + noise, costs.shape) if noise else costs


def times(x: Array, matrix: Any) -> Array:
    """x·matrix for a sparse matrix and x of shape (..., rows)."""
    product: Array = (matrix.T @ x.reshape(-1, x.shape[-1]).T).T.reshape(*x.shape[:-1], -1)
    return product


def incidence(paths: Sequence[Path], links: int) -> Any:
    """The sparse matrix with a row for each path, and a 1 for each link on it."""
    from scipy import sparse  # slow to import

    ends = np.cumsum([0, *map(len, paths)])
    entries = np.ones(ends[-1]), np.concatenate(paths), ends
    return sparse.csr_array(entries, shape=(len(paths), links))


def _by_pair(network: Network, paths: Sequence[Sequence[int]]) -> list[list[Path]]:
    tail, head = network.tail.tolist(), network.head.tolist()
    pairs = zip(network.origins.tolist(), network.destinations.tolist(), strict=True)
    groups: dict[tuple[int, int], list[Path]] = {pair: [] for pair in pairs}
    for given in paths:
        path = tuple(_validate.count("a link's position", link, minimum=0) for link in given)
        if not path or max(path) >= len(tail) or any(head[a] != tail[b] for a, b in pairwise(path)):
            raise ValueError(f"{list(path)} is not a chain of the network's {len(tail)} links")
        if any(tail[link] < network.first_thru_node for link in path[1:]):
            raise ValueError(f"the path {list(path)} passes through a node below first_thru_node")
        if (pair := (tail[path[0]], head[path[-1]])) not in groups:
            raise ValueError(f"no demand goes from {pair[0]} to {pair[1]}, as {list(path)} does")
        groups[pair].append(path)
    for (origin, destination), group in groups.items():
        if not group:
            raise ValueError(f"no path leads from {origin} to {destination}, which have demand")
    return list(groups.values())


def _every_path(network: Network) -> list[Path]:
    wanted = set(zip(network.origins.tolist(), network.destinations.tolist(), strict=True))
    found = list(islice(_walks(network), MOST_PARTIAL_PATHS + 1))
    if len(found) > MOST_PARTIAL_PATHS:
        raise ValueError("the network has too many paths to list: pass assign(network).paths")
    return [path for nodes, path in found if (nodes[0], nodes[-1]) in wanted]


def _walks(network: Network) -> Iterator[tuple[Path, Path]]:
    """The nodes and links of each path from an origin that visits no node twice."""
    leaving = defaultdict(list)
    for link, (tail, head) in enumerate(np.c_[network.tail, network.head].tolist()):
        leaving[tail].append((link, head))
    stack: list[tuple[Path, Path]] = [((node,), ()) for node in set(network.origins.tolist())]
    while stack:
        nodes, path = stack.pop()
        yield nodes, path
        if not path or nodes[-1] >= network.first_thru_node:
            onward = (step for step in reversed(leaving[nodes[-1]]) if step[1] not in nodes)
            stack += [((*nodes, head), (*path, link)) for link, head in onward]

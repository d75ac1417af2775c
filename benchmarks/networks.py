"""Random road networks, of any size."""

import numpy as np

from sevi_edu import assign
from sevi_edu.problems import Network


def city(side, zones, *, load=1.0, mixed=False, seed=0):
    """A grid with faster arteries and missing streets. Zones join it by links that cost nothing.

    The demand is set so that, by the cheapest empty paths, the busiest tenth of the links carry
    `load` times twice their capacity. `mixed` gives the links powers from 1 to 8.
    """
    rng = np.random.default_rng(seed)
    node = zones + 1 + np.arange(side * side).reshape(side, side)
    artery = np.broadcast_to((np.arange(side) % 5 == 2)[:, None], (side, side - 1)).ravel()
    across = np.c_[node[:, :-1].ravel(), node[:, 1:].ravel()]
    down = np.c_[node.T[:, :-1].ravel(), node.T[:, 1:].ravel()]
    kept = artery | (rng.random(len(down)) < 0.9)
    streets, fast = np.r_[across, down[kept]], np.r_[artery, artery[kept]]
    streets, fast = np.r_[streets, streets[:, ::-1]], np.r_[fast, fast]
    gates = np.c_[np.tile(np.arange(1, zones + 1), 2), rng.choice(node.ravel(), 2 * zones)]
    gates[zones:, 1] = np.where(gates[:zones, 1] < node.max(), gates[:zones, 1] + 1, node.max())
    links, count, connectors = np.r_[streets, gates, gates[:, ::-1]], len(streets), 4 * zones
    origins, destinations = np.indices((zones, zones)).reshape(2, -1) + 1
    size = rng.lognormal(0, 0.7, zones + 1)
    demand = size[origins] * size[destinations] * rng.lognormal(0, 1, zones * zones)
    capacity = np.where(fast, 3.0, 1.0) * rng.uniform(0.7, 1.3, count)
    free = np.zeros(connectors)
    fields = {
        "tail": links[:, 0],
        "head": links[:, 1],
        "free_flow_time": np.r_[np.where(fast, 0.6, 1.0) * rng.uniform(0.5, 1.5, count), free],
        "capacity": np.r_[capacity, free],
        "power": np.r_[rng.uniform(1, 8, count) if mixed else np.full(count, 4.0), free],
        "origins": origins,
        "destinations": destinations,
        "first_thru_node": zones + 1,
    }
    empty = assign(Network(**fields, b=0.0, demand=demand)).flows[:count]
    demand *= 2 * load / np.quantile((empty / capacity)[empty > 0], 0.9)
    return Network(**fields, b=np.r_[np.full(count, 0.15), free], demand=demand)

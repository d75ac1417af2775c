"""Road networks and their demand in the format of Transportation Networks for Research."""

import numpy as np

from sevi_edu.formats import limits
from sevi_edu.formats.source import Source
from sevi_edu.formats.tntp.links import read_links
from sevi_edu.formats.tntp.metadata import Metadata
from sevi_edu.formats.tntp.trips import read_trips
from sevi_edu.problems import Network


def read_network(
    roads: Source, demand: Source, toll_weight: float | None, distance_weight: float | None
) -> Network:
    network, trips = Metadata(roads), Metadata(demand)
    network.count("NUMBER OF NODES", limits.NODES)
    zones = [header.count("NUMBER OF ZONES", limits.NODES) for header in (network, trips)]
    first_thru_node = network.count("FIRST THRU NODE", limits.NODE_NUMBER) or 0

    def weight(given: float | None, tag: str) -> float:
        choices = [given] if given is not None else [trips.amount(tag), network.amount(tag), 0.0]
        return next(choice for choice in choices if choice is not None)

    weights = {
        "toll": weight(toll_weight, "TOLL FACTOR"),
        "length": weight(distance_weight, "DISTANCE FACTOR"),
    }
    links = read_links(network, weights)
    origins, destinations, amounts = read_trips(trips, np.union1d(links["tail"], links["head"]))
    if None not in zones and zones[0] != zones[1]:
        demand.warn(
            trips.line("NUMBER OF ZONES"),
            f"this file has {zones[1]:,} zones but the network has {zones[0]:,}; check that they"
            " belong together",
        )
    return Network(
        tail=links["tail"],
        head=links["head"],
        free_flow_time=links["free-flow time"],
        capacity=links["capacity"],
        b=links["B"],
        power=links["power"],
        toll=links["fixed cost"],
        origins=origins,
        destinations=destinations,
        demand=amounts,
        first_thru_node=first_thru_node,
    )

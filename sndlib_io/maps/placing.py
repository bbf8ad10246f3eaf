"""Where a network's nodes and links lie, for the writers of maps."""

from __future__ import annotations

from collections.abc import Mapping

from sndlib_io.errors import InputError
from sndlib_io.model.courses import Place
from sndlib_io.model.network import Link, Network
from sndlib_io.wording import listed


def node_places(network: Network, file: str) -> dict[str, Place]:
    """By id, with longitudes from -180 to 180. Refuses a network that cannot be put on a map."""
    places = {
        node.id: within_a_turn((float(node.x), float(node.y)))
        for node in network.nodes
        if network.coordinates == "geographic"
        and node.x is not None
        and node.y is not None
        and abs(node.x) <= 360
        and abs(node.y) <= 90
    }
    if bare := [node.name for node in network.nodes if node.id not in places]:
        lack = f"they are missing at {listed(bare)}" if places else "this network has none"
        cause = f"a map needs the longitude and latitude of every node, and {lack}"
        raise InputError(cause, "Give them with --nodes, or write .graphml.", file)
    return places


def within_a_turn(place: Place) -> Place:
    """With a longitude from -180 to 180."""
    x, y = place
    return place if abs(x) <= 180 else (round(x - 360 * round(x / 360), 12), y)


def line_of(link: Link, places: Mapping[str, Place]) -> list[Place]:
    """Its course, or else its two ends."""
    return [(float(x), float(y)) for x, y in link.course] or [
        places[link.source],
        places[link.target],
    ]

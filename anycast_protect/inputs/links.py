"""Costs, lengths and shared-risk groups of links."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from anycast_protect.inputs.attributes import amount, lookup
from anycast_protect.inputs.checks import split_list
from anycast_protect.inputs.options import File, ProblemOptions
from anycast_protect.model.spec import LinkSpec
from sndlib_io import InputError, Link, Network, read_link_groups
from sndlib_io.model.globe import great_circle_km
from sndlib_io.model.names import suggestion

MAX_COST = 1e15
LENGTH_ATTRIBUTES = ("km", "length_km", "length", "dist", "distance")
SNDLIB_COSTS = ("routing_cost", "setup_cost", "preinstalled_cost")


def link_specs(
    network: Network, options: ProblemOptions, notices: list[str]
) -> tuple[LinkSpec, ...]:
    needs_km = options.cost == "km" or options.max_km is not None
    lengths = _kilometres(network, notices) if needs_km else {}
    if options.cost == "km":
        costs = lengths
    elif options.cost == "hops":
        costs = {link.id: 1 for link in network.links}
    else:
        costs = {link.id: _cost(network, link, options.cost) for link in network.links}
    for link, cost in costs.items():
        if cost > MAX_COST or 0 < cost < 1 / MAX_COST:
            remedy = f"Rescale the costs to lie between {1 / MAX_COST:g} and {MAX_COST:g}, or be 0."
            raise InputError(f"its cost is {cost:g}", remedy, network.file, f"link {link}")
    if costs and not any(costs.values()):
        cause = f"every link costs 0 under --cost {options.cost}"
        raise InputError(cause, "Choose another --cost.", network.file)
    return tuple(
        LinkSpec(link.id, link.source, link.target, costs[link.id], lengths.get(link.id))
        for link in network.links
    )


def _cost(network: Network, link: Link, name: str) -> float:
    value = lookup(link.attributes, name)
    if value is None and name in SNDLIB_COSTS:
        value = getattr(link, name)
    if value is None:
        choices = ["hops", "km", *link.attributes, *SNDLIB_COSTS]
        remedy = f"{suggestion(name, choices)} --cost takes {', '.join(choices)}.".strip()
        raise InputError(f"no attribute {name!r}", remedy, network.file, f"link {link.id}")
    return amount(value, f"the cost attribute {name!r}", network.file, f"link {link.id}")


def _kilometres(network: Network, notices: list[str]) -> dict[str, float]:
    nodes = {node.id: node for node in network.nodes}
    from_osmnx = "osmnx" in str(network.attributes.get("created_with", "")).lower()
    lengths, origins = {}, {}
    for link in network.links:
        place = f"link {link.id}"
        ends = nodes[link.source], nodes[link.target]
        name = next((n for n in LENGTH_ATTRIBUTES if lookup(link.attributes, n) is not None), None)
        if name is not None:
            km = amount(lookup(link.attributes, name), f"the length {name!r}", network.file, place)
            in_metres = name == "length" and (from_osmnx or "osmid" in link.attributes)
            lengths[link.id] = km / 1000 if in_metres else km
            origins[f"the attribute {name!r}" + (" (OSMnx metres)" if in_metres else "")] = True
        elif network.coordinates == "geographic" and all(end.x is not None for end in ends):
            lengths[link.id] = round(great_circle_km(*ends), 3)
            origins["great-circle distances"] = True
        else:
            bare = next((f"node {end.id} ({end.name})" for end in ends if end.x is None), None)
            why = f"{bare} has no coordinates" if bare else "the coordinates are pixels"
            raise InputError(
                f"its length in km is not known: it has no length attribute, and {why}",
                "Give links a 'length' in km, or nodes a 'Latitude' and 'Longitude'.",
                network.file,
                place,
            )
    notices.append(f"Kilometres come from {' and '.join(origins)}.")
    return lengths


def risk_groups(
    network: Network, given: File | Mapping[str, Iterable[str]] | None, notices: list[str]
) -> dict[str, tuple[str, ...]]:
    """The groups in the link attribute `srlg`, together with those given."""
    groups: dict[str, list[str]] = defaultdict(list)
    for link in network.links:
        value = lookup(link.attributes, "srlg")
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if not isinstance(value, list | tuple | set):
            value = [] if value is None else re.split("[,;]", str(value))
        for name in sorted(filter(None, (str(item).strip() for item in value))):
            groups[name].append(link.id)
    if groups:
        notices.append(f"The link attribute 'srlg' adds {len(groups)} shared-risk group(s).")
    for name, members in given_groups(network, given, notices).items():
        groups[name].extend(members)
    return {name: tuple(dict.fromkeys(members)) for name, members in groups.items()}


def given_groups(
    network: Network, given: File | Mapping[str, Iterable[str]] | None, notices: list[str]
) -> dict[str, tuple[str, ...]]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        return read_link_groups(given, network, notices)
    known = {link.id for link in network.links}
    groups = {str(name): tuple(map(str, split_list(links))) for name, links in given.items()}
    for name, members in groups.items():
        for member in members:
            if member not in known:
                remedy = suggestion(member, sorted(known)) or "Use the ids of the network's links."
                raise InputError(f"no link is called {member!r}", remedy, place=f"group {name}")
    return groups

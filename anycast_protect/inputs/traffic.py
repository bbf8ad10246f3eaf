"""Whole units of demand, from a file, a table, node attributes or a random draw."""

from __future__ import annotations

import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from anycast_protect.inputs.attributes import amount, lookup
from anycast_protect.inputs.options import ProblemOptions, paths_in
from anycast_protect.inputs.size import check_size
from anycast_protect.model.spec import DemandSpec, is_anycast
from sndlib_io import Demand, InputError, Network, Node
from sndlib_io.demands import read_traffic

MAX_UNITS = 10**13
"""Above this, sums of capacities would no longer be exact in double precision."""

_DRAWN_ONE_BY_ONE = 1_000_000


def demand_units(
    network: Network,
    options: ProblemOptions,
    scheme: str,
    servers: Sequence[str],
    seed: int,
    find: Callable[[Any], str],
    notices: list[str],
) -> tuple[tuple[DemandSpec, ...], str]:
    """The demands to plan for, in the order of the network's nodes; and where a table has them."""
    origin = ""
    if options.requests is not None:
        capacities = options.modules, options.installed, options.link_capacity, options.links
        if options.unit != 1 and all(option is None for option in capacities):
            raise InputError("--unit has no effect on --requests", "Leave one of them out.")
        demands = _draw(network, options.requests, scheme, servers, seed)
        notices += _doubtful_sources(network, demands)
        if options.unit != 1:
            notices.append(f"Each request is one unit of {options.unit:g}.")
    elif isinstance(options.demands, Mapping):
        demands = _from_mapping(options.demands, find)
    elif options.demands is not None:
        read = [read_traffic(path, network, notices) for path in paths_in(options.demands)]
        demands = [demand for own, _ in read for demand in own]
        origin = "; ".join(origin for _, origin in read)
    else:
        if error := network.unread.get("demands"):
            raise error
        demands = own_demands(network, anycast=is_anycast(scheme))
        origin = network.demands_from if demands is network.demands else ""
        if demands != own_demands(network, anycast=not is_anycast(scheme)):
            kinds = ("the node attribute 'demand'", "the network's pair demands")
            used, unused = kinds if is_anycast(scheme) else reversed(kinds)
            notices.append(f"Under {scheme} the traffic is {used}, and not {unused}.")
        if not demands:
            remedy = (
                "Give --requests N, --demands FILE or FILE#SHEET, or a node attribute 'demand'."
            )
            raise InputError("the network has no demands", remedy, network.file)

    file = network.file if options.demands is None else None
    if options.demands and not isinstance(options.demands, Mapping):
        file = ", ".join(map(str, paths_in(options.demands)))
    if options.demand_hop_limits and is_anycast(scheme):
        cause = f"{scheme} pools each node's demands, so their own hop limits cannot apply"
        raise InputError(cause, "Use --max-hops, or --scheme csp or spr.")
    if options.demand_hop_limits and all(demand.max_hops is None for demand in demands):
        notices.append("No demand has a hop limit, so --demand-hop-limits changes nothing.")

    volumes = _per_node(demands) if is_anycast(scheme) else _per_pair(demands, file)
    if is_anycast(scheme) and any(demand.target is not None for demand in demands):
        notices.append(_pooling_notice(demands, None if options.chooses_sites else servers))
    unit = Decimal(str(options.unit if options.requests is None else 1))
    growth = Decimal(str(options.growth))
    volumes = [(source, target, hops, volume * growth) for source, target, hops, volume in volumes]
    units: Counter[tuple[str, str | None, int | None]] = Counter()
    for source, target, hops, volume in volumes:
        units[source, target, hops if options.demand_hop_limits else None] += math.ceil(
            volume / unit
        )
    if units.total() > MAX_UNITS:
        cause = f"the demands add up to more than {MAX_UNITS:.0e} units"
        raise InputError(cause, "Give a larger --unit.", file)
    if not units.total():
        remedy = "Give some traffic with --demands or --requests."
        raise InputError("no demand has any volume", remedy, file)

    asked, planned = sum(volume for *_, volume in volumes), units.total() * unit
    formula = "volume" + (f" times {options.growth:g}" if growth != 1 else "")
    formula += f" divided by {options.unit:g}" if unit != 1 else ""
    if planned != asked:
        notices.append(
            f"Units are {formula}, rounded up for each demand: a volume "
            f"of {_figure(asked)} became {_figure(planned)} ({planned / asked - 1:+.1%}), in "
            f"{units.total():,} units."
        )
    elif unit != 1 or growth != 1:
        notices.append(f"Units are {formula}. No rounding was needed.")

    order: dict[str | None, int] = {node.id: i for i, node in enumerate(network.nodes)}
    keys = sorted(+units, key=lambda key: (order[key[0]], order.get(key[1], -1), key[2] or 0))
    return tuple(DemandSpec(s, t, units[s, t, hops], hops) for s, t, hops in keys), origin


def own_demands(network: Network, *, anycast: bool) -> list[Demand]:
    """The network's traffic. Where it has both kinds, the one that suits the scheme."""
    at_nodes = []
    for node in network.nodes:
        if (value := lookup(node.attributes, "demand")) is not None:
            volume = amount(value, "the attribute 'demand'", network.file, f"node {node.id}")
            if volume:
                at_nodes.append(Demand(node.id, node.id, None, volume))
    return (at_nodes or network.demands) if anycast else (network.demands or at_nodes)


def _from_mapping(table: Mapping[Any, float], find: Callable[[Any], str]) -> list[Demand]:
    demands = []
    for key, value in table.items():
        try:
            source, target = find(key), None
        except InputError:  # a tuple may be a networkx node; only otherwise is it a pair
            if not (isinstance(key, tuple) and len(key) == 2):
                raise
            source, target = find(key[0]), find(key[1])
        demands.append(Demand(str(key), source, target, amount(value, f"the demand of {key!r}")))
    return demands


def _draw(
    network: Network, count: int, scheme: str, servers: Sequence[str], seed: int
) -> list[Demand]:
    """Sources are uniform over the nodes without a server, as in the paper."""
    nodes = [node.id for node in network.nodes]
    serving = set(servers)
    sources = [node for node in nodes if node not in serving]
    targets: Sequence[str | None] = [node for node in nodes if node in serving] or nodes
    if is_anycast(scheme):
        targets = [None]
    if not sources or len(nodes) < 2:
        cause = "requests are drawn at nodes without a server, and there are none to draw from"
        raise InputError(cause, "Name fewer servers, or give --demands.", network.file)
    if count > MAX_UNITS:
        raise InputError(f"--requests {count} is too many", f"The limit is {MAX_UNITS:.0e}.")

    drawn: Counter[tuple[str, str | None]] = Counter()
    choices = len(sources) * len(targets)
    check_size(network.file, demands=round(-choices * math.expm1(-count / choices)))  # as expected
    if count <= _DRAWN_ONE_BY_ONE or choices > 20 * count:
        rng = random.Random(seed)
        for source in rng.choices(sources, k=count):
            while (target := rng.choice(targets)) == source:
                pass
            drawn[source, target] += 1
    else:
        import numpy as np

        pairs = [(s, t) for s in sources for t in targets if s != t]
        counts = np.random.default_rng(seed).multinomial(count, [1 / len(pairs)] * len(pairs))
        drawn.update(dict(zip(pairs, counts.tolist(), strict=True)))
    return [Demand(source, source, target, n) for (source, target), n in drawn.items()]


def _doubtful_sources(network: Network, drawn: Sequence[Demand]) -> list[str]:
    """A notice about requests at the Topology Zoo's junctions and external nodes."""

    def says(node: Node, name: str, *values: str) -> bool:
        return str(lookup(node.attributes, name)).lower() in values

    doubtful = {
        node.id
        for node in network.nodes
        if says(node, "hyperedge", "1", "1.0", "true")
        or says(node, "Internal", "0", "0.0", "false")
    }
    hit = [demand for demand in drawn if {demand.source, demand.target} & doubtful]
    if not hit:
        return []
    nodes = doubtful & {end for demand in hit for end in (demand.source, demand.target)}
    return [
        f"{sum(demand.value for demand in hit):,} of the random requests were drawn at "
        f"{len(nodes):,} junction(s) or external node(s), which may have no traffic of their own. "
        "Give --demands to avoid that."
    ]


_Volume = tuple[str, str | None, int | None, Decimal]


def _exact_volume(demand: Demand) -> Decimal:
    """In decimal, so that 1.1 divided by a unit of 0.1 is 11 units and not 12."""
    return Decimal(str(demand.value)) * demand.routing_unit


def _figure(volume: Decimal | int) -> str:
    return f"{float(volume):,.12g}"


def _pooling_notice(demands: Sequence[Demand], servers: Sequence[str] | None) -> str:
    """`servers` is None where they are yet to be chosen."""
    notice = (
        "Pair demands became anycast demands: a node's volume is half of all traffic that starts "
        "or ends there."
    )
    if servers is None:
        return f"{notice} What thus falls on a chosen site is local, and needs no link."
    pooled = _per_node([demand for demand in demands if demand.target is not None])
    total = sum(volume for *_, volume in pooled)
    if local := sum(volume for node, *_, volume in pooled if node in servers):
        notice += (
            f" Of {_figure(total)}, {_figure(local)} ({local / total:.1%}) thus falls on servers, "
            "where it is local and needs no link. --scheme csp or spr keeps the pairs."
        )
    return notice


def _per_node(demands: Sequence[Demand]) -> list[_Volume]:
    volumes: dict[str, Decimal] = defaultdict(Decimal)
    for demand in demands:
        ends = [demand.source] if demand.target is None else [demand.source, demand.target]
        for node in ends:
            volumes[node] += _exact_volume(demand) / len(ends)
    return [(node, None, None, volume) for node, volume in volumes.items()]


def _per_pair(demands: Sequence[Demand], file: str | None) -> list[_Volume]:
    for demand in demands:
        if demand.target is None:
            raise InputError(
                f"the demand from {demand.source} has no target, which csp and spr need",
                "Name the data centres with --servers A,B and use the scheme spr-a (then the "
                "default) or csp-a; or give a 'target' column.",
                file,
            )
    return [(d.source, d.target, d.max_hops, _exact_volume(d)) for d in demands]

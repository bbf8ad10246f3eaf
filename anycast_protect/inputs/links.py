"""What a unit costs on each link."""

from __future__ import annotations

from anycast_protect.inputs.attributes import amount, lookup
from anycast_protect.inputs.lengths import kilometres, with_known_lengths
from anycast_protect.inputs.options import ProblemOptions
from anycast_protect.model.spec import LinkSpec
from sndlib_io import InputError, Link, Network
from sndlib_io.model.names import suggestion

MAX_COST = 1e15
SNDLIB_COSTS = ("routing_cost", "setup_cost", "preinstalled_cost")


def link_specs(
    network: Network, options: ProblemOptions, limits_km: bool, notices: list[str]
) -> tuple[LinkSpec, ...]:
    estimate, needs_km = options.estimate_km, limits_km or options.cost == "km"
    lengths, estimated = kilometres(network, estimate, notices) if needs_km else ({}, ())
    if estimate and not needs_km:
        notices.append(
            "Without --cost km or a km limit, --estimate-km has no effect on the plan, only on the "
            "lengths that it reports."
        )
    if options.cost == "km":
        costs = lengths
    elif options.cost == "hops":
        costs = {link.id: 1 for link in network.links}
    else:
        costs = {link.id: _cost(network, link, str(options.cost)) for link in network.links}
    for link, cost in costs.items():
        check_cost(cost, "its cost", network.file, f"link {link}")
    if costs and not any(costs.values()):
        cause = f"every link costs 0 under --cost {options.cost}"
        raise InputError(cause, "Choose another --cost.", network.file)
    links = (
        LinkSpec(
            link.id,
            link.source,
            link.target,
            costs[link.id],
            lengths.get(link.id),
            link.id in estimated,
        )
        for link in network.links
    )
    return with_known_lengths(links, network, estimate)


def check_cost(cost: float, what: str, file: str | None = None, place: str | None = None) -> None:
    if cost > MAX_COST or 0 < cost < 1 / MAX_COST:
        remedy = f"Rescale the costs to lie between {1 / MAX_COST:g} and {MAX_COST:g}, or be 0."
        raise InputError(f"{what} is {cost:g}", remedy, file, place)


def _cost(network: Network, link: Link, name: str) -> float:
    value = lookup(link.attributes, name)
    if value is None and name in SNDLIB_COSTS:
        value = getattr(link, name)
    if value is None:
        choices = ["hops", "km", *link.attributes, *SNDLIB_COSTS]
        remedy = f"{suggestion(name, choices)} --cost takes {', '.join(choices)}.".strip()
        raise InputError(f"no attribute {name!r}", remedy, network.file, f"link {link.id}")
    return amount(value, f"the cost attribute {name!r}", network.file, f"link {link.id}")

"""From volumes to whole units of demand."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import product

from anycast_protect.inputs.options import ProblemOptions
from anycast_protect.inputs.size import MAX_UNITS
from anycast_protect.inputs.volumes import Volumes
from anycast_protect.model.combinations import check_features
from anycast_protect.model.spec import DemandSpec, Spec, is_anycast
from sndlib_io import Demand, InputError
from sndlib_io.model.numbers import without_noise
from sndlib_io.wording import doubt, in_full, reading

_MOST_ROUNDING = Decimal("0.1")
"""What rounding may add to the traffic without a Check. Less would doubt most ordinary runs."""


def demand_units(
    given: Volumes, options: ProblemOptions, spec: Spec, notices: list[str]
) -> tuple[DemandSpec, ...]:
    """By period and service, and then in the order of the nodes. `spec` has the rest."""
    has_targets = not all(is_anycast(own.scheme) for own in spec.designs)
    check_features({"--demand-hop-limits": options.demand_hop_limits, "csp or spr": has_targets})
    if options.demand_hop_limits and all(demand.max_hops is None for demand in given.demands):
        notices.append("No demand has a hop limit, so --demand-hop-limits changes nothing.")
    groups: dict[tuple[str | None, str | None], list[Demand]] = defaultdict(list)
    for demand in given.demands:
        groups[demand.period, demand.service].append(demand)
    if len(spec.designs) == 1 and is_anycast(spec.scheme) and any(d.target for d in given.demands):
        servers = None if options.chooses_sites else spec.server_nodes
        notices.append(_pooling_notice(given.demands, servers))

    unit = Decimal(str(options.unit if options.requests is None else 1))
    growth, asked = Decimal(str(options.growth)), Decimal(0)
    order: dict[str | None, int] = {node: i for i, node in enumerate(spec.nodes)}
    demands: list[DemandSpec] = []
    for period, service in product(spec.period_names, spec.service_names):
        own, units = groups[period, service], Counter[tuple[str, str | None, int | None]]()
        is_pooled = is_anycast(spec.of_service(service).scheme)
        for source, target, hops, volume in (
            _per_node(own) if is_pooled else _per_pair(own, given.file)
        ):
            asked += volume * growth
            key = source, target, hops if options.demand_hop_limits else None
            units[key] += math.ceil(volume * growth / unit)
        for s, t, hops in sorted(
            +units, key=lambda k: (order[k[0]], order.get(k[1], -1), k[2] or 0)
        ):
            demands.append(
                DemandSpec(s, t, units[s, t, hops], hops, service=service, period=period)
            )

    total = sum(demand.units for demand in demands)
    if total * spec.widest > MAX_UNITS:
        cause = f"the demands add up to more than {MAX_UNITS:.0e} units"
        raise InputError(cause, "Give a larger --unit.", given.file)
    if not total:
        remedy = "Give some traffic with --demands or --requests."
        raise InputError("no demand has any volume", remedy, given.file)
    busy = {demand.service for demand in demands}
    if idle := [service.name for service in spec.services if service.name not in busy]:
        notices.append(f"These services have no traffic: {in_full(idle)}.")
    formula = "Units are volume" + (f" times {options.growth:g}" if growth != 1 else "")
    formula += f" divided by {options.unit:g}" if unit != 1 else ""
    if (planned := total * unit) != asked:
        account = (
            f"{formula}, rounded up for each demand: a volume "
            f"of {_figure(asked)} became {_figure(planned)} ({planned / asked - 1:+.1%}), in "
            f"{total:,} units{' over all periods' * (len(spec.periods) > 1)}."
        )
        if planned > asked * (1 + _MOST_ROUNDING):
            notices.append(doubt("the unit", f"{account} A smaller --unit adds less."))
        else:
            notices.append(reading("volumes", account))
    elif unit != 1 or growth != 1:
        notices.append(reading("volumes", f"{formula}. No rounding was needed."))
    return tuple(demands)


_Volume = tuple[str, str | None, int | None, Decimal]


def _exact_volume(demand: Demand) -> Decimal:
    """In decimal, so that 1.1 divided by a unit of 0.1 is 11 units and not 12."""
    return Decimal(str(without_noise(demand.value))) * demand.routing_unit


def _figure(volume: Decimal | int) -> str:
    return f"{float(volume):,.12g}"


def _pooling_notice(demands: Sequence[Demand], servers: Collection[str] | None) -> str:
    """`servers` is None where they are yet to be chosen."""
    notice = (
        "Pair demands became anycast demands: a node's volume is half of all traffic that starts "
        "or ends there."
    )
    if servers is None:
        return f"{notice} Traffic that starts at a chosen site needs no link."
    pooled = _per_node([demand for demand in demands if demand.target is not None])
    total = sum(volume for *_, volume in pooled)
    if local := sum(volume for node, *_, volume in pooled if node in servers):
        notice += (
            f" Of {_figure(total)}, {_figure(local)} ({local / total:.1%}) starts at servers, "
            "and needs no link. --scheme csp or spr keeps the pairs."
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

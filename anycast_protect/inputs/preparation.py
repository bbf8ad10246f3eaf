"""From what the user gave to a `Spec`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from anycast_protect.inputs.checks import check_number, failure_kinds
from anycast_protect.inputs.links import MAX_COST, link_specs, unused_capacity
from anycast_protect.inputs.networks import display_names, load_network
from anycast_protect.inputs.options import ProblemOptions
from anycast_protect.inputs.risks import risk_groups
from anycast_protect.inputs.servers import named_servers, node_finder, per_server
from anycast_protect.inputs.traffic import demand_units
from anycast_protect.model.spec import ServerSpec, Spec
from anycast_protect.plan_files import annotation
from sndlib_io import InputError, Network


def prepare(source: Any, options: ProblemOptions, seed: int) -> tuple[Network, Spec]:
    """The network, with this run's notices, and what to plan on it.

    With `options.sites`, the spec's servers are the candidates.
    """
    loaded = load_network(source, twins=options.twins)
    network = annotation.without_plan(replace(loaded, notices=list(loaded.notices)))
    notices = network.notices
    if not network.links and network.demands:
        remedy = "Give the network itself, and this file with --demands."
        raise InputError("this is a demand matrix: it has no links", remedy, network.file)
    find = node_finder(network, notices)
    servers = named_servers(network, options.servers, notices)
    candidates = servers
    if options.sites is not None and options.servers is None:
        candidates = [node.id for node in network.nodes]
    scheme = options.scheme or ("spr-a" if candidates else "csp")
    if scheme != "csp" and not candidates:
        remedy = "Name them with --servers or a node attribute 'server', or use --sites K."
        raise InputError(f"{scheme} needs servers, and none are known", remedy, network.file)

    limits = per_server("--server-capacity", options.server_capacity, candidates, find)
    for limit in limits.values():
        check_number("--server-capacity", limit, whole=True)
    costs = per_server("--server-cost", options.server_cost, candidates, find)
    if max(costs.values(), default=0) > MAX_COST:
        raise InputError("--server-cost is too large", f"The limit is {MAX_COST:g}.")
    spec = Spec(
        nodes=display_names(network),
        links=link_specs(network, options, notices),
        servers=tuple(
            ServerSpec(node, int(limits[node]) if node in limits else None, costs.get(node, 0))
            for node in candidates
        ),
        demands=demand_units(network, options, scheme, servers, seed, find, notices),
        scheme=scheme,
        failures=failure_kinds(options.failures),
        groups=risk_groups(network, options.srlg, notices),
        capacity=options.capacity,
        protection=options.protection,
        cost_metric=options.cost,
        max_hops=None if options.max_hops is None else int(options.max_hops),
        max_km=None if options.max_km is None else float(options.max_km),
        allow_unprotected=bool(options.allow_unprotected),
    )
    if scheme == "csp" and options.servers is not None:
        notices.append("Under csp every path ends at the demand's target, server or not.")
    if spec.protection == "none":
        notices.append("With --protection none the plan survives no failure.")
    notices += unused_capacity(network)
    notices[:] = dict.fromkeys(notices)
    return network, spec

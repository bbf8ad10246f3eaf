"""From what the user gave to a `Spec`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from anycast_protect.inputs.checks import check_number, failure_kinds
from anycast_protect.inputs.links import MAX_COST, link_specs, risk_groups
from anycast_protect.inputs.networks import display_names, load_network
from anycast_protect.inputs.options import Scenario
from anycast_protect.inputs.servers import named_servers, node_finder, per_server
from anycast_protect.inputs.traffic import demand_units
from anycast_protect.model.spec import ServerSpec, Spec
from anycast_protect.plan_files import annotation
from sndlib_io import InputError, Network


def prepare(source: Any, scenario: Scenario, seed: int) -> tuple[Network, Spec]:
    """The network, with this run's notices, and what to plan on it.

    With `scenario.sites`, the spec's servers are the candidates.
    """
    loaded = load_network(source, twins=scenario.twins)
    network = annotation.without_plan(replace(loaded, notices=list(loaded.notices)))
    notices = network.notices
    find = node_finder(network)
    servers = named_servers(network, scenario.servers)
    candidates = servers
    if scenario.sites is not None and scenario.servers is None:
        candidates = [node.id for node in network.nodes]
    scheme = scenario.scheme or ("spr-a" if candidates else "csp")
    if scheme != "csp" and not candidates:
        remedy = "Name them with --servers or a node attribute 'server', or use --sites K."
        raise InputError(f"{scheme} needs servers, and none are known", remedy, network.file)

    limits = per_server("--server-capacity", scenario.server_capacity, candidates, find)
    for limit in limits.values():
        check_number("--server-capacity", limit, whole=True)
    costs = per_server("--server-cost", scenario.server_cost, candidates, find)
    if max(costs.values(), default=0) > MAX_COST:
        raise InputError("--server-cost is too large", f"The limit is {MAX_COST:g}.")
    spec = Spec(
        nodes=display_names(network),
        links=link_specs(network, scenario, notices),
        servers=tuple(
            ServerSpec(node, int(limits[node]) if node in limits else None, costs.get(node, 0))
            for node in candidates
        ),
        demands=demand_units(network, scenario, scheme, servers, seed, find, notices),
        scheme=scheme,
        failures=failure_kinds(scenario.failures),
        groups=risk_groups(network, scenario.srlg, notices),
        capacity=scenario.capacity,
        protection=scenario.protection,
        cost_metric=scenario.cost,
        max_hops=None if scenario.max_hops is None else int(scenario.max_hops),
        max_km=None if scenario.max_km is None else float(scenario.max_km),
        allow_unprotected=bool(scenario.allow_unprotected),
    )
    if scheme == "csp" and scenario.servers is not None:
        notices.append("Under csp every path ends at the demand's target, server or not.")
    if spec.protection == "none":
        notices.append("With --protection none the plan survives no failure.")
    return network, spec

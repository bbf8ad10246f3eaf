"""From what the user gave to a `Spec`."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from anycast_protect import annotation
from anycast_protect.attributes import amount, flag, lookup
from anycast_protect.link_data import MAX_COST, link_specs, risk_groups
from anycast_protect.scenario import PerServer, Scenario, check_number, failure_kinds, split_list
from anycast_protect.spec import ServerSpec, Spec
from anycast_protect.traffic import demand_units
from sndlib_io import InputError, Network, from_igraph, from_networkx, read_network
from sndlib_io.names import NodeFinder, suggestion


def bundled(extension: str) -> dict[str, Path]:
    """The bundled networks (.graphml) or studies (.toml), by name."""
    package = Path(__file__).parent
    folder = package / "instances"
    if not folder.is_dir():  # in a checkout they are beside the package
        folder = package.parent / "instances"
    files = sorted(folder.glob(f"*{extension}"))
    return {path.stem: path for path in files}


def load_network(source: Any, *, twins: Any = "auto") -> Network:
    """A network from a path, a bundled name, `topohub:...`, `-`, or a networkx or igraph graph."""
    if isinstance(source, Network):
        return source
    if isinstance(source, str) and not os.path.isfile(source):
        known = bundled(".graphml")
        if source in known:
            return replace(read_network(known[source], twins=twins), file=source)
        if source != "-" and not os.path.exists(source) and not set(source) & set("./\\:"):
            remedy = f"{suggestion(source, list(known))} Bundled: {', '.join(known)}."
            raise InputError("no such file or bundled network", remedy.strip(), source)
    if isinstance(source, str | os.PathLike):
        network = read_network(source, twins=twins)
        return replace(network, name=network.name or Path(source).stem)
    libraries = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    if "networkx" in libraries:
        return from_networkx(source, twins=twins)
    if "igraph" in libraries:
        return from_igraph(source, twins=twins)
    raise InputError(
        f"a {type(source).__name__} is not a network",
        "Give a path, a bundled name, a sndlib_io.Network, or a networkx or igraph graph.",
    )


def prepare(source: Any, scenario: Scenario, seed: int) -> tuple[Network, Spec]:
    """The network, with this run's notices, and what to plan on it.

    With `scenario.sites`, the spec's servers are the candidates.
    """
    loaded = load_network(source, twins=scenario.twins)
    network = annotation.without_plan(replace(loaded, notices=list(loaded.notices)))
    notices = network.notices
    find = _finder(network)
    servers = named_servers(network, scenario.servers)
    candidates = servers
    if scenario.sites is not None and scenario.servers is None:
        candidates = [node.id for node in network.nodes]
    scheme = scenario.scheme or ("spr-a" if candidates else "csp")
    if scheme != "csp" and not candidates:
        remedy = "Name them with --servers or a node attribute 'server', or use --sites K."
        raise InputError(f"{scheme} needs servers, and none are known", remedy, network.file)

    limits = _per_server("--server-capacity", scenario.server_capacity, candidates, find)
    for limit in limits.values():
        check_number("--server-capacity", limit, whole=True)
    costs = _per_server("--server-cost", scenario.server_cost, candidates, find)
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


def display_names(network: Network) -> dict[str, str]:
    """Labels, followed by the id where a label is repeated."""
    seen = Counter(node.name for node in network.nodes)
    return {n.id: n.name if seen[n.name] == 1 else f"{n.name} [{n.id}]" for n in network.nodes}


def named_servers(network: Network, given: Any = None) -> list[str]:
    """The ids of the servers given, else of the nodes whose attribute `server` is true."""
    if given is None:
        what = "the attribute 'server'"
        return [
            node.id
            for node in network.nodes
            if flag(lookup(node.attributes, "server"), what, network.file, f"node {node.id}")
        ]
    find = _finder(network, "--servers")
    chosen = {find(name) for name in split_list(given, [node.name for node in network.nodes])}
    if not chosen:
        raise InputError("--servers is empty", "Name at least one node.")
    return [node.id for node in network.nodes if node.id in chosen]


def _finder(network: Network, place: str | None = None) -> Callable[[Any], str]:
    finder = NodeFinder(network)
    by_key = {node.key: node.id for node in network.nodes if node.key is not None}

    def find(name: Any) -> str:
        if not isinstance(name, str) and name in by_key:
            return by_key[name]
        return finder.find(str(name), file=network.file, place=place)

    return find


def _per_server(
    option: str, value: PerServer | None, servers: Sequence[str], find: Callable[[Any], str]
) -> dict[str, float]:
    """One number for all servers, or `A=1,B=2`, where a bare number covers those not named."""
    if value is None:
        return {}
    if not servers:
        raise InputError(f"{option} needs servers", "Name them with --servers.")
    pairs: list[tuple[Any, Any]]
    if isinstance(value, Mapping):
        pairs = list(value.items())
    elif isinstance(value, str):
        items = [item.rpartition("=") for item in split_list(value)]
        pairs = [(name.strip() or None, number) for name, _, number in items]
    else:
        pairs = [(None, value)]
    defaults = [amount(number, option) for name, number in pairs if name is None]
    if len(defaults) > 1 or not pairs:
        remedy = "Give one number, or NAME=NUMBER for each server, as in London=120,Lyon=80."
        raise InputError(f"{option} cannot be {value!r}", remedy)
    result = dict.fromkeys(servers, defaults[0]) if defaults else {}
    for name, number in pairs:
        if name is not None:
            if find(name) not in servers:
                raise InputError(f"{option} names {name}, no server", "Add it to --servers.")
            result[find(name)] = amount(number, f"{option} for {name}")
    return result

"""The servers, and the figures given for each."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from anycast_protect.inputs.attributes import amount, flag, lookup
from anycast_protect.inputs.checks import split_list
from anycast_protect.inputs.options import PerServer
from sndlib_io import InputError, Network
from sndlib_io.model.names import NodeFinder


def named_servers(
    network: Network, given: Any = None, notices: list[str] | None = None
) -> list[str]:
    """The ids of the servers given, else of the nodes whose attribute `server` is true."""
    if given is None:
        what = "the attribute 'server'"
        return [
            node.id
            for node in network.nodes
            if flag(lookup(node.attributes, "server"), what, network.file, f"node {node.id}")
        ]
    find = node_finder(network, notices, "--servers")
    chosen = {find(name) for name in split_list(given, [node.name for node in network.nodes])}
    if not chosen:
        raise InputError("--servers is empty", "Name at least one node.")
    return [node.id for node in network.nodes if node.id in chosen]


def node_finder(
    network: Network, notices: list[str] | None, place: str | None = None
) -> Callable[[Any], str]:
    finder = NodeFinder(network, notices)
    by_key = {node.key: node.id for node in network.nodes if node.key is not None}

    def find(name: Any) -> str:
        if not isinstance(name, str) and isinstance(name, Hashable) and name in by_key:
            return by_key[name]
        return finder.find(str(name), file=network.file, place=place)

    return find


def per_server(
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

"""A network from wherever the user has it."""

from __future__ import annotations

import os
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeGuard

import sndlib_io
from anycast_protect.inputs.options import Files, paths_in
from sndlib_io import InputError, Network, read_network
from sndlib_io.files.source import split_sheet
from sndlib_io.model.account import check_roles, restate
from sndlib_io.model.names import suggestion
from sndlib_io.model.roles import Columns, Roles, parse_roles
from sndlib_io.reading import network_from


def bundled(extension: str) -> dict[str, Path]:
    """The bundled networks (.graphml) or studies (.toml), by name."""
    package = Path(__file__).parents[1]
    folder = package / "instances"
    if not folder.is_dir():  # in a checkout they are beside the package
        folder = package.parent / "instances"
    files = sorted(folder.glob(f"*{extension}"))
    return {path.stem: path for path in files}


def is_case_file(source: Any) -> TypeGuard[str | os.PathLike[str]]:
    return isinstance(source, str | os.PathLike) and os.fspath(source).lower().endswith(".toml")


def load_network(
    source: Any, *, twins: Any = "auto", nodes: Files | None = None, columns: Columns | None = None
) -> Network:
    """A network from a path, a bundled name, `topohub:...`, `-`, or a networkx or igraph graph.

    `nodes` is a table of their coordinates, servers and other attributes. `columns` gives roles
    to the titles of tables, as in {"km": "Route length"}.
    """
    network = network_with_nodes(source, twins, nodes, roles := parse_roles(columns))
    check_roles(roles, network.notices)
    return network


def network_with_nodes(source: Any, twins: Any, nodes: Files | None, roles: Roles) -> Network:
    """For a caller with further tables, which may have the titles in `roles`."""
    network = _network(source, twins, roles)
    for path in paths_in(nodes or []):
        from sndlib_io.tables.node_table import read_node_table

        notices = list(network.notices)
        network = replace(read_node_table(path, network, notices, roles), notices=notices)
        network.set_unread("nodes", None)
        restate(network.notices)
    return network


def _network(source: Any, twins: Any, roles: Roles) -> Network:
    if isinstance(source, Network):
        return source
    if is_case_file(source):
        remedy = "Only solve and compare take one. Here, give the network that it names."
        raise InputError("this is a case file, not a network", remedy, os.fspath(source))
    if isinstance(source, str) and not os.path.isfile(path := split_sheet(source)[0]):
        known = bundled(".graphml")
        if source in known:
            return replace(read_network(known[source], twins=twins), file=source)
        if path != "-" and not os.path.exists(source) and not set(source) & set("./\\:"):
            remedy = f"{suggestion(source, list(known))} Bundled: {', '.join(known)}. "
            remedy += (
                f"SNDlib's and the Topology Zoo's networks load as topohub:sndlib/{source} or "
                f"topohub:topozoo/{source}, with the topohub package."
            )
            raise InputError("no such file or bundled network", remedy.strip(), source)
    if isinstance(source, str | os.PathLike):
        network = network_from(source, twins, roles)
        return replace(network, name=network.name or Path(source).stem)
    libraries = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    if "networkx" in libraries:
        return sndlib_io.from_networkx(source, twins=twins)
    if "igraph" in libraries:
        return sndlib_io.from_igraph(source, twins=twins)
    raise InputError(
        f"a {type(source).__name__} is not a network",
        "Give a path, a bundled name, a sndlib_io.Network, or a networkx or igraph graph.",
    )


def display_names(network: Network) -> dict[str, str]:
    """Labels, followed by the id where a label is repeated."""
    seen = Counter(node.name for node in network.nodes)
    return {n.id: n.name if seen[n.name] == 1 else f"{n.name} [{n.id}]" for n in network.nodes}

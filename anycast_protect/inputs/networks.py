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
from sndlib_io.files.source import Content, content_of, split_sheet
from sndlib_io.maps.files import map_in
from sndlib_io.model.account import accounts_in, check_roles, restate
from sndlib_io.model.names import suggestion
from sndlib_io.model.roles import Columns, Roles, parse_roles
from sndlib_io.reading import Manner, network_from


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
    source: Any,
    *,
    twins: Any = "auto",
    nodes: Files | None = None,
    columns: Columns | None = None,
    snap_m: float | None = None,
) -> Network:
    """A network from a path, a bundled name, `topohub:...`, `-`, or a networkx or igraph graph.

    `nodes` is a table of their coordinates, servers and other attributes. `columns` gives roles
    to the titles of tables, as in {"km": "Route length"}. A map's lines are cut at the points
    within `snap_m` metres, and `nodes` may be a map of further points.
    """
    manner = manner_of(twins, nodes, columns, snap_m)
    network = network_with_nodes(source, manner)
    check_roles(manner.roles, network.notices)
    return network


def manner_of(twins: Any, nodes: Files | None, columns: Columns | None, snap_m: Any) -> Manner:
    return Manner(twins, parse_roles(columns), snap_m, paths_in(nodes or []))


def network_with_nodes(source: Any, manner: Manner) -> Network:
    """For a caller with further tables, which may have the titles in its roles."""
    contents = list(map(content_of, manner.points))
    network = network_alone(source, manner._replace(points=contents))
    for content in contents:
        notices = list(network.notices)
        network = replace(_with_nodes(network, content, manner.roles, notices), notices=notices)
        network.set_unread("nodes", None)
        restate(network.notices)
    return network


def _with_nodes(network: Network, content: Content, roles: Roles, notices: list[str]) -> Network:
    if not (found := map_in(content.data, content.file)):
        from sndlib_io.tables.node_table import read_node_table

        return read_node_table(content, network, notices, roles)
    if any(own.origin.checksum == found.checksum for own in accounts_in(notices, "nodes")):
        return network  # a map, whose lines were cut at these points
    from sndlib_io.maps.points import with_points

    return with_points(network, found, roles, notices)


def network_alone(source: Any, manner: Manner) -> Network:
    """Only a map looks at the further points, since they decide what its links are."""
    network = _network(source, manner)
    return manner.checked(network)


def _network(source: Any, manner: Manner) -> Network:
    if isinstance(source, Network):
        return source
    twins = manner.twins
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
        network = network_from(source, manner)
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

"""Shared-risk groups, from the links' attributes and from what the user gives."""

from __future__ import annotations

from collections.abc import Mapping

from anycast_protect.inputs.checks import split_list
from anycast_protect.inputs.edges import EdgeFinder
from anycast_protect.inputs.options import Groups, paths_in
from sndlib_io import Network
from sndlib_io.model.risks import attribute_groups, doubts_about, gathered
from sndlib_io.model.roles import NO_ROLES, Roles


def risk_groups(
    network: Network, given: Groups | None, notices: list[str], roles: Roles = NO_ROLES
) -> dict[str, tuple[str, ...]]:
    pairs = attribute_groups(network, notices)
    if isinstance(given, Mapping):
        finder = EdgeFinder(network, notices)
        for name, members in given.items():
            named = (
                k for member in split_list(members) for k in finder.links(member, f"group {name}")
            )
            pairs += [(str(name), link) for link in named]
    elif given is not None:
        from sndlib_io.tables.groups import read_groups

        for path in paths_in(given):
            for name, links in read_groups(path, network, notices, roles).items():
                pairs += [(name, link) for link in links]
    groups = gathered(pairs)
    notices += doubts_about(groups)
    return groups

"""Shared-risk groups, from the links' attributes and from what the user gives."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from anycast_protect.inputs.checks import split_list
from anycast_protect.inputs.edges import EdgeFinder
from anycast_protect.inputs.networks import display_names
from anycast_protect.inputs.options import Groups, paths_in
from anycast_protect.model.spec import Group
from sndlib_io import InputError, Network
from sndlib_io.model.risks import Member, attribute_groups, doubts_about, gathered
from sndlib_io.model.roles import Roles
from sndlib_io.wording import listed


def given_groups(
    network: Network, given: Groups | None, sites: Collection[str], notices: list[str], roles: Roles
) -> list[tuple[str, Member]]:
    pairs = []
    if isinstance(given, Mapping):
        finder = EdgeFinder(network, notices)
        for name, members in given.items():
            for member in split_list(members):
                pairs += [(str(name), own) for own in finder.members(member, f"group {name}")]
    elif given is not None:
        from sndlib_io.tables.groups import read_groups

        for path in paths_in(given):
            for name, found in read_groups(path, network, notices, roles).items():
                pairs += [(name, member) for member in found]
    _check_sites(network, (member for _, member in pairs), sites)
    return pairs


def risk_groups(
    network: Network, given: Iterable[tuple[str, Member]], notices: list[str]
) -> dict[str, Group]:
    own = [(name, Member("link", link)) for name, link in attribute_groups(network, notices)]
    groups = {name: _group(members) for name, members in gathered([*own, *given]).items()}
    notices += doubts_about(groups)
    return groups


def _group(members: Collection[Member]) -> Group:
    def of(kind: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(member.id for member in members if member.kind == kind))

    nodes = of("node")
    return Group(of("link"), nodes, tuple(site for site in of("site") if site not in nodes))


def _check_sites(network: Network, members: Iterable[Member], sites: Collection[str]) -> None:
    for member in (own for own in members if own.kind == "site" and own.id not in sites):
        names = display_names(network)
        remedy = (
            f"The sites are: {listed(sorted(names[site] for site in sites), 8) or 'none'}. "
            "For a switch, write 'node' in place of 'site'."
        )
        cause = f"{names[member.id]} has no server, so it is no site"
        raise InputError(cause, remedy, member.file, member.place)

"""Shared-risk groups in a plan's JSON. Format version 7 adds their nodes, sites and places."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from anycast_protect.model.spec import Geometry, Spec
from anycast_protect.plan_files.values import Value

_DEPTHS = {"MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}
"""By a geometry's type, the lists around one position."""


def add_groups(document: dict[str, Any], spec: Spec) -> None:
    document["group_nodes"] = {name: list(nodes) for name, nodes in spec.group_nodes.items()}
    document["group_sites"] = {name: list(sites) for name, sites in spec.group_sites.items()}
    document["group_places"] = {
        name: {"type": place["type"], "coordinates": _as_lists(place["coordinates"])}
        for name, place in spec.group_places.items()
    }


def _as_lists(nested: Any) -> Any:
    return list(map(_as_lists, nested)) if isinstance(nested, Iterable) else float(nested)


def with_groups(spec: Spec, root: Value) -> Spec:
    """The spec that the earlier versions would give, with the rest of its groups."""

    def entries(key: str) -> Iterable[tuple[str, Value]]:
        for name in root[key].names():
            if name not in spec.groups:
                raise root[key][name].error("this group is not among 'groups'")
            yield name, root[key][name]

    def members(key: str, known: Collection[str], kind: str) -> dict[str, tuple[str, ...]]:
        return {name: tuple(item.one_of(known, kind) for item in own) for name, own in entries(key)}

    return replace(
        spec,
        group_nodes=members("group_nodes", spec.nodes, "the id of a node"),
        group_sites=members("group_sites", spec.server_nodes, "the node of a server"),
        group_places={name: _geometry(own) for name, own in entries("group_places")},
    )


def _geometry(entry: Value) -> Geometry:
    kind = entry["type"].one_of(_DEPTHS)
    return {"type": kind, "coordinates": _positions(entry["coordinates"], _DEPTHS[kind])}


def _positions(nested: Value, depth: int) -> list[Any]:
    if depth:
        return [_positions(item, depth - 1) for item in nested]
    if len(position := [item.number() for item in nested]) < 2:
        raise nested.error("expected a longitude and a latitude")
    return position

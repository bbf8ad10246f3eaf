"""The features of GeoJSON, and of the Open Fibre Data Standard's JSON."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sndlib_io.errors import InputError
from sndlib_io.maps.features import Conversion, Feature, Map, conversion_from, place_of

_AGAIN = "Export the map again."
_ENDS = ("start", "end")


def json_map(document: Any, file: str) -> Map | None:
    """None if the JSON is no map."""
    if not isinstance(document, dict):
        return None
    if "networks" in document or "spans" in document:
        return _ofds(document, file)
    kind = document.get("type")
    if kind == "FeatureCollection":
        entries = _objects(document, "features", file)
    elif kind == "Feature":
        entries = [document]
    elif isinstance(kind, str) and document.keys() & {"coordinates", "geometries"}:
        entries = [{"geometry": document}]
    else:
        return None
    about = {key: value for key, value in document.items() if key not in ("type", "features")}
    found = Map(file, [], about=about if kind == "FeatureCollection" else {}, collection=document)
    to_degrees = _conversion(document, file)
    inner: dict[str, Feature] = {}
    for number, entry in enumerate(entries, 1):
        properties = entry.get("properties") or {}
        if not isinstance(properties, dict):
            raise InputError("its properties are no object", _AGAIN, file, f"feature {number}")
        if entry.get("id") is not None:
            properties.setdefault("id", entry["id"])
        feature = _feature(file, "feature", number, properties, entry.get("geometry"), to_degrees)
        found.features.append(feature)
        for end in _ENDS:  # in OFDS's GeoJSON, these are whole nodes
            if isinstance(node := properties.get(end), dict):
                feature.properties[end] = name = node.get("id")
                if str(name) not in inner and node.get("location"):
                    own = inner[str(name)] = Feature(file, feature.place, _plain(node, "location"))
                    own.add(node["location"], to_degrees)
    declared = {str(own.properties.get("id")) for own in found.features if own.points}
    found.features += [node for name, node in inner.items() if name not in declared]
    return found


def _ofds(document: dict[str, Any], file: str) -> Map:
    networks = _objects(document, "networks", file) if "networks" in document else [document]
    found = Map(file, [], about={"name": networks[0].get("name")} if len(networks) == 1 else {})
    for count, network in enumerate(networks, 1):
        to_degrees = _conversion(network, file)
        for kind, geometry in (("node", "location"), ("span", "route")):
            entries = _objects(network, f"{kind}s", file) if f"{kind}s" in network else []
            label = kind if len(networks) == 1 else f"network {count}, {kind}"
            for number, entry in enumerate(entries, 1):
                shape, properties = entry.get(geometry), _plain(entry, geometry)
                if len(networks) > 1:  # each has ids of its own
                    properties |= dict(_scoped(properties, count))
                    properties["network"] = network.get("name") or count
                found.features.append(_feature(file, label, number, properties, shape, to_degrees))
    if len(networks) > 1:
        found.notices.append(f"The {len(networks):,} networks of {file} are read as one.")
    return found


def _scoped(properties: dict[str, Any], network: int) -> Iterator[tuple[str, str]]:
    for key in ("id", *_ENDS):
        if (value := properties.get(key)) is not None and len(str(value)) != 36:  # not a UUID
            yield key, f"{network}.{value}"


def _feature(
    file: str,
    kind: str,
    number: int,
    properties: dict[str, Any],
    geometry: Any,
    to_degrees: Conversion | None,
) -> Feature:
    feature = Feature(file, place_of(kind, number, properties), _plain(properties))
    feature.add(geometry, to_degrees)
    return feature


def _plain(properties: dict[str, Any], *skipped: str) -> dict[str, Any]:
    """An organisation or the like is known by its name."""

    def named(value: Any) -> Any:
        if isinstance(value, dict) and isinstance(value.get("name"), str) and "id" in value:
            return value["name"]
        if isinstance(value, list) and value and all(isinstance(own, dict) for own in value):
            names = list(map(named, value))
            return ", ".join(names) if all(isinstance(name, str) for name in names) else value
        return value

    given = ((key, value) for key, value in properties.items() if value not in (None, ""))
    return {key: named(value) for key, value in given if key not in skipped}


def _objects(parent: dict[str, Any], key: str, file: str) -> list[dict[str, Any]]:
    if not isinstance(entries := parent.get(key), list):
        raise InputError(f"the map has no list of {key}", _AGAIN, file, key)
    for number, entry in enumerate(entries, 1):
        if not isinstance(entry, dict):
            raise InputError("this is no object", _AGAIN, file, f"{key[:-1]} {number}")
    return entries


def _conversion(parent: dict[str, Any], file: str) -> Conversion | None:
    """Before 2016, GeoJSON could name a system of its own."""
    if (system := parent.get("crs")) is None:
        return None
    if isinstance(system, dict):
        own = system["properties"] if isinstance(system.get("properties"), dict) else system
        system = f"EPSG:{own['code']}" if "code" in own else own.get("name") or own.get("uri", own)
    return conversion_from(str(system), file)

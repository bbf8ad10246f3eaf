"""The features of KML, and of KMZ, which is KML in a zip archive."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from sndlib_io.files.xml_input import (
    Element,
    NamespaceSlip,
    XmlStream,
    local_name,
    with_sound_namespaces,
)
from sndlib_io.maps.features import Feature, Map, place_of
from sndlib_io.wording import counted, doubt

_SHAPES = ("Point", "LineString", "LinearRing", "Polygon", "Track")
_OUR_TRENCHES = ("Trenches", "#area")
"""The folder and the style of lines in a plan's KML that are no links."""


def kml_map(text: str, file: str) -> Map:
    try:
        root = XmlStream(text, file).whole()
    except NamespaceSlip:
        root = XmlStream(with_sound_namespaces(text), file).whole()
    found = Map(file, [], is_typed=False, about={"name": root.findtext("{*}Document/{*}name")})
    for number, mark in enumerate(root.iter("{*}Placemark"), 1):
        properties = _properties(mark)
        feature = Feature(file, place_of("placemark", number, properties), properties)
        is_trench = (properties.get("folder"), mark.findtext("{*}styleUrl")) == _OUR_TRENCHES
        for geometry in () if is_trench else _geometries(mark):
            feature.add(geometry)
        found.features.append(feature)
    if others := sum(1 for _ in root.iter("{*}NetworkLink")):
        reason = f"it refers to {counted(others, 'other file')}, which are not read."
        found.notices.append(doubt(file, f"{reason} Save the whole map as one."))
    return found


def _properties(mark: Element) -> dict[str, Any]:
    """A description is left out if it is a web page, as those that programs make are."""
    description = mark.findtext("{*}description") or ""
    properties = {
        "name": mark.findtext("{*}name"),
        "description": "" if re.search(r"<\w", description) else description,
        "folder": next((f.findtext("{*}name") for f in mark.iterancestors("{*}Folder")), None),
    }
    for data in mark.iter("{*}Data", "{*}SimpleData"):
        value = data.findtext("{*}value") if local_name(data) == "Data" else data.text
        properties[data.get("name", "")] = value
    given = ((key, (value or "").strip()) for key, value in properties.items())
    return {key: value for key, value in given if key and value}


def _geometries(parent: Element) -> Iterator[dict[str, Any]]:
    for shape in parent.iterchildren("{*}*"):
        kind = local_name(shape)
        if kind in ("MultiGeometry", "MultiTrack"):
            yield from _geometries(shape)
        elif kind == "Polygon":
            paths = (f"{{*}}{side}BoundaryIs/{{*}}LinearRing" for side in ("outer", "inner"))
            rings = [_positions(ring) for path in paths for ring in shape.iterfind(path)]
            yield {"type": kind, "coordinates": rings}
        elif kind == "Point":
            yield {"type": kind, "coordinates": next(iter(_positions(shape)), [])}
        elif kind in _SHAPES:
            yield {"type": "LineString", "coordinates": _positions(shape)}


def _positions(shape: Element) -> list[list[str]]:
    if local_name(shape) == "Track":
        return [(own.text or "").split() for own in shape.iterchildren("{*}coord")]
    text = shape.findtext("{*}coordinates") or ""
    if re.search(r",\s|\s,", text):  # Google Earth lets spaces pass
        text = ",".join(part.strip() for part in text.split(","))
    return [position.split(",") for position in text.split()]

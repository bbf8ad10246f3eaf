"""Read the GeoJSON that `geojson_writer` wrote, also after a GIS has saved it again."""

from __future__ import annotations

import json
import math
from typing import Any

from sndlib_io.attributes import flat
from sndlib_io.attributes.restore import restore
from sndlib_io.maps.geojson_writer import ABOUT, line_string
from sndlib_io.maps.placing import within_a_turn
from sndlib_io.model.courses import Course, Place, course_from
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import Link, Network, Node
from sndlib_io.wording import doubt

_SAME_PLACE = 1e-6
"""Degrees, or a tenth of a metre. A GIS rounds what it saves; anything more is an edit."""


def parse_own(document: Any, network: Network) -> Draft | None:
    """None for any other map, and for ours with features that only their geometry explains, such
    as a line that was drawn in and names no ends. It is then read like any other."""
    features = (document or {}).get("features", ())
    if not any(flat.HEADER in (feature.get("properties") or ()) for feature in features):
        return None
    try:
        if "crs" in document and "CRS84" not in str(document["crs"]):
            raise ValueError("not in degrees")
        nodes, links, places, lines = _elements(features)
        about = dict(document.get(ABOUT, {}))
    except (LookupError, TypeError, ValueError, AttributeError):
        reason = (
            "since it was written, it has got another coordinate system, or a feature that is "
            "neither a point with an id nor a line with an id, a source and a target. It is read "
            "as any other map, without the demands and modules that it held."
        )
        network.notices.append(doubt(network.file or "the map", reason))
        return None
    network.nodes, network.links, network.attributes = nodes, links, about
    draft = Draft(network)
    draft.check()
    drawn = dict(zip(map(id, links), lines, strict=True))
    stated = {id(link) for link in links if flat.COURSE in link.attributes}
    restore(draft, {}, flat.IN_MAP)
    for link in network.links:
        line = drawn[id(link)]
        is_straight = len(line) == 2 and not link.course
        if id(link) not in stated or not (is_straight or _is_same(line_string(link, places), line)):
            link.course = line
    return draft


def _elements(features: Any) -> tuple[list[Node], list[Link], dict[str, Place], list[Course]]:
    nodes, links, places, lines = [], [], {}, []
    for feature in features:
        row: dict[str, Any] = {  # GDAL saves a text that is JSON as what it stands for.
            name: json.dumps(value) if isinstance(value, dict | list) else value
            for name, value in feature["properties"].items()
            if value is not None
        }
        kind, points = feature["geometry"]["type"], feature["geometry"]["coordinates"]
        if kind == "Point":
            place = places[str(row["id"])] = course_from([points[:2]] * 2)[0]
            if within_a_turn((row.get("longitude", math.nan), place[1])) != place:
                row["longitude"] = place[0]  # else it may count eastwards to 360
            nodes.append(Node(str(row["id"]), attributes=row | {"latitude": place[1]}))
            continue
        if kind == "MultiLineString":
            (points,) = points
        elif kind != "LineString" or not points:
            raise ValueError(kind)
        name, source, target = (str(row[key]) for key in ("id", "source", "target"))
        links.append(
            Link(name, source, target, row | {flat.LINK_ID: name, flat.LINK_SOURCE: source})
        )
        lines.append(course_from(point[:2] for point in points))
    return nodes, links, places, lines


def _is_same(written: list[Place], found: Course) -> bool:
    return len(written) == len(found) and max(map(math.dist, written, found)) < _SAME_PLACE

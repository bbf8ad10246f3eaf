"""Choose a format and write a network in it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Literal

from sndlib_io.drawing.styles import LinkStyle, NodeStyle, looks_of
from sndlib_io.errors import InputError
from sndlib_io.files.atomic import send
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import Network

Format = Literal["native", "xml", "graphml", "geojson", "kml"]

_CHOICES = "native, xml, graphml, geojson or kml"
_EXTENSIONS: dict[str, Format] = {
    ".txt": "native",
    ".sndlib": "native",
    ".xml": "xml",
    ".graphml": "graphml",
    ".geojson": "geojson",
    ".kml": "kml",
}


def write_network(
    network: Network,
    path: str | os.PathLike[str],
    *,
    format: Format | None = None,
    flavor: Literal["viewer", "plain"] = "viewer",
    node_styles: Mapping[str, NodeStyle] | None = None,
    link_styles: Mapping[str, LinkStyle] | None = None,
) -> list[str]:
    """Write to a file, or to standard output for "-". Returns what was dropped or renamed.

    The extension gives the format unless `format` does; a further .gz compresses. `flavor` applies
    to GraphML. The styles, which are keyed by id, apply to that, GeoJSON and KML.
    """
    from sndlib_io.graphml.writer import format_graphml
    from sndlib_io.maps.placing import node_places
    from sndlib_io.sndlib.native_writer import format_native
    from sndlib_io.sndlib.xml_writer import format_sndlib_xml

    file = os.fspath(path)
    format = format or format_of(file)
    if flavor not in ("viewer", "plain"):
        raise InputError(f"there is no flavor {flavor!r}", "Choose viewer or plain.")
    Draft(network).check()
    notices: list[str] = []
    looks = looks_of(network, node_styles or {}, link_styles or {})
    if format == "graphml":
        data = format_graphml(network, flavor == "viewer", *looks, notices)
    elif format == "geojson":
        from sndlib_io.maps.geojson_writer import format_geojson

        data = format_geojson(network, node_places(network, file), *looks, notices)
    elif format == "kml":
        from sndlib_io.maps.kml_writer import format_kml

        data = format_kml(network, node_places(network, file), *looks, notices)
    elif format == "xml":
        data = format_sndlib_xml(network, notices)
    elif format == "native":
        data = format_native(network, notices).encode()
    else:
        raise InputError(f"there is no format {format!r}", f"Choose {_CHOICES}.")
    send(data, file)
    return notices


def format_of(file: str) -> Format:
    if file == "-":
        raise InputError("standard output needs a format", f"Add --format {_CHOICES}.")
    extension = os.path.splitext(file.lower().removesuffix(".gz"))[1]
    if extension not in _EXTENSIONS:
        remedy = "End the name in .graphml, .geojson, .kml, .xml or .txt, or give --format."
        raise InputError("the extension does not name a network format", remedy, file)
    return _EXTENSIONS[extension]

"""Recognise a map by its content. What reads it is loaded only then."""

from __future__ import annotations

import io
import os
import re
import zlib
from typing import TYPE_CHECKING

from sndlib_io.errors import InputError
from sndlib_io.files.source import check_size, decode_text, parse_json, start_of

if TYPE_CHECKING:
    from sndlib_io.maps.features import Map

SNAP_M = 500.0
"""How near a point must be to a line, to be on it. More closes more gaps, and joins more that only
passes by."""
LINE_END = "line_end"
"""The attribute of a node that stands where a line ends, and is no point of the map."""

_JSON = re.compile(rb'"type"\s*:\s*"(Feature|(Multi)?(Point|LineString|Polygon))|"spans"\s*:')
_KML = re.compile(rb"<(\w+:)?kml[\s>]")
_AGAIN = "It may be cut short: download or save it again."


def map_in(data: bytes, file: str) -> Map | None:
    """None if the data is no map."""
    notices: list[str] = []
    if found := _read(data, file, notices):
        found.notices[:0], found.checksum = notices, zlib.crc32(data)
    return found


def _read(data: bytes, file: str, notices: list[str]) -> Map | None:
    if data.startswith(b"PK\x03\x04"):
        return _in_archive(data, file, notices)
    if (is_shapefile := data.startswith(b"\0\0\x27\x0a")) or data.startswith(b"SQLite format 3"):
        from sndlib_io.maps.gis import gis_map

        return gis_map(os.path.abspath(file) if is_shapefile else data, file)
    is_wide = b"\0" in data[:64]
    start = start_of(data)
    if start.startswith(b"<") and _KML.search(start):
        from sndlib_io.maps.kml import kml_map

        return kml_map(decode_text(data, file, notices), file)
    if start.startswith(b"{") and _JSON.search(data.replace(b"\0", b"") if is_wide else data):
        from sndlib_io.maps.geojson import json_map

        return json_map(parse_json(decode_text(data, file, notices), file, _AGAIN), file)
    return None


def _in_archive(data: bytes, file: str, notices: list[str]) -> Map | None:
    """A KMZ, or zipped Shapefiles."""
    if not re.search(rb"(?i)\.(kml|shp)", data):
        return None
    import zipfile

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_size(sum(member.file_size for member in archive.infolist()), file)
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
        texts = [archive.read(name) for name in names if name.lower().endswith(".kml")]
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"the archive cannot be read ({str(error)[:100]})", _AGAIN, file) from None
    if any(name.lower().endswith(".shp") for name in names):
        from sndlib_io.maps.gis import gis_map

        return gis_map(data, file)
    from sndlib_io.maps.kml import kml_map

    parts = [kml_map(decode_text(text, file, notices), file) for text in texts]
    for part in parts[1:]:  # the first refers to the others
        parts[0].features += part.features
        parts[0].notices = []
    return parts[0] if parts else None

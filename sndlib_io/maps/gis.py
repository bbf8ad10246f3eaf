"""The features of a GeoPackage or a Shapefile, which GDAL reads."""

from __future__ import annotations

import io
import json
import math
import warnings
from typing import Any

from sndlib_io.errors import InputError
from sndlib_io.maps.features import Feature, Map, conversion_from, place_of


def gis_map(source: bytes | str, file: str) -> Map:
    """`source` is the content, or the path of a file that has others beside it."""
    try:
        import pyogrio
    except ImportError:
        cause = "a GeoPackage or a Shapefile needs the extra 'gis'"
        remedy = 'Run pip install ".[gis]" in the clone, or export the map as GeoJSON.'
        raise InputError(cause, remedy, file) from None

    def opened() -> io.BytesIO | str:
        return source if isinstance(source, str) else io.BytesIO(source)

    found = Map(file, [])
    try:
        with warnings.catch_warnings(action="ignore"):  # of altitudes, and of the file's name
            layers = [name for name, shape in pyogrio.list_layers(opened()) if shape is not None]
            contents = [
                pyogrio.raw.read(opened(), layer=name, force_2d=True, datetime_as_string=True)
                for name in layers
            ]
    except (RuntimeError, ValueError, OSError) as error:
        cause = f"the map cannot be read ({str(error)[:200]})"
        remedy = "Export it again. A Shapefile needs its .shx, .dbf and .prj beside it, or zipped."
        raise InputError(cause, remedy, file) from None
    for name, (about, _, shapes, columns) in zip(layers, contents, strict=True):
        kind = "feature" if len(layers) == 1 else f"layer {name!r}, feature"
        _add_layer(found, kind, about, shapes, columns)
    return found


def _add_layer(found: Map, kind: str, about: Any, shapes: Any, columns: Any) -> None:
    import shapely

    to_degrees = conversion_from(about["crs"], found.file) if about["crs"] else None
    values = dict(zip(about["fields"].tolist(), (own.tolist() for own in columns), strict=True))
    for index, saved in enumerate(shapes):
        cells = ((title, own[index]) for title, own in values.items())
        properties = {title: cell for title, cell in cells if _is_given(cell)}
        feature = Feature(found.file, place_of(kind, index + 1, properties), properties)
        if (shape := shapely.from_wkb(saved, on_invalid="ignore")) is None and saved is not None:
            raise feature.error("its geometry is broken")
        if shape is not None and not shape.is_empty:
            feature.add(json.loads(shapely.to_geojson(shape)), to_degrees)
        found.features.append(feature)


def _is_given(cell: Any) -> bool:
    is_missing = cell is None or (isinstance(cell, float) and math.isnan(cell))
    return not is_missing and isinstance(cell, str | int | float) and cell != ""

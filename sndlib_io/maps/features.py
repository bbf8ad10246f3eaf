"""A map's points, lines and polygons, whatever format they were saved in."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sndlib_io.errors import InputError
from sndlib_io.wording import quoted

Positions = NDArray[np.float64]
"""A row of longitude and latitude for each."""
Conversion = Callable[[Positions], Positions]

_MEND = "Mend or remove it in the program that made the map."
_DEPTHS = {"Point": 0, "LineString": 1, "Polygon": 2}


@dataclass
class Feature:
    file: str
    place: str
    """Which it is, for messages."""
    properties: dict[str, Any]
    points: list[Positions] = field(default_factory=list)
    lines: list[Positions] = field(default_factory=list)
    polygons: list[list[Positions]] = field(default_factory=list)
    """Each is an outline and its holes."""

    def error(self, cause: str, remedy: str = _MEND) -> InputError:
        return InputError(cause, remedy, self.file, self.place)

    def add(self, geometry: Any, to_degrees: Conversion | None = None) -> None:
        """Take in a geometry in GeoJSON's form."""
        for kind, part in self._parts(geometry):
            if kind == "Point":
                self.points.append(self._positions([part], 1, to_degrees))
            elif kind == "LineString":
                self.lines.append(self._positions(part, 2, to_degrees))
            elif isinstance(part, list) and part:
                self.polygons.append([self._positions(ring, 3, to_degrees) for ring in part])
            else:
                raise self.error("its polygon has no outline")

    def _parts(self, geometry: Any) -> Iterator[tuple[str, Any]]:
        if geometry is None:
            return
        kind = str(geometry.get("type")) if isinstance(geometry, dict) else type(geometry).__name__
        is_several = kind.startswith("Multi") or kind == "GeometryCollection"
        if kind.removeprefix("Multi") not in (*_DEPTHS, "GeometryCollection"):
            raise self.error(f"its geometry is of the unknown type {quoted(kind)}")
        parts = geometry.get("geometries" if kind == "GeometryCollection" else "coordinates")
        if not isinstance(parts, list):
            raise self.error(f"its {kind} has no list of coordinates")
        for part in parts if is_several else [parts]:
            if kind == "GeometryCollection":
                yield from self._parts(part)
            else:
                yield kind.removeprefix("Multi"), part

    def _positions(self, given: Any, least: int, to_degrees: Conversion | None) -> Positions:
        """Without altitudes."""
        try:
            if len(given) < least:
                what = "line" if least == 2 else "outline"
                raise self.error(f"its {what} has fewer than {least} positions")
            positions = np.array([(own[0], own[1]) for own in given if type(own) is list], float)
        except InputError:
            raise
        except (TypeError, ValueError, LookupError, OverflowError):
            positions = np.empty(0)
        if positions.ndim != 2 or len(positions) != len(given) or not np.isfinite(positions).all():
            raise self.error("one of its positions is not a pair of numbers")
        positions = to_degrees(positions) if to_degrees else positions
        x, y = positions.T
        if not (fits := (x >= -360) & (x <= 360) & (abs(y) <= 90)).all():
            x, y = positions[np.argmin(fits)]
            cause = f"longitude {x:g} and latitude {y:g} are not on the globe"
            remedy = "The longitude comes first. Other units need the file to name its crs."
            raise self.error(cause, remedy)
        return positions


@dataclass
class Map:
    file: str
    features: list[Feature]
    is_typed: bool = True
    """Whether the format tells numbers from text."""
    about: dict[str, Any] = field(default_factory=dict)
    """What the file says of the whole."""
    notices: list[str] = field(default_factory=list)
    checksum: int = 0
    collection: Any = None
    """GeoJSON as it was parsed."""


def place_of(kind: str, number: int, properties: dict[str, Any]) -> str:
    """Such as "feature 12 ('Bonn')". They are counted from 1."""
    names = (properties.get(key) for key in ("name", "Name", "NAME", "id"))
    name = next((name for name in names if isinstance(name, str | int) and name != ""), None)
    return f"{kind} {number}" + ("" if name is None else f" ({quoted(name)})")


def conversion_from(system: str, file: str) -> Conversion | None:
    """From a coordinate reference system to degrees on WGS 84. None if it is that."""
    if system.upper().endswith(("CRS84", ":4326")):
        return None
    import pyproj

    try:
        convert = pyproj.Transformer.from_crs(system, "OGC:CRS84", always_xy=True).transform
    except pyproj.exceptions.ProjError:
        cause = f"the coordinate system {quoted(system)} is not known"
        raise InputError(cause, "Export the map in WGS 84 (EPSG:4326).", file) from None
    return lambda positions: np.column_stack(convert(*positions.T.tolist()))

"""Areas in which everything fails at once, such as a flood plain: polygons, or circles."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from sndlib_io.errors import InputError
from sndlib_io.files.source import Content, Source, content_of, within_limits
from sndlib_io.maps.files import map_in
from sndlib_io.model.names import folded, made_unique
from sndlib_io.model.network import Network
from sndlib_io.model.numbers import BadNumber
from sndlib_io.model.roles import NO_ROLES, Roles, columns_flag
from sndlib_io.tables.book import Book, read_book
from sndlib_io.tables.node_table import DEGREES, point_in
from sndlib_io.tables.numbers import NumberColumn
from sndlib_io.tables.rows import Table, table_on
from sndlib_io.tables.titles import GROUP, LINK, Column, length_unit
from sndlib_io.wording import counted, doubt, listed

if TYPE_CHECKING:
    from sndlib_io.maps.areas import Area
    from sndlib_io.maps.features import Map

_NAME = Column(("name",), ("zone", *GROUP.names, "label", "id"), GROUP.role)
_RADIUS = Column(("radius", "radius km", "radius m", "radius miles"))


class Zone(NamedTuple):
    name: str
    nodes: tuple[str, ...]
    links: tuple[str, ...]
    """Those whose course enters it."""
    geometry: dict[str, Any]


def read_zones(
    source: Source | Content, network: Network, notices: list[str], roles: Roles = NO_ROLES
) -> list[Zone] | None:
    """From a map's polygons, or from a table of circles. None if the file is neither."""
    data, file, _ = content = content_of(source)
    with within_limits(file):
        if found := map_in(data, file):
            areas = list(_on_a_map(found, roles, notices))
        else:
            book = read_book(content, [], roles)
            if not (tables := book.find(lambda sheet: table_on(sheet, (*DEGREES, _RADIUS)))):
                _refuse_bare_centres(book)
                return None
            areas = list(_circles(book.the_one(tables, "the zones", "--srlg "), notices))
    if not areas:
        remedy = "Give polygons, or a table of name,latitude,longitude,radius_km."
        raise InputError("the file has no zones", remedy, file)
    from sndlib_io.maps.areas import Contents

    contents = Contents(network)
    names = made_unique([name or f"zone {number}" for number, (name, _) in enumerate(areas, 1)])
    if len({folded(name) for name, _ in areas if name}) < sum(bool(name) for name, _ in areas):
        reason = f"several have one name. Each fails by itself, as {listed(names, 10)}."
        notices.append(doubt(f"the zones of {file}", reason))
    pairs = zip(names, areas, strict=True)
    return [Zone(name, *contents.of(area), area.geometry()) for name, (_, area) in pairs]


def _refuse_bare_centres(book: Book) -> None:
    for table in book.find(lambda sheet: table_on(sheet, (_NAME, *DEGREES))):
        if not book.has_several and len(table.header.cells) <= 4 and not table.has(LINK):
            remedy = f"Add a column radius_km, or name it with {columns_flag(radius='TITLE')}."
            raise table.error("these zones have no radius", remedy)


def _on_a_map(found: Map, roles: Roles, notices: list[str]) -> Iterator[tuple[str, Area]]:
    """A point with a radius is a circle."""
    from sndlib_io.maps.areas import Circle, Polygons
    from sndlib_io.maps.properties import table_of

    whole = table_of(found, found.features, roles)
    radii = whole.cells(whole.candidates(_RADIUS)[0]) if whole.has(_RADIUS) else []
    circles = {id(own) for own, radius in zip(found.features, radii, strict=False) if radius}
    zones = [own for own in found.features if own.polygons or (own.points and id(own) in circles)]
    table = table_of(found, zones, roles)
    name, radius = (next(iter(table.candidates(column)), None) for column in (_NAME, _RADIUS))
    for index, feature in enumerate(zones):
        own = "" if name is None else str(table.rows[index].cells[name])
        if feature.polygons or radius is None:
            yield own, Polygons(feature)
        else:
            x, y = feature.points[0][0].tolist()
            yield own, Circle(x, y, _km(table, index, radius))
    table.tell("zones", {GROUP.role: name, "radius": radius}, notices)
    notices += found.notices
    if zones and (others := len(found.features) - len(zones)):
        reason = f"{counted(others, 'feature')} without an area are left out."
        notices.append(doubt(f"the zones of {found.file}", reason))


def _circles(table: Table, notices: list[str]) -> Iterator[tuple[str, Area]]:
    from sndlib_io.maps.areas import Circle

    name = next(iter(table.candidates(_NAME)), None)
    *axes, radius = (table.candidates(column)[0] for column in (*DEGREES, _RADIUS))
    table.refuse_faulty([name, *axes, radius])
    for index, row in enumerate(table.rows):
        for axis, title in zip(axes, ("longitude", "latitude"), strict=True):
            table.required(row, axis, title)
        if (centre := point_in(table, row, axes, is_geographic=True)) is None:
            cause, remedy = "the zone has no centre", "Fill in its latitude and longitude."
            raise InputError(cause, remedy, table.sheet.file, row.place)
        yield (
            "" if name is None else str(row.cells[name]),
            Circle(*centre, _km(table, index, radius)),
        )
    uses = {GROUP.role: name, "longitude": axes[0], "latitude": axes[1], "radius": radius}
    table.tell("zones", uses, notices)


def _km(table: Table, index: int, column: int) -> float:
    from sndlib_io.maps.areas import LARGEST_RADIUS_KM
    from sndlib_io.tables.lengths import KM_PER

    row = table.rows[index]
    try:
        numbers = NumberColumn(table.cells(column), table.sheet.delimiter)
        km = numbers.amount(row.cells[column]) * KM_PER[length_unit(table.title(column)) or "km"]
        if not 0 < km <= LARGEST_RADIUS_KM:
            remedy = f"Give more than 0 and at most {LARGEST_RADIUS_KM:,} km."
            raise BadNumber(row.cells[column], "is out of range", remedy)
    except BadNumber as bad:
        raise InputError(f"the radius {bad}", bad.remedy, table.sheet.file, row.place) from None
    return km

"""A network from a map's features."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sndlib_io.errors import InputError
from sndlib_io.files.source import Content, Source
from sndlib_io.maps.cutting import Cutter, NamedEnds, Piece
from sndlib_io.maps.doubts import missed_nodes_doubt, status_doubt
from sndlib_io.maps.ends import LineEnds
from sndlib_io.maps.features import Feature, Map, Positions
from sndlib_io.maps.files import LINE_END
from sndlib_io.maps.geometry import length_km
from sndlib_io.maps.own_geojson import parse_own
from sndlib_io.maps.points import GIVEN_ID, UUID, Points, attributes_of, numbered
from sndlib_io.maps.properties import table_of
from sndlib_io.model.draft import Draft
from sndlib_io.model.names import LENGTH_KEYS, attribute_key, fill_link_ids
from sndlib_io.model.network import Gap, Link, Network, Node
from sndlib_io.model.roles import Roles, role_of
from sndlib_io.tables.attributes import link_attributes
from sndlib_io.tables.lengths import LENGTH, lengths_in
from sndlib_io.tables.rows import Table
from sndlib_io.tables.titles import LINK, length_unit
from sndlib_io.wording import counted, doubt, listed, quoted

_LEAST_RATIO, _MOST_RATIO = 0.5, 5
"""Of lengths without a unit to those of the courses. Beyond these they are in metres or degrees.
A narrower range would pass over true lengths where the courses are only sketched."""


def parse_map(
    found: Map,
    network: Network,
    roles: Roles,
    snap_m: float,
    point_files: Sequence[Source | Content] = (),
) -> Draft:
    """Fill the empty `network`."""
    notices = network.notices
    network.coordinates, network.snap_m = "geographic", snap_m
    if draft := parse_own(found.collection, network):
        return draft
    if isinstance(name := found.about.get("name"), str) and name.strip():
        network.name = name.strip().removesuffix(".kml").removesuffix(".kmz")
    spans, sites = _sorted_out(found, roles, notices)
    points = Points()
    points.take(found, sites, roles, notices)
    for source in point_files:
        points.take_file(source, roles, notices)
    table = table_of(found, spans, roles)
    ends = LineEnds(table, points, notices)
    parts = [(n, *own) for n, feature in enumerate(spans) for own in ends.of(n, feature)]
    pieces, gaps = _cut(parts, points, snap_m)
    network.nodes, network.aliases = points.named()
    _add_links(network, found, spans, table, ends.columns, pieces)
    network.gaps = [
        Gap(network.nodes[point].id, network.links[piece].id, round(metres, 1), (at[0], at[1]))
        for point, piece, metres, at in gaps
    ]
    notices += [*found.notices, *missed_nodes_doubt(network, snap_m), *status_doubt(network)]
    return Draft(network, keep_twins=True)


def _sorted_out(
    found: Map, roles: Roles, notices: list[str]
) -> tuple[list[Feature], list[Feature]]:
    """The lines and the points. Without a geometry, it is a line if it names its ends."""
    bare = [own for own in found.features if not (own.points or own.lines or own.polygons)]
    named = LineEnds.named_among(table_of(found, bare, roles), bare)
    spans = [own for own in found.features if own.lines or id(own) in named]
    if not spans:
        remedy = "Give the map of the fibres. Points go with --nodes, and polygons with --srlg."
        raise InputError("the map has no lines", remedy, found.file)
    wanted = {str(value) for own in spans for value in own.properties.values()}
    unplaced = {
        id(own) for own in bare if id(own) not in named and str(own.properties.get("id")) in wanted
    }
    sites = [own for own in found.features if (own.points and not own.lines) or id(own) in unplaced]
    used = set(map(id, (*spans, *sites)))
    if others := [own.place for own in found.features if id(own) not in used]:
        reason = f"these are neither nodes nor links, and are left out: {listed(others)}."
        notices.append(doubt(found.file, reason))
    return spans, sites


def _cut(
    parts: list[tuple[int, Positions | None, NamedEnds]], points: Points, snap_m: float
) -> tuple[list[Piece], list[tuple[int, int, float, list[float]]]]:
    """From each feature's lines to links, whose `line` is the feature. Also returns the gaps."""
    whole = [
        Piece(feature, source, target, np.empty((0, 2)) if course is None else course, 1)
        for feature, course, (source, target) in parts
        if source is not None and target is not None
    ]
    if not (loose := [(n, c, ends) for n, c, ends in parts if None in ends and c is not None]):
        return whole, []
    features, courses, named = zip(*loose, strict=True)
    cutter = Cutter(courses, named, points.positions, snap_m)
    for number, (x, y) in enumerate(cutter.points[len(points.nodes) :].tolist(), 1):
        points.add(Node(f"end {number}", None, x, y, {LINE_END: True}))
    cut = cutter.pieces()
    of_features = [piece._replace(line=features[piece.line]) for piece in cut]
    pieces = sorted([*whole, *of_features], key=lambda piece: piece.line)
    numbers = {id(piece.course): number for number, piece in enumerate(pieces)}
    gaps = cutter.gaps(cut)
    return pieces, [(point, numbers[id(own.course)], m, at.tolist()) for point, own, m, at in gaps]


def _add_links(
    network: Network,
    found: Map,
    spans: list[Feature],
    table: Table,
    ends: Sequence[int | None],
    pieces: list[Piece],
) -> None:
    notices, ids = network.notices, table.candidates(LINK)[:1]
    kms = [length_km(piece.course) if len(piece.course) else None for piece in pieces]
    whole = Counter[int]()
    for piece, km in zip(pieces, kms, strict=True):
        whole[piece.line] += km or 0  # type: ignore[assignment]
    taken = [*ends, *ids, *_unfit_lengths(table, [*ends, *ids], whole, notices)]
    rows = attributes_of(found, spans, table, taken, notices) if found.is_typed else None
    further = link_attributes(table, taken, notices, rows)
    counts = Counter(piece.line for piece in pieces)
    for piece, km in zip(pieces, kms, strict=True):
        attributes = dict(further.rows[piece.line])
        if name := str(table.rows[piece.line].cells[ids[0]]) if ids else "":
            attributes |= {GIVEN_ID: name} if UUID.fullmatch(name) else {}
        share = (km or 0) / (whole[piece.line] or 1) if counts[piece.line] > 1 else 1
        _set_length(attributes, km, share)
        source, target = (network.nodes[end].id for end in (piece.source, piece.target))
        link = Link(
            "" if GIVEN_ID in attributes and UUID.fullmatch(name) else name,
            source,
            target,
            attributes,
        )
        network.links.append(replace(link, course=tuple(map(tuple, piece.course.tolist()))))
    given = [link for link in network.links if link.id]
    for link, name in zip(given, numbered([link.id for link in given]), strict=True):
        link.id = name
    fill_link_ids(network.links)
    remarks = [
        *further.remarks,
        *["Lengths are those of the courses."] * ("km" not in further.uses),
    ]
    if len(pieces) != len(spans):
        links = counted(len(pieces), "link")
        remarks.append(f"Cut at the points within {network.snap_m:g} m, they are {links}.")
    if added := sum(LINE_END in node.attributes for node in network.nodes):
        remarks.append(f"Where a line ends with no point near, a node is added: {added:,} in all.")
    uses = {"source": ends[0], "target": ends[1], "id": ids, **further.uses}
    table.tell("links", uses, notices, *remarks)


def _set_length(attributes: dict[str, Any], km: float | None, share: float) -> None:
    """A length that is given for a line is shared among its pieces."""
    given = [name for name in attributes if attribute_key(name) in LENGTH_KEYS]
    for name in given:
        if share != 1 and type(attributes[name]) in (int, float):
            attributes[name] = round(attributes[name] * share, 3)
    if not given and km is not None:
        attributes[LENGTH] = round(km, 3)


def _unfit_lengths(
    table: Table, taken: list[int | None], courses: Counter[int], notices: list[str]
) -> list[int]:
    """The columns of lengths that cannot be km. A GIS adds such, in metres or in degrees."""
    unfit: list[int] = []
    while lengths := lengths_in(table, [*taken, *unfit]):
        pairs = [(km, courses[n]) for n, km in enumerate(lengths.km) if isinstance(km, float | int)]
        given, drawn = (sum(pair[side] for pair in pairs if pair[1]) for side in (0, 1))
        title = table.title(lengths.column)
        is_stated = role_of(title) or length_unit(title) or lengths.units or not drawn
        if is_stated or _LEAST_RATIO <= given / drawn <= _MOST_RATIO:
            break
        reason = (
            f"as km, {quoted(title)} in {table.sheet} would be {given / drawn:,.4g} times as long "
            "as the lines are drawn. It is not used."
        )
        notices.append(doubt("the lengths", reason))
        unfit.append(lengths.column)
    return unfit

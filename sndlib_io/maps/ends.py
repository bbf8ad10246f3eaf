"""The points that a map's lines name as their ends."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from sndlib_io.maps.cutting import NamedEnds
from sndlib_io.maps.features import Feature, Positions
from sndlib_io.maps.geometry import in_space
from sndlib_io.maps.points import Points
from sndlib_io.model.names import suggestion
from sndlib_io.model.network import Node
from sndlib_io.tables.ends import link_ends
from sndlib_io.tables.rows import Table
from sndlib_io.tables.titles import SOURCE, TARGET
from sndlib_io.wording import doubt, listed, quoted


def _columns(table: Table) -> tuple[int, int] | None:
    return link_ends(table) if table.has(SOURCE) and table.has(TARGET) else None


class LineEnds:
    """`table` has the lines' properties. In a map without points, the names make the nodes."""

    def __init__(self, table: Table, points: Points, notices: list[str]) -> None:
        self._table, self._points, self._makes_nodes = table, points, not points.nodes
        columns = _columns(table)
        names = dict.fromkeys(name for at in columns or () for name in table.cells(at) if name)
        unknown = [] if self._makes_nodes else [n for n in names if not points.called(n)]
        if unknown and columns:
            titles = " and ".join(quoted(table.title(index)) for index in columns)
            known = [node.label or node.id for node in points.nodes]
            reason = (
                f"{titles} in {table.sheet} name points that the map lacks: {listed(unknown)}. "
                f"Those ends are found by their place. {suggestion(unknown[0], known)}"
            )
            notices.append(doubt("the lines' ends", reason.strip()))
        is_used = columns and len(unknown) < len(names)
        self.columns: Sequence[int | None] = columns if columns and is_used else (None, None)

    @staticmethod
    def named_among(table: Table, features: list[Feature]) -> set[int]:
        """The identities of those that name both ends."""
        columns, pairs = _columns(table), zip(features, table.rows, strict=True)
        return {id(own) for own, row in pairs if columns and all(row.cells[at] for at in columns)}

    def of(self, index: int, feature: Feature) -> Iterator[tuple[Positions | None, NamedEnds]]:
        """Its lines, each with the points at its ends. One that names an end is all one line."""
        names = [
            "" if at is None else str(self._table.rows[index].cells[at]) for at in self.columns
        ]
        rivals = [self._points.called(name) if name else [] for name in names]
        if not any(names if self._makes_nodes else rivals):
            if not feature.lines:
                raise feature.error("it has no geometry, and its ends are no points of the map")
            yield from ((line, (None, None)) for line in feature.lines)
            return
        course = _chained(feature.lines) if feature.lines else None
        if course is not None:
            course = min((course, course[::-1]), key=lambda own: self._misses(own, rivals))
        ends = []
        for side, (name, own) in enumerate(zip(names, rivals, strict=True)):
            place = None if course is None else course[-side]
            if name and not own and (self._makes_nodes or place is None):
                x, y = (None, None) if place is None else place.tolist()
                own = self._points.called(name) or [self._points.add(Node(name, None, x, y))]
            if len(own) > 1 and place is None:
                cause = f"{quoted(name)} is the name of {len(own)} points"
                raise feature.error(cause, "Name its end by an id, or give it a course.")
            ends.append(min(own, key=lambda n, at=place: self._apart(n, at), default=None))  # type: ignore[misc]
        yield course, (ends[0], ends[1])

    def _apart(self, point: int, place: Positions | None) -> float:
        node = self._points.nodes[point]
        if node.x is None or place is None:
            return 0.0
        one, other = in_space(np.array([(node.x, node.y), place], float))
        return float(np.linalg.norm(one - other))

    def _misses(self, course: Positions, rivals: list[list[int]]) -> float:
        """A line may be drawn from its target to its source. Of equal ways, the drawn one stays."""
        sides = zip((course[0], course[-1]), rivals, strict=True)
        return sum(min((self._apart(n, at) for n in own), default=0) for at, own in sides)


def _chained(parts: list[Positions]) -> Positions:
    """One course from several parts, in whatever order and direction they were saved."""
    course, rest = parts[0], parts[1:]
    while rest:
        own = in_space(course[[0, -1]])
        others = in_space(np.array([part[end] for part in rest for end in (0, -1)]))
        apart = np.linalg.norm(others[None] - own[::-1, None], axis=2)
        is_before, nearest = np.unravel_index(np.argmin(apart), apart.shape)
        part = rest.pop(int(nearest) // 2)
        part = part[::-1] if nearest % 2 != is_before else part
        first, second = (part, course) if is_before else (course, part)
        course = np.concatenate((first, second[int(apart.min() < 0.01) :]))
    return course

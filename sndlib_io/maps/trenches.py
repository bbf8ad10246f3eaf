"""Links that run side by side, or cross, so that one excavator can cut them all."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from sndlib_io.errors import InputError
from sndlib_io.maps.geometry import Floats, Indices, Lines, courses_of, in_space, node_positions
from sndlib_io.model.network import Network

NEAR_A_NODE_M = 1000
"""All the links of a node meet there, so places this near to one do not count."""
_MOST_PAIRS = 30_000_000
"""Of segments that may be near each other. Each takes about a microsecond."""
_TOUCHING_M = 1e-3
_NODE = -1

_Stretch = tuple[int, float, float]
"""A link, and from where to where along it."""


class Trench(NamedTuple):
    name: str
    links: tuple[str, ...]
    km: float
    """How far they run together."""
    geometry: dict[str, Any]
    """Where, as a MultiLineString."""


def trenches(network: Network, metres: float) -> list[Trench]:
    """The largest sets of links that pass that near to one place on a link, the longest first."""
    if not network.links:
        return []
    lines = Lines(courses_of(network, "--trench-m"))
    nodes = in_space(node_positions(network, "--trench-m"))
    shared: dict[frozenset[int], list[_Stretch]] = defaultdict(list)
    for links, stretch in _sets_along(*_merged(*_neighbours(lines, nodes, metres, network.file))):
        shared[links].append(stretch)
    found = []
    for links in _largest(list(shared)):
        lengths = Counter[int]()
        for link, start, end in shared[links]:
            lengths[link] += end - start  # type: ignore[assignment]
        [(longest, length)] = lengths.most_common(1)
        pieces = [lines.piece(*own).tolist() for own in shared[links] if own[0] == longest]
        found.append((round(length / 1000, 3), sorted(links), pieces))
    found.sort(key=lambda own: (-own[0], own[1]))
    return [
        Trench(
            f"trench {number}",
            tuple(network.links[link].id for link in links),
            km,
            {"type": "MultiLineString", "coordinates": pieces},
        )
        for number, (km, links, pieces) in enumerate(found, 1)
    ]


def _neighbours(
    lines: Lines, nodes: Floats, metres: float, file: str | None
) -> tuple[Indices, Indices, Floats, Floats]:
    """A link, another link or `_NODE`, and the stretch of the first that is near the second."""
    parts, pairs = [], 0
    for others, segments in lines.candidates(lines.start, lines.end, metres):
        if (pairs := pairs + len(others)) > _MOST_PAIRS:
            cause = f"too much of the map lies within {metres:g} m of other parts"
            raise InputError(cause, "Give a smaller --trench-m, or simplify the courses.", file)
        differ = lines.line[others] != lines.line[segments]
        others, segments = others[differ], segments[differ]
        ends = lines.stretches(segments, lines.start[others], lines.end[others], metres)
        parts.append((lines.line[segments], lines.line[others], *ends))
    for points, segments in lines.candidates(nodes, nodes, NEAR_A_NODE_M):
        ends = lines.stretches(segments, nodes[points], nodes[points], NEAR_A_NODE_M)
        parts.append((lines.line[segments], np.full(len(points), _NODE), *ends))
    links, others, starts, ends_ = (np.concatenate(column) for column in zip(*parts, strict=True))
    is_near = starts < ends_
    return links[is_near], others[is_near], starts[is_near], ends_[is_near]


def _merged(
    links: Indices, others: Indices, starts: Floats, ends: Floats
) -> tuple[Indices, Indices, Floats, Floats]:
    """With the stretches of one pair joined, where they touch."""
    if not len(links):
        return links, others, starts, ends
    order = np.lexsort((starts, others, links))
    links, others, starts, ends = links[order], others[order], starts[order], ends[order]
    is_new = np.concatenate(([True], (np.diff(links) != 0) | (np.diff(others) != 0)))
    shift = np.cumsum(is_new) * (ends.max() + 1)  # so that each pair lies beyond the one before
    reached = np.maximum.accumulate(ends + shift)
    is_new[1:] |= (starts + shift)[1:] > reached[:-1] + _TOUCHING_M
    firsts = np.flatnonzero(is_new)
    return links[firsts], others[firsts], starts[firsts], np.maximum.reduceat(ends, firsts)


def _sets_along(
    links: Indices, others: Indices, starts: Floats, ends: Floats
) -> Iterator[tuple[frozenset[int], _Stretch]]:
    """For each stretch away from the nodes that has neighbours, the links that are there."""
    rows = zip(links.tolist(), others.tolist(), starts.tolist(), ends.tolist(), strict=True)
    for link, own in groupby(rows, key=lambda row: row[0]):
        changes = sorted((at, other) for _, other, *stretch in own for at in stretch)
        near, last = set[int](), 0.0
        for at, other in changes:
            if near and _NODE not in near and at > last + _TOUCHING_M:
                yield frozenset((link, *near)), (link, last, at)
            near ^= {other}
            last = at


def _largest(sets: list[frozenset[int]]) -> list[frozenset[int]]:
    """Those that are no part of another."""
    holding: dict[int, list[frozenset[int]]] = defaultdict(list)
    largest = []
    for links in sorted(sets, key=len, reverse=True):
        if not any(links < other for other in holding[min(links)]):
            largest.append(links)
            for link in links:
                holding[link].append(links)
    return largest

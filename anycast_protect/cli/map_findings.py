"""The text of `info` about pieces, maps, trenches and new links."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

from anycast_protect.reports.text import shortened
from sndlib_io.wording import counted, listed

_MOST = 5
_ALL = "; --json lists all"


def map_lines(facts: Mapping[str, Any]) -> list[str]:
    parts = (("", heading, *shortened(items, _MOST, _ALL)) for heading, items in _parts(facts))
    return [line for part in parts for line in part]


def _parts(facts: Mapping[str, Any]) -> Iterator[tuple[str, list[str]]]:
    if apart := facts["pieces"][1:]:
        yield f"{counted(len(apart), 'piece')} apart from the largest:", list(map(listed, apart))
    if ends := facts.get("loose_ends"):
        ends = sorted(ends, key=lambda end: end["is_point"])
        names = [end["node"] + " (no point is near)" * (not end["is_point"]) for end in ends]
        yield f"{counted(len(ends), 'loose end')}, with only one link:", names
    if misses := facts.get("missed_nodes"):
        items = [f"{own['link']} misses {own['node']} by {own['km']:,.1f} km" for own in misses]
        yield f"{counted(len(misses), 'end')} of courses far from the node that is named:", items
    if gaps := facts.get("gaps"):
        items = [
            f"{own['node']} is {math.ceil(own['metres']):,} m from {own['link']}" for own in gaps
        ]
        heading = (
            f"{counted(len(gaps), 'gap')} that a --snap-m above {facts['snap_m']:g} would close:"
        )
        yield heading, items
    if (trenches := facts.get("trenches")) is not None:
        items = [
            f"{own['name']}: {listed(own['links'])} share {own['km']:,.1f} km" for own in trenches
        ]
        yield f"Trenches: {len(trenches):,}", items
    if (links := facts.get("suggested_links")) is not None:
        goal = "to the servers" if facts["servers"] else "to every other"
        total = (
            f"{counted(len(links), 'new link')}, {sum(own['km'] for own in links):,.0f} km in all,"
        )
        heading = (
            f"{total} would give every node two separate ways {goal}. "
            "Their lengths are straight lines:"
        )
        items = [f"{own['source']} - {own['target']}, {own['km']:,.1f} km" for own in links]
        yield heading if links else f"Every node has two separate ways {goal} already.", items

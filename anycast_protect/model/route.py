"""A route in the user's own names."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Path:
    """`links[i]` joins `nodes[i]` to `nodes[i + 1]`. A local path has one node and no link."""

    nodes: tuple[str, ...]
    links: tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class PlannedRoute:
    source: str
    target: str | None = None
    units: int
    working: Path
    backup: Path
    exposed: tuple[str, ...] = ()
    """The failures that this route does not survive, because none could."""
    max_hops: int | None = None
    """The demand's own limit."""

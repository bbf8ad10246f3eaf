"""A route in the user's own names."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

Units: TypeAlias = Any
"""An int; under continuous routing, an int or a float."""


@dataclass(frozen=True, slots=True)
class Path:
    """`links[i]` joins `nodes[i]` to `nodes[i + 1]`. A local path has one node and no link."""

    nodes: tuple[str, ...]
    links: tuple[str, ...]
    regenerators: tuple[str, ...] = field(default=(), compare=False)
    """With a reach, the nodes at which each of its lightpaths is regenerated."""


class Lightpath(NamedTuple):
    """One unit's wavelength on each link of its two paths. The lowest is 1."""

    working: tuple[int, ...]
    backup: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class PlannedDetour:
    """During a failure, a route's detours for it carry all its units."""

    failure: str
    units: Units
    path: Path


@dataclass(frozen=True, slots=True, kw_only=True)
class PlannedRoute:
    source: str
    target: str | None = None
    units: Units
    working: Path
    backup: Path
    exposed: tuple[str, ...] = ()
    """The failures that this route does not survive, because none could."""
    max_hops: int | None = None
    """The demand's own limit."""
    demand: str | None = None
    """The demand's id, under an SNDlib model."""
    detours: tuple[PlannedDetour, ...] = ()
    """Under restoration and reconfiguration, where `backup` only repeats `working`."""
    service: str | None = None
    period: str | None = None
    lightpaths: tuple[Lightpath, ...] = ()
    """With wavelengths, one for each unit."""

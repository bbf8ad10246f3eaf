"""What a plan must achieve, in the user's own names. Every plan file carries one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

SCHEMES = ("spr-a", "csp-a", "spr", "csp")
FAILURE_KINDS = ("link", "arc", "node", "site")
CAPACITY_MODES = ("directed", "symmetric")
PROTECTIONS = ("shared", "dedicated", "none")

TOLERANCE = 1e-9
"""Relative slack when kilometres or costs are compared."""


def is_anycast(scheme: str) -> bool:
    """Whether the plan chooses where the working path ends."""
    return scheme in ("spr-a", "csp-a")


def relocates(scheme: str) -> bool:
    """Whether a backup may end at another server."""
    return scheme in ("spr-a", "spr")


@dataclass(frozen=True, slots=True)
class LinkSpec:
    id: str
    source: str
    target: str
    cost: float = 1
    """Of one unit on one arc."""
    km: float | None = None
    km_estimated: bool = False


@dataclass(frozen=True, slots=True)
class ServerSpec:
    node: str
    limit: int | None = None
    cost: float = 0
    """Of one unit of server capacity."""


@dataclass(frozen=True, slots=True)
class DemandSpec:
    source: str
    target: str | None
    units: int
    max_hops: int | None = None


@dataclass(frozen=True, kw_only=True)
class Spec:
    nodes: Mapping[str, str]
    """Id to display name."""
    links: tuple[LinkSpec, ...]
    servers: tuple[ServerSpec, ...]
    demands: tuple[DemandSpec, ...]
    scheme: str
    failures: tuple[str, ...] = ("link",)
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Shared-risk groups: name to link ids."""
    capacity: str = "directed"
    protection: str = "shared"
    cost_metric: str = "hops"
    max_hops: int | None = None
    max_km: float | None = None
    allow_unprotected: bool = False

    @cached_property
    def dimensions_servers(self) -> bool:
        return any(server.cost or server.limit is not None for server in self.servers)

    @cached_property
    def limits_paths(self) -> bool:
        return (
            self.max_hops is not None
            or self.max_km is not None
            or any(demand.max_hops is not None for demand in self.demands)
        )

    def hop_limit(self, own: int | None) -> int | None:
        """The limit for a demand that has the limit `own`."""
        return min((hops for hops in (self.max_hops, own) if hops is not None), default=None)

    def describe(self, source: str, target: str | None) -> str:
        """A demand as messages name it."""
        ends = [self.nodes.get(node, node) for node in (source, target) if node is not None]
        return " to ".join(ends)

"""What a plan must achieve, in the user's own names. Every plan file carries one."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from anycast_protect.model.route import PlannedRoute, Units

SCHEMES = ("spr-a", "csp-a", "spr", "csp")
FAILURE_KINDS = ("link", "arc", "node", "site")
CAPACITY_MODES = ("directed", "symmetric")
PROTECTIONS = ("shared", "dedicated", "none", "restoration", "reconfiguration")
ROUTINGS = ("integer", "single", "continuous")
COUNTINGS = ("whole", "fractions", "one")

MS_PER_KM = 0.005
"""Of light in fibre, one way."""
TOLERANCE = 1e-9
"""Relative slack when kilometres or costs are compared."""


def is_anycast(scheme: str) -> bool:
    """Whether the plan chooses where the working path ends."""
    return scheme in ("spr-a", "csp-a")


def relocates(scheme: str) -> bool:
    """Whether a backup may end at another server."""
    return scheme in ("spr-a", "spr")


@dataclass(frozen=True, slots=True)
class ModuleSpec:
    size: int
    """In units, for each direction."""
    price: float
    """Before it is multiplied by the link's cost."""
    volume: float | None = None
    """The size as the user gave it, which names the module; None if it is unlimited."""


@dataclass(frozen=True, slots=True)
class LinkSpec:
    id: str
    source: str
    target: str
    cost: float = 1
    """Of one unit on one arc; with modules, the factor on their prices."""
    km: float | None = None
    km_estimated: bool = False
    installed: tuple[Units, Units] = (0, 0)
    """Units that the forward and the reverse arc have already."""
    modules: tuple[ModuleSpec, ...] | None = None
    """What can be bought; None where that is single units on single arcs."""
    routing_cost: float = 0
    """For each unit that the fuller arc needs, installed or not."""
    setup_cost: float = 0
    """Due once, if anything is bought."""
    limit: int | None = None
    """The most that an arc may need."""
    counting: str = "whole"
    """How many modules can be bought: any `whole` number, `fractions` too, or only `one`."""
    fixed_cost: float = 0
    """Due whatever is bought."""


@dataclass(frozen=True, slots=True)
class ServerSpec:
    node: str
    limit: int | None = None
    cost: float = 0
    """Of one unit of server capacity."""
    installed: Units = 0
    opening_cost: float = 0


@dataclass(frozen=True, slots=True)
class DemandSpec:
    source: str
    target: str | None
    units: Units
    max_hops: int | None = None
    id: str | None = None
    """Under an SNDlib model, as are the following."""
    grain: int = 1
    """Under integer routing, each path carries a multiple of this."""
    paths: tuple[tuple[str, ...], ...] | None = None
    """The only paths that it may take, as links from the source."""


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
    max_working_hops: int | None = None
    max_working_km: float | None = None
    allow_unprotected: bool = False
    unit: float | None = field(default=1, compare=False)
    """The volume of one unit; None for a plan file that does not say."""
    is_order: bool = False
    """Whether any option for buying capacity applies, so that the plan says what to order."""
    earlier: tuple[PlannedRoute, ...] | None = field(default=None, compare=False, repr=False)
    """The routes of the installed plan, if there is one. Plan files do not hold them."""
    keep_routes: bool = False
    routing: str = "integer"
    one_way: bool = False
    """Whether links can be crossed from their source to their target only."""
    model: str | None = None
    """The eight letters of the SNDlib model that this stands for."""

    @property
    def reroutes(self) -> bool:
        """Whether a unit's way round a failure may depend on which it is."""
        return self.protection in ("restoration", "reconfiguration")

    @cached_property
    def slack(self) -> float:
        """By how many units fractional flows may miss a demand or pass a capacity."""
        if self.routing != "continuous":
            return 0
        return float(max(1e-6, 2e-14 * sum(demand.units for demand in self.demands)))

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

    @property
    def limits_working(self) -> bool:
        """Whether working paths have limits of their own."""
        return self.max_working_hops is not None or self.max_working_km is not None

    @property
    def limits_length(self) -> bool:
        return self.limits_paths or self.limits_working

    @property
    def limits_km(self) -> bool:
        return self.max_km is not None or self.max_working_km is not None

    @property
    def fixed_cost(self) -> float:
        """What every plan pays: for opening its sites, and for links that are there already."""
        opening = [server.opening_cost for server in self.servers]
        return math.fsum([*opening, *(link.fixed_cost for link in self.links)])

    def hop_limit(self, own: int | None) -> int | None:
        """The limit for a demand that has the limit `own`."""
        return min((hops for hops in (self.max_hops, own) if hops is not None), default=None)

    def path_limits(self, own_hops: int | None, *, working: bool) -> tuple[float, float]:
        """The most hops and km for a working path, or for any other; infinite where there is no
        limit."""
        hops = own_hops, self.max_hops, self.max_working_hops if working else None
        km = self.max_km, self.max_working_km if working else None
        return min(filter(None, hops), default=math.inf), min(filter(None, km), default=math.inf)

    def describe(self, source: str, target: str | None) -> str:
        """A demand as messages name it."""
        ends = [self.nodes.get(node, node) for node in (source, target) if node is not None]
        return " to ".join(ends)

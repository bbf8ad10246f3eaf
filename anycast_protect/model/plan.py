"""A finished plan in the user's own names: all that a plan file holds."""

from __future__ import annotations

from dataclasses import dataclass, field

from anycast_protect.model.spec import DemandSpec, Spec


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


@dataclass(frozen=True, slots=True)
class Capacity:
    working: int
    spare: int

    @property
    def total(self) -> int:
        return self.working + self.spare


@dataclass(frozen=True, slots=True)
class LinkCapacity:
    id: str
    source: str
    target: str
    forward: Capacity
    reverse: Capacity

    @property
    def working(self) -> int:
        return self.forward.working + self.reverse.working

    @property
    def spare(self) -> int:
        return self.forward.spare + self.reverse.spare

    @property
    def total(self) -> int:
        return self.working + self.spare

    @property
    def spare_share(self) -> float:
        return self.spare / self.total if self.total else 0.0


@dataclass(frozen=True, slots=True)
class ServerLoad:
    node: str
    load: int
    worst_load: int
    """The most units served here under any one failure."""
    capacity: int | None = None
    """Where servers are dimensioned: `load` plus the most units that one failure sends here."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    spec: Spec
    routes: tuple[PlannedRoute, ...]
    links: tuple[LinkCapacity, ...]
    servers: tuple[ServerLoad, ...]
    unserved: tuple[DemandSpec, ...] = ()
    cost: float
    method: str
    status: str
    """`optimal` where proven, else `feasible`."""
    lower_bound: float | None
    bound_scope: str = "problem"
    """`problem`; with a choice of sites, `any sites` or `chosen sites`."""
    stop_reason: str = "finished"
    seed: int = 0
    disagreements: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """Where the file that it was read from shows other figures than those it holds."""

    @property
    def scheme(self) -> str:
        return self.spec.scheme

    @property
    def gap(self) -> float | None:
        return None if self.lower_bound is None else relative_gap(self.cost, self.lower_bound)

    @property
    def working(self) -> int:
        return sum(link.working for link in self.links)

    @property
    def spare(self) -> int:
        return sum(link.spare for link in self.links)


def worst_server_load(plan: Plan) -> int:
    return sum(server.worst_load for server in plan.servers)


def total_exposure(plan: Plan) -> int:
    """Units, counted once for each failure that they are exposed to."""
    return sum(route.units * len(route.exposed) for route in plan.routes)


def relative_gap(cost: float, bound: float) -> float:
    return (cost - bound) / cost if cost else 0.0


def plain_number(value: float) -> float:
    """An int where the value is whole, and no floating-point dust otherwise."""
    return int(value) if value == int(value) else float(f"{value:.14g}")

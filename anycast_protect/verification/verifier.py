"""The independent check of a plan: its routes, every failure replayed, and its figures."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from anycast_protect.model.plan import Plan
from anycast_protect.model.route import Path, PlannedRoute
from anycast_protect.model.spec import TOLERANCE, is_anycast, relocates
from anycast_protect.verification.excuses import Reachability
from anycast_protect.verification.orders import link_price, order_faults
from anycast_protect.verification.replay import (
    ArcName,
    Event,
    Replayer,
    designed_events,
    exemptions,
)


@dataclass(frozen=True)
class Verdict:
    faults: tuple[str, ...]
    failures_replayed: int
    notices: tuple[str, ...] = ()
    """What the check does not cover."""

    @property
    def ok(self) -> bool:
        return not self.faults

    def __bool__(self) -> bool:
        return self.ok


def check_plan(plan: Plan) -> Verdict:
    return replace(_Check(plan).run(), notices=(*_unchecked(plan), *exemptions(plan)))


def _unchecked(plan: Plan) -> Iterator[str]:
    if plan.lower_bound is not None:
        claim = "status 'optimal'" if plan.status == "optimal" else "gap"
        yield (
            f"The lower bound ({plan.lower_bound:,}) was not checked, so neither was the {claim}. "
            "Only solving again can prove it."
        )


class _Check:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.spec = plan, plan.spec
        self.links = {link.id: link for link in plan.spec.links}
        self.servers = {server.node for server in plan.spec.servers}
        self.reach = Reachability(plan.spec)

    def run(self) -> Verdict:
        faults = [fault for route in self.plan.routes for fault in self._route(route)]
        if faults:  # what is not a path cannot be replayed
            return Verdict(tuple(faults), 0)
        failures = designed_events(self.spec)
        faults = [
            *self._replay(failures),
            *self._demands(),
            *self._figures(),
            *self.plan.disagreements,
        ]
        return Verdict(tuple(faults), len(failures))

    def _route(self, route: PlannedRoute) -> Iterator[str]:
        who = f"route of {self.spec.describe(route.source, route.target)}"
        if route.units < 1:
            yield f"{who}: it carries {route.units} units"
        for role, path in (("working", route.working), ("backup", route.backup)):
            if fault := self._path(route, path):
                yield f"{who}: the {role} path {fault}"
                return
        allowed = self.servers if is_anycast(self.spec.scheme) else {route.target}
        for role, path, ends in (
            ("working", route.working, allowed),
            ("backup", route.backup, self._backup_ends(route)),
        ):
            if (end := path.nodes[-1]) not in ends:
                name = self.spec.nodes.get(end, end)
                yield f"{who}: the {role} path ends at {name}, which {self.spec.scheme} forbids"

    def _backup_ends(self, route: PlannedRoute) -> set[str]:
        return {route.working.nodes[-1], *(self.servers if relocates(self.spec.scheme) else ())}

    def _path(self, route: PlannedRoute, path: Path) -> str | None:
        if len(path.nodes) != len(path.links) + 1 or path.nodes[0] != route.source:
            return "does not lead from the source, one link at a time"
        for name, u, v in zip(path.links, path.nodes, path.nodes[1:], strict=False):
            if (link := self.links.get(name)) is None:
                return f"uses link {name}, which the network lacks"
            if {u, v} != {link.source, link.target}:
                return f"uses link {name} from {u} to {v}, which it does not join"
        max_hops = self.spec.hop_limit(route.max_hops)
        if max_hops is not None and len(path.links) > max_hops:
            return f"has {len(path.links)} hops, above the limit of {max_hops}"
        if self.spec.max_km is not None:
            lengths = [self.links[name].km for name in path.links]
            km = sum(math.inf if length is None else length for length in lengths)
            if km > self.spec.max_km * (1 + 2 * TOLERANCE):
                return f"is {km:g} km long, above the limit of {self.spec.max_km:g}"
        return None

    def _replay(self, failures: list[Event]) -> Iterator[str]:
        plan, replayer = self.plan, Replayer(self.plan)
        working: Counter[ArcName] = Counter()
        normal: Counter[str] = Counter()
        for route in plan.routes:
            normal[route.working.nodes[-1]] += route.units
            for arc in replayer.occupied(route.working):
                working[arc] += route.units
        yield from self._short(replayer, "with no failure", working, "working")

        worst: Counter[str] = Counter(normal)
        reserve: Counter[str] = Counter()
        outcomes = [replayer.play(event) for event in failures]
        protected: dict[int, list[Event]] = defaultdict(list)
        for event, outcome in zip(failures, outcomes, strict=True):
            for i in outcome.moved:
                protected[i].append(event)
        for event, outcome in zip(failures, outcomes, strict=True):
            for i in outcome.lost:
                if fault := self._loss(plan.routes[i], event, protected.get(i, [])):
                    yield f"when {event.label} fails, {fault}"
            on_arcs, arrivals = replayer.backup_load(outcome.moved)
            yield from self._short(replayer, f"when {event.label} fails", on_arcs, "spare")
            reserve |= arrivals
            change: Counter[str] = Counter()
            for i in outcome.moved:
                change[plan.routes[i].backup.nodes[-1]] += plan.routes[i].units
            for i in (*outcome.moved, *outcome.lost, *outcome.exempt):
                change[plan.routes[i].working.nodes[-1]] -= plan.routes[i].units
            worst |= Counter({node: normal[node] + units for node, units in change.items()})
        if self.spec.protection == "dedicated":
            on_arcs, reserve = replayer.backup_load(protected)
            yield from self._short(replayer, "with every backup lit", on_arcs, "spare")
        yield from self._server_loads(normal, worst, reserve)

    def _short(
        self, replayer: Replayer, when: str, load: Counter[ArcName], kind: str
    ) -> Iterator[str]:
        for (name, tail), units in load.items():
            if units > (held := getattr(replayer.capacity[name, tail], kind)):
                link, nodes = self.links[name], self.spec.nodes
                head = link.target if tail == link.source else link.source
                arc = f"arc {nodes[tail]} -> {nodes[head]} of link {name}"
                yield f"{when}, {arc} needs {units:,} {kind} unit(s) but has {held:,}"

    def _loss(self, route: PlannedRoute, event: Event, survived: list[Event]) -> str | None:
        """`survived` are the failures that the route's backup does cover."""
        who = self.spec.describe(route.source, route.target)
        if event.name not in route.exposed or not self.spec.allow_unprotected:
            return f"{route.units:,} unit(s) of {who} lose both the working and the backup path"
        ends = self._backup_ends(route)
        if self.reach.is_cut_off(route.source, ends, event):
            return None
        # Limits and shared risks can rule out a backup that covers this failure as well.
        if not self.reach.has_path(route.source, ends, route.max_hops, [*survived, event]):
            return None
        return f"{who} is listed as exposed, although a path survives"

    def _server_loads(
        self, normal: Counter[str], worst: Counter[str], reserve: Counter[str]
    ) -> Iterator[str]:
        for server, stated in zip(self.spec.servers, self.plan.servers, strict=True):
            node, who = server.node, f"server {self.spec.nodes[server.node]}"
            if (stated.load, stated.worst_load) != (normal[node], worst[node]):
                yield (
                    f"{who} serves {normal[node]:,} units, {worst[node]:,} at worst, but the plan "
                    f"states {stated.load:,} and {stated.worst_load:,}"
                )
            held, needed = stated.capacity or 0, normal[node] + reserve[node]
            if self.spec.dimensions_servers and needed > held:
                yield f"{who} needs a capacity of {needed:,} but has {held:,}"
            if server.limit is not None and held > server.limit:
                yield f"{who} has a capacity of {held:,}, above its limit of {server.limit:,}"

    def _demands(self) -> Iterator[str]:
        wanted: Counter[tuple[str, str | None, int | None]] = Counter()
        carried = wanted.copy()
        for demand in self.spec.demands:
            wanted[demand.source, demand.target, demand.max_hops] += demand.units
        for route in self.plan.routes:
            carried[route.source, route.target, route.max_hops] += route.units
        for demand in self.plan.unserved:
            ends = self.servers if demand.target is None else {demand.target}
            cut_off = not self.reach.has_path(demand.source, ends, demand.max_hops)
            if self.spec.allow_unprotected and cut_off:
                wanted[demand.source, demand.target, demand.max_hops] -= demand.units
        for key in {**wanted, **carried}:
            if wanted[key] != carried[key]:
                who = self.spec.describe(*key[:2])
                yield f"{who} asks for {wanted[key]:,} unit(s), but routes carry {carried[key]:,}"

    def _figures(self) -> Iterator[str]:
        plan = self.plan
        for link in plan.links:
            if any(min(arc.working, arc.spare) < 0 for arc in (link.forward, link.reverse)):
                yield f"link {link.id} has a negative capacity"
        if self.spec.is_order:
            yield from order_faults(plan)
            cost = math.fsum(link_price(self.links[link.id], link) for link in plan.links)
        else:
            cost = math.fsum(self.links[link.id].cost * link.total for link in plan.links)
        for server, stated in zip(self.spec.servers, plan.servers, strict=True):
            cost += server.cost * max(0, (stated.capacity or 0) - server.installed)
            cost += server.opening_cost
        if not math.isclose(cost, plan.cost, rel_tol=1e-12):
            yield f"the capacities cost {cost:,.14g}, but the plan states {plan.cost:,.14g}"
        if plan.lower_bound is not None and plan.lower_bound > plan.cost:
            yield f"the lower bound {plan.lower_bound:,} is above the cost {plan.cost:,}"
        proven = plan.lower_bound == plan.cost and plan.bound_scope != "chosen sites"
        if plan.status == "optimal" and not proven:
            yield "the plan is called optimal, but its lower bound does not meet its cost"

"""The independent check of a plan: its routes, every failure replayed, and its figures."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from anycast_protect.model.plan import Plan, plain_number
from anycast_protect.model.route import PlannedRoute, Units
from anycast_protect.verification.detours import DetourCheck
from anycast_protect.verification.excuses import Reachability
from anycast_protect.verification.orders import link_price, order_faults
from anycast_protect.verification.replay import (
    ArcName,
    Event,
    Replayer,
    designed_events,
    exemptions,
)
from anycast_protect.verification.routes import DemandKey, RouteCheck, describe, figure, key_of
from anycast_protect.verification.sizing import AnyPlan, Sizing

FOREIGN = "solution file"
"""The method of a plan that was read from an SNDlib solution."""
SNDLIB_TOLERANCE = 1e-3
"""By what volume such a plan may miss a demand or pass a capacity."""


@dataclass(frozen=True)
class Verdict:
    faults: tuple[str, ...]
    failures_replayed: int
    notices: tuple[str, ...] = ()
    """What the check does not cover."""
    cost: float | None = None
    """As the verifier works it out from the capacities; None where the paths are not sound."""

    @property
    def ok(self) -> bool:
        return not self.faults

    def __bool__(self) -> bool:
        return self.ok


def check_plan(plan: Plan) -> Verdict:
    return _Check(plan).run()


def checked(plan: AnyPlan) -> tuple[Verdict, AnyPlan]:
    """Also the plan, with the failure that the replay shows to size each arc."""
    check = _Check(plan)
    return check.run(), check.sizing.named_in(plan)


def _unchecked(plan: Plan) -> Iterator[str]:
    if plan.lower_bound is not None:
        claim = "status 'optimal'" if plan.status == "optimal" else "gap"
        yield (
            f"The lower bound ({plan.lower_bound:,}) was not checked, so neither was the {claim}. "
            "Only solving again can prove it."
        )


def _raise_to(most: Counter[str], units: Counter[str], base: Counter[str]) -> None:
    """Unlike `|=`, this looks only at the servers that one failure concerns."""
    for node, more in units.items():
        most[node] = max(most[node], base[node] + more)


class _Check:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.spec, self.slack = plan, plan.spec, 2 * plan.spec.slack
        if plan.method == FOREIGN and plan.spec.model:
            self.slack = max(self.slack, SNDLIB_TOLERANCE / (plan.spec.unit or 1))
        self.sizing = Sizing(plan, self.slack)
        self.failures = designed_events(self.spec)
        self.routes = RouteCheck(plan.spec, {event.name for event in self.failures})
        self.links = self.routes.links
        self.reach = Reachability(plan.spec)

    def run(self) -> Verdict:
        plan = self.plan
        notices = (*_unchecked(plan), *exemptions(plan))
        faults = [fault for route in plan.routes for fault in self.routes.faults(route)]
        if faults:  # what is not a path cannot be replayed
            return Verdict((*faults, *plan.disagreements), 0, notices)
        faults = [*self._replay(), *self._demands(), *self._figures(), *plan.disagreements]
        faults += self.sizing.faults()
        return Verdict(tuple(faults), len(self.failures), notices, plain_number(self._cost()))

    def _replay(self) -> Iterator[str]:
        plan, replayer = self.plan, Replayer(self.plan)
        working: Counter[ArcName] = Counter()
        normal: Counter[str] = Counter()
        for route in plan.routes:
            normal[route.working.nodes[-1]] += route.units
            for arc in replayer.occupied(route.working):
                working[arc] += route.units
        yield from self._short(replayer, "with no failure", working, "working")
        replay = self._replay_detours if self.spec.reroutes else self._replay_backups
        yield from replay(replayer, working, normal)

    def _replay_detours(
        self, replayer: Replayer, working: Counter[ArcName], normal: Counter[str]
    ) -> Iterator[str]:
        worst, check = Counter(normal), DetourCheck(self.plan, self.routes, self.reach, self.slack)
        for event in self.failures:
            outcome, when = replayer.play(event), f"when {event.label} fails"
            yield from (f"{when}, {fault}" for fault in check.faults(event, outcome))
            on_arcs, at_nodes = replayer.changes(outcome)
            self.sizing.note(event, on_arcs)
            loads = Counter({arc: working[arc] + units for arc, units in on_arcs.items()})
            yield from self._short(replayer, when, loads, "total")
            _raise_to(worst, at_nodes, normal)
        yield from self._server_loads(normal, worst, worst - normal)

    def _replay_backups(
        self, replayer: Replayer, working: Counter[ArcName], normal: Counter[str]
    ) -> Iterator[str]:
        plan, failures = self.plan, self.failures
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
            if self.spec.protection != "dedicated":
                self.sizing.note(event, on_arcs)
            _raise_to(reserve, arrivals, Counter())
            change: Counter[str] = Counter()
            for i in outcome.moved:
                change[plan.routes[i].backup.nodes[-1]] += plan.routes[i].units
            for i in (*outcome.moved, *outcome.lost, *outcome.exempt):
                change[plan.routes[i].working.nodes[-1]] -= plan.routes[i].units
            _raise_to(worst, change, normal)
        if self.spec.protection == "dedicated":
            on_arcs, reserve = replayer.backup_load(protected)
            yield from self._short(replayer, "with every backup lit", on_arcs, "spare")
        yield from self._server_loads(normal, worst, reserve)

    def _short(
        self, replayer: Replayer, when: str, load: Mapping[ArcName, Units], kind: str
    ) -> Iterator[str]:
        held, slack = replayer.held(kind), self.slack
        for name, tail in [arc for arc, units in load.items() if units > held[arc] + slack]:
            link, nodes = self.links[name], self.spec.nodes
            head = link.target if tail == link.source else link.source
            needs, has = figure(load[name, tail]), figure(held[name, tail])
            arc = f"arc {nodes[tail]} -> {nodes[head]} of link {name}"
            yield f"{when}, {arc} needs {needs} {kind} unit(s) but has {has}"

    def _loss(self, route: PlannedRoute, event: Event, survived: list[Event]) -> str | None:
        """`survived` are the failures that the route's backup does cover."""
        who = describe(self.spec, key_of(route))
        if event.name not in route.exposed or not self.spec.allow_unprotected:
            return (
                f"{figure(route.units)} unit(s) of {who} lose both the working and the backup path"
            )
        ends = self.routes.backup_ends(route)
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
            if (
                max(abs(stated.load - normal[node]), abs(stated.worst_load - worst[node]))
                > self.slack
            ):
                yield (
                    f"{who} serves {normal[node]:,} units, {worst[node]:,} at worst, but the plan "
                    f"states {stated.load:,} and {stated.worst_load:,}"
                )
            held, needed = stated.capacity or 0, normal[node] + reserve[node]
            if self.spec.dimensions_servers and needed > held + self.slack:
                yield f"{who} needs a capacity of {needed:,} but has {held:,}"
            if server.limit is not None and held > server.limit + self.slack:
                yield f"{who} has a capacity of {held:,}, above its limit of {server.limit:,}"

    def _demands(self) -> Iterator[str]:
        wanted: Counter[DemandKey] = Counter()
        carried = wanted.copy()
        ways = defaultdict(set)
        for demand in self.spec.demands:
            wanted[key_of(demand)] += demand.units
        for route in self.plan.routes:
            carried[key_of(route)] += route.units
            ways[key_of(route)].add((route.working, route.backup, route.detours))
        for demand in self.plan.unserved:
            ends = self.routes.servers if demand.target is None else {demand.target}
            cut_off = not self.reach.has_path(demand.source, ends, demand.max_hops)
            if self.spec.allow_unprotected and cut_off:
                wanted[key_of(demand)] -= demand.units
        for key in {**wanted, **carried}:
            who, short = describe(self.spec, key), wanted[key] - carried[key]
            if (short if self.spec.model else abs(short)) > self.slack:  # SNDlib allows a surplus
                asked, given = figure(wanted[key]), figure(carried[key])
                yield f"{who} asks for {asked} unit(s), but routes carry {given}"
            if self.spec.routing == "single" and len(ways[key]) > 1:
                yield f"{who} takes {len(ways[key])} routes, but the routing allows one"

    def _figures(self) -> Iterator[str]:
        plan = self.plan
        for link in plan.links:
            if any(min(arc.working, arc.spare) < 0 for arc in (link.forward, link.reverse)):
                yield f"link {link.id} has a negative capacity"
        if self.spec.is_order:
            yield from order_faults(plan, self.slack)
        cost = self._cost()
        if not math.isclose(cost, plan.cost, rel_tol=1e-9 if self.slack else 1e-12):
            yield f"the capacities cost {cost:,.14g}, but the plan states {plan.cost:,.14g}"
        if plan.lower_bound is not None and plan.lower_bound > plan.cost:
            yield f"the lower bound {plan.lower_bound:,} is above the cost {plan.cost:,}"
        proven = plan.lower_bound == plan.cost and plan.bound_scope != "chosen sites"
        if plan.status == "optimal" and not proven:
            yield "the plan is called optimal, but its lower bound does not meet its cost"

    def _cost(self) -> float:
        plan = self.plan
        if self.spec.is_order:
            cost = math.fsum(link_price(self.links[link.id], link) for link in plan.links)
        else:
            cost = math.fsum(self.links[link.id].cost * link.total for link in plan.links)
        for server, stated in zip(self.spec.servers, plan.servers, strict=True):
            cost += server.cost * max(0, (stated.capacity or 0) - server.installed)
            cost += server.opening_cost
        return cost

"""The independent check of a plan: its routes, every failure replayed, and its figures."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from anycast_protect.model.plan import Plan, left_out_figures, plain_number
from anycast_protect.model.route import PlannedRoute, Units
from anycast_protect.verification import lightpaths, transponders
from anycast_protect.verification.circuits import circuit_faults, is_held
from anycast_protect.verification.detours import DetourCheck
from anycast_protect.verification.excuses import Reachability
from anycast_protect.verification.givens import given_faults
from anycast_protect.verification.metrics import MetricCheck, metric_faults
from anycast_protect.verification.orders import link_price, order_faults
from anycast_protect.verification.replay import (
    ArcName,
    Event,
    Replayer,
    designed_events,
    exemptions,
    replayers,
)
from anycast_protect.verification.routes import DemandKey, RouteCheck, describe, figure, key_of
from anycast_protect.verification.sizing import AnyPlan, Sizing
from anycast_protect.verification.states import PeriodStates
from anycast_protect.verification.verdict import Verdict

FOREIGN = "solution file"
"""The method of a plan that was read from an SNDlib solution."""
SNDLIB_TOLERANCE = 1e-3
"""By what volume such a plan may miss a demand or pass a capacity."""
_FEW_STEPS = 300_000
"""Nodes of a working path times those of its backup, over all routes. Replaying so many in plain
Python takes about as long as importing numpy."""


def check_plan(plan: Plan) -> Verdict:
    return _Check(plan).run()


def checked(plan: AnyPlan) -> tuple[Verdict, AnyPlan]:
    """Also the plan, with the failure that the replay shows to size each arc."""
    check = _Check(plan)
    verdict = check.run()
    return verdict, replace(check.sizing.named_in(plan), assessment=check.assessment)


def _unchecked(plan: Plan) -> Iterator[str]:
    if plan.lower_bound is not None:
        is_certifiable = not plan.spec.follows_metrics and plan.spec.max_utilisation == 1
        claim = "status 'optimal'" if plan.status == "optimal" else "gap"
        yield (
            f"The lower bound ({plan.lower_bound:,}) was not checked, so neither was the {claim}. "
            + "With --certificate, solve adds the prices that prove it." * is_certifiable
        ).strip()
    if plan.wavelengths_bound is not None:
        what = "slots" if plan.spec.modes else "wavelengths"
        yield f"The lower bound of {plan.wavelengths_bound:,} {what} was not checked."


class _ServerLoads(NamedTuple):
    """The highest of each server, over the states replayed so far."""

    normal: Counter[str]
    worst: Counter[str]
    needed: Counter[str]


def _raise_to(most: Counter[str], change: Mapping[str, Units], base: Mapping[str, Units]) -> None:
    """Unlike `|=`, this looks only at the servers that one state concerns."""
    for node, more in change.items():
        most[node] = max(most[node], base.get(node, 0) + more)


class _Check:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.spec, self.slack = plan, plan.spec, 2 * plan.spec.slack
        if plan.method == FOREIGN and plan.spec.model:
            self.slack = max(self.slack, SNDLIB_TOLERANCE / (plan.spec.unit or 1))
        self.sizing = Sizing(plan, self.slack)
        self.assessment = plan.assessment
        self.failures = designed_events(self.spec)
        names = {event.name for event in self.failures}
        services = self.spec.service_names
        self.routes = {name: RouteCheck(self.spec.of_service(name), names) for name in services}
        self.reach = {name: Reachability(self.spec.of_service(name)) for name in services}
        self.links = {link.id: self.spec.priced(link) for link in self.spec.links}

    def run(self) -> Verdict:
        plan = self.plan
        notices = (*_unchecked(plan), *exemptions(plan))
        faults = list(self._routes())
        faults += metric_faults(plan) if self.spec.follows_metrics else ()
        stated = [*given_faults(plan), *plan.disagreements]
        if faults:  # what is not a path cannot be replayed
            return Verdict((*faults, *stated), 0, notices)
        faults = [*self._replay(), *self._demands(), *self._figures(), *stated]
        faults += [*self.sizing.faults(), *circuit_faults(plan)]
        if plan.certificate:
            from anycast_protect.verification.certificate.conditions import certificate_faults

            faults += certificate_faults(plan)
        cost = plain_number(self._cost())
        return Verdict(tuple(faults), len(self.failures), notices, cost, **left_out_figures(plan))

    def _routes(self) -> Iterator[str]:
        periods = set(self.spec.period_names)
        for route in self.plan.routes:
            if route.service in self.routes and route.period in periods:
                yield from self.routes[route.service].faults(route)
            else:
                yield f"route of {self.spec.name_of(route)}: the plan has no such service or period"

    def _replay_in_bulk(self) -> Iterator[str]:
        """The checks of `_period`, on each arc's highest loads alone."""
        from anycast_protect.verification.bulk import BulkReplay  # loads numpy

        bulk = BulkReplay(self.plan, self.failures, self.sizing.stated)
        labels = {event.name: f"when {event.label} fails" for event in self.failures}
        faults: list[tuple[str | None, Iterable[str]]] = []
        for (_, period), loads in bulk.working.items():
            faults.append((period, self._short(bulk.replayer, "with no failure", loads, "working")))
        working = bulk.working[None, None]
        for (name, period), loads in (*bulk.normal.items(), *bulk.failing.items()):
            self.sizing.note((name, period), loads)
            when, kind = labels[name] if name else "with every backup lit", "total"
            if self.spec.is_plain:
                loads, kind = {arc: n - working.get(arc, 0) for arc, n in loads.items()}, "spare"
            faults.append((period, self._short(bulk.replayer, when, loads, kind)))
        for route, event, survived in bulk.losses:
            lost = self._loss(route, event, survived)
            faults.append((route.period, [f"{labels[event.name]}, {fault}" for fault in lost]))
        for period, own in faults:
            yield from (f"in {period}, {fault}" if period else fault for fault in own)
        yield from self._server_loads(_ServerLoads(*map(Counter, bulk.servers)))

    def _replay(self) -> Iterator[str]:
        steps = sum(len(r.working.nodes) * len(r.backup.nodes) for r in self.plan.routes)
        has_pairs = not (self.spec.reroutes or self.spec.wavelengths or self.spec.follows_metrics)
        if steps > _FEW_STEPS and has_pairs:
            yield from self._replay_in_bulk()
            return
        servers = _ServerLoads(Counter(), Counter(), Counter())
        if self.spec.follows_metrics:
            check = MetricCheck(self.plan, self.failures, self.sizing, self.slack)
            yield from check.faults()
            self.assessment, worst = check.assessment, check.worst_served
            yield from self._server_loads(_ServerLoads(check.served, worst, worst))
            return
        detours = None
        if self.spec.reroutes:
            detours = DetourCheck(self.plan, self.routes, self.reach, self.slack)
        for replayer in replayers(self.plan):
            for fault in self._period(PeriodStates(replayer, self.failures), detours, servers):
                yield f"in {replayer.period}, {fault}" if replayer.period else fault
        yield from self._server_loads(servers)

    def _period(
        self, states: PeriodStates, detours: DetourCheck | None, servers: _ServerLoads
    ) -> Iterator[str]:
        replayer, spec, normal = states.replayer, self.spec, states.normal()
        # Where nothing else can lend them room, backups must fit into what is called spare.
        is_spare_apart = spec.is_plain and not spec.reroutes
        yield from self._short(replayer, "with no failure", states.working.arcs, "working")
        lit, kind = (states.lit.arcs, "spare") if is_spare_apart else (normal, "total")
        yield from self._short(replayer, "with every backup lit", lit, kind)
        self.sizing.note((None, replayer.period), {} if spec.modes else normal)
        if spec.wavelengths:
            yield from lightpaths.channel_faults(replayer, states.covered)
        yield from transponders.count_faults(replayer, states.covered)
        serving, held = Counter(states.working.servers), Counter(states.working.servers)
        held.update(states.lit.servers)
        for most, units in zip(servers, (serving, serving, held), strict=True):
            _raise_to(most, units, {})
        for units in (serving, held):
            units.subtract(states.dropped.servers)

        for event, outcome, change, loads in states.failures():
            when = f"when {event.label} fails"
            faults = list(detours.faults(replayer, event, outcome)) if detours else []
            for i in outcome.lost:
                if not replayer.rules[i].reroutes:
                    faults += self._loss(replayer.routes[i], event, states.covered.get(i, []))
            yield from (f"{when}, {fault}" for fault in faults)
            yield from self._short(replayer, when, change.arcs if is_spare_apart else loads, kind)
            self.sizing.note((event.name, replayer.period), {} if spec.modes else loads)
            _raise_to(servers.needed, change.servers, held)
            _raise_to(servers.worst, replayer.served_instead(outcome), serving)

    def _short(
        self, replayer: Replayer, when: str, load: Mapping[ArcName, Units], kind: str
    ) -> Iterator[str]:
        if self.spec.modes:  # links count slots, which `channel_faults` does
            return
        held, slack = replayer.held(kind), self.slack
        for arc in [arc for arc, units in load.items() if units > held[arc] + slack]:
            needs, has = figure(load[arc]), figure(held[arc])
            yield f"{when}, {replayer.arc_name(arc)} needs {needs} {kind} unit(s) but has {has}"

    def _loss(self, route: PlannedRoute, event: Event, survived: list[Event]) -> Iterator[str]:
        """`survived` are the failures that the route's backup does cover."""
        who, reach = describe(self.spec, key_of(route)), self.reach[route.service]
        ends = self.routes[route.service].backup_ends(route)
        if event.name in route.exposed and is_held(self.spec, route):
            return
        if event.name not in route.exposed or not self.spec.allow_unprotected:
            units = figure(route.units)
            yield f"{units} unit(s) of {who} lose both the working and the backup path"
        # Limits and shared risks can rule out a backup that covers this failure as well.
        elif not reach.is_cut_off(route.source, ends, event) and reach.has_path(
            route.source, ends, route.max_hops, [*survived, event]
        ):
            yield f"{who} is listed as exposed, although a path survives"

    def _server_loads(self, loads: _ServerLoads) -> Iterator[str]:
        normal, worst, _ = loads
        for server, stated in zip(self.spec.servers, self.plan.servers, strict=True):
            node, who = server.node, f"server {self.spec.nodes[server.node]}"
            if (
                max(abs(stated.load - normal[node]), abs(stated.worst_load - worst[node]))
                > self.slack
            ):
                yield (
                    f"{who} serves {figure(normal[node])} units, {figure(worst[node])} at worst, "
                    f"but the plan states {stated.load:,} and {stated.worst_load:,}"
                )
            held, needed = stated.capacity or 0, loads.needed[node]
            if self.spec.dimensions_servers and needed > held + self.slack:
                yield f"{who} needs a capacity of {figure(needed)} but has {held:,}"
            if stated.capacity is not None and not self.spec.dimensions_servers:
                yield f"{who} has a capacity of {held:,}, but servers have no limit and no cost"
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
            ends = self.routes[demand.service].servers if demand.target is None else {demand.target}
            cut_off = not self.reach[demand.service].has_path(demand.source, ends, demand.max_hops)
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
        if self.spec.wavelengths:
            yield from lightpaths.figure_faults(plan)
        cost = self._cost()
        if not math.isclose(cost, plan.cost, rel_tol=1e-9 if self.slack else 1e-12):
            yield f"the capacities cost {cost:,.14g}, but the plan states {plan.cost:,.14g}"
        if plan.lower_bound is not None and plan.lower_bound > plan.cost:
            yield f"the lower bound {plan.lower_bound:,} is above the cost {plan.cost:,}"
        proven = plan.lower_bound == plan.cost and plan.sites_scope != "chosen sites"
        if plan.status == "optimal" and not proven:
            yield "the plan is called optimal, but its lower bound does not meet its cost"
        if plan.stop_reason == "proven optimal" and plan.status != "optimal":
            yield f"the plan is said to be proven optimal, but its status is {plan.status}"
        if (plan.moved or 0) > (units := sum(r.units for r in plan.routes)) + self.slack:
            yield f"{plan.moved:,} units are said to have moved, but there are {figure(units)}"

    def _cost(self) -> float:
        plan = self.plan
        if self.spec.is_order:
            cost = math.fsum(link_price(self.links[link.id], link) for link in plan.links)
        else:
            cost = math.fsum(self.links[link.id].cost * link.total for link in plan.links)
        for server, stated in zip(self.spec.servers, plan.servers, strict=True):
            cost += server.cost * max(0, (stated.capacity or 0) - server.installed)
            cost += server.opening_cost
        return cost + transponders.price(plan)

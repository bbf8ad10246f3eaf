"""Anyone's SNDlib solution as a plan for the verifier."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from anycast_protect.model.plan import (
    Capacity,
    LinkCapacity,
    ModuleCount,
    Plan,
    plain_number,
    plain_units,
)
from anycast_protect.model.route import Path, PlannedDetour, PlannedRoute, Units
from anycast_protect.model.spec import LinkSpec, Spec
from anycast_protect.verification.orders import link_price
from anycast_protect.verification.replay import ArcName, Replayer, designed_events
from anycast_protect.verification.verifier import FOREIGN
from sndlib_io import Demand, InputError, Link, Model, Network, Solution
from sndlib_io.problems.solution import DEFAULT_BACKUP, NORMAL
from sndlib_io.wording import at_line, listed, quoted

_WHOLE = 1e-6
"""How far from a whole number another program's count or flow may be, and still count as it."""


def walk(
    ends: Mapping[str, tuple[str, str]],
    source: str,
    target: str,
    links: Sequence[str],
    model: Model,
) -> Path | None:
    """The links as a path from the source to the target, if the model lets them be one."""
    for order in (links, links[::-1]) if model.demands == "U" else (links,):
        nodes = [source]
        for link in order:
            tail, head = ends[link]
            if nodes[-1] != tail and (nodes[-1] != head or model.links == "D"):
                break
            nodes.append(head if nodes[-1] == tail else tail)
        else:
            if nodes[-1] == target:
                return Path(tuple(nodes), tuple(order))
    return None


def from_solution(solution: Solution, network: Network, spec: Spec, notices: list[str]) -> Plan:
    """What cannot even be put into a plan is among its `disagreements`."""
    _check_names(solution, network)
    reader = _Reader(solution, network, spec, notices)
    routes = tuple(route for demand in network.demands for route in reader.routes(demand))
    bare = Capacity(0, 0)
    plan = Plan(
        spec=spec,
        routes=routes,
        links=tuple(LinkCapacity(k.id, k.source, k.target, bare, bare) for k in spec.links),
        servers=(),
        cost=0,
        method=FOREIGN,
        status="feasible",
        lower_bound=None,
        stop_reason="read from a file",
    )
    working, spare = _loads(plan)
    links = tuple(
        reader.link(*both, working, spare) for both in zip(network.links, spec.links, strict=True)
    )
    cost = plain_number(sum(link.price or 0 for link in links))
    return replace(plan, links=links, cost=cost, disagreements=tuple(dict.fromkeys(reader.faults)))


def _check_names(solution: Solution, network: Network) -> None:
    known = {("link", link.id) for link in network.links}
    known |= {("demand", demand.id) for demand in network.demands}
    named = [("link", link) for link in solution.links]
    for state, demands in solution.routings.items():
        named += [("link", state)] * (state not in (NORMAL, DEFAULT_BACKUP))
        named += [("demand", demand) for demand in demands]
        named += {("link", k): None for own in demands.values() for flow in own for k in flow.links}
    if strangers := [name for name in dict.fromkeys(named) if name not in known]:
        lacking = listed([f"{kind} {quoted(name)}" for kind, name in strangers])
        raise InputError(
            f"the solution is for another network: {network.name or 'this one'} has no {lacking}",
            "Give the network that it was made for with --network.",
            solution.file,
            at_line(solution.lines.get(strangers[0])),
        )


def _loads(plan: Plan) -> tuple[Counter[ArcName], Counter[ArcName]]:
    """Each arc's working and spare units."""
    replayer, spare = Replayer(plan), Counter[ArcName]()
    working = Counter(replayer.working_load(replayer.routes).arcs)
    if plan.spec.protection == "dedicated":
        lit = (i for i, route in enumerate(plan.routes) if route.backup != route.working)
        return working, Counter(replayer.backup_load(lit).arcs)
    for event in designed_events(plan.spec):
        spare |= Counter(replayer.changes(replayer.play(event)).arcs)
    return working, spare


def _snapped(value: float) -> Units:
    return round(value) if round(value) and abs(value - round(value)) <= _WHOLE else value


class _Reader:
    def __init__(
        self, solution: Solution, network: Network, spec: Spec, notices: list[str]
    ) -> None:
        self.solution, self.spec, self.notices = solution, spec, notices
        self.model = Model.from_letters(str(spec.model))
        self.ends = {link.id: (link.source, link.target) for link in network.links}
        self.faults: list[str] = []
        self.states: dict[str, list[str]] = defaultdict(list)
        """For each demand, the failed links under which it has a routing of its own."""
        for state, demands in solution.routings.items():
            for demand in demands if state not in (NORMAL, DEFAULT_BACKUP) else ():
                self.states[demand].append(state)
        if spec.protection == "none" and set(solution.routings) - {NORMAL}:
            notices.append(
                "In this model nothing fails, so the routings for failures are not used."
            )

    def link(
        self, link: Link, offer: LinkSpec, working: Counter[ArcName], spare: Counter[ArcName]
    ) -> LinkCapacity:
        counts = dict(self.solution.links.get(link.id, {}))
        if there := link.preinstalled_capacity:
            if counts.get(there, 0) < 1 - _WHOLE:
                self.faults.append(
                    f"link {link.id} does not list its pre-installed capacity of {there:g}"
                )
            counts[there] = max(0, counts.get(there, 0) - 1)
        sizes = {module.volume: module.size for module in offer.modules or ()}
        modules = []
        for volume, count in sorted(counts.items()):
            if count and volume not in sizes:
                self.faults.append(
                    f"link {link.id} has modules of {volume:g}, which the problem does not offer "
                    "there"
                )
            elif count:
                modules.append(
                    ModuleCount(
                        sizes[volume], count if offer.counting == "fractions" else _snapped(count)
                    )
                )
        bought = plain_units(sum(module.size * module.count for module in modules))
        forward, reverse = (
            Capacity(
                plain_units(working[link.id, tail]),
                plain_units(spare[link.id, tail]),
                installed,
                bought,
            )
            for tail, installed in zip((link.source, link.target), offer.installed, strict=True)
        )
        held = LinkCapacity(link.id, link.source, link.target, forward, reverse, tuple(modules))
        return replace(held, price=plain_number(link_price(offer, held)))

    def _flows(self, demand: Demand, state: str) -> Counter[Path]:
        units: Counter[Path] = Counter()
        for value, links in self.solution.routings.get(state, {}).get(demand.id, ()):
            if (
                path := walk(self.ends, demand.source, str(demand.target), links, self.model)
            ) is None:
                self.faults.append(
                    f"in the state {state}, ( {' '.join(links)} ) is not a path from "
                    f"{demand.source} "
                    f"to {demand.target}, as demand {demand.id} needs"
                )
            elif value:
                value = _snapped(value) if self.spec.routing == "integer" else value
                units[path] += plain_units(
                    float(
                        Decimal(repr(value)) * demand.routing_unit / Decimal(repr(self.spec.unit))
                    )
                )
        return units

    def routes(self, demand: Demand) -> list[PlannedRoute]:
        normal = self._flows(demand, NORMAL)
        if demand.source == demand.target and demand.value and not normal:
            normal[Path((demand.source,), ())] = round(demand.volume / (self.spec.unit or 1))
        failed = {} if self.spec.protection == "none" else self._failure_flows(demand, normal)
        common: dict[str, Any] = {
            "source": demand.source,
            "target": demand.target,
            "demand": demand.id,
        }
        common["max_hops"] = demand.max_hops if self.model.hop_limits == "Y" else None
        routes = [
            PlannedRoute(**common, units=n, working=path, backup=path) for path, n in normal.items()
        ]
        if self.spec.protection == "dedicated":
            return [self._with_backup(route, demand, failed) for route in routes]
        detours: list[list[PlannedDetour]] = [[] for _ in routes]
        for link, flows in failed.items() if routes else ():
            for own, ways in zip(detours, _shared_out(normal, Counter(flows), link), strict=True):
                own += (
                    PlannedDetour(f"link {link}", plain_units(n), path) for path, n in ways.items()
                )
        return [
            replace(route, detours=tuple(own)) for route, own in zip(routes, detours, strict=True)
        ]

    def _failure_flows(self, demand: Demand, normal: Counter[Path]) -> dict[str, Counter[Path]]:
        """By failed link, where they are not simply the normal ones."""
        own = {link: self._flows(demand, link) for link in self.states[demand.id]}
        default = self._flows(demand, DEFAULT_BACKUP)
        return {link: default for path in normal for link in path.links if default} | own

    def _with_backup(
        self, route: PlannedRoute, demand: Demand, failed: Mapping[str, Counter[Path]]
    ) -> PlannedRoute:
        backups: Counter[Path] = Counter()
        for link, flows in failed.items():
            if link in route.working.links or set(flows) != {route.working}:
                backups |= flows
        if not backups:
            return route
        if len(backups) > 1:
            self.faults.append(
                f"demand {demand.id} has {len(backups)} backups, but 1+1 protection allows one"
            )
        if unprotected := [link for link in route.working.links if link not in failed]:
            self.faults.append(
                f"demand {demand.id} has no routing for the loss of {listed(unprotected)}"
            )
        backup, units = next(iter(backups.items()))
        if (least := min(units, route.units)) < (demand.volume - 1e-3) / (self.spec.unit or 1):
            return replace(route, backup=backup, units=least)
        if units != route.units:
            self.notices.append(
                f"The two paths of {demand.id} have different flows. Both count with the larger."
            )
        return replace(route, backup=backup, units=max(units, route.units))


def _shared_out(normal: Counter[Path], flows: Counter[Path], link: str) -> list[Counter[Path]]:
    """The flows during a link's failure, as the detours of each working path."""
    detours: list[Counter[Path]] = []
    for path, units in normal.items():
        kept = 0 if link in path.links else min(units, flows[path])
        flows[path] -= kept
        detours.append(Counter({path: kept}) if link not in path.links else Counter())
    for own, units in zip(detours, normal.values(), strict=True):
        for path in list(flows):
            if (share := min(flows[path], units - own.total())) > 0:
                own[path] += share
                flows[path] -= share
    detours[0].update(+flows)  # a surplus
    return [
        Counter() if own == Counter({path: units}) and link not in path.links else own
        for own, (path, units) in zip(detours, normal.items(), strict=True)
    ]

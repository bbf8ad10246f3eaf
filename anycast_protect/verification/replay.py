"""Failures played against a plan. Works on names alone, and shares no code with any method."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from anycast_protect.model.plan import Plan, plain_units
from anycast_protect.model.route import Path, PlannedDetour, Units
from anycast_protect.model.spec import Spec, relocates

ArcName = tuple[str, str]
"""A link's id and the node that the arc leaves."""


@dataclass(frozen=True)
class Event:
    """One failure: `name` identifies it in files, `label` describes it to a person."""

    name: str
    label: str
    arcs: frozenset[ArcName] = frozenset()
    site: str | None = None
    switch: str | None = None


def events(
    spec: Spec, kinds: Sequence[str], groups: Mapping[str, Sequence[str]]
) -> Iterator[Event]:
    names = spec.nodes
    cuts = {
        link.id: Event(
            f"link {link.id}",
            f"link {link.id} ({names[link.source]} - {names[link.target]})",
            frozenset([(link.id, link.source), (link.id, link.target)]),
        )
        for link in spec.links
    }
    if "link" in kinds:
        yield from cuts.values()
    for link in spec.links if "arc" in kinds else ():
        for way, u, v in (
            ("forward", link.source, link.target),
            ("reverse", link.target, link.source),
        ):
            label = f"arc {link.id} ({names[u]} -> {names[v]})"
            # A symmetric circuit is down once either of its arcs is.
            down = cuts[link.id].arcs if spec.capacity == "symmetric" else frozenset([(link.id, u)])
            yield Event(f"arc {link.id} {way}", label, down)
    if "node" in kinds:
        touching: dict[str, set[ArcName]] = defaultdict(set)
        for link in spec.links:
            for node in (link.source, link.target):
                touching[node] |= cuts[link.id].arcs
        for node, name in names.items():
            yield Event(f"node {node}", f"node {name}", frozenset(touching[node]), node, node)
    for server in spec.servers if "site" in kinds else ():
        yield Event(f"site {server.node}", f"site {names[server.node]}", site=server.node)
    for name, links in groups.items():
        arcs = frozenset(arc for link in links for arc in cuts[link].arcs)
        yield Event(f"srlg {name}", f"srlg {name}", arcs)
    for one, other in combinations(cuts.values(), 2) if "double-link" in kinds else ():
        name, label = f"{one.name} + {other.name}", f"{one.label} + {other.label}"
        yield Event(name, label, one.arcs | other.arcs)


def designed_events(spec: Spec) -> list[Event]:
    return [] if spec.protection == "none" else list(events(spec, spec.failures, spec.groups))


def exemptions(plan: Plan) -> list[str]:
    """A notice of how much is lost with a node, though the plan is designed for node failures."""
    if "node" not in plan.spec.failures or plan.spec.protection == "none":
        return []
    lost: Counter[str] = Counter()
    for route in plan.routes:
        for node in {
            route.source,
            route.source if relocates(plan.scheme) else route.working.nodes[-1],
        }:
            lost[node] += route.units
    served = plain_units(sum(route.units for route in plan.routes), 3)
    ends = "source" if relocates(plan.scheme) else "source or destination"
    return [
        f"Units are exempt from the failure of their own {ends}, and are lost with it: up to "
        f"{plain_units(units, 3):,} of {served:,}, at {plan.spec.nodes[node]}."
        for node, units in lost.most_common(1)
    ]


def arcs_of(path: Path) -> list[ArcName]:
    return list(zip(path.links, path.nodes, strict=False))


def survives(path: Path, event: Event) -> bool:
    steps = zip(path.links, path.nodes, strict=False)
    return path.nodes[-1] != event.site and event.arcs.isdisjoint(steps)


class Shift(NamedTuple):
    """Units of `plan.routes[route]` that a failure sends along this path."""

    route: int
    units: Units
    path: Path


@dataclass
class Outcome:
    """What one failure does, as positions in `plan.routes`."""

    moved: list[int] = field(default_factory=list)
    lost: list[int] = field(default_factory=list)
    exempt: list[int] = field(default_factory=list)
    shifts: list[Shift] = field(default_factory=list)
    """Where the moved units go, if on detours. Those whose detours fail too are missing."""


class Replayer:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.capacity = {(link.id, link.source): link.forward for link in plan.links}
        self.capacity.update({(link.id, link.target): link.reverse for link in plan.links})
        self._held: dict[str, dict[ArcName, Units]] = {}
        # With one object for each arc, dictionaries need not compare names.
        known = dict(zip(self.capacity, self.capacity, strict=True))
        backups = (arcs_of(route.backup) for route in plan.routes)
        self._backups = [[known.get(arc, arc) for arc in arcs] for arcs in backups]
        self._users: dict[ArcName | str, list[int]] = defaultdict(list)
        for i, route in enumerate(plan.routes):
            for arc in arcs_of(route.working):
                self._users[arc].append(i)
            self._users[route.working.nodes[-1]].append(i)

    def held(self, kind: str) -> dict[ArcName, Units]:
        """One figure of each arc's capacity, such as "spare"."""
        if kind not in self._held:
            self._held[kind] = {arc: getattr(held, kind) for arc, held in self.capacity.items()}
        return self._held[kind]

    def play(self, *events: Event) -> Outcome:
        """These failures at once."""
        arcs = frozenset().union(*(event.arcs for event in events))
        sites = {event.site for event in events if event.site is not None}
        switches, names = {event.switch for event in events}, {event.name for event in events}
        places: list[ArcName | str] = [*arcs, *sites]
        hit = {i for place in places for i in self._users.get(place, ())}
        outcome, spec = Outcome(), self.plan.spec
        is_pinned, reroutes = not relocates(spec.scheme), spec.reroutes
        for i in sorted(hit.union(*(self._detours[name] for name in names))):
            route = self.plan.routes[i]
            if route.source in switches or (is_pinned and route.working.nodes[-1] in switches):
                outcome.exempt.append(i)
            elif reroutes:
                detours = self._surviving(i, events)
                if detours or i in hit or len(events) == 1:
                    (outcome.moved if detours else outcome.lost).append(i)
                outcome.shifts += [Shift(i, d.units, d.path) for d in detours]
            elif (
                not names.isdisjoint(route.exposed)
                or route.backup.nodes[-1] in sites
                or not arcs.isdisjoint(self._backups[i])
            ):
                outcome.lost.append(i)
            else:
                outcome.moved.append(i)
        return outcome

    @cached_property
    def _detours(self) -> dict[str, dict[int, list[PlannedDetour]]]:
        """By failure and route."""
        found: dict[str, dict[int, list[PlannedDetour]]] = defaultdict(lambda: defaultdict(list))
        for i, route in enumerate(self.plan.routes):
            for detour in route.detours:
                found[detour.failure][i].append(detour)
        return found

    @cached_property
    def _designed(self) -> set[str]:
        return {event.name for event in designed_events(self.plan.spec)}

    def _surviving(self, i: int, events: Sequence[Event]) -> list[PlannedDetour]:
        """The route's detours for this failure. For several, or one that the plan was not designed
        for, those of whichever failure saves most units."""

        def survivors(failure: str) -> list[PlannedDetour]:
            detours = self._detours[failure].get(i, ())
            return [d for d in detours if all(survives(d.path, event) for event in events)]

        if len(events) == 1 and events[0].name in self._designed:
            return survivors(events[0].name)
        failures = dict.fromkeys(detour.failure for detour in self.plan.routes[i].detours)
        own = {name for event in events for name in event.name.split(" + ")}
        own_first = sorted(failures, key=lambda name: name not in own)
        choices = [(sum(d.units for d in found), found) for found in map(survivors, own_first)]
        # Rounding in continuous flows must not make another failure's detours look better.
        enough = max((units for units, _ in choices), default=0) - 2 * self.plan.spec.slack
        return next((found for units, found in choices if units >= enough), [])

    def changes(self, outcome: Outcome) -> tuple[Counter[ArcName], Counter[str]]:
        """Where freed capacity is reused: how many units more each arc and server then has."""
        on_arcs: Counter[ArcName] = Counter()
        at_nodes: Counter[str] = Counter()
        on_paths: Counter[Path] = Counter()
        for i in (*outcome.moved, *outcome.lost, *outcome.exempt):
            on_paths[self.plan.routes[i].working] -= self.plan.routes[i].units
        for _, units, path in outcome.shifts:
            on_paths[path] += units
        for path, units in on_paths.items():
            at_nodes[path.nodes[-1]] += units
            for arc in self.occupied(path):
                on_arcs[arc] += units
        return on_arcs, at_nodes

    def occupied(self, path: Path) -> list[ArcName]:
        """The arcs on which a unit on this path takes capacity."""
        arcs = arcs_of(path)
        if self.plan.spec.capacity == "symmetric":
            arcs += zip(path.links, path.nodes[1:], strict=True)
        return arcs

    def backup_load(self, moved: Iterable[int]) -> tuple[dict[ArcName, Units], Counter[str]]:
        """The units that these backups put on each arc, and send to each new server."""
        on_arcs: dict[ArcName, Units] = defaultdict(int)
        arrivals: Counter[str] = Counter()
        is_symmetric = self.plan.spec.capacity == "symmetric"
        for i in moved:
            route = self.plan.routes[i]
            units = route.units
            for arc in self.occupied(route.backup) if is_symmetric else self._backups[i]:
                on_arcs[arc] += units
            if route.backup.nodes[-1] != route.working.nodes[-1]:
                arrivals[route.backup.nodes[-1]] += route.units
        return on_arcs, arrivals

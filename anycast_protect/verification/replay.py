"""Failures played against a plan. Works on names alone, and shares no code with any method."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from anycast_protect.model.plan import Plan
from anycast_protect.model.route import Path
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
    ends = "source" if relocates(plan.scheme) else "source or destination"
    return [
        f"Units are exempt from the failure of their own {ends}, and are lost with it: up to "
        f"{units:,} of {sum(route.units for route in plan.routes):,}, at {plan.spec.nodes[node]}."
        for node, units in lost.most_common(1)
    ]


def arcs_of(path: Path) -> list[ArcName]:
    return list(zip(path.links, path.nodes, strict=False))


@dataclass
class Outcome:
    """What one failure does, as positions in `plan.routes`."""

    moved: list[int] = field(default_factory=list)
    lost: list[int] = field(default_factory=list)
    exempt: list[int] = field(default_factory=list)


class Replayer:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.capacity = {(link.id, link.source): link.forward for link in plan.links}
        self.capacity.update({(link.id, link.target): link.reverse for link in plan.links})
        self._backups = [arcs_of(route.backup) for route in plan.routes]
        self._users: dict[ArcName | str, list[int]] = defaultdict(list)
        for i, route in enumerate(plan.routes):
            for arc in arcs_of(route.working):
                self._users[arc].append(i)
            self._users[route.working.nodes[-1]].append(i)

    def play(self, event: Event) -> Outcome:
        hit = {i for arc in event.arcs for i in self._users.get(arc, ())}
        if event.site is not None:
            hit.update(self._users.get(event.site, ()))
        outcome = Outcome()
        for i in sorted(hit):
            route = self.plan.routes[i]
            pinned = not relocates(self.plan.scheme) and event.switch == route.working.nodes[-1]
            if event.switch == route.source or pinned:
                outcome.exempt.append(i)
            elif (
                event.name in route.exposed
                or route.backup.nodes[-1] == event.site
                or not event.arcs.isdisjoint(self._backups[i])
            ):
                outcome.lost.append(i)
            else:
                outcome.moved.append(i)
        return outcome

    def occupied(self, path: Path) -> list[ArcName]:
        """The arcs on which a unit on this path takes capacity."""
        arcs = arcs_of(path)
        if self.plan.spec.capacity == "symmetric":
            arcs += zip(path.links, path.nodes[1:], strict=True)
        return arcs

    def backup_load(self, moved: Iterable[int]) -> tuple[Counter[ArcName], Counter[str]]:
        """The units that these backups put on each arc, and send to each new server."""
        on_arcs: Counter[ArcName] = Counter()
        arrivals: Counter[str] = Counter()
        for i in moved:
            route = self.plan.routes[i]
            for arc in self.occupied(route.backup):
                on_arcs[arc] += route.units
            if route.backup.nodes[-1] != route.working.nodes[-1]:
                arrivals[route.backup.nodes[-1]] += route.units
        return on_arcs, arrivals

"""A plan replayed against failures that it was not designed for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from anycast_protect.model.plan import Plan, plain_units
from anycast_protect.model.route import Units
from anycast_protect.model.spec import FAILURE_KINDS
from anycast_protect.verification.replay import ArcName, Event, Outcome, Replayer, Shift, events

WHAT_IF_KINDS = (*FAILURE_KINDS, "double-link")


@dataclass(frozen=True)
class Loss:
    failure: str
    source: str
    target: str | None
    units: Units
    reason: str
    """`no path` where both paths fail, `no capacity` where the backup has no room."""


@dataclass(frozen=True)
class WhatIf:
    losses: tuple[Loss, ...]
    failures_replayed: int
    units_exempt: Mapping[str, int] = field(default_factory=dict)
    """By failure, worst first: the units whose own node it is, which count as no loss."""
    notices: tuple[str, ...] = ()

    @property
    def units_lost(self) -> dict[str, int]:
        """For each failure that loses anything, the units lost, worst first."""
        totals: Counter[str] = Counter()
        for loss in self.losses:
            totals[loss.failure] += loss.units
        return {failure: plain_units(units, 6) for failure, units in totals.most_common()}


def replay_others(plan: Plan, kinds: Sequence[str], groups: Mapping[str, Sequence[str]]) -> WhatIf:
    replayer = Replayer(plan)
    losses: list[Loss] = []
    count, exempt = 0, Counter[str]()
    for event in events(plan.spec, kinds, groups):
        count += 1
        outcome = replayer.play(event)
        losses += _losses(replayer, event, outcome)
        if outcome.exempt:
            exempt[event.label] += sum(plan.routes[i].units for i in outcome.exempt)
    return WhatIf(tuple(losses), count, dict(exempt.most_common()))


def _losses(replayer: Replayer, event: Event, outcome: Outcome) -> Iterable[Loss]:
    """Backups take all that working units leave, in the order of the routes."""
    plan = replayer.plan
    lost: Counter[tuple[str, str | None, str]] = Counter()
    for i in (*outcome.lost, *outcome.moved):
        lost[plan.routes[i].source, plan.routes[i].target, "no path"] += plan.routes[i].units
    shifts = outcome.shifts
    if not plan.spec.reroutes:
        shifts = [Shift(i, plan.routes[i].units, plan.routes[i].backup) for i in outcome.moved]
    for i, units, _ in shifts:
        lost[plan.routes[i].source, plan.routes[i].target, "no path"] -= units
    on_arcs: Counter[ArcName] = Counter()
    at_nodes: Counter[str] = Counter()
    if plan.spec.reroutes:  # what the failure frees is reused
        on_arcs, at_nodes = replayer.changes(replace(outcome, shifts=[]))
    room: dict[ArcName | str, Units] = {
        server.node: server.capacity - server.load - at_nodes[server.node]
        for server in plan.servers
        if server.capacity is not None
    }
    for i, units, path in shifts:
        route = plan.routes[i]
        needs: list[ArcName | str] = []
        for arc in replayer.occupied(path):
            capacity = replayer.capacity[arc]
            room.setdefault(arc, capacity.held - capacity.working - on_arcs[arc])
            needs.append(arc)
        if (end := path.nodes[-1]) in room and (
            plan.spec.reroutes or end != route.working.nodes[-1]
        ):
            needs.append(end)
        admitted = min([units, *(room[need] for need in needs)])
        for need in needs:
            room[need] -= admitted
        lost[route.source, route.target, "no capacity"] += units - admitted
    return [
        Loss(event.label, source, target, plain_units(units, 6), why)
        for (source, target, why), units in lost.items()
        if units > 4 * plan.spec.slack
    ]

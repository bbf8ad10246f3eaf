"""A plan replayed against failures that it was not designed for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from anycast_protect.model.plan import Plan
from anycast_protect.model.spec import FAILURE_KINDS
from anycast_protect.verification.replay import ArcName, Event, Outcome, Replayer, events

WHAT_IF_KINDS = (*FAILURE_KINDS, "double-link")


@dataclass(frozen=True)
class Loss:
    failure: str
    source: str
    target: str | None
    units: int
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
        return dict(totals.most_common())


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
    for i in outcome.lost:
        lost[plan.routes[i].source, plan.routes[i].target, "no path"] += plan.routes[i].units
    room: dict[ArcName | str, int] = {
        server.node: server.capacity - server.load
        for server in plan.servers
        if server.capacity is not None
    }
    for i in outcome.moved:
        route = plan.routes[i]
        needs: list[ArcName | str] = []
        for arc in replayer.occupied(route.backup):
            room.setdefault(arc, replayer.capacity[arc].held - replayer.capacity[arc].working)
            needs.append(arc)
        if (end := route.backup.nodes[-1]) != route.working.nodes[-1] and end in room:
            needs.append(end)
        admitted = min([route.units, *(room[need] for need in needs)])
        for need in needs:
            room[need] -= admitted
        lost[route.source, route.target, "no capacity"] += route.units - admitted
    return [Loss(event.label, s, t, units, why) for (s, t, why), units in (+lost).items()]

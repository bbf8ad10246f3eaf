"""A plan replayed against failures that it was not designed for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from anycast_protect.model.plan import Plan, plain_units
from anycast_protect.model.route import Units
from anycast_protect.model.spec import FAILURE_KINDS
from anycast_protect.verification.contention import Contention
from anycast_protect.verification.replay import Event, Outcome, Replayer, events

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
    contention = Contention(replayer)
    losses: list[Loss] = []
    count, exempt = 0, Counter[str]()
    for event in events(plan.spec, kinds, groups):
        count += 1
        outcome = replayer.play(event)
        losses += _losses(contention, event, outcome)
        if outcome.exempt:
            exempt[event.label] += sum(plan.routes[i].units for i in outcome.exempt)
    return WhatIf(tuple(losses), count, dict(exempt.most_common()))


def _losses(contention: Contention, event: Event, outcome: Outcome) -> Iterable[Loss]:
    plan = contention.plan
    lost: Counter[tuple[str, str | None, str]] = Counter()
    reasons = {"no path": contention.stranded(outcome), "no capacity": contention.blocked(outcome)}
    for why, by_route in reasons.items():
        for i, units in by_route.items():
            lost[plan.routes[i].source, plan.routes[i].target, why] += units
    return [
        Loss(event.label, source, target, plain_units(units, 6), why)
        for (source, target, why), units in lost.items()
        if units > 4 * plan.spec.slack
    ]

"""Part of the verifier: which failure needs the most of each arc's spare."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

from anycast_protect.model.plan import Capacity, Plan
from anycast_protect.model.route import Units
from anycast_protect.verification.replay import ArcName, Event

AnyPlan = TypeVar("AnyPlan", bound=Plan)


class Sizing:
    def __init__(self, plan: Plan, slack: float) -> None:
        self._slack = slack
        self._stated = {
            (link.id, tail): arc.sized_by
            for link in plan.links
            for tail, arc in ((link.source, link.forward), (link.target, link.reverse))
            if arc.sized_by is not None
        }
        self._peaks: dict[ArcName, Units] = defaultdict(int)
        self._causes: dict[ArcName, str] = {}
        """The first failure that caused each arc's highest load so far."""
        self._stated_loads: dict[ArcName, Units] = {}

    def note(self, event: Event, loads: Mapping[ArcName, Units]) -> None:
        """`loads` are the units beyond the working ones."""
        peaks, slack = self._peaks, self._slack
        for arc, units in loads.items():
            if units > peaks[arc] + slack:
                peaks[arc], self._causes[arc] = units, event.name
        for arc in loads if self._stated else ():
            if self._stated.get(arc) == event.name:
                self._stated_loads[arc] = loads[arc]

    def faults(self) -> Iterator[str]:
        for arc, stated in self._stated.items():
            peak, name = self._peaks[arc], self._causes.get(arc, "no failure")
            if not peak or self._stated_loads.get(arc, 0) < peak - 2 * self._slack:
                yield f"link {arc[0]} is said to be sized by {stated}, but it is by {name}"

    def named_in(self, plan: AnyPlan) -> AnyPlan:
        def named(link: str, tail: str, arc: Capacity) -> Capacity:
            if arc.sized_by or (cause := self._causes.get((link, tail))) is None:
                return arc
            return Capacity(arc.working, arc.spare, arc.installed, arc.bought, cause)

        links = (
            replace(
                k,
                forward=named(k.id, k.source, k.forward),
                reverse=named(k.id, k.target, k.reverse),
            )
            for k in plan.links
        )
        return replace(plan, links=tuple(links))

"""Part of the verifier: whether what a plan leaves exposed or unserved could be helped."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable

from anycast_protect.model.spec import Spec
from anycast_protect.verification.replay import ArcName, Event


class Reachability:
    """For the demands of one service, whose rules `spec` has."""

    def __init__(self, spec: Spec) -> None:
        self._spec = spec
        self._ends = {link.id: {link.source, link.target} for link in spec.links}
        self._neighbours: dict[str, list[tuple[str, str, float]]] = defaultdict(list)
        for link in (link for link in spec.links if not spec.is_beyond_reach(link)):
            km = link.km or 0 if spec.limits_km else 0
            self._neighbours[link.source].append((link.id, link.target, km))
            self._neighbours[link.target].append((link.id, link.source, km))
        self._islands: dict[str, dict[str, set[str]]] = {}

    def is_cut_off(self, source: str, ends: Collection[str], event: Event) -> bool:
        """Whether the failure leaves no path at all. Quick for many sources under one failure."""
        island = self._island(source, event)
        if len(cut := self._barred(event)) == 1:  # the opposite arc leads off the head's island
            ((link, tail),) = cut
            is_usable = any(link == name for name, *_ in self._neighbours[tail])
            if is_usable and not island.isdisjoint(self._ends[link] - {tail}):
                island = island | self._island(tail, event)
        return not any(end in island and not event.closes(end, self._spec) for end in ends)

    def _barred(self, event: Event) -> set[ArcName]:
        """The arcs that no path may cross: those along or against which it would send."""
        up, down = self._spec.amounts
        opposite = {(link, min(self._ends[link] - {tail})) for link, tail in event.arcs if down}
        return opposite | event.arcs if up else opposite

    def _island(self, start: str, event: Event) -> set[str]:
        """The nodes joined to `start` by links that the failure does not touch."""
        known = self._islands.get(event.name, {})
        self._islands = {event.name: known}  # failures are replayed one after another
        if start not in known:
            cut = {link for link, _ in event.arcs}
            island, queue = {start}, [start]
            for node in queue:
                known[node] = island
                for link, other, _ in self._neighbours[node]:
                    if link not in cut and other not in island:
                        island.add(other)
                        queue.append(other)
        return known[start]

    def has_path(
        self, source: str, ends: Iterable[str], own_hops: int | None, events: Collection[Event] = ()
    ) -> bool:
        """Whether one backup keeps the limits and survives each of these failures. With none, it
        is a working path."""
        cut = {arc for event in events for arc in self._barred(event)}
        goals = {end for end in ends if not any(event.closes(end, self._spec) for event in events)}
        hops, max_km = self._spec.path_limits(own_hops, working=not events)
        least = {source: 0.0}
        reached = dict(least)
        while reached and goals.isdisjoint(reached) and hops > 0:
            before, reached = reached, {}
            hops -= 1
            for node, km in before.items():
                for link, other, length in self._neighbours[node]:
                    is_shorter = km + length < least.get(other, math.inf)
                    if is_shorter and km + length <= max_km and (link, node) not in cut:
                        least[other] = reached[other] = km + length
        return not goals.isdisjoint(reached)

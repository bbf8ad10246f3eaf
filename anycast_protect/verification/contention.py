"""Who gets the spare when failures ask for more than the plan holds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace

from anycast_protect.model.route import Path, Units
from anycast_protect.verification.replay import ArcName, Outcome, Replayer

Place = ArcName | str
"""An arc, or a server that has a capacity."""

Claim = tuple[int, Units, Sequence[int]]
"""A route's position, some of its units, and the numbers of the places that they move to."""


class Contention:
    def __init__(self, replayer: Replayer) -> None:
        self._replayer, self.plan = replayer, replayer.plan
        room: dict[Place, Units] = {arc: c.held - c.working for arc, c in replayer.capacity.items()}
        room |= {s.node: s.capacity - s.load for s in self.plan.servers if s.capacity is not None}
        self._number = {place: number for number, place in enumerate(room)}
        self._room = list(room.values())
        """What working units leave: the spare, and any idle installed or bought capacity."""
        self._backups = [
            (i, route.units, self._numbers(route.backup, route.working.nodes[-1]))
            for i, route in enumerate(self.plan.routes)
        ]

    def places(self, path: Path, own_server: str | None = None) -> list[Place]:
        """Those that a unit needs on this path, if it has room at `own_server` already."""
        end = path.nodes[-1]
        return [
            *self._replayer.occupied(path),
            *[end] * (end != own_server and end in self._number),
        ]

    def _numbers(self, path: Path, own_server: str | None = None) -> list[int]:
        return [self._number[place] for place in self.places(path, own_server)]

    def stranded(self, outcome: Outcome) -> dict[int, Units]:
        """By route, the units that have no path."""
        routes = self.plan.routes
        left = {i: routes[i].units for i in outcome.lost}
        if self.plan.spec.reroutes:
            left |= {i: routes[i].units for i in outcome.moved}
            for i, units, _ in outcome.shifts:
                left[i] -= units
        return left

    def blocked(self, outcome: Outcome, *firsts: Container[int]) -> dict[int, Units]:
        """By route, the units that find no room. They take it in the order of the routes.

        With sets of routes that may come first, this is the mean over each of them doing so.
        """
        claims, room = self._claims(outcome)
        asked: dict[int, Units] = defaultdict(int)
        for _, units, places in claims:
            for place in places:
                asked[place] += units
        scarce = {place for place, units in asked.items() if units > room[place]}
        claims = [(i, n, own) for i, n, places in claims if (own := [*scarce.intersection(places)])]
        lost: dict[int, Units] = defaultdict(int)
        orders = [sorted(claims, key=lambda claim: claim[0] not in first) for first in firsts]
        for order in orders or [claims]:
            left = {place: max(0, room[place]) for place in scarce}
            for i, units, places in order:
                admitted = min(units, *map(left.__getitem__, places))
                for place in places:
                    left[place] -= admitted
                if admitted < units:
                    lost[i] += (units - admitted) / (len(firsts) or 1)
        return lost

    def _claims(self, outcome: Outcome) -> tuple[list[Claim], list[Units]]:
        """Also the room at each place, with what the failure frees where that is reused."""
        if not self.plan.spec.reroutes:
            return [self._backups[i] for i in outcome.moved], self._room
        room = list(self._room)
        for freed in self._replayer.changes(replace(outcome, shifts=[])):
            for place, change in freed.items():
                if place in self._number:
                    room[self._number[place]] -= change
        return [(i, units, self._numbers(path)) for i, units, path in outcome.shifts], room

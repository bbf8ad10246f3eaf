"""What a failure may lose for lack of room, though it still has a path."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from operator import itemgetter
from typing import NamedTuple

from anycast_protect.model.plan import plain_units
from anycast_protect.model.route import Units
from anycast_protect.verification.contention import Contention, Place
from anycast_protect.verification.replay import Outcome


class Risk(NamedTuple):
    routes: dict[int, Units]
    """The units that may be lost. Which of them are depends on who takes the room first."""
    least: Units
    """This many are lost, whoever does."""
    places: list[Place]
    """Where room is lacking."""


def risk_of(contention: Contention, outcome: Outcome) -> Risk:
    """Backups come before preemptible units, so they are at risk only where they alone overflow."""
    scarce, backups, riders = contention.shortage(outcome)
    spec, claims = contention.plan.spec, [*backups, *riders]
    asking: dict[Place, dict[int, int]] = defaultdict(dict)  # by claim, what one unit needs
    for k, (_, _, needs) in enumerate(claims):
        for place in filter(scarce.__contains__, needs):
            asking[place][k] = needs[place]

    def excess(place: Place, among: int = len(claims)) -> Units:
        asked = sum(claims[k][1] * amount for k, amount in asking[place].items() if k < among)
        over = asked - max(0, scarce[place])
        return over if over > 2 * spec.slack else 0

    places = list(filter(excess, asking))
    at_risk = {k for place in places for k in asking[place] if k >= len(backups)}
    at_risk.update(k for place in places if excess(place, len(backups)) for k in asking[place])

    # Each place loses its excess. Places that share no claim at risk lose different units.
    losses = []
    for place in places:
        own = at_risk.intersection(asking[place])
        units = excess(place) / max(asking[place][k] for k in own)
        losses.append((units if spec.routing == "continuous" else math.ceil(units), own))
    least, counted = 0, set[int]()
    for units, own in sorted(losses, key=itemgetter(0), reverse=True):
        if counted.isdisjoint(own):
            least, counted = least + units, counted | own

    routes = Counter[int]()
    for k in sorted(at_risk):
        routes[claims[k][0]] += claims[k][1]
    return Risk(routes, plain_units(least, 6), places)

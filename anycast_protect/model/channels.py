"""The channels that lightpaths take. A channel is one wavelength on one resource."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from anycast_protect.model.problem import AnyRoute, Problem, lightpaths_of

Channel = tuple[int, int]
"""A resource and a wavelength."""


class Claim(NamedTuple):
    """What one path of one lightpath takes."""

    demand: int
    is_backup: bool
    channels: list[Channel]
    failures: set[int] | None
    """Those during which a shared backup is lit. None for a path that is always lit."""


def regenerated_after(problem: Problem, path: Sequence[int]) -> list[int]:
    """After how many arcs each regenerator stands. Each is as late as it can be, so they are the
    fewest."""
    found, km = [], 0.0
    for position, arc in enumerate(path if problem.spec.reach_km else ()):
        length = problem.arcs[arc].km
        if (km := km + length) > problem.reach_limit:
            found.append(position)
            km = length
    return found


def claims(problem: Problem, routes: Iterable[AnyRoute]) -> Iterator[Claim]:
    resources, is_directed = problem.arc_resources, problem.spec.capacity == "directed"
    for route in routes:
        own = problem.seen_by(route.demand)
        ways = [way for way, amount in enumerate(own.spec.amounts[: 1 + is_directed]) if amount]
        end = own.end_of(own.demands[route.demand], route.working)
        hits = own.failures_hitting(end, route.working) if own.failures else set()
        for lightpath in lightpaths_of(route):
            for is_backup in (False, True) if hits else (False,):
                steps = zip(
                    (route.working, route.backup)[is_backup], lightpath[is_backup], strict=True
                )
                taken = [(resources[a ^ way], number) for a, number in steps for way in ways]
                is_shared = is_backup and not own.dedicated
                yield Claim(route.demand, is_backup, taken, hits if is_shared else None)


def channel_counts(problem: Problem, routes: Iterable[AnyRoute]) -> Counter[int]:
    """By resource."""
    taken = {channel for claim in claims(problem, routes) for channel in claim.channels}
    return Counter(resource for resource, _ in taken)


def first_clash(problem: Problem, routes: Iterable[AnyRoute]) -> tuple[int, Channel] | None:
    """A demand, and a channel that it needs while another lightpath does."""
    lit: dict[Channel, set[int] | None] = {}
    for demand, _, channels, failures in claims(problem, routes):
        for channel in channels:
            before = lit.get(channel, set())
            if channel in lit and (before is None or failures is None or before & failures):
                return demand, channel
            lit[channel] = None if before is None or failures is None else before | failures
    return None


def highest_wavelength(routes: Iterable[AnyRoute]) -> int:
    paths = (path for route in routes for lightpath in lightpaths_of(route) for path in lightpath)
    return max((max(path) for path in paths if path), default=0)

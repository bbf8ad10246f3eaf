"""Cuts of the network, and the units that must cross each under each failure."""

from __future__ import annotations

from typing import Any

import numpy as np

from anycast_protect.plugin import Problem, all_units, traffic_by_goals

_MOST_SETS = 6_000
"""More give more cuts, and take longer to list and to check."""
_MOST_CELLS = 3e7
"""Sets, times all that is worked out for each."""


class Cuts:
    """One for each set of nodes and each failure that bears on it."""

    def __init__(self, problem: Problem, most_sets: int | None = None) -> None:
        excused = {f for demand in problem.demands for f in problem.reach_of(demand).exempt}
        special = [f for f, failure in enumerate(problem.failures) if failure.sites or f in excused]
        ordinary = sorted(set(range(len(problem.failures))).difference(special))
        work = (len(special) + 2) * len(problem.demands) + 40 * len(problem.arcs)
        inside = node_sets(
            problem, max(1, min(most_sets or _MOST_SETS, int(_MOST_CELLS / work / 2)))
        )
        inside = np.vstack([inside, ~inside])
        tails, heads = [arc.tail for arc in problem.arcs], [arc.head for arc in problem.arcs]
        leaving = inside[:, tails] & ~inside[:, heads]
        leaving[:, 1::2] &= not problem.spec.one_way
        by_period = {f: _traffic(problem, inside, f) for f in (None, *special, *ordinary[:1])}
        traffic = {f: units.max(axis=0) for f, units in by_period.items()}
        with_backups = traffic[None]
        if "dedicated" in problem.features and not problem.features.isdisjoint(("link", "arc")):
            lit = _traffic(problem, inside, None, of_backups=True)
            with_backups = (by_period[None] + lit).max(axis=0)

        cuts, arcs, units = 0, [], []
        self._resources = np.array(problem.arc_resources)
        for f in (None, *range(len(problem.failures))):
            crossing = with_backups if f is None else traffic[f if f in traffic else ordinary[0]]
            failed = [] if f is None else sorted(problem.failures[f].arcs)
            matters = leaving[:, failed].any(axis=1) | (crossing > traffic[None]) | (f is None)
            own = np.flatnonzero((crossing > 0) & matters)
            surviving = leaving[own]
            surviving[:, failed] = False
            rows, columns = np.nonzero(surviving)
            arcs.append((rows + cuts, columns))
            cuts += len(own)
            units.append(crossing[own])
        self.units = np.concatenate(units)
        """For each cut, the units that must cross it."""
        self.cut_of, self.arc_of = (np.concatenate(part) for part in zip(*arcs, strict=True))
        """For each arc of each cut, in the order of the cuts."""
        is_whole = all(units % 1 == 0 for units in (*problem.installed, *all_units(problem)))
        self.slack = 0 if is_whole else 100 * problem.spec.slack
        """What rounding errors may have added to the units that a cut lacks."""

    def across(self, on_arcs: Any) -> Any:
        """For each cut, the sum over its arcs."""
        weights = np.asarray(on_arcs, dtype=float)[self.arc_of]
        return np.bincount(self.cut_of, weights, len(self.units))

    def by_resource(self) -> tuple[list[int], list[int], list[float]]:
        """The resources of all cuts in turn, how many each has, and the units that it needs."""
        sizes = np.bincount(self.cut_of, minlength=len(self.units))
        return self._resources[self.arc_of].tolist(), sizes.tolist(), list(self.units - self.slack)

    def arcs(self, cut: int) -> list[int]:
        start, end = np.searchsorted(self.cut_of, [cut, cut + 1])
        return list(self.arc_of[start:end].tolist())


def node_sets(problem: Problem, most: int) -> Any:
    """Connected sets, as rows of flags: of each size, those that the fewest links leave."""
    count = len(problem.nodes)
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for arc in problem.arcs:
        neighbours[arc.tail].append(arc.head)
    layer = {frozenset([node]): len(neighbours[node]) for node in range(count)}
    sets: list[frozenset[int]] = []
    width = max(count, most // min(count, 20))
    while layer and len(sets) < most:
        chosen = sorted(layer, key=layer.__getitem__)[:width]
        sets += chosen
        larger: dict[frozenset[int], int] = {}
        for members in chosen:
            for node in sorted({n for member in members for n in neighbours[member]} - members):
                inward = sum(other in members for other in neighbours[node])
                larger[members | {node}] = layer[members] + len(neighbours[node]) - 2 * inward
        layer = larger
    inside = np.zeros((min(len(sets), most), count), dtype=bool)
    for row, members in zip(inside, sets, strict=False):
        row[list(members)] = True
    return inside


def _traffic(
    problem: Problem, inside: Any, failure: int | None, *, of_backups: bool = False
) -> Any:
    """For each period and set, the units that must leave the set during the failure.

    The second half of `inside` holds the complements of the first.
    """
    total = np.zeros((problem.period_count, len(inside)))
    streams = traffic_by_goals(problem, failure, of_backups=of_backups)
    for (period, goals, up, down), units in streams.items():
        supply = np.zeros(len(problem.nodes))
        supply[list(units)] = list(units.values())
        leaving = (inside @ supply) * ~inside[:, sorted(goals)].any(axis=1)
        total[period] += up * leaving + down * np.roll(leaving, len(leaving) // 2)
    return total

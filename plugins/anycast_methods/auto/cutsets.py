"""Inequalities that round up what must be bought across a cut, under each failure."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from anycast_methods.auto.purchases import Purchases
from anycast_protect.feasibility.bottlenecks import all_units, goals_of
from anycast_protect.plugin import Problem

_MOST_SETS = 6_000
_MOST_CELLS = 3e7
"""Sets, times all that is worked out for each."""
_MOST_DIVISORS = 8


class Inequality(NamedTuple):
    """The sum of coefficient times column is at least `least`."""

    terms: dict[int, float]
    least: float

    def violation(self, values: Sequence[float]) -> float:
        short = self.least - sum(factor * values[column] for column, factor in self.terms.items())
        return short / (sum(factor**2 for factor in self.terms.values()) ** 0.5 or 1)


class Cutsets:
    """Holds one cut for each set of nodes and each failure that bears on it."""

    def __init__(self, problem: Problem, purchases: Purchases) -> None:
        self._problem, self._purchases = problem, purchases
        excused = {f for demand in problem.demands for end in demand.ends for f in end.exempt}
        special = [f for f, failure in enumerate(problem.failures) if failure.sites or f in excused]
        ordinary = sorted(set(range(len(problem.failures))).difference(special))
        work = (len(special) + 2) * len(problem.demands) + 40 * len(problem.arcs)
        inside = _node_sets(problem, max(1, min(_MOST_SETS, int(_MOST_CELLS / work / 2))))
        inside = np.vstack([inside, ~inside])
        tails, heads = [arc.tail for arc in problem.arcs], [arc.head for arc in problem.arcs]
        leaving = inside[:, tails] & ~inside[:, heads]
        traffic = {f: _traffic(problem, inside, f) for f in (None, *special, *ordinary[:1])}

        cuts, arcs, units = 0, [], []
        for f in (None, *range(len(problem.failures))):
            crossing = traffic[f if f in traffic else ordinary[0]]
            failed = [] if f is None else sorted(problem.failures[f].arcs)
            matters = leaving[:, failed].any(axis=1) | (crossing != traffic[None]) | (f is None)
            own = np.flatnonzero((crossing > 0) & matters)
            surviving = leaving[own]
            surviving[:, failed] = False
            rows, columns = np.nonzero(surviving)
            arcs.append((rows + cuts, columns))
            cuts += len(own)
            units.append(crossing[own])
        self._units = np.concatenate(units)
        """For each cut, the units that must cross it."""
        self._cut_of, self._arc_of = (np.concatenate(part) for part in zip(*arcs, strict=True))
        """For each arc of each cut, in the order of the cuts."""
        installed = [problem.installed[arc.resource] for arc in problem.arcs]
        self._lacking = self._units - self._across(installed)
        sizes = Counter(size for own in purchases.modules for size in own)
        self._divisors = [size for size, _ in sizes.most_common(_MOST_DIVISORS)]

    def _across(self, on_arcs: Any) -> Any:
        """For each cut, the sum over its arcs."""
        weights = np.asarray(on_arcs, dtype=float)[self._arc_of]
        return np.bincount(self._cut_of, weights, len(self._units))

    def _arcs(self, cut: int) -> list[int]:
        start, end = np.searchsorted(self._cut_of, [cut, cut + 1])
        return list(self._arc_of[start:end].tolist())

    def violated(self, values: Sequence[float], most: int) -> list[Inequality]:
        """Of the inequalities that these purchases break, the worst."""
        found = [*self._unmet(values, most), *self._unbuilt(values, most)]
        for divisor in self._divisors:
            found += self._unrounded(values, divisor, most)
        distinct = {(tuple(row.terms.items()), row.least): row for row in found}
        ranked = sorted(distinct.values(), key=lambda row: -row.violation(values))
        return [row for row in ranked[:most] if row.violation(values) > 1e-3]

    def _worst(self, shortfalls: Any, most: int) -> list[int]:
        broken = np.flatnonzero(shortfalls > 1e-3)
        widths = np.bincount(self._cut_of, minlength=len(self._units))[broken] + 1e-9
        return list(broken[np.argsort(-shortfalls[broken] / widths**0.5, kind="stable")[:most]])

    def _unmet(self, values: Sequence[float], most: int) -> Iterator[Inequality]:
        needs = [self._purchases.needs[arc.resource] for arc in self._problem.arcs]
        for cut in self._worst(1 - self._across([values[c] for c in needs]) / self._units, most):
            yield Inequality({needs[a]: 1 / self._units[cut] for a in self._arcs(cut)}, 1)

    def _unbuilt(self, values: Sequence[float], most: int) -> Iterator[Inequality]:
        """A cut of nothing but links that are yet to be built needs one of them."""
        setups = self._purchases.setups
        links = (a >> 1 for a in range(len(self._problem.arcs)))
        built = [values[setups[link]] if link in setups else 1 for link in links]
        for cut in self._worst(1 - self._across(built), most) if setups else ():
            yield Inequality({setups[a >> 1]: 1 for a in self._arcs(cut)}, 1)

    def _unrounded(self, values: Sequence[float], divisor: int, most: int) -> Iterator[Inequality]:
        """Mixed-integer rounding of the modules across a cut, counted in those of one size."""
        modules = [self._purchases.modules[a >> 1] for a in range(len(self._problem.arcs))]
        least = np.ceil(self._lacking / divisor)
        rest = self._lacking - (least - 1) * divisor

        def factor(size: int, cut: Any) -> Any:
            rounded = size // divisor + np.minimum(size % divisor / rest[cut], 1)
            return np.minimum(least[cut], rounded)

        have = np.zeros(len(least))
        for size in {size for own in modules for size, column in own.items() if values[column]}:
            counts = [values[own[size]] if size in own else 0 for own in modules]
            have += factor(size, slice(None)) * self._across(counts)
        for cut in self._worst(np.where(least > 0, least - have, 0), most):
            sizes = (entry for a in self._arcs(cut) for entry in modules[a].items())
            yield Inequality({c: float(factor(size, cut)) for size, c in sizes}, float(least[cut]))


def _node_sets(problem: Problem, most: int) -> Any:
    """Connected sets, as rows of flags: of each size, those that the fewest links leave."""
    count = len(problem.nodes)
    neighbours = [[problem.arcs[a].head for a in arcs] for arcs in problem.arcs_from]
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


def _traffic(problem: Problem, inside: Any, failure: int | None) -> Any:
    """For each set, the units that must cross its border during the failure.

    The second half of `inside` holds the complements of the first.
    """
    supplies: dict[frozenset[int], Any] = defaultdict(lambda: np.zeros(len(problem.nodes)))
    for demand, units in zip(problem.demands, all_units(problem), strict=True):
        if goals := goals_of(problem, demand, failure):
            supplies[goals][demand.source] += units
    total = np.zeros(len(inside))
    for goals, supply in supplies.items():
        total += (inside @ supply) * ~inside[:, sorted(goals)].any(axis=1)
    if problem.spec.capacity == "symmetric":  # those that enter take the same resources
        total += np.roll(total, len(total) // 2)
    return total

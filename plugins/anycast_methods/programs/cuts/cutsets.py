"""The rows on what must be bought across a cut that given purchases break."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from anycast_methods.kernel.engine import Engine
from anycast_methods.programs.cuts.covers import Covers
from anycast_methods.programs.cuts.cuts import Cuts
from anycast_methods.programs.cuts.inequality import TOLERANCE, Inequality
from anycast_methods.programs.cuts.node_sets import as_flags, neighbouring_sets
from anycast_methods.programs.cuts.servers import Load, ServerChoice
from anycast_methods.programs.purchases import Purchases

_LEAST_FACTOR = 1e-6
"""A smaller one is raised to this, since the solver would drop it and so ask for too much."""


class _Violation(NamedTuple):
    depth: float
    cut: int
    row: Callable[[], Inequality]


class Cutsets:
    def __init__(self, engine: Engine, purchases: Purchases, cuts: Cuts, has_flows: bool) -> None:
        """Flows choose the servers themselves, and leave no cut too small."""
        self._engine, self._purchases, self._cuts = engine, purchases, cuts
        self._problem = problem = engine.problem
        self._own = cuts.parameters.cutting
        work = len(problem.arcs) * (1 + len(cuts.failed_arcs))
        is_small = work <= self._own.most_arcs_times_failures
        self._stream = cuts.largest_stream() if is_small and not has_flows else None
        self._choice = ServerChoice(problem, purchases, cuts, is_wanted=not has_flows)
        self._needs = np.array(purchases.needs)[list(problem.arc_resources)]
        self._installed = np.array(problem.installed)[list(problem.arc_resources)]
        sizes = Counter(size for own in purchases.modules for size in own)
        self._divisors = [size for size, _ in sizes.most_common(self._own.most_divisors)]
        self._sizes = sorted(sizes)
        by_the_unit = [
            link.modules is None or link.counting == "fractions" for link in problem.spec.links
        ]
        self._by_the_unit = np.repeat(by_the_unit, 2).astype(float)
        """For each arc, 1 if it can get capacity without whole modules."""
        self.guide: Any = np.zeros(len(problem.arcs))
        """For each arc, a capacity that is known to suffice."""
        self.are_far_from_met = False
        """Whether the last purchases left many minimum cuts too small. The bound may then stand
        still for many rounds, and rise after all."""

    def violated(self, values: Any, most: int) -> list[Inequality]:
        """Of the rows that these purchases break, the worst."""
        has_new_sets = self._add_minimum_cuts(values)
        exact, rounded = self._choice.loads(values, [TOLERANCE, self._own.counted_share])
        found = [
            *self._unmet(values, exact, most),
            *self._unbuilt(values, most),
            *self._uncovered(values, rounded, most),
        ]
        found.sort(key=lambda violation: -violation.depth)
        rows: dict[object, Inequality] = {}
        for violation in found:
            if len(rows) < most:
                row = violation.row()
                rows[frozenset(row.terms.items()), row.least] = row
        if not has_new_sets:
            cuts = self._cuts
            sets = list(dict.fromkeys(cuts.set_of[[violation.cut for violation in found]]))
            cuts.add(neighbouring_sets(self._problem, cuts.inside[sets[: self._own.varied_sets]]))
        return list(rows.values())

    def _add_minimum_cuts(self, values: Any) -> bool:
        if not self._stream:
            return False
        capacities = np.array(self._purchases.capacities(values))
        failures = [[], *self._cuts.failed_arcs]
        sets: list[tuple[int, ...]] = []
        for share in self._own.guidance:
            if len(sets) < self._own.enough_sets:
                between = capacities + share * (self.guide - capacities)
                sets += self._engine.minimum_cuts(between, *self._stream, failures)
        has_new_sets = self._cuts.add(as_flags(self._problem, sets))
        self.are_far_from_met = has_new_sets and len(sets) >= self._own.enough_sets
        return has_new_sets

    def _worst(self, cuts: Any, shortfalls: Any, most: int) -> Iterator[tuple[int, float]]:
        """Positions in `cuts` with their depths, given what each lacks in modules or the like. Of
        each set's cuts only the deepest counts, since their rows are much alike."""
        depths = shortfalls / np.maximum(self._cuts.widths[cuts], 1) ** 0.5
        broken = np.flatnonzero(depths > TOLERANCE)
        sets, deepest = self._cuts.set_of[cuts[broken]], np.zeros(len(self._cuts.inside))
        np.maximum.at(deepest, sets, depths[broken])
        is_deepest = depths[broken] == deepest[sets]
        firsts = np.unique(sets[is_deepest], return_index=True)[1]
        broken = _lowest(-depths, broken[is_deepest][firsts], most)
        return zip(broken.tolist(), depths[broken].tolist(), strict=True)

    def _unmet(self, values: Any, load: Load, most: int) -> Iterator[_Violation]:
        """The arcs of a cut must hold its units."""
        volume = self._purchases.volume

        def row(cut: int) -> Inequality:
            needs, units = self._needs[self._cuts.arcs(cut)].tolist(), load.units[cut]
            plain = Inequality(dict.fromkeys(needs, volume / units), 1)
            return self._choice.relieved(plain, load, cut, 1 / units)

        cuts = np.flatnonzero((load.units > 0) & ~self._cuts.is_robust)
        lacking = load.units - load.staying - volume * self._cuts.across(values[self._needs])
        module = np.minimum(load.units[cuts], max(self._sizes, default=np.inf))
        for i, depth in self._worst(cuts, lacking[cuts] / module, most):
            yield _Violation(depth, cuts[i], partial(row, cuts[i]))

    def _unbuilt(self, values: Any, most: int) -> Iterator[_Violation]:
        """A cut of nothing but links that are yet to be built needs one, or if robust two."""
        if not (setups := self._purchases.setups):
            return
        least = 1 + self._cuts.is_robust

        def row(cut: int) -> Inequality:
            return Inequality({setups[a >> 1]: 1 for a in self._cuts.arcs(cut)}, least[cut])

        links = (a >> 1 for a in range(len(self._problem.arcs)))
        built = self._cuts.across([values[setups[i]] if i in setups else 2 for i in links])
        cuts = np.flatnonzero(self._cuts.units > 0)
        for i, depth in self._worst(cuts, (least - built)[cuts], most):
            yield _Violation(depth, cuts[i], partial(row, cuts[i]))

    def _uncovered(self, values: Any, load: Load, most: int) -> Iterator[_Violation]:
        """The modules across a cut must be whole. That says nothing where one of its arcs can get
        capacity by the unit instead."""
        if not self._sizes:
            return
        cuts, modules = self._cuts, self._purchases.modules
        lacking = load.units - cuts.slack - cuts.across(self._installed)
        lacking[cuts.across(self._by_the_unit) > 0] = 0
        bought = {size for own in modules for size, column in own.items() if values[column] > 0}
        sizes = sorted(bought) or self._sizes[:1]
        counts = [[values[own[size]] if size in own else 0 for own in modules] for size in sizes]
        across = np.array([cuts.across(np.repeat(own, 2)) for own in counts])
        needed = np.maximum(lacking, TOLERANCE)
        held = sum(np.minimum(size, needed) * own for size, own in zip(sizes, across, strict=True))
        spare = (held + load.staying - needed) / np.minimum(sizes[-1], needed)

        def row(covers: Covers, i: int, cut: int) -> Inequality:
            factors = np.maximum(covers.factors[i], _LEAST_FACTOR).tolist()
            by_size = dict(zip(self._sizes, factors, strict=True))
            terms = {
                c: by_size[size] for a in cuts.arcs(cut) for size, c in modules[a >> 1].items()
            }
            plain = Inequality(terms, covers.least[i, 0])
            return self._choice.relieved(plain, load, cut, covers.relief[i, 0])

        for is_robust in (False, True):
            own = np.flatnonzero((lacking > 0) & (cuts.is_robust == is_robust))
            own = _lowest(spare, own, self._own.tightest_cuts)
            for divisor in [*self._divisors, None] if is_robust else self._divisors:
                rounded = partial(Covers.of, divisor=divisor, is_robust=is_robust)
                factors, relief, least = rounded(sizes, lacking[own], cuts.widths[own])
                short = least[:, 0] - relief[:, 0] * load.staying[own]
                short -= np.einsum("ij,ji->i", factors, across[:, own])
                worst = dict(self._worst(own, short / factors[:, -1], most))
                chosen = own[list(worst)]
                covers = rounded(self._sizes, lacking[chosen], cuts.widths[chosen])
                for i, (cut, depth) in enumerate(zip(chosen, worst.values(), strict=True)):
                    yield _Violation(depth, cut, partial(row, covers, i, cut))


def _lowest(figures: Any, among: Any, most: int) -> Any:
    """Of these positions, in their order, so many with the lowest figures."""
    if len(among) <= most:
        return among
    own = figures[among]
    last = np.partition(own, most)[most]
    is_tied = own == last
    return among[(own < last) | (is_tied & (is_tied.cumsum() <= most - (own < last).sum()))]

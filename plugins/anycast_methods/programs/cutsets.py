"""Inequalities that round up what must be bought across a cut, under each failure."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from anycast_methods.programs.cuts import Cuts
from anycast_methods.programs.purchases import Purchases
from anycast_protect.plugin import Problem

_MOST_DIVISORS = 8
"""The most common module sizes by which cuts are rounded. Each is another pass over all cuts."""


class Inequality(NamedTuple):
    """The sum of coefficient times column is at least `least`."""

    terms: dict[int, float]
    least: float

    def violation(self, values: Sequence[float]) -> float:
        short = self.least - sum(factor * values[column] for column, factor in self.terms.items())
        return short / (sum(factor**2 for factor in self.terms.values()) ** 0.5 or 1)


class Cutsets:
    def __init__(self, problem: Problem, purchases: Purchases, cuts: Cuts) -> None:
        self._problem, self._purchases = problem, purchases
        self._cuts = cuts
        self._units = cuts.units
        self._widths = np.bincount(cuts.cut_of, minlength=len(cuts.units)) + 1e-9
        installed = [problem.installed[arc.resource] for arc in problem.arcs]
        self._lacking = self._units - self._cuts.across(installed) - cuts.slack
        sizes = Counter(size for own in purchases.modules for size in own)
        self._divisors = [size for size, _ in sizes.most_common(_MOST_DIVISORS)]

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
        widths = self._widths[broken]
        return list(broken[np.argsort(-shortfalls[broken] / widths**0.5, kind="stable")[:most]])

    def _unmet(self, values: Sequence[float], most: int) -> Iterator[Inequality]:
        needs = [self._purchases.needs[arc.resource] for arc in self._problem.arcs]
        volumes = self._units / self._purchases.volume
        for cut in self._worst(1 - self._cuts.across([values[c] for c in needs]) / volumes, most):
            yield Inequality({needs[a]: 1 / volumes[cut] for a in self._cuts.arcs(cut)}, 1)

    def _unbuilt(self, values: Sequence[float], most: int) -> Iterator[Inequality]:
        """A cut of nothing but links that are yet to be built needs one of them."""
        setups = self._purchases.setups
        links = (a >> 1 for a in range(len(self._problem.arcs)))
        built = [values[setups[link]] if link in setups else 1 for link in links]
        for cut in self._worst(1 - self._cuts.across(built), most) if setups else ():
            yield Inequality({setups[a >> 1]: 1 for a in self._cuts.arcs(cut)}, 1)

    def _unrounded(self, values: Sequence[float], divisor: int, most: int) -> Iterator[Inequality]:
        """Mixed-integer rounding of the modules across a cut, counted in those of one size."""
        modules = [self._purchases.modules[a >> 1] for a in range(len(self._problem.arcs))]
        least = np.ceil(self._lacking / divisor - 1e-12)
        rest = np.minimum(self._lacking - (least - 1) * divisor, divisor)

        def factor(size: int, cut: Any) -> Any:
            rounded = size // divisor + np.minimum(size % divisor / rest[cut], 1)
            return np.minimum(least[cut], rounded)

        have = np.zeros(len(least))
        for size in {size for own in modules for size, column in own.items() if values[column]}:
            counts = [values[own[size]] if size in own else 0 for own in modules]
            have += factor(size, slice(None)) * self._cuts.across(counts)
        for cut in self._worst(np.where(least > 0, least - have, 0), most):
            sizes = (entry for a in self._cuts.arcs(cut) for entry in modules[a].items())
            yield Inequality({c: float(factor(size, cut)) for size, c in sizes}, float(least[cut]))

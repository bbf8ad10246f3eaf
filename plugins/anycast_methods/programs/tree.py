"""The kernel's branch and bound, on the columns and rows of a program that HiGHS holds."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from anycast_methods.kernel.engine import Engine
from anycast_methods.programs.cuts.inequality import Inequality
from anycast_methods.programs.flows import DUST
from anycast_methods.programs.purchases import Purchases

_ROUNDING = 1e-12
"""The share by which each row is eased, so that rounding errors cannot make it ask for too much."""


class Leaf(NamedTuple):
    values: Any
    """Of the program's columns."""
    cost: float
    is_whole: bool


class Tree:
    """Its columns differ from the program's in two ways. Costs are as the solver sees them.

    A need that only has to fit into its link's modules gives way to what those hold, which halves
    the columns. And each module's column counts the larger ones too. So a branch asks whether a
    link has a module of at least some size, which moves the bound more than ruling out one size.
    """

    def __init__(self, engine: Engine, highs: Any, purchases: Purchases, step: float) -> None:
        self._engine, self._held, program = engine, purchases.held, highs.getLp()
        costs = np.array(program.col_cost_)
        most_volume = engine.problem.most_units / purchases.volume
        upper = np.nan_to_num(program.col_upper_, posinf=most_volume)
        self._count = len(costs)
        self._columns = [c for c in range(self._count) if upper[c] and c not in self._held]
        self._places = {column: i for i, column in enumerate(self._columns)}
        self._larger: dict[int, int] = {}
        """By column, that of the link's next larger module."""
        for own in purchases.modules:
            self._larger.update(pairwise(own[size] for size in sorted(own) if upper[own[size]]))
        for column, larger in reversed(self._larger.items()):
            costs[larger] -= costs[column]
            upper[column] += upper[larger]
        whole = [self._places[column] for column in purchases.whole if column in self._places]
        engine.plant_tree(costs[self._columns], upper[self._columns], whole, step)
        self.add([*_rows_of(highs), *(Inequality({column: 1}, 0) for column in self._larger)])
        self.bound = 0.0

    def add(self, rows: Iterable[Inequality]) -> None:
        own = list(map(self._own, rows))
        self._engine.add_rows([row.terms for row in own], [row.least for row in own])

    def _own(self, row: Inequality) -> Inequality:
        terms, least = defaultdict[int, float](float), row.least - _ROUNDING * abs(row.least)
        for column, factor in row.terms.items():
            installed, bought = self._held.get(column) or (0, {column: 1})
            least -= factor * installed
            for other, volume in bought.items():
                terms[other] += factor * volume
        for column, factor in list(terms.items()):
            if column in self._larger:
                terms[self._larger[column]] -= factor
        places = self._places
        return Inequality({places[c]: f for c, f in terms.items() if f and c in places}, least)

    def grow(self, cutoff: float, steps: float) -> Leaf | None:
        """Returns the last leaf that was solved, unless nothing is left to do below `cutoff`. If it
        is whole, it comes again until a row or the cutoff rules it out."""
        self.bound, own, cost, is_whole = self._engine.grow_tree(cutoff, steps)
        if not own:
            return None
        values = np.zeros(self._count)
        values[self._columns] = own
        values[list(self._larger)] -= values[list(self._larger.values())]
        values[values < DUST] = 0
        for need, (installed, bought) in self._held.items():
            values[need] = installed + sum(volume * values[c] for c, volume in bought.items())
        return Leaf(values, cost, is_whole)


def _rows_of(highs: Any) -> Iterable[Inequality]:
    program = highs.getLp()
    for row, (least, most) in enumerate(zip(program.row_lower_, program.row_upper_, strict=True)):
        _, columns, factors = highs.getRowEntries(row)
        for sign, limit in ((1, least), (-1, -most)):
            if limit > -math.inf:
                terms = zip(columns.tolist(), (sign * factors).tolist(), strict=True)
                yield Inequality(dict(terms), limit)

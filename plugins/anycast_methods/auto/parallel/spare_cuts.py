"""Whole units of spare across a cut.

Where D units must leave a set of nodes over n links, each is hit by the failure of one link and
then needs spare on another. Added up over the n failures, each unit of spare serves n - 1 times.
So the cut holds at least D / (n - 1) of them, rounded up.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from anycast_methods.programs.cuts.node_sets import leaving_arcs, narrow_sets
from anycast_protect.plugin import Problem

_MOST_SETS = 4_000
"""More give more cuts, and take longer to check in each round."""


def spare_cuts(problem: Problem) -> tuple[Any, Any]:
    """For each cut that gains by rounding: a flag for each arc that leaves it, and its least spare.

    Every link must be a failure, and these must be the first.
    """
    inside = narrow_sets(problem, _MOST_SETS)
    inside = np.vstack([inside, ~inside])
    leaving = leaving_arcs(problem, inside)
    links = len(problem.spec.links)
    supplies: dict[tuple[frozenset[int], frozenset[int]], Any] = defaultdict(
        lambda: np.zeros(len(problem.nodes))
    )
    for demand in problem.demands:
        reach = problem.reach_of(demand)
        excused = frozenset(2 * f + way for f in reach.exempt if f < links for way in (0, 1))
        supplies[reach.nodes | reach.backup_ends, excused][demand.source] += demand.units
    units = np.zeros(len(inside))
    for (goals, excused), supply in supplies.items():
        is_spared = inside[:, sorted(goals)].any(axis=1) | leaving[:, sorted(excused)].any(axis=1)
        units += (inside @ supply) * ~is_spared
    others = np.maximum(leaving.sum(axis=1) - 1, 1)
    gains = units % others > 0
    return leaving[gains], np.ceil(units / others)[gains]

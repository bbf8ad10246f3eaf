"""What the two ways of writing flows into a program share."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from anycast_methods.programs.listing import Arcs, TooMany
from anycast_protect.plugin import NORMAL, AnyRoute, Detour, DetouredRoute, Problem, period_loads

DUST = 1e-9
"""In a solution, less than this counts as 0."""

Terms = dict[int, float]
Place = tuple[int, int, int]
"""A period, a resource and a state."""
Ways = dict[Arcs, float]
"""Units by path."""


class Flows(ABC):
    """Columns, numbered from 0, and rows. Raises `TooMany` where they would be too large."""

    def __init__(self, problem: Problem, volume: float, most_terms: int) -> None:
        self.problem, self.volume, self._terms_left = problem, volume, most_terms
        self.upper: list[float] = []
        """Of each column."""
        self.whole: list[int] = []
        """The columns that are whole numbers in a plan."""
        self.rows: list[tuple[Terms, float, float]] = []
        self.loads: dict[Place, Terms] = defaultdict(lambda: defaultdict(float))
        """The volume there, without that of kept routes."""
        self.entries: list[tuple[int, Terms, float]] = []
        """A link, and some volume on it that is at most so much."""

    def _column(self, upper: float = math.inf, is_whole: bool = False) -> int:
        self.whole += [len(self.upper)] if is_whole else []
        self.upper.append(upper)
        return len(self.upper) - 1

    def _spend(self, terms: int) -> None:
        self._terms_left -= terms
        if self._terms_left < 0:
            raise TooMany

    def kept_loads(self) -> dict[Place, float]:
        """In volume."""
        problem, kept = self.problem, {}
        for period, (_, base, changes) in enumerate(period_loads(problem, problem.kept)):
            states = {NORMAL, *changes, *(state for p, _, state in self.loads if p == period)}
            for r, units in enumerate(base if problem.kept else ()):
                for state in states:
                    kept[period, r, state] = (units + changes[state].get(r, 0)) / self.volume
        return kept

    @abstractmethod
    def routes(self, values: Sequence[float]) -> list[AnyRoute]:
        """Of a solution. The kernel rounds them, and adds what they lack."""


def with_detours(
    problem: Problem, k: int, normal: Ways, failed: Mapping[int, Ways]
) -> Iterable[AnyRoute]:
    """Demand `k`'s routes, given the paths for the units that leave them in each failure.

    Under reconfiguration those are all units.
    """
    problem = problem.seen_by(k)
    demand, is_free = problem.demands[k], problem.spec.protection == "reconfiguration"
    ends = {path: problem.end_of(demand, path) for path in normal}
    hits = {path: problem.failures_hitting(end, path) for path, end in ends.items()}
    detours: dict[Arcs, list[Detour]] = {path: [] for path in normal}
    for f, ways in sorted(failed.items()):
        left, leaving = dict(ways), {}
        for path, units in normal.items():
            if f in hits[path] or (is_free and f not in ends[path].exempt):
                stay = min(units, left.get(path, 0)) if is_free else 0
                if stay:
                    left[path] -= stay
                if units - stay > DUST * units:
                    leaving[path] = units - stay
                    detours[path] += [Detour(f, stay, path)] if stay else []
        for path, units in leaving.items():
            for way in left:
                share = min(units, left[way])
                if share > 0 and problem.last_node(demand, way) in ends[path].backup_ends:
                    detours[path].append(Detour(f, share, way))
                    units, left[way] = units - share, left[way] - share
    return (
        DetouredRoute(k, units, path, path, tuple(detours[path])) for path, units in normal.items()
    )

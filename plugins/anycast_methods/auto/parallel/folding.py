"""Parallel links that no plan can tell apart, folded into a class.

Of each class the folded problem has two links, since a route never takes more. Every real route
has a copy there, which crosses the same classes at the same cost.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from math import ceil

from anycast_protect.plugin import AnyRoute, Problem, Route, build_problem

_FOLDABLE = {"link", "node", "site", "srlg", "costs", "symmetric", "path-limits", "exposed"}
_FOLDABLE |= {"working-limits"}
_MOST_CLASSES = 120
"""The folded relaxation is solved by the simplex method, which is slow beyond this."""
_LINKS_PER_CLASS = 1.5
"""With fewer, folding saves too little."""
_MOST_COPIES = 60
"""Of one folded route, when it is unfolded."""


def link_classes(problem: Problem) -> list[list[int]] | None:
    """The positions of the links in each; None where folding would not help, or not be exact."""
    spec, features = problem.spec, problem.features
    if "link" not in features or not features <= _FOLDABLE or problem.excuses_depend_on_links:
        return None
    grouped = {name for group in spec.groups.values() for name in group}
    classes: dict[Hashable, list[int]] = defaultdict(list)
    for i, link in enumerate(spec.links):
        ends = frozenset((link.source, link.target))
        classes[i if link.id in grouped else (ends, link.cost, spec.needs_km and link.km)].append(i)
    is_worthwhile = len(classes) <= min(_MOST_CLASSES, len(spec.links) / _LINKS_PER_CLASS)
    return list(classes.values()) if is_worthwhile else None


class Folding:
    def __init__(self, real: Problem, classes: Sequence[Sequence[int]]) -> None:
        self.real = real
        kept = [(i, members) for members in classes for i in members[:2]]
        links = tuple(real.spec.links[i] for i, _ in kept)
        self.problem = build_problem(replace(real.spec, links=links))
        self._members: list[list[int]] = []
        """For each folded arc, the real ones of its class that run the same way."""
        for i, members in kept:
            for arc in real.arcs[2 * i : 2 * i + 2]:
                self._members.append([2 * j + (real.tails[2 * j] != arc.tail) for j in members])
        self._folded: dict[int, list[int]] = defaultdict(list)
        """For each real arc, the folded ones of its class."""
        for folded, members in enumerate(self._members):
            for a in members:
                self._folded[a].append(folded)
        self.leader = [self._folded[members[0]][0] for members in self._members]
        """For each folded arc, the first of its class."""

    def size(self, arc: int) -> int:
        """Of a folded arc's class."""
        return len(self._members[arc])

    def leader_of_real(self, arc: int) -> int:
        return self._folded[arc][0]

    def fold(self, route: AnyRoute) -> AnyRoute:
        working = tuple(self._folded[a][0] for a in route.working)
        if route.backup == route.working:
            return route._replace(working=working, backup=working)
        return route._replace(
            working=working, backup=tuple(self._folded[a][-1] for a in route.backup)
        )

    def unfold(self, flows: Iterable[Route]) -> Iterator[Route]:
        """Each flow on several real routes, which take the links of each class in turn."""
        turns: Counter[Hashable] = Counter()

        def spread(path: Sequence[int], role: Hashable, taken: set[int]) -> Iterator[int]:
            for arc in path:
                members = self._members[arc]
                free = [a for a in members if a >> 1 not in taken] or members
                turns[role, members[0]] += 1
                yield free[turns[role, members[0]] % len(free)]

        for route in flows:
            copies = min(ceil(route.units - 1e-6), _MOST_COPIES)
            for _ in range(copies):
                working = backup = tuple(spread(route.working, None, set()))
                if route.backup != route.working:
                    backup = tuple(spread(route.backup, working[:1], {a >> 1 for a in working}))
                yield Route(route.demand, route.units / copies, working, backup)

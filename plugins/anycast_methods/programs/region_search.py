"""Cheaper plans from the program over purchases: all links keep theirs but those of one region.

That finds exchanges of many modules at once, which annealing seldom does.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from copy import copy

from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.plans import Candidate
from anycast_methods.programs.capacity_bound import FIRST_STEPS, CapacityBound
from anycast_methods.programs.cuts.inequality import Inequality
from anycast_methods.programs.purchase_program import Root
from anycast_methods.programs.time_shares import seconds_to_keep
from anycast_methods.programs.tree import Leaf
from anycast_protect.plugin import AnyRoute, Run

_STEPS_PER_REGION = 1.5e9
"""Of the tree. More allow larger regions, and fewer of them."""
_LEAST_STEPS = 2e8
"""What a region counts as, however soon it is done."""
_SHARE_OF_TIME = 0.2
"""Of what is left of a limit, the most for one call. Where routing is slow, steps take longer."""
_FIRST_LINKS, _ADAPTING = 15, 1.05
"""In a region. It grows by that factor after each that was searched through, and else shrinks."""
_LEAST_GAIN = 1e-6
"""As a share of the cost."""


class RegionSearch(CapacityBound):
    def __init__(self, engine: Engine, run: Run, plan: Candidate, root: Root) -> None:
        super().__init__(engine, run, plan.cost, copy(root.cuts), self._fit)
        self.add_rows(root.rows)
        self.guide_by(plan)
        self.benders.start(plan, root.budget)
        self._plan, self._links = plan, float(_FIRST_LINKS)
        self._random = random.Random(run.seed)

    def improve(self, plan: Candidate, steps: float) -> Candidate:
        """For about so many of the tree's steps. The plan keeps its limits."""
        self._plan = plan
        keep = seconds_to_keep(self._run, _SHARE_OF_TIME)
        while steps > 0 and self._run.seconds_left > keep:
            self._tree.confine(self._purchases.of_plan(self._plan.needs, self._region()))
            self._cutoff, self._steps = math.inf, FIRST_STEPS
            self._seek_below(self._plan.cost * (1 - _LEAST_GAIN))
            unused = self._grow(_STEPS_PER_REGION, keep)
            steps -= max(_STEPS_PER_REGION - unused, _LEAST_STEPS)
            self._links *= _ADAPTING if unused > 0 else 1 / _ADAPTING
            self._links = min(self._links, len(self._problem.spec.links))
        return self._plan

    def _region(self) -> set[int]:
        """Links that hang together, grown at random from one."""
        problem, links = self._problem, set[int]()
        border = [self._random.randrange(len(problem.spec.links))]
        while border and len(links) < self._links:
            if (link := border.pop(self._random.randrange(len(border)))) not in links:
                links.add(link)
                ends = problem.arcs[2 * link][:2]
                border += [a >> 1 for node in ends for a in problem.arcs_from[node]]
        return links

    def _cut_off(self, leaf: Leaf, tries: int = 1) -> list[Inequality]:
        """Most such purchases do suffice, and the plan at hand is quickly fitted in."""
        before = self._plan
        self._fit(before, self.benders.capacities(leaf.values))
        return super()._cut_off(leaf, tries) if self._plan is before else []

    def _fit(self, flows: Candidate | Sequence[AnyRoute], capacities: Sequence[float]) -> None:
        if (plan := self._engine.fit(flows, capacities)).rank < self._plan.rank:
            self._plan = plan
            self._seek_below(plan.cost * (1 - _LEAST_GAIN))

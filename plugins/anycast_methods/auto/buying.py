"""Runs on a plan where prices rise in steps, by the recipes that have lately done well."""

from __future__ import annotations

import math
import random
import time
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.kernel.engine import FITTING_PATIENCE, Engine, PurchaseSchedule, Schedule
from anycast_methods.kernel.plans import Candidate

if TYPE_CHECKING:
    from anycast_methods.programs.cuts.cuts import KnownCuts
    from anycast_methods.programs.diving import Diving
    from anycast_methods.programs.purchase_program import Root

_STEPS_PER_LINK, _MOST_STEPS = 150_000, 10_000_000
"""For a run of effort 1. More give better plans, and fewer tries."""
_FEW_LINKS = 20
"""Below this, runs are shorter still."""
_FIRST_EFFORT, _LEAST_EFFORT, _GROWTH = 0.15, 0.05, 1.25
"""Under a time limit. Faster growth spends the time on fewer, longer runs."""
_SHRINKING = 0.3
"""After one slow run, the next still has this share of its effort."""
_STEPS_PER_MOVE = 500
"""For each so many steps, a run waits one move longer for its plan to keep the limits."""
_LONGEST_SHARE = 0.3
"""Of the time that is left, for one run."""
_SPREAD = 0.7
"""Each run varies a recipe's values by up to this power of two."""
_MEMORY, _LEAST_MERIT = 0.6, 0.1
"""How much of a recipe's merit a run leaves, and adds if it fails. Success adds 1."""
_WEIGHT_OF_PROGRAMS = 4
"""At equal merit, each search on a program is drawn as often as so many kinds of annealing."""
_ROUTE_TEMPERATURE = {False: 0.015, True: 0.005}
"""For annealing routes, by whether there are failures, whose peaks are easily upset."""


class Recipe(NamedTuple):
    """Routes are annealed first, if there is a steepness, and then purchases."""

    hot: float
    cold: float
    patience: int
    steepness: float = 0
    """Above 1."""
    from_relaxation: bool = False


Way: TypeAlias = "Recipe | Diving"
"""Of looking for a cheaper plan."""

ROUTES_FROM_RELAXATION = Recipe(0.06, 0.03, 16, steepness=0.05, from_relaxation=True)
PURCHASES = Recipe(0.1, 0.03, 24)
_RECIPES = (
    ROUTES_FROM_RELAXATION,
    PURCHASES,
    Recipe(0.4, 0.06, 45),
    Recipe(0.06, 0.03, 16, 0.3),
)


class Buying:
    """One for each thread."""

    def __init__(self, best: Incumbent, engine: Engine, number: int) -> None:
        self._best, self.engine = best, engine
        self.relaxed: Candidate | None = None
        """The relaxation's plan, rounded."""
        self._random = random.Random(2 * best.run.seed + number)
        links = len(best.problem.spec.links)
        self._steps = min(_STEPS_PER_LINK * links * min(1, links / _FEW_LINKS) ** 2, _MOST_STEPS)
        self._effort = _FIRST_EFFORT
        self._untried: list[Way] = list(_RECIPES)
        self._merits = dict.fromkeys(self._untried, 1.0)
        self._has_programs = False

    def allow_programs(self, root: Root | None) -> None:
        best, run = self._best, self._best.run
        if not root or self._has_programs or not best.feasible:
            return
        from anycast_methods.programs.diving import Diving  # these load HiGHS

        self._has_programs = True
        searches: list[Way] = []
        is_waiting = run.gap_given or run.seconds_left < math.inf
        if root.flows and is_waiting and best.uses("purchase dive"):
            searches.append(Diving(self.engine, run, best.plan, root, root.flows))
        self._untried[:0] = searches
        self._merits |= dict.fromkeys(searches, 1.0)

    def learn(self, cuts: KnownCuts) -> None:
        if self._best.uses("known cuts"):
            self.engine.add_cuts(*cuts)

    def run(self, plan: Candidate, effort: float, recipe: Way | None = None) -> Candidate:
        """The better of this plan and what a run makes of it."""
        if recipe is None and self._untried:
            recipe = self._untried[0]
        weights = [
            merit * (1 if isinstance(own, Recipe) else _WEIGHT_OF_PROGRAMS)
            for own, merit in self._merits.items()
        ]
        recipe = recipe or self._random.choices(list(self._merits), weights)[0]
        self._untried = [other for other in self._untried if other != recipe]
        steps = effort * self._steps
        if isinstance(recipe, Recipe):
            found = self._anneal(plan, steps, recipe)
        else:
            found = recipe.improve(plan)
        is_better = found.rank < (plan.overflow, plan.cost * (1 - 1e-9))
        self._merits[recipe] = _LEAST_MERIT + _MEMORY * self._merits[recipe] + is_better
        return found if is_better else plan

    def _anneal(self, plan: Candidate, steps: float, recipe: Recipe) -> Candidate:
        best = self._best
        found = self.relaxed if recipe.from_relaxation and self.relaxed else plan
        if recipe.steepness and best.uses("route annealing"):
            hot = self._vary(_ROUTE_TEMPERATURE[bool(best.problem.failures)])
            steepness = 1 + self._vary(recipe.steepness)
            schedule = Schedule(math.inf, 1, 0, hot, hot, steps, steepness)
            found, steps = self.engine.anneal(found, schedule, replicas=1), steps / 2
        buying = PurchaseSchedule(
            steps * best.uses("purchase annealing"),
            self._vary(recipe.hot),
            recipe.cold,
            round(self._vary(recipe.patience)),
        )
        return self.engine.buy(found, buying, FITTING_PATIENCE + round(steps / _STEPS_PER_MOVE))

    def run_in_time(self) -> None:
        """A run on the best plan, longer than the last as far as the time left allows."""
        best, started = self._best, time.monotonic()
        best.offer(self.run(best.plan, self._effort))
        affordable = _LONGEST_SHARE * best.run.seconds_left / max(time.monotonic() - started, 1e-3)
        self._effort = max(self._effort * min(_GROWTH, max(_SHRINKING, affordable)), _LEAST_EFFORT)

    def _vary(self, value: float) -> float:
        return value * 2 ** self._random.uniform(-_SPREAD, _SPREAD)

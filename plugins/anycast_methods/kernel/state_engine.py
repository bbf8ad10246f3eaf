"""The operations of kernel/states. Each uses one thread, and returns early once the run stops."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from anycast_methods.kernel.arrays import SIZES, Arrays, ints, real, reals, whole
from anycast_methods.kernel.engine import check_all_routed, loaded
from anycast_methods.kernel.state_translation import layout_arrays, layout_in, rule_arrays
from anycast_protect.model.problem import AnyRoute
from anycast_protect.plugin import Problem, Run


class Layout(NamedTuple):
    """A plan as the kernel has it. Most are never looked at, so they stay arrays."""

    arrays: Arrays
    cost: float = math.inf
    overflow: float = math.inf
    """The units above limits."""
    needs: Sequence[float] = ()
    """Of each resource."""

    @classmethod
    def of(cls, routes: Iterable[AnyRoute]) -> Layout:
        """Their units may be fractional, and units or detours may be missing."""
        return cls(layout_arrays(routes))

    @property
    def rank(self) -> tuple[float, float]:
        return self.overflow, self.cost

    def routes(self) -> list[AnyRoute]:
        return layout_in(self.arrays)


class Recipe(NamedTuple):
    """For annealing: the flows first (states/melter.hpp), then the purchases (states/buyer.hpp).

    Moves are steps of the searches, and temperatures are in the price of a typical step.
    """

    moves: int = 0
    hot: float = 0.1
    cold: float = 0.03
    patience: int = 16
    """The moves without progress after which a trial gives up."""
    melting_moves: int = 0
    melting_heat: float = 0.02
    hardness: float = 1.05
    blur: float = 1


_NO_ANNEALING = Recipe()


class Relaxed(NamedTuple):
    value: float
    """The tariff for the fractional plan."""
    bound: float
    prices: Sequence[float]
    """Of each resource."""
    revenue: float
    """The least that any plan's capacities are worth at those prices."""
    state_revenues: Sequence[float]
    """The same for each state's own `multipliers`, but for kept routes; none for backups."""


class StateEngine:
    def __init__(self, problem: Problem, run: Run, number: int = 0) -> None:
        """Engines with different numbers draw different random numbers."""
        self._problem, self._run = problem, run
        self._seeds = iter(range((run.seed % 2**28 * 16 + number) * 2**20, 2**53))
        self._kernel = loaded(problem, run)
        self._kernel.call("load_states", **rule_arrays(problem))

    def add_cuts(
        self, resources: Iterable[int], sizes: Iterable[int], units: Iterable[float]
    ) -> None:
        """Each cut has the next so many resources, which in every plan hold so many units."""
        members = {"cut_resources": ints(resources), f"cut_resources{SIZES}": ints(sizes)}
        self._kernel.call("add_cuts", cut_units=reals(units), **members)

    def buy(
        self,
        start: Layout,
        recipe: Recipe = _NO_ANNEALING,
        capacities: Iterable[float] = (),
        patience: int = 2_000,
    ) -> Layout:
        """Round and complete the plan, try to fit it into the capacities and limits, and anneal.

        Fitting ends once `patience` moves have gained little.
        """
        found = self._kernel.call(
            "buy",
            **start.arrays,
            capacity=reals(capacities),
            patience=whole(patience),
            seed=whole(next(self._seeds)),
            moves=whole(recipe.moves),
            search_every=whole(0),
            grain=real(1),
            hot=real(recipe.hot),
            cold=real(recipe.cold),
            trial_patience=whole(recipe.patience),
            melting=whole(recipe.melting_moves),
            melting_heat=real(recipe.melting_heat),
            hardness=real(recipe.hardness),
            blur=real(recipe.blur),
        )
        check_all_routed(found, self._problem, self._run)
        return _layout(found)._replace(cost=found["cost"][0], overflow=found["overflow"][0])

    def settle(self, plan: Layout, capacities: Iterable[float], passes: int) -> Layout:
        """Within these capacities: units back on their earlier routes, and others on short ones."""
        found = self._kernel.call(
            "settle",
            **plan.arrays,
            **layout_arrays(self._problem.earlier, "earlier"),
            capacity=reals(capacities),
            passes=whole(passes),
            seed=whole(next(self._seeds)),
        )
        return _layout(found)

    def change_tariff(self, installed: Iterable[float], rise: Iterable[float]) -> None:
        """From now on, the engine is of use for relaxations of that other problem only."""
        arguments = {"resource_installed": reals(installed), "resource_rise": reals(rise)}
        self._kernel.call("change_tariff", **arguments)

    def start_relaxation(self, plan: Layout) -> None:
        self._kernel.call("start_relaxation", **plan.arrays)

    def relax(
        self, sweeps: int, softness: float, budget: int, dust: float, diverts: bool = True
    ) -> Relaxed:
        """Sweep, then price each demand with about `budget` steps at most.

        A load that is `softness` of the usual need too high doubles a price. No path gets less
        than `dust` of its demand. Without `diverts`, only units that a failure hits are moved.
        """
        found = self._kernel.call(
            "relax",
            sweeps=whole(sweeps),
            softness=real(softness),
            budget=whole(budget),
            dust=real(dust),
            diverts=whole(diverts),
        )
        value, bound, revenue = (found[name][0] for name in ("value", "bound", "revenue"))
        return Relaxed(value, bound, found["resource_price"], revenue, found["state_revenue"])

    def multipliers(self) -> Sequence[float]:
        """Behind the last `relax`: by resource, then state. The last state is the normal one."""
        return self._kernel.call("multipliers")["price"]

    def fractional(self, in_whole_units: bool = False) -> tuple[Layout, Sequence[float]]:
        """The relaxation's plan, and the capacities that it is heading for."""
        found = self._kernel.call("fractional", in_whole_units=whole(in_whole_units))
        return _layout(found), found["level"]


def _layout(found: Arrays) -> Layout:
    arrays = {name: items for name, items in found.items() if name.startswith("route_")}
    return Layout(arrays, needs=found["need"])

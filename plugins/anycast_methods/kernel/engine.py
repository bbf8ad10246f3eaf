"""The kernel's operations, as methods use them. Each returns early once the run stops."""

from __future__ import annotations

import weakref
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from anycast_methods.kernel.arrays import Arrays, Kernel, real, reals, whole
from anycast_methods.kernel.translation import (
    Flows,
    Prices,
    flow_arrays,
    price_arrays,
    problem_arrays,
    route_arrays,
    routes_in,
    staircase_arrays,
)
from anycast_protect import NoPlanError
from anycast_protect.plugin import InfeasibleError, Problem, Route, Run

EXACT = 10**15
"""A pricing budget that never runs out."""


class Candidate(NamedTuple):
    """A plan whose cost includes the penalty for any limit that it breaks."""

    cost: float
    routes: list[Route]


class Schedule(NamedTuple):
    """For simulated annealing. Temperatures are in typical arc costs."""

    moves: int
    search_every: int = 0
    """One move in so many searches for a new route; 0: none does."""
    grain: int = 1
    """The most units in one move."""
    hot: float = 0.08
    cold: float = 0.04


class Round(NamedTuple):
    value: float
    """The cost of the fractional plan."""
    bound: float


class Engine:
    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem = problem
        self._run = run
        self._seeds = iter(range(run.seed % 2**32 * 2**16, 2**53))
        self._kernel = loaded(problem, run)

    def search(self, schedule: Schedule) -> Candidate:
        """Route greedily and anneal, twice over."""
        found = self._kernel.call("search", **self._annealing(schedule))
        check_all_routed(found, self.problem, self._run)
        return _candidate(found)

    def round(self, schedule: Schedule, flows: Flows = ()) -> Candidate:
        """Round these flows, or with none the relaxation's, and anneal, twice over."""
        arguments = {**self._annealing(schedule), **flow_arrays(flows)}
        return _candidate(self._kernel.call("round", **arguments))

    def shorten(self, routes: Iterable[Route]) -> Candidate:
        """The same plan with shorter paths, where those cost no more."""
        return _candidate(self._kernel.call("shorten", **route_arrays(routes)))

    def buy(self, routes: Iterable[Route], schedule: Schedule) -> Candidate:
        """Anneal the modules bought for this plan, twice over.

        Temperatures are in the price of a typical step. The cost is infinite where the plan
        breaks a limit, and could not be made to keep it.
        """
        arguments = {**route_arrays(routes), **staircase_arrays(self.problem)}
        return _candidate(self._kernel.call("buy", **arguments, **self._annealing(schedule)))

    def settle(
        self, routes: Iterable[Route], capacities: Iterable[float], moves: int
    ) -> list[Route]:
        """Within these capacities: units back on their earlier routes, and others on short ones."""
        found = self._kernel.call(
            "settle",
            capacity=reals(capacities),
            moves=whole(moves),
            seed=whole(next(self._seeds)),
            **route_arrays(routes),
        )
        return routes_in(found)

    def change_tariff(self, installed: Iterable[float], rise: Iterable[float]) -> None:
        """From now on, costs and bounds are those of another problem."""
        arguments = {"resource_installed": reals(installed), "resource_rise": reals(rise)}
        self._kernel.call("change_tariff", **arguments)

    def proof(self) -> tuple[list[float], float]:
        """Behind the best bound: a price for each resource, and the least that any plan's
        capacities are worth at those prices. That holds whatever the tariff."""
        found = self._kernel.call("proof")
        return list(found["resource_price"]), found["revenue"][0]

    def start_relaxation(self, routes: Iterable[Route]) -> None:
        self._kernel.call("start_relaxation", **route_arrays(routes))

    def relax(self, sweeps: int, budget: int) -> Round:
        """Sweep, then price each demand with about `budget` backup searches at most."""
        found = self._kernel.call("relax", sweeps=whole(sweeps), budget=whole(budget))
        return Round(*(found[name][0] for name in Round._fields))

    def pin(self, steps_left: float) -> bool:
        """Round up some of the relaxation's fractional flows, hold them there, and sweep once.
        Returns whether any was fractional. Bounds stay valid, but weaken."""
        return bool(self._kernel.call("pin", steps_left=real(steps_left))["is_fractional"][0])

    def unpin(self) -> None:
        """Put the relaxation back to where it was before the first `pin`."""
        self._kernel.call("unpin")

    def columns(self, margin: float) -> list[Route]:
        """The relaxation's routes, past ones too, with a reduced cost of at most `margin` typical
        arc costs."""
        return routes_in(self._kernel.call("columns", margin=real(margin)))

    def price(self, prices: Prices, budget: int = EXACT) -> tuple[float, list[tuple[Route, float]]]:
        """The bound that `prices` prove, and each demand's cheapest routes with their prices."""
        arguments = price_arrays(self.problem, prices)
        found = self._kernel.call("price", budget=whole(budget), **arguments)
        return found["bound"][0], list(zip(routes_in(found), found["route_price"], strict=True))

    def enumerate(self, ceiling: float, most: int) -> list[Route] | None:
        """Routes that suffice for any plan costing at most `ceiling`; None if above `most`.

        Call `relax` or `price` first: the better their bound, the shorter the list.
        """
        found = self._kernel.call("enumerate", ceiling=real(ceiling), most=whole(most))
        return routes_in(found) if found["complete"][0] else None

    def _annealing(self, schedule: Schedule) -> Arrays:
        return {
            "seed": whole(next(self._seeds)),
            "moves": whole(schedule.moves),
            "search_every": whole(schedule.search_every),
            "grain": real(schedule.grain),
            "hot": real(schedule.hot),
            "cold": real(schedule.cold),
        }


def loaded(problem: Problem, run: Run) -> Kernel:
    kernel = Kernel(problem_arrays(problem, run.threads))
    run.on_stop(partial(_halt, weakref.ref(kernel)))
    return kernel


def check_all_routed(found: Arrays, problem: Problem, run: Run) -> None:
    if (stuck := found["stuck_demand"][0]) < 0:
        return
    who = problem.describe(problem.demands[stuck])
    if run.stopped:
        raise NoPlanError(f"no route was found for {who} in time", "Allow more time.")
    raise InfeasibleError(
        f"{who} has no working path with a backup that keeps the limits and survives every failure",
        "Relax the limits, add links, or leave this demand out.",
    )


def _halt(reference: weakref.ref[Kernel]) -> None:
    if kernel := reference():
        kernel.halt()


def _candidate(found: Arrays) -> Candidate:
    return Candidate(found["cost"][0], routes_in(found))

"""The kernel's operations, as methods use them. Each returns early once the run stops."""

from __future__ import annotations

import math
import weakref
from array import array
from collections.abc import Collection, Iterable, Mapping
from functools import partial
from itertools import count
from typing import Any, NamedTuple

from anycast_methods.costs.tariffs import Tariff
from anycast_methods.kernel.arrays import (
    SIZES,
    Arrays,
    Kernel,
    ints,
    lists,
    lists_in,
    real,
    reals,
    whole,
)
from anycast_methods.kernel.layers import for_each_period
from anycast_methods.kernel.plans import Candidate, Start, pairs_in, route_arrays
from anycast_methods.kernel.translation import Prices, price_arrays, problem_arrays
from anycast_protect.plugin import InfeasibleError, NoPlanError, Problem, Route, Run

_WORKING_BUDGET = 20
"""For the bound from working paths alone. More helps only where they are hard to protect."""
FITTING_PATIENCE = 2_000
"""Moves without progress, in fitting a plan into capacities. More rescue a few more plans."""


class Schedule(NamedTuple):
    """For annealing the routes: see annealing/annealing.hpp."""

    moves: float = 0
    search_every: int = 0
    chunk: float = 1
    hot: float = 0.08
    cold: float = 0.04
    steps: float = math.inf
    steepness: float = 1.05
    least_grain: float = 0
    seconds: float = math.inf
    may_give_up: bool = False


class PurchaseSchedule(NamedTuple):
    """For annealing the purchases: see purchases/purchases.hpp."""

    steps: float = 0
    hot: float = 0.1
    cold: float = 0.03
    patience: int = 16


class Round(NamedTuple):
    value: float
    """The cost of the fractional plan."""
    bound: float
    routes: float
    """About how many it will have once it is rounded."""


class Engine:
    def __init__(
        self,
        problem: Problem,
        run: Run,
        parameters: Mapping[str, float] | None = None,
        number: int = 0,
        tariff: Tariff | None = None,
    ) -> None:
        """`parameters` replace the kernel's own, by name. Engines with different numbers draw
        different random numbers, and each leaves that many threads to others. With a `tariff`, the
        relaxation and its bounds are for that in place of the problem's own."""
        self.problem, self._number = problem, number
        given = {f"parameter.{name}": real(value) for name, value in (parameters or {}).items()}
        threads = max(1, run.threads - number)
        self._kernel = Kernel({**problem_arrays(problem, threads, tariff), **given})
        self.work_for(run)

    def work_for(self, run: Run) -> None:
        """From now on, even if the last run has stopped. The seeds start afresh."""
        self._run, self._seeds = run, count((run.seed % 2**28 * 16 + self._number) * 2**20)
        self.resume()
        run.on_stop(partial(_halt, weakref.ref(self._kernel)))

    @property
    def is_stopped(self) -> bool:
        return self._run.stopped

    def halt(self) -> None:
        """Make all calls return early until `resume`. For any thread."""
        self._kernel.halt()

    def resume(self) -> None:
        self._kernel.call("resume")
        if self.is_stopped:
            self.halt()

    def anneal(self, start: Start | None, schedule: Schedule, replicas: int = 2) -> Candidate:
        """Round these routes, or with None the relaxation's; add what they lack; and anneal.

        The better of two replicas is kept. They run side by side where there are threads.
        """
        how = {"from_relaxation": whole(start is None), "replicas": whole(replicas)}
        found = self._search("anneal", schedule._asdict(), **route_arrays(start or ()), **how)
        self._check_all_routed(found)
        return Candidate.of(found)

    def complete(self, start: Start | None) -> Candidate:
        """The same without annealing. Under restoration, a backup becomes the detours."""
        return self.anneal(start, Schedule(), replicas=1)

    def change_lengths(self, lengths: Iterable[float]) -> None:
        """From now on, these say for each resource what "short" means."""
        self._kernel.call("change_lengths", resource_length=self._by_resource(lengths))

    def shorten_working_paths(self, plan: Candidate, schedule: PurchaseSchedule) -> Candidate:
        """A plan that costs no more, in which units may have made room for shorter working paths.
        It is the better of two replicas."""
        found = self._search("shorten_working_paths", schedule._asdict(), **plan.arrays)
        return Candidate.of(found)

    def shorten(self, plan: Candidate) -> Candidate:
        """The same plan with shorter paths, where those cost no more."""
        return Candidate.of(self._kernel.call("shorten", **plan.arrays))

    def add_cuts(
        self, resources: Iterable[int], sizes: Iterable[int], units: Iterable[float]
    ) -> None:
        """Each cut has the next so many resources, which in every plan hold so many units."""
        members = {"cut_resources": ints(resources), f"cut_resources{SIZES}": ints(sizes)}
        self._kernel.call("add_cuts", cut_units=reals(units), **members)

    def minimum_cuts(
        self,
        capacities: Iterable[float],
        goals: Iterable[int],
        supply: Mapping[int, float],
        failures: Iterable[Collection[int]],
    ) -> list[tuple[int, ...]]:
        """Sets of nodes that cannot send their supply to the goals while one of these sets of arcs
        is down. The capacities are for each arc."""
        found = self._kernel.call(
            "minimum_cuts",
            capacity=reals(capacities),
            supply=reals(supply.get(node, 0) for node in range(len(self.problem.nodes))),
            goals=ints(goals),
            **lists(failures=failures),
        )
        return lists_in(found, "sets")

    def plant_tree(
        self, costs: Iterable[float], upper: Iterable[float], whole: Iterable[int], step: float
    ) -> None:
        """Start a branch and bound over columns from 0 to `upper`, of which some are whole. No cost
        is negative, and each solution's is a multiple of `step` unless that is 0."""
        self._kernel.call(
            "plant_tree",
            cost=reals(costs),
            upper=reals(upper),
            whole_columns=ints(whole),
            step=real(step),
        )

    def add_rows(self, terms: Collection[Mapping[int, float]], least: Iterable[float]) -> None:
        """To the tree. In each, the sum of factor times column is at least so much."""
        factors = reals(factor for own in terms for factor in own.values())
        self._kernel.call("add_rows", factor=factors, least=reals(least), **lists(columns=terms))

    def grow_tree(self, cutoff: float, steps: float) -> tuple[float, array[float], float, bool]:
        """See `Tree::Outcome` in branching/tree.hpp."""
        found = self._kernel.call("grow_tree", cutoff=real(cutoff), steps=real(steps))
        return found["bound"][0], found["value"], found["leaf_cost"][0], bool(found["is_whole"][0])

    def buy(
        self,
        plan: Candidate,
        schedule: PurchaseSchedule,
        patience: int,
        capacities: Iterable[float] = (),
    ) -> Candidate:
        """Try to fit the plan into the capacities, or else into the limits, until `patience` moves
        have gained little. Then anneal what is bought."""
        arrays = dict(plan.arrays, capacity=self._by_resource(capacities))
        found = self._search("buy", schedule._asdict(), **arrays, fitting_patience=whole(patience))
        return Candidate.of(found)

    def fit(
        self, plan: Start, capacities: Iterable[float] = (), patience: int = FITTING_PATIENCE
    ) -> Candidate:
        """The same without annealing. Routes are completed first."""
        plan = plan if isinstance(plan, Candidate) else self.complete(plan)
        return self.buy(plan, PurchaseSchedule(), patience, capacities)

    def restore_earlier(
        self, plan: Candidate, capacities: Iterable[float], moves: int
    ) -> Candidate:
        """Within these capacities, as many units as can be back on their earlier routes."""
        return self._settle("restore_earlier", plan, capacities, moves)

    def align_periods(self, plan: Candidate, capacities: Iterable[float], moves: int) -> Candidate:
        """Within these capacities, as many units as can keep their route from period to period."""
        return self._settle("align_periods", plan, capacities, moves)

    def _settle(self, how: str, plan: Candidate, room: Iterable[float], moves: int) -> Candidate:
        arrays = dict(plan.arrays, capacity=self._by_resource(room))
        return Candidate.of(self._search(how, {}, **arrays, moves=whole(moves)))

    def _search(self, how: str, schedule: Mapping[str, float], **arrays: array[Any]) -> Arrays:
        """Calls an operation that draws random numbers, with the next seed."""
        figures = {name: real(value) for name, value in schedule.items()}
        return self._kernel.call(how, **arrays, **figures, seed=whole(next(self._seeds)))

    def _by_resource(self, values: Iterable[float]) -> array[float]:
        return reals(for_each_period(self.problem, values))

    def change_tariff(self, installed: Iterable[float], rise: Iterable[float]) -> None:
        """From now on, the relaxation and its bounds are those of another problem."""
        has, beyond = map(self._by_resource, (installed, rise))
        self._kernel.call("change_tariff", resource_installed=has, resource_rise=beyond)

    def start_relaxation(self, plan: Candidate) -> None:
        self._kernel.call("start_relaxation", **plan.arrays)

    def relax(self, sweeps: int, budget: float) -> Round:
        """Sweep, then price each demand with about `budget` steps at most; with 0 not at all."""
        found = self._kernel.call("relax", sweeps=whole(sweeps), budget=real(budget))
        return Round(*(found[name][0] for name in Round._fields))

    def start_pooling(self, plan: Candidate, keeps_working: bool = False) -> None:
        """For the program over cuts: see pooling/pooling.hpp."""
        kept = route_arrays(plan if keeps_working else ())
        self._kernel.call("start_pooling", need=reals(plan.needs), **kept)

    def pool(self, rounds: int) -> tuple[float, float]:
        """That program's value after so many more rounds, and the bound that its prices prove."""
        found = self._kernel.call("pool", rounds=whole(rounds))
        return found["value"][0], found["bound"][0]

    def dive_pooled(self, rounds: int) -> Candidate:
        """A plan for its capacities, which are made whole in so many rounds."""
        return self.complete(Candidate.of(self._search("dive_pooled", {}, rounds=whole(rounds))))

    def proof(self) -> tuple[list[float], float]:
        """Behind the best bound: a price for each resource, and the least that any plan's
        capacities are worth at those prices. That holds whatever the tariff."""
        found = self._kernel.call("proof")
        return list(found["resource_price"]), found["revenue"][0]

    def certificate(self) -> tuple[float, dict[tuple[int, int, int], float]]:
        """The best bound and all its prices, as `Run.certify` takes them."""
        found = self._kernel.call("certificate")
        places = zip(*(found[f"price_{k}"] for k in ("period", "failure", "resource")), strict=True)
        return found["bound"][0], dict(zip(places, found["price"], strict=True))

    def certify(self, run: Run) -> None:
        if run.wants_certificate:
            run.certify(*self.certificate())

    def pin(self, steps_left: float) -> bool:
        """Round up some of the relaxation's fractional flows, hold them there, and sweep once.
        Returns whether any was fractional. Bounds stay valid, but weaken."""
        return bool(self._kernel.call("pin", steps_left=real(steps_left))["is_fractional"][0])

    def unpin(self) -> None:
        """Put the relaxation back to where it was before the first `pin`."""
        self._kernel.call("unpin")

    def columns(self, margin: float) -> list[Route]:
        """The relaxation's pairs with a reduced cost of at most `margin` typical costs."""
        return pairs_in(self._kernel.call("columns", margin=real(margin)))

    def price(
        self, prices: Prices, budget: float = math.inf
    ) -> tuple[float, list[tuple[Route, float]]]:
        """The bound that `prices` prove, and each demand's cheapest pairs with their prices."""
        found = self._price(price_arrays(self.problem, prices), budget, lists=True)
        return found["bound"][0], list(zip(pairs_in(found), found["route_price"], strict=True))

    def working_bound(self) -> float:
        """What the working paths alone cost."""
        return float(self._price(price_arrays(self.problem, {}), _WORKING_BUDGET)["bound"][0])

    def enumerate(self, ceiling: float, most: int) -> list[Route] | None:
        """Pairs that suffice for any plan costing at most `ceiling`; None if above `most`.

        Call `relax` or `price` first: the better their bound, the shorter the list.
        """
        found = self._kernel.call("enumerate", ceiling=real(ceiling), most=whole(most))
        return pairs_in(found) if found["complete"][0] else None

    def _price(self, prices: Arrays, budget: float, lists: bool = False) -> Arrays:
        return self._kernel.call("price", budget=real(budget), lists=whole(lists), **prices)

    def _check_all_routed(self, found: Arrays) -> None:
        if (stuck := found["stuck_demand"][0]) < 0:
            return
        who = self.problem.spec.name_of(self.problem.served[stuck])
        if self._run.stopped:
            raise NoPlanError(f"no route was found for {who} in time", "Allow more time.")
        raise InfeasibleError(
            f"{who} has no working path with a backup that keeps the limits and survives every "
            "failure",
            "Relax the limits, add links, or leave this demand out.",
        )


def _halt(reference: weakref.ref[Kernel]) -> None:
    if kernel := reference():
        kernel.halt()

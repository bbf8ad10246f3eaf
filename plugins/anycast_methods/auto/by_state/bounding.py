"""The second thread's work, a step at a time: relaxations, programs, and the plans they give."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING, Protocol

from anycast_methods.auto.by_state.annealing import Annealing
from anycast_methods.auto.by_state.incumbent import Incumbent
from anycast_methods.auto.by_state.relaxation import Relaxation, is_small, with_protection
from anycast_methods.costs.tariffs import has_steps
from anycast_methods.kernel.state_engine import Layout

if TYPE_CHECKING:
    from anycast_methods.auto.by_state.flow_program import FlowProgram
    from anycast_methods.auto.by_state.state_bound import StateBound

_TINY_COLUMNS = 1_500
"""Up to here an integer program is tried even for a user who is not known to be waiting."""
_FIRST_NODES = 300
_SOON_COLUMNS = 15_000
_LONG_WAIT = 30
"""Seconds that make still larger programs worth a try."""
_SLOW_PROGRESS = 3e-4


class _Proving(Protocol):
    bound: float


class Bounding:
    def __init__(self, best: Incumbent) -> None:
        self._best, self._problem, self._run = best, best.problem, best.run
        self._annealing = Annealing(best, 1)
        self._is_timed = best.run.seconds_left < math.inf
        self._is_waiting = self._is_timed or best.run.gap_given
        self._plan = best.plan
        """The best that this thread knows of."""
        self._relaxed: Layout | None = None
        problem, self._sources = self._problem, list[_Proving]()
        if problem.spec.protection == "reconfiguration" and not is_small(problem):
            problem = with_protection(problem, "restoration")  # its plans are far smaller
        self._relaxation = Relaxation(problem, best.run, best.plan)
        if problem is self._problem:
            self._sources.append(self._relaxation)
        self._steps = self._work()

    def step(self) -> None:
        next(self._steps)

    def hand_over(self) -> None:
        """Without a time limit only between steps, so that a seed gives one plan."""
        best = self._best
        best.offer(self._plan)
        best.prove(self.bound)
        best.relaxed, self._plan = self._relaxed, best.plan

    @property
    def bound(self) -> float:
        return max([0.0, *(source.bound for source in self._sources)])

    def _fit(self, flows: Layout, capacities: list[float]) -> None:
        if not self._run.stopped:
            plan = self._annealing.engine.buy(flows, capacities=capacities)
            self._plan = min(self._plan, plan, key=lambda plan: plan.rank)
        if self._is_timed and self._plan.rank < self._best.plan.rank:
            self._best.offer(self._plan)

    def relax(self, rounds: int) -> None:
        relaxation, is_linear = self._relaxation, not has_steps(self._problem)
        relaxation.improve(rounds, enough=self._run.gap / 3 if is_linear else 0.005)
        self._relaxed, levels = relaxation.engine.fractional(in_whole_units=not is_linear)
        self._fit(self._relaxed, [])
        if is_linear and self._problem.spec.routing == "integer":
            self._fit(self._relaxed, [math.ceil(level - 0.3) for level in levels])

    def _work(self) -> Iterator[None]:
        from anycast_methods.auto.by_state.flow_program import FlowProgram, flows_for  # loads HiGHS

        problem, run, best = self._problem, self._run, self._best
        flows = flows_for(problem, _TINY_COLUMNS)
        bound = None if flows or is_small(problem) else self._capacity_bound()
        self.relax(30 if is_small(problem) else 6)
        if not flows:
            yield
            if not has_steps(problem) and is_small(problem):
                self.relax(120)
                yield
            if not bound:
                bound = self._capacity_bound()
                yield
            is_patient = run.seconds_left > _LONG_WAIT and self._is_waiting
            flows = flows_for(problem, math.inf if is_patient else _SOON_COLUMNS)
        if flows:
            program = FlowProgram(problem, run, self._ceiling(), best.cuts, flows, self._fit)
            self._sources.append(program)
            yield from self._branch(program)
        yield from self._go_on(
            bound or self._capacity_bound(), is_settled=bool(flows) and self._is_waiting
        )

    def _ceiling(self) -> float:
        return self._best.ceiling_of(self._plan)

    def _capacity_bound(self) -> StateBound:
        from anycast_methods.auto.by_state.state_bound import StateBound

        problem, run = self._problem, self._run
        is_plain = is_small(problem) or not problem.spec.reroutes
        relaxed = problem if is_plain else with_protection(problem, "reconfiguration")
        relaxation = Relaxation(relaxed, run, self._plan)
        found = self._fit if is_plain else None
        bound = StateBound(problem, run, self._ceiling(), self._best.cuts, relaxation, found)
        self._sources.append(bound)
        bound.tighten(30)
        return bound

    def _branch(self, program: FlowProgram) -> Iterator[None]:
        """Until the program is solved. Where the root takes long, its heuristics are what pays."""
        program.relax(30)
        nodes, is_tiny = _FIRST_NODES, len(program.flows.upper) <= _TINY_COLUMNS
        if self._is_timed and not is_tiny and not program.is_linear:
            self._annealing.run_in_time("melt")
            yield
        while not program.is_linear and (self._is_waiting or is_tiny or self._plan.overflow):
            started = time.monotonic()
            is_solved = program.branch(self._plan, nodes)
            if is_solved:
                break
            yield
            if not self._is_timed:
                nodes *= 10 if self._is_waiting else 1
            elif self._run.threads == 1:
                nodes *= 4  # the one thread must also anneal
            elif time.monotonic() - started < self._run.seconds_left / 2:
                nodes = 10**9
        yield

    def _go_on(self, bound: StateBound, is_settled: bool) -> Iterator[None]:
        """Raise the bound for as long as that works, and anneal in between."""
        problem, pause = self._problem, 0
        bound.uses_kernel = True
        if self._relaxation in self._sources and (proof := self._relaxation.proof):
            bound.add_proof(proof.prices, proof.revenue)
        for turn in count(1):
            before = self.bound
            if not has_steps(problem) and abs(self._relaxation.gap) > self._run.gap / 3:
                self.relax(min(8 * turn, 100) * (8 if is_small(problem) else 1))
                yield
            if not is_settled and (self._is_waiting or is_small(problem)):
                bound.tighten(8 if is_small(problem) else 3)
                if has_steps(problem) and turn > 1:
                    bound.branch(self._ceiling(), nodes=300 * turn)
            yield
            pause = pause + 1 if self.bound < before * (1 + _SLOW_PROGRESS) else 0
            for _ in range(1 + 2 * pause if self._is_timed else 0):
                self._annealing.run_in_time()
                yield

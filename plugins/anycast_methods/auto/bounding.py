"""Where prices rise in steps: integer programs, a step at a time, and the plans that they give."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from itertools import count

from anycast_methods.auto.buying import ROUTES_FROM_RELAXATION, Buying
from anycast_methods.auto.closing import ALL_NODES, LONG_WAIT, SOON_COLUMNS, TINY_COLUMNS
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.relaxation import pricing_budget, sweep_work
from anycast_methods.kernel.plans import Candidate
from anycast_methods.programs.capacity_bound import CapacityBound
from anycast_methods.programs.cuts import Cuts
from anycast_methods.programs.flow_program import FlowProgram, flows_for
from anycast_methods.programs.flows import Flows
from anycast_methods.programs.purchase_program import PurchaseProgram
from anycast_protect.plugin import AnyRoute

_CUTTING_ROUNDS, _SHARE_FOR_CUTTING = 60, 0.12
"""With cuts alone, and of a time limit. On a dense network they are slow, and flows prove more."""
_ROUNDS_TIMES_LINKS, _FEWEST_ROUNDS = 1_200, 3
"""In one step, with rows from the relaxation, which are slow on a large network."""
_FEW_LINKS = 20
"""A smaller network gets no more of those rounds."""
_PATIENCE = 8
"""Of those rounds, so many without progress make branching the better use of time."""
_FIRST_NODES, _FIRST_CAPACITY_NODES, _NODE_GROWTH = 300, 1_000, 8
"""For branching. Larger steps waste less on restarts, and keep the other thread waiting."""
_UNTIMED_NODE_GROWTH, _MOST_CAPACITY_NODES = 10, 10**6
"""The same for flows without a time limit, and where the steps for purchases cease to grow."""
_BRANCHED_LINKS = 120
"""Beyond this, branching does little for the bound, and only a user who waits gets it."""
_TURNS_WITHOUT_WAITING = 2
"""For the program over purchases, after the first. Each takes seconds, and gains under 1%."""
_MOST_WORK = {False: 5_000, True: 50_000}
"""Of a sweep, by whether the user waits. With more, rows come from cuts alone."""
_THOROUGHNESS = 0.05
"""Of the pricing behind each row, as a share of a thorough one."""
_SLOW_PROGRESS, _RUNS_PER_PAUSE = 3e-4, 2
"""For each step in a row that raises the bound by less, this thread anneals so many times."""


class Bounding:
    def __init__(self, best: Incumbent, first: Candidate) -> None:
        self._best, self._problem, self._run = best, best.problem, best.run
        problem, run = self._problem, self._run
        self.cuts = Cuts(problem, most_sets=1 if run.stopped else None)
        self.plan = first
        """The best that this thread knows of."""
        self._buying = Buying(best, best.new_engine(problem, 1), 1)
        self._buying.learn(self.cuts)
        self._is_timed = run.seconds_left < math.inf
        self._is_waiting = self._is_timed or run.gap_given
        self._capacities = CapacityBound(
            self._buying.engine, run, self._ceiling(), self.cuts, self._fit
        )
        self._programs: list[PurchaseProgram] = []
        self._flows: Flows | None = None
        self._program: FlowProgram | None = None
        self._proof: tuple[list[float], float] = [], 0
        self._steps = self._work()

    def prepare(self, is_side_by_side: bool) -> None:
        """All that needs no relaxation, so that it can be done meanwhile. More where the other
        thread does not wait for it."""
        best, problem, run = self._best, self._problem, self._run
        if best.uses("capacity program"):
            self._programs.append(self._capacities)
            self._capacities.tighten(_CUTTING_ROUNDS, share=_SHARE_FOR_CUTTING)
        if best.uses("flow program") and not run.stopped:
            is_patient = run.seconds_left > LONG_WAIT and self._is_waiting
            self._flows = flows_for(problem, TINY_COLUMNS) or flows_for(
                problem, math.inf if is_patient else SOON_COLUMNS
            )
        if is_side_by_side:
            self._relax_flows()

    def start(self, relaxed: Candidate, proof: tuple[list[float], float]) -> None:
        """With what the relaxation has found. `prepare` may still be at work."""
        self._buying.relaxed, self._proof = relaxed, proof

    def step(self) -> None:
        next(self._steps)

    def hand_over(self) -> None:
        best = self._best
        best.offer(self.plan)
        best.prove(self.bound)
        self.plan = best.plan

    @property
    def bound(self) -> float:
        return max([0.0, *(program.bound for program in self._programs)])

    def _fit(self, flows: Candidate | Sequence[AnyRoute], capacities: Sequence[float]) -> None:
        if not self._run.stopped:
            plan = self._buying.engine.fit(flows, capacities)
            self.plan = min(self.plan, plan, key=lambda plan: plan.rank)
        if self._is_timed:
            self._best.offer(self.plan)

    def _ceiling(self) -> float:
        return self._best.ceiling_of(self.plan)

    def _relax_flows(self) -> None:
        """Solves the root of the program over flows, if there is one."""
        if self._flows and not self._program:
            self._program = FlowProgram(
                self._problem, self._run, self._ceiling(), self.cuts, self._flows, self._fit
            )
            self._programs.append(self._program)
            self._program.relax()

    def _work(self) -> Iterator[None]:
        self._capacities.add_proof(*self._proof)
        self._relax_flows()
        if self._program:
            yield from self._branch(self._program)
        yield from self._go_on(self._capacities, bool(self._program) and self._is_waiting)

    def _branch(self, program: FlowProgram) -> Iterator[None]:
        """Until the program is solved. Where the root takes long, its heuristics are what pays."""
        nodes, is_tiny = _FIRST_NODES, len(program.flows.upper) <= TINY_COLUMNS
        if self._is_timed and not is_tiny:
            self._buying.run_in_time(ROUTES_FROM_RELAXATION)
            yield
        while self._is_waiting or is_tiny or self.plan.overflow:
            started = time.monotonic()
            if program.branch(self.plan, nodes):
                break
            yield
            if not self._is_timed:
                nodes *= _UNTIMED_NODE_GROWTH if self._is_waiting else 1
            elif self._run.threads == 1:
                nodes *= _NODE_GROWTH // 2  # the one thread must also anneal
            elif time.monotonic() - started < self._run.seconds_left / 2:
                nodes = ALL_NODES
        yield

    def _go_on(self, bound: CapacityBound, is_settled: bool) -> Iterator[None]:
        """Raise the bound for as long as that works, and anneal in between."""
        links, pause = len(self._problem.spec.links), 0
        rounds = max(_FEWEST_ROUNDS, _ROUNDS_TIMES_LINKS // max(links, _FEW_LINKS))
        self._buying.engine.start_relaxation(self.plan)
        if sweep_work(self._problem) <= _MOST_WORK[self._is_waiting]:
            bound.budget = pricing_budget(self._problem, _THOROUGHNESS)
        nodes = _FIRST_CAPACITY_NODES
        is_open = not is_settled and bound in self._programs
        for turn in count():
            before = self.bound
            may_branch = turn and (links <= _BRANCHED_LINKS or (self._is_waiting and pause))
            is_open &= self._is_waiting or turn <= _TURNS_WITHOUT_WAITING
            if is_open and may_branch:
                bound.branch(self._ceiling(), nodes)
                nodes *= _NODE_GROWTH if self._is_waiting and nodes < _MOST_CAPACITY_NODES else 1
            elif is_open:
                bound.tighten(rounds, _PATIENCE)
            yield
            pause = pause + 1 if self.bound < before * (1 + _SLOW_PROGRESS) else 0
            for _ in range(_RUNS_PER_PAUSE * pause if self._is_timed else 0):
                self._buying.run_in_time()
                yield

"""Where prices rise in steps: integer programs, a step at a time, and the plans that they give."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import count

from anycast_methods.auto.buying import Buying
from anycast_methods.auto.closing import ALL_NODES, LONG_WAIT, SOON_COLUMNS, TINY_COLUMNS
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.relaxation import pricing_budget, sweep_work
from anycast_methods.kernel.plans import Candidate
from anycast_methods.programs.capacity_bound import CapacityBound
from anycast_methods.programs.cuts.cuts import Cuts
from anycast_methods.programs.flow_program import FlowProgram, flows_for
from anycast_methods.programs.flows import Flows
from anycast_methods.programs.purchase_program import PurchaseProgram, Root
from anycast_methods.programs.time_shares import seconds_to_keep
from anycast_protect.plugin import AnyRoute

_CUTTING_ROUNDS, _SHARE_FOR_CUTTING = 80, 0.3
"""With cuts alone, and of a time limit. More raise the bound a little, and leave less for
branching."""
_ROUNDS_TIMES_LINKS, _FEWEST_ROUNDS = 1_200, 3
"""In one step, with rows from the relaxation, which are slow on a large network."""
_FEW_LINKS = 20
"""A smaller network gets no more of those rounds."""
_PATIENCE = 2
"""Of those rounds, so many with little progress make branching the better use of time."""
_TREE_STEPS, _BRIEF_STEPS = 2e9, 2e8
"""In one step of branching on purchases, and in one that has a share of the time to keep. More keep
the other thread waiting."""
_SHARES_FOR_THE_TREE = 0.04, 0.5
"""Of the time left, for that branching where there is a program over flows too: before its root is
solved, and afterwards if the tree leads. It is the quicker where few, large modules decide, and
flows prove more where the routing does."""
_FEW_COLUMNS, _CLEAR_LEAD = 2_000, 1 / 3
"""So small a program branches quickly too, and the tree must then have closed that share of its
root's gap. With less, it takes time from flows that would have overtaken it."""
_UNTIMED_STEPS = 2e10
"""Of the tree. Without a time limit, those are shares of so many."""
_FIRST_NODES, _NODE_GROWTH, _UNTIMED_NODE_GROWTH = 300, 4, 10
"""For branching on flows. Larger steps waste less on restarts, and keep the other thread
waiting."""
_BRANCHED_LINKS = 250
"""Beyond this, branching does nothing for the bound."""
_MOST_WORK = {False: 5_000, True: 50_000}
"""Of a sweep, by whether the user waits. With more, rows come from cuts alone."""
_THOROUGHNESS = 0.05
"""Of the pricing behind each row, as a share of a thorough one."""
_LEAST_GAIN = 3e-3
"""As a share of the bound, what counts as a gain. More gives up on a means of proof sooner."""
_FEW_STEPS, _WAITING = 6, 3
"""This thread begins to anneal once it has taken those, and so many times the steps that it had at
its last gain. Each gain of branching takes longer than the one before."""


class Bounding:
    def __init__(self, best: Incumbent, first: Candidate) -> None:
        self._best, self._problem, self._run = best, best.problem, best.run
        problem, run = self._problem, self._run
        self._cuts = Cuts(problem, most_sets=1) if run.stopped else Cuts(problem)
        self.known_cuts = self._cuts.known()
        self.plan = first
        """The best that this thread knows of."""
        self._buying = Buying(best, best.new_engine(problem, 1), 1)
        self._buying.learn(self.known_cuts)
        self._is_timed = run.seconds_left < math.inf
        self._is_waiting = self._is_timed or run.gap_given
        self._capacities = CapacityBound(
            self._buying.engine, run, self._ceiling(), self._cuts, self._fit
        )
        self._programs: list[PurchaseProgram] = [self._capacities]
        self.root: Root | None = None
        """For the searches on the other thread, once the first step has found it."""
        self._proofs: list[tuple[list[float], float]] = []
        self._steps = self._work()

    def learn(self, relaxed: Candidate, proof: tuple[list[float], float]) -> None:
        """What the relaxation has found. For any thread."""
        self._buying.relaxed = relaxed
        self._proofs.append(proof)

    def step(self) -> None:
        while self._proofs:
            self._capacities.add_rows(self._capacities.benders.row(*self._proofs.pop()))
        next(self._steps)

    def hand_over(self) -> None:
        best = self._best
        best.offer(self.plan)
        best.prove(self.bound)
        self.plan = best.plan

    @property
    def bound(self) -> float:
        return max(program.bound for program in self._programs)

    def _fit(self, flows: Candidate | Sequence[AnyRoute], capacities: Sequence[float]) -> None:
        if not self._run.stopped:
            plan = self._buying.engine.fit(flows, capacities)
            self.plan = min(self.plan, plan, key=lambda plan: plan.rank)
        if self._is_timed:
            self._best.offer(self.plan)

    def _ceiling(self) -> float:
        return self._best.ceiling_of(self.plan)

    def _work(self) -> Iterator[None]:
        """The first step needs nothing from the other thread."""
        problem, capacities = self._problem, self._capacities
        is_open = self._best.uses("capacity program")
        may_branch = is_open and len(problem.spec.links) <= _BRANCHED_LINKS
        is_quick = sweep_work(problem) <= _MOST_WORK[self._is_waiting]
        budget = pricing_budget(problem, _THOROUGHNESS) if is_quick else 0
        if is_open:
            capacities.guide_by(self.plan)
            capacities.tighten(_CUTTING_ROUNDS, share=_SHARE_FOR_CUTTING)
        root = Root(copy(self._cuts), capacities.added_rows(most_idle_rounds=0), self._flows())
        self.root = root if may_branch else None
        yield
        capacities.benders.start(self.plan, budget)
        may_branch &= self._best.uses("branching")
        if root.flows:
            engine, ceiling = self._buying.engine, self._ceiling()
            program = FlowProgram(engine, self._run, ceiling, self._cuts, root.flows, self._fit)
            program.add_cuts_of(root)
            self._programs.append(program)
            first, second = _SHARES_FOR_THE_TREE if may_branch and self._is_waiting else (0, 0)
            yield from self._branch_for(first)
            program.relax()
            lead = _CLEAR_LEAD if len(program.flows.upper) <= _FEW_COLUMNS else 0
            if capacities.bound - program.bound > lead * (self._ceiling() - program.bound):
                yield from self._branch_for(second)
            yield from self._solve(program)
            is_open &= not self._is_waiting
        yield from self._go_on(self._raise_bound(may_branch) if is_open else iter(()))

    def _branch_for(self, share: float) -> Iterator[None]:
        branch, run = self._capacities.branch, self._run
        if share and not self._is_timed:
            branch(self._ceiling(), share * _UNTIMED_STEPS)
        elif share:
            keep = seconds_to_keep(run, share)
            while run.seconds_left > keep and branch(self._ceiling(), _BRIEF_STEPS):
                yield

    def _flows(self) -> Flows | None:
        problem, run = self._problem, self._run
        if not self._best.uses("flow program") or run.stopped:
            return None
        most = math.inf if run.seconds_left > LONG_WAIT and self._is_waiting else SOON_COLUMNS
        return flows_for(problem, TINY_COLUMNS) or flows_for(problem, most)

    def _solve(self, program: FlowProgram) -> Iterator[None]:
        """Until the program is solved. Where the root takes long, its heuristics are what pays."""
        nodes, is_tiny = _FIRST_NODES, len(program.flows.upper) <= TINY_COLUMNS
        if self._is_timed:
            yield
        while self._is_waiting or is_tiny or self.plan.overflow:
            started = time.monotonic()
            if program.branch(self.plan, nodes):
                break
            yield
            if not self._is_timed:
                nodes *= _UNTIMED_NODE_GROWTH if self._is_waiting else 1
            elif self._run.threads == 1:
                nodes *= _NODE_GROWTH  # the one thread must also anneal
            elif time.monotonic() - started < self._run.seconds_left / 2:
                nodes = ALL_NODES
        yield

    def _raise_bound(self, may_branch: bool) -> Iterator[None]:
        """With rows from the relaxation, and once those gain little by branching."""
        capacities, links = self._capacities, max(len(self._problem.spec.links), _FEW_LINKS)
        while True:
            before = capacities.bound
            capacities.tighten(max(_FEWEST_ROUNDS, _ROUNDS_TIMES_LINKS // links), _PATIENCE)
            is_slow = capacities.bound < before * (1 + _LEAST_GAIN)
            if is_slow and (may_branch or not self._is_waiting):
                break
            yield
        while may_branch and capacities.branch(self._ceiling(), _TREE_STEPS):
            yield

    def _go_on(self, steps: Iterator[None]) -> Iterator[None]:
        """Take these steps, and anneal where they gain nothing or have run out."""
        bound, gained_at = self.bound, 0
        for taken in count(1):
            next(steps, None)
            yield
            if self.bound > bound * (1 + _LEAST_GAIN):
                bound, gained_at = self.bound, taken
            for _ in range(taken - _FEW_STEPS - _WAITING * gained_at if self._is_timed else 0):
                self._buying.run_in_time()
                yield

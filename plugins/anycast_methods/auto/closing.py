"""Closing the last units of a gap exactly, with an integer program over all routes that matter.

A plan's cost is at least the bound plus the reduced cost of any route that it uses. So only pairs
whose reduced cost is below the gap can be in a better plan, and the kernel lists those. Where it
cannot, as with detours, the program is over all paths or over flows on arcs.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.costs.scaling import can_prove, typical_cost
from anycast_methods.costs.tariffs import has_plain_pairs
from anycast_methods.kernel.plans import Candidate
from anycast_protect.plugin import AnyRoute, Route

if TYPE_CHECKING:
    from anycast_methods.programs.flow_program import FlowProgram

TINY_ARCS = 40
"""Up to here all routes that matter can often be listed, whatever the gap."""
TINY_COLUMNS, SOON_COLUMNS = 1_500, 15_000
"""A program over flows is tried at once, or after a while, if it has only so many columns."""
ALL_NODES = 10**9
"""As a limit on branching, this is none."""
LONG_WAIT = 30
"""Seconds that make still larger ones worth a try."""

_FIRST_TURN = 4
"""Before it, rounding is the quicker way to narrow the gap."""
_CLOSABLE_ARCS = 6
"""The widest gap, in typical arc costs, that a listing may be able to close."""
_MOST_PROMISING = {False: 550, True: 5_000}
"""The most pairs for the quick integer program, by whether the user is known to be waiting."""


class _Effort(NamedTuple):
    margin: float
    """Of the promising pairs' reduced cost, in typical costs."""
    most_routes: int
    nodes: int


_EFFORTS = [
    _Effort(0.002, 1_000, 100),
    _Effort(0.1, 2_000, 300),
    _Effort(0.3, 6_000, 2_000),
    _Effort(1, 20_000, 20_000),
    _Effort(1, 50_000, ALL_NODES),
]


class Closing:
    """Attempts of growing effort. The relaxation must have been started."""

    def __init__(self, best: Incumbent) -> None:
        self._best, self.attempts = best, 0
        self._program: FlowProgram | None = None
        self._columns_tried = 0.0

    def is_due(self, turn: int) -> bool:
        best, problem = self._best, self._best.problem
        if not has_plain_pairs(problem):
            return turn >= 2 and best.uses("flow program")
        is_near = best.ceiling - best.bound <= _CLOSABLE_ARCS * typical_cost(problem)
        may_close = can_prove(problem) and (is_near or len(problem.arcs) <= TINY_ARCS)
        return turn >= _FIRST_TURN and (may_close or not best.feasible) and best.uses("enumeration")

    def attempt(self, is_waiting: bool) -> None:
        best, effort = self._best, _EFFORTS[min(self.attempts, len(_EFFORTS) - 1)]
        if not has_plain_pairs(best.problem):
            return self._solve_flows(effort.nodes, is_waiting)
        promising = best.engine.columns(effort.margin)
        if len(promising) <= _MOST_PROMISING[is_waiting]:
            close_gap(best, effort.most_routes, effort.nodes, promising)
            self.attempts += 1

    def _solve_flows(self, nodes: int, is_waiting: bool) -> None:
        from anycast_methods.programs.cuts.cuts import Cuts
        from anycast_methods.programs.flow_program import FlowProgram, flows_for

        best, problem, run = self._best, self._best.problem, self._best.run
        most = math.inf if run.seconds_left > LONG_WAIT else SOON_COLUMNS
        if not is_waiting:
            most = SOON_COLUMNS if problem.spec.routing == "continuous" else TINY_COLUMNS
        if not self._program and most > self._columns_tried:
            self._columns_tried = most
            if flows := flows_for(problem, most):
                cuts = Cuts(problem)
                self._program = FlowProgram(best.engine, run, best.ceiling, cuts, flows, self._fit)
                self._program.relax()
        if program := self._program:
            run.stage = "closing the gap"
            if not program.is_linear:
                program.branch(best.plan, nodes)
            best.prove(program.bound)
            self.attempts += 1

    def _fit(self, flows: Candidate | Sequence[AnyRoute], capacities: Sequence[float]) -> None:
        if not self._best.run.stopped:
            self._best.offer(self._best.engine.fit(flows, capacities))


def close_gap(
    best: Incumbent, most_routes: int, nodes: int, promising: Sequence[Route] = ()
) -> None:
    """Solve the program over all pairs that matter, if they are few enough to list.

    Meanwhile the other core looks for a better plan among the `promising` ones alone. That
    proves nothing, but is often much quicker.
    """
    from anycast_methods.auto.side_thread import side_thread
    from anycast_methods.programs.master import Master  # most runs need no HiGHS

    problem, run = best.problem, best.run
    run.stage = "closing the gap"
    better = best.plan.cost - problem.cost_step if best.feasible else best.dearest
    ceiling, routes = _all_routes(best, better, most_routes)
    complete, quick = Master(problem, run, best.ceiling), Master(problem, run, best.ceiling)
    with side_thread(run) as other_core:
        proof = None
        if routes is not None:
            complete.add(routes)
            proof = other_core.submit(complete.solve_integer, ceiling, nodes)
        if promising and (routes is None or ceiling < better or len(routes) > len(promising)):
            quick.add([*promising, *best.plan.routes])
            best.offer(quick.solve_integer(better, nodes)[0])
        if best.gap_reached:  # how far the proof got depends on timing, so none of it is used
            complete.cancel()
        elif proof:
            found, bound = proof.result()
            best.offer(found)
            best.prove(min(bound, best.plan.cost) if best.feasible else bound)


def _all_routes(best: Incumbent, ceiling: float, most: int) -> tuple[float, list[Route] | None]:
    """The routes of all plans up to `ceiling`; where they are too many, up to a lower one."""
    step, floor = best.problem.cost_step, best.run.round_up(best.bound)
    for _ in range(3):
        routes = best.engine.enumerate(ceiling, most)
        if routes is not None or ceiling <= floor:
            return ceiling, routes
        half = (ceiling - floor) / 2
        ceiling = floor + (half // step * step if step else half)
    return ceiling, None

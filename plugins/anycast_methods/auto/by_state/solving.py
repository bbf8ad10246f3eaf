"""One thread anneals. The other proves bounds, and finds plans of its own."""

from __future__ import annotations

import math
import time
from concurrent.futures import Executor

from anycast_methods.auto.by_state.annealing import Annealing
from anycast_methods.auto.by_state.backups import Solver, plan_with_backups
from anycast_methods.auto.by_state.bounding import Bounding
from anycast_methods.auto.by_state.incumbent import Incumbent
from anycast_methods.auto.by_state.relaxation import state_count
from anycast_methods.auto.runs import SoonerRun
from anycast_methods.auto.side_thread import side_thread
from anycast_methods.auto.stages import is_enough, room_paid_for
from anycast_methods.kernel.state_engine import StateEngine
from anycast_protect import UnsupportedError
from anycast_protect.plugin import Problem, Run, Solution

_MOST_ROWS = 2e7
"""Resources times states. Each takes about 100 bytes."""
_EFFORTS = (0.15, 0.5, 0.5, 0.5, 0.5, 1, 1, 2, 2, 2)
"""Of each turn without a time limit."""
_TURNS_WITHOUT_A_GAP = 5
_PASSES_HOME = 12


def solve_by_state(problem: Problem, run: Run, with_backups: Solver, *, is_quick: bool) -> Solution:
    """`with_backups` solves problems of whole units with one backup for each route."""
    _check_size(problem)
    if is_enough(problem):
        run.report(problem.earlier)
        if not run.cost or not any(demand.units for demand in problem.demands):
            return Solution(None, run.cost, "the installed plan needs nothing more")
    # The other thread is waited for last, since a solver may take a while to notice the stop.
    with side_thread(run) as other_thread, SoonerRun(run) as sooner:
        try:
            best, annealing = _start(problem, sooner, with_backups)
            if is_quick:
                _search(best, annealing)
            elif sooner.seconds_left == math.inf:
                _take_turns(best, annealing, other_thread)
            elif run.threads > 1:
                _work_side_by_side(best, annealing, other_thread)
            else:
                _share_the_time(best, annealing)
            reason = "finished" if is_quick else "little further progress"
            reason = "time limit" if sooner.stopped and not best.is_near_enough else reason
        finally:
            sooner.stop()
        if not best.feasible:
            return Solution(stop_reason=f"{reason}; in the closest attempt, {best.overloads()}")
        _hand_in(best, run)
        return Solution(stop_reason=reason)


def _check_size(problem: Problem) -> None:
    rows = len(problem.resources) * state_count(problem)
    if rows > _MOST_ROWS:
        raise UnsupportedError(
            f"this design keeps a load for each arc and failure, which makes {rows:,}, and the "
            f"limit is {_MOST_ROWS:,.0f}",
            "Use --protection shared with --routing integer.",
        )


def _start(problem: Problem, run: Run, with_backups: Solver) -> tuple[Incumbent, Annealing]:
    best = Incumbent(problem, run)
    annealing = Annealing(best, 0)
    if not run.stopped and (plan := plan_with_backups(problem, run, with_backups)):
        best.offer(annealing.engine.buy(plan))
    return best, annealing


def _search(best: Incumbent, annealing: Annealing) -> None:
    bounding = Bounding(best)
    bounding.relax(rounds=8)
    bounding.hand_over()
    for effort in (0.05, 0.05, 0.3, 1):
        if not best.is_near_enough and (effort < 0.1 or not best.feasible):
            best.offer(annealing.run(best.plan, effort))


def _take_turns(best: Incumbent, annealing: Annealing, other_thread: Executor) -> None:
    bounding = Bounding(best)
    best.run.stage = "improving the plan and the bound"
    for turn, effort in enumerate(_EFFORTS):
        is_patient = best.run.gap_given or not best.feasible or turn < _TURNS_WITHOUT_A_GAP
        if best.is_near_enough or best.run.stopped or not is_patient:
            break
        working = other_thread.submit(bounding.step)
        plan = annealing.run(best.plan, effort, None if turn else "polish")
        working.result()
        best.offer(plan)
        bounding.hand_over()


def _work_side_by_side(best: Incumbent, annealing: Annealing, other_thread: Executor) -> None:
    run, bounding = best.run, Bounding(best)

    def keep_bounding() -> None:
        try:
            while not (run.stopped or best.is_near_enough):
                bounding.step()
                bounding.hand_over()
        except Exception as error:
            errors.append(error)
        run.stop()

    errors: list[Exception] = []
    run.stage = "improving the plan and the bound"
    other_thread.submit(keep_bounding)
    while not (run.stopped or best.is_near_enough):
        annealing.run_in_time(None if best.relaxed else "polish")
        best.prove(bounding.bound)
    if errors:
        raise errors[0]


def _share_the_time(best: Incumbent, annealing: Annealing) -> None:
    """On one thread, annealing gets as long as the bound has had."""
    run, bounding, lead = best.run, Bounding(best), 0.0
    run.stage = "improving the plan and the bound"
    while not (run.stopped or best.is_near_enough):
        started = time.monotonic()
        if lead > 0:
            bounding.step()
            bounding.hand_over()
            lead -= time.monotonic() - started
        else:
            annealing.run_in_time(None if best.relaxed else "polish")
            lead += time.monotonic() - started


def _hand_in(best: Incumbent, run: Run) -> None:
    """With units back on their earlier routes, and paths shortened, if there is time for that."""
    problem, plan = best.problem, best.close()
    if not run.stopped:
        run.stage = "settling the routes"
        room = room_paid_for(problem, plan.needs)
        plan = StateEngine(problem, run).settle(plan, room, _PASSES_HOME)
    run.report(plan.routes())

"""Plans and bounds where prices rise in steps: for modules, and for links with a setup cost.

The relaxation pays for fractions of them, so it is only the start. Then one thread anneals
(buying.py). The other proves bounds, and finds plans of its own (bounding.py).
"""

from __future__ import annotations

import math
import time
from concurrent.futures import Executor, Future
from typing import TYPE_CHECKING

from anycast_methods.auto.buying import PURCHASES, ROUTES_FROM_RELAXATION, Buying
from anycast_methods.auto.closing import close_gap
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.relaxation import Relaxation, sweep_work
from anycast_methods.costs.scaling import can_prove
from anycast_methods.costs.tariffs import has_plain_pairs
from anycast_methods.kernel.engine import Schedule
from anycast_methods.kernel.plans import Candidate
from anycast_methods.programs.time_shares import seconds_to_keep

if TYPE_CHECKING:
    from anycast_methods.auto.bounding import Bounding

_FEWEST_SWEEPS, _MOST_SWEEPS, _MOST_WORK = 24, 256, 150_000
"""For the relaxation: as many sweeps as make so many searches. More give a better start and bound,
and leave less time to anneal."""
_OWN_GAP = 0.02
"""It stops sooner once it leaves only this share of the gap."""
_SHARE_FOR_RELAXING = 0.35
"""Of a time limit, at most."""
_FIRST_EFFORT = 0.12
"""Of the two runs before any branching: from the greedy plan, and from the relaxation's. Either may
lead to the better design."""
_EFFORTS = 0.2, 0.4, 0.3, 0.5, 0.5, 1, 1, 2, 2, 2
"""Of each turn without a time limit."""
_FEWEST_TURNS, _MOST_TURNS = 2, 4
"""Unless a gap was asked for, a run ends once the fewest turns in a row have found nothing."""
_SEARCH_EFFORTS, _FITTING_EFFORTS = (0.02, 0.02), (0.3, 1)
"""For the method `search`; the latter only while its plan breaks a limit."""
_LISTED_ARCS = 30
"""Up to here, the pairs that matter are listed. Steps widen the gap, and so the list."""
_FIRST_ROUTES, _MOST_ROUTES, _NODES = 1_500, 50_000, 2_000
"""For that. Each try may list four times as many as the last."""


def search(best: Incumbent) -> None:
    buying = Buying(best, best.engine, 0)
    buying.relaxed = relaxed_plan(best)
    for effort in (*_SEARCH_EFFORTS, *_FITTING_EFFORTS):
        if not best.done and (effort in _SEARCH_EFFORTS or not best.feasible):
            best.offer(buying.run(best.plan, effort))


def improve(best: Incumbent, other_thread: Executor) -> None:
    run, first = best.run, best.plan
    is_side_by_side = run.seconds_left < math.inf and run.threads > 1

    def make() -> Bounding:
        from anycast_methods.auto.bounding import Bounding  # loads HiGHS

        return Bounding(best, first)

    try:
        made = other_thread.submit(make)
        work = _keep_bounding if is_side_by_side else lambda _, bounding: bounding.step()
        working = other_thread.submit(lambda: work(best, made.result()))
        buying = Buying(best, best.engine, 0)
        best.offer(buying.run(first, _FIRST_EFFORT, PURCHASES))
        buying.relaxed = relaxed_plan(best)
        best.offer(buying.run(best.plan, _FIRST_EFFORT, ROUTES_FROM_RELAXATION))
        _list(best, 0)
        if best.gap_reached:
            return run.stop()
        run.stage = "choosing what to buy"
        bounding = made.result()
        bounding.learn(buying.relaxed, best.engine.proof())
        buying.learn(bounding.known_cuts)
        if is_side_by_side:
            return _keep_buying(best, buying, bounding, working)
        working.result()
        bounding.hand_over()
        if run.seconds_left == math.inf:
            _take_turns(best, buying, bounding, other_thread)
        else:
            _share_the_time(best, buying, bounding)
    except BaseException:
        run.stop()  # or the other thread would go on
        raise


def relaxed_plan(best: Incumbent) -> Candidate:
    best.run.stage = "improving the bound"
    keep = seconds_to_keep(best.run, _SHARE_FOR_RELAXING)
    sweeps = min(max(_FEWEST_SWEEPS, _MOST_WORK // sweep_work(best.problem)), _MOST_SWEEPS)
    Relaxation(best).improve(sweeps, _OWN_GAP, lambda: keep)
    best.offer(relaxed := best.engine.anneal(None, Schedule(least_grain=1), replicas=1))
    return relaxed


def _may_list(best: Incumbent) -> bool:
    problem = best.problem
    is_tiny = len(problem.arcs) <= _LISTED_ARCS and can_prove(problem)
    is_worthwhile = (is_tiny or not best.feasible) and best.uses("enumeration")
    return has_plain_pairs(problem) and is_worthwhile and not best.done


def _list(best: Incumbent, tries: int) -> None:
    if _may_list(best):
        close_gap(best, min(_FIRST_ROUTES * 4**tries, _MOST_ROUTES), _NODES * (1 + tries) ** 2)


def _take_turns(best: Incumbent, buying: Buying, bounding: Bounding, other: Executor) -> None:
    """The threads meet after each step, so that a seed gives one plan."""
    costs = [math.inf] * _FEWEST_TURNS
    for turn, effort in enumerate(_EFFORTS):
        costs.append(best.ceiling)
        is_improving = turn < _MOST_TURNS and costs[-1] < costs[-1 - _FEWEST_TURNS]
        if best.done or not (is_improving or best.run.gap_given or not best.feasible):
            break
        bounding.plan = best.plan
        buying.allow_programs(bounding.root)
        working = other.submit(bounding.step)
        plan = buying.run(best.plan, effort)
        working.result()
        best.offer(plan)
        bounding.hand_over()
        if turn % 3 == 2:
            _list(best, 1 + turn // 3)


def _keep_bounding(best: Incumbent, bounding: Bounding) -> None:
    try:
        while not best.done:
            bounding.step()
            bounding.hand_over()
    finally:
        best.run.stop()


def _keep_buying(
    best: Incumbent, buying: Buying, bounding: Bounding, working: Future[None]
) -> None:
    runs = 0
    while not best.done:
        buying.allow_programs(bounding.root)
        buying.run_in_time()
        best.prove(bounding.bound)
        if (runs := runs + 1) % 8 == 0:
            _list(best, runs // 8)
    best.run.stop()
    if working.done():
        working.result()  # raises what ended it


def _share_the_time(best: Incumbent, buying: Buying, bounding: Bounding) -> None:
    """On one thread, annealing gets as long as the bound has had."""
    lead = 0.0
    while not best.done:
        started = time.monotonic()
        if lead > 0:
            bounding.step()
            bounding.hand_over()
            lead -= time.monotonic() - started
        else:
            buying.allow_programs(bounding.root)
            buying.run_in_time()
            lead += time.monotonic() - started

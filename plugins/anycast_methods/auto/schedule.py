"""What runs when. Read from top to bottom: the stage, when it applies, and its share of the time.

A share is of the time that is left when the stage starts. Once time is up or the gap is reached,
only the rows that are needed still run.
"""

from __future__ import annotations

from functools import partial

from anycast_methods.auto import conditions as when
from anycast_methods.auto.budget import Budget
from anycast_methods.auto.scheduler import InOrder, InTurns, Row, SideBySide, pause
from anycast_methods.auto.stages import (
    channels,
    converters,
    dearest_failures,
    fewest_moves,
    first_plan,
    flows,
    lightpaths,
    listing,
    metrics,
    orders,
    peaks,
    periods,
    pooling,
    protections,
    purchases,
    relaxing,
    rounding,
    shortening,
    wavelengths,
)
from anycast_methods.auto.state import State
from anycast_methods.costs.tariffs import is_buying
from anycast_protect.plugin import Problem, Run, Solution


def solve(state: State) -> Solution:
    problem, run = state.problem, state.run
    table = SEARCH if state.is_quick else AUTO
    if problem.spec.follows_metrics:
        SHORTEST.follow(state)
        return Solution(stop_reason=state.metering.stop_reason())
    with state.threads:
        if problem.spec.wavelengths:
            (TRANSPONDERS if when.chooses_regenerators(state) else WAVELENGTHS).follow(state)
        elif is_buying(problem) or problem.spec.reroutes or problem.spec.periods:
            budget = Budget(run, 1 - shortening.share_for_settling(state))
            with budget.run_on(problem, run.gap if run.gap_given else None) as state.run:
                state.best.run = state.run
                table.follow(state)
                is_late = state.run.stopped and not state.best.gap_reached
            state.run = run
            return conclude(state, "time limit" if is_late else "")
        else:
            table.follow(state)
        return conclude(state, "time limit" if run.stopped and not state.best.gap_reached else "")


def first_state(problem: Problem, run: Run) -> State:
    """For other methods to start from."""
    FIRST_PLAN.follow(state := State(problem, run))
    return state


def conclude(state: State, reason: str = "") -> Solution:
    """Hands the best plan in, settled if there is time left."""
    best, run = state.best, state.run
    reason = reason or ("finished" if state.is_quick else "little further progress")
    best.close(run)
    if state.stop_reason:
        return Solution(stop_reason=state.stop_reason)
    state.engine.certify(run)
    if not best.feasible:
        return Solution(stop_reason=f"{reason}; in the closest attempt, {best.overloads()}")
    if not (run.stopped or state.problem.spec.wavelengths):
        state.engine.work_for(run)
        SETTLING.follow(state)
    best.report()
    return Solution(stop_reason=reason)


def _by_auto(state: State) -> None:
    AUTO.follow(state)


# fmt: off
FIRST_PLAN = InOrder(
    Row("first plan", first_plan.anneal, share=0.05, is_needed=True),
)

# Where prices do not rise in steps, the relaxation is nearly exact.
_TURNS = InTurns(
    Row("borrowing a bound", partial(protections.bound_by_reconfiguration, by=_by_auto),
        when.restoration_proves_little, share=0.6),
    Row("relaxing few failures", dearest_failures.relax, when.many_failures_prove_little,
        share=0.35),
    Row("diving on cuts", pooling.dive, when.cuts_give_plans),
    Row("relaxing, and diving on cuts", pooling.dive_on_detours, when.cuts_give_detours),
    Row("relaxing and rounding", rounding.in_turns, when.routes_need_rounding),
    Row("listing pairs", listing.attempt, when.closes_by_pairs),
    Row("relaxing flows", flows.relax, when.closes_by_flows),
    Row("branching on flows", flows.branch, when.has_whole_flow_program),
    patience=when.rounding_may_gain,
)
_CONVEX = InOrder(
    Row("finding prices", relaxing.for_certificate, when.highs_leaves_no_certificate),
    Row("relaxing flows", flows.relax, when.is_linear),
    Row("taking turns", _TURNS, when.has_time_to_relax),
    Row("annealing", first_plan.go_on, when.is_short_of_time),
)

# With modules or setup costs it is only the start. One thread finds plans, and one proves bounds.
_PLANS = InOrder(
    Row("annealing purchases", orders.from_first_plan),
    Row("relaxing", orders.relax, share=0.35),
    Row("annealing routes", orders.from_relaxation),
    Row("listing pairs", listing.for_order, when.may_list_order),
    Row("meeting", pause),
    Row("taking turns", InTurns(
        Row("choosing what to buy", orders.improve),
        Row("listing pairs", listing.for_order, when.may_list_order),
    )),
)
_BOUNDS = InOrder(
    Row("cutting", purchases.cut, share=0.3),
    Row("branching on purchases", purchases.branch, when.tree_may_lead, share=0.04),
    Row("relaxing flows", flows.relax, when.has_flows),
    Row("branching on purchases", purchases.branch, when.tree_may_lead, share=0.5),
    Row("branching on flows", flows.branch, when.flows_are_worth_branching),
    Row("taking turns", InTurns(
        Row("adding Benders' rows", purchases.add_rows, when.flows_left_it_open),
        Row("branching on purchases", purchases.branch, when.rows_are_slow),
        Row("choosing what to buy", orders.improve, when.bound_has_stalled),
    )),
)
_STEPS = SideBySide(Row("plans", _PLANS), Row("bounds", _BOUNDS), patience=when.buying_may_gain)

# A problem with periods or detours starts from a simpler one, which follows a table of its own.
_PEAKS = InOrder(Row("first plan", first_plan.anneal, is_needed=True))
_BACKUPS = InOrder(*FIRST_PLAN.rows, Row("backups", _CONVEX, when.backups_are_worth_improving))
_START = (
    Row("keeping the plan", first_plan.keep, when.installed_plan_suffices, is_needed=True),
    Row("planning for the peaks", partial(peaks.start, by=_PEAKS.follow), when.has_new_periods,
        share=0.15, is_needed=True),
    Row("relaxing the peaks", peaks.relax, when.has_peak_routes, share=0.25),
    *FIRST_PLAN.rows,
    Row("pooling", pooling.relax, when.may_pool, share=0.6),
    Row("planning backups", partial(protections.plan_backups, by=_BACKUPS.follow),
        when.backups_can_be_detours),
)

AUTO = InOrder(
    *_START,
    Row("convex prices", _CONVEX, when.is_convex),
    Row("prices in steps", _STEPS, when.has_steps),
)

SEARCH = InOrder(
    *_START,
    Row("convex prices", InOrder(
        Row("relaxing", relaxing.briefly, when.working_paths_prove_little),
        Row("keeping the limits", relaxing.to_keep_limits, when.breaks_limits),
        Row("listing pairs", listing.attempt, when.closes_by_pairs),
        Row("relaxing flows", flows.relax, when.closes_by_flows),
        Row("branching on flows", flows.branch_once, when.has_whole_flow_program),
    ), when.is_convex, is_needed=True),
    Row("prices in steps", InOrder(
        Row("relaxing", orders.relax, share=0.35),
        Row("choosing what to buy", orders.briefly),
    ), when.has_steps),
)

# The plan with converters, which follows AUTO or SEARCH, gives a bound and routes to start from.
WAVELENGTHS = InOrder(
    Row("first plan", wavelengths.first_fit, is_needed=True),
    Row("planning with converters", partial(converters.within_given, by=solve),
        when.wavelengths_are_given, share=0.35, is_needed=True),
    Row("fitting into the wavelengths", wavelengths.fit, when.wavelengths_are_given,
        is_needed=True),
    Row("planning with converters", partial(converters.unlimited, by=solve),
        when.first_fit_is_poor, share=0.12, is_needed=True),
    Row("saving wavelengths", wavelengths.fewest, when.wants_fewest, share=0.87, is_needed=True),
    Row("planning with converters", partial(converters.within_none, by=solve),
        when.may_need_no_wavelength, share=0.35, is_needed=True),
    Row("planning with converters", partial(converters.within_fewest, by=solve),
        when.has_few_demands, share=0.35),
    Row("relaxing", converters.bound_cost, when.has_many_demands, share=0.35),
    Row("annealing channels", channels.anneal),
)

# A design has modes, paths and regenerators, but no slots. It gives the bound, and is then lit.
TRANSPONDERS = InOrder(
    Row("first plan", lightpaths.first_plan, share=0.1, is_needed=True),
    Row("balancing fibres", lightpaths.balance, when.wants_fewest, share=0.3),
    Row("saving slots", wavelengths.fewest, when.wants_fewest, share=0.5, is_needed=True),
    Row("relaxing", lightpaths.relax, share=0.75, is_needed=True),
    Row("leaving room", lightpaths.leave_room, when.spectrum_is_tight, share=0.7),
    Row("choosing lightpaths", lightpaths.choose, when.program_may_pay, share=0.5),
    Row("listing lightpaths", lightpaths.prove, when.program_may_pay, share=0.7),
    Row("fitting into the spectrum", wavelengths.fit, when.has_no_plan, is_needed=True),
    Row("annealing channels", channels.anneal, is_needed=True),
)

# Routers follow metrics. Where those are to be chosen, explicit paths give the bound.
_EXPLICIT = InOrder(
    Row("relaxing", metrics.relax, share=0.7),
    Row("cutting", purchases.cut, when.cuts_may_raise_bound),
)
SHORTEST = InOrder(
    Row("following the metrics", metrics.route, when.has_given_metrics, is_needed=True),
    Row("following the metrics", metrics.start, when.chooses_metrics, is_needed=True),
    Row("a first bound", partial(metrics.bound, by=metrics.relax_briefly), when.chooses_metrics,
        share=0.06),
    Row("annealing metrics", metrics.anneal, when.chooses_metrics, share=0.85),
    Row("restoring metrics", metrics.restore, when.has_changed_metrics, share=0.4),
    Row("relaxing explicit paths", partial(metrics.bound, by=_EXPLICIT.follow),
        when.wants_better_bound),
    Row("planning explicit paths", partial(metrics.bound, by=solve), when.may_solve_for_bound),
)

# The price is fixed. At that price, few units should move and paths should be short.
SETTLING = InOrder(
    Row("restoring routes", fewest_moves.restore, when.has_earlier_routes, 0.5, is_needed=True),
    Row("shortening paths", shortening.shorten, share=0.75, is_needed=True),
    Row("aligning periods", periods.align, when.has_periods, is_needed=True),
)
# fmt: on

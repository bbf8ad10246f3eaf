"""When a row of schedule.py applies, and when a run without a time limit takes another turn."""

from __future__ import annotations

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.relaxation import sweep_work
from anycast_methods.auto.state import Standing, State
from anycast_methods.costs import tariffs
from anycast_methods.costs.scaling import can_prove, typical_cost
from anycast_protect.plugin import FEWEST, OPTIMISE, usage

_WITHOUT_A_BACKUP = {"path-limits", "working-limits", "srlg", "double-link"}
"""With these, one backup may not exist where detours do."""
_POOLED = {"link", "arc", "node", "site", "srlg", "srlg-nodes", "srlg-sites", "double-link"}
_POOLED |= {"costs", "symmetric", "exposed", "installed", "restoration", "reconfiguration"}
"""All that the program over cuts can express."""

# The kind of problem


def has_steps(state: State) -> bool:
    return tariffs.has_steps(state.problem)


def is_convex(state: State) -> bool:
    return not has_steps(state)


def is_linear(state: State) -> bool:
    """HiGHS solves such a problem exactly."""
    return bool(state.problem.spec.model) and state.problem.spec.routing == "continuous"


def installed_plan_suffices(state: State) -> bool:
    """Whether the earlier routes carry all the traffic on what is installed."""
    problem, slack = state.problem, state.problem.spec.slack
    if not tariffs.is_buying(problem):
        return False
    if sum(r.units for r in problem.earlier) < sum(d.units for d in problem.demands) - slack:
        return False
    used = usage(problem, problem.earlier)
    needs = zip(used.working, used.spare, problem.installed, strict=True)
    return not used.overloaded and all(w + s <= installed + slack for w, s, installed in needs)


def has_earlier_routes(state: State) -> bool:
    return bool(state.problem.earlier)


def has_periods(state: State) -> bool:
    return bool(state.problem.spec.periods)


def has_new_periods(state: State) -> bool:
    """An installed plan is a better start than the peaks."""
    return state.problem.period_count > 1 and not (state.problem.earlier or state.problem.kept)


def has_peak_routes(state: State) -> bool:
    return "peaks" in state.hints


def may_pool(state: State) -> bool:
    """Whether the traffic is one flow, with the same servers for all its paths."""
    problem, own = state.problem, state.parameters.pooling
    if not (problem.spec.reroutes and problem.features <= _POOLED and problem.failures):
        return False
    if state.is_quick or problem.earlier or problem.spec.model:
        return False
    if not 0 < len(problem.arcs) * len(problem.failures) <= own.most_work:
        return False
    servers = tuple(end.node for end in problem.demands[0].ends)
    return state.run.seconds_left >= own.fewest_plans * state.first_seconds and all(
        {end.node for end in ends} == set(servers)
        and {(end.backup_ends, end.exempt) for end in ends} == {(servers, ends[0].exempt)}
        for ends in problem.shared_ends.values()
    )


def cuts_give_plans(state: State) -> bool:
    return bool(state.pooling_pace) and "reconfiguration" in state.problem.features


def cuts_give_detours(state: State) -> bool:
    return "restoration" in state.problem.features and not routes_need_rounding(state)


def routes_need_rounding(state: State) -> bool:
    problem = state.problem
    is_small = len(problem.spec.links) <= state.parameters.pooling.few_links
    is_own_case = "restoration" in problem.features and has_many_failures(state)
    return is_small or is_own_case or not state.pooling_pace


def backups_can_be_detours(state: State) -> bool:
    spec = state.problem.spec
    may_have_backups = state.problem.features.isdisjoint(_WITHOUT_A_BACKUP)
    is_wanted = spec.reroutes and (routes_need_rounding(state) or not cuts_give_plans(state))
    return may_have_backups and is_wanted and not (spec.model or spec.earlier)


def restoration_proves_little(state: State) -> bool:
    """With long paths in a large network that is known beforehand. Otherwise some turns show it."""
    problem, own = state.problem, state.parameters.relaxing
    if "restoration" not in problem.features or problem.spec.model or not state.best.feasible:
        return False
    if has_many_failures(state) or state.pooling_pace:
        return False
    if state.run.seconds_left < own.borrowing_plans * state.first_seconds:
        return False
    if len(problem.nodes) >= own.borrowing_nodes and state.best.plan.mean_hops > own.borrowing_hops:
        return True
    value = state.relaxation.value if state.turn > own.borrowing_turns else 0
    return value - state.best.bound > own.borrowing_gap * value > 0


def failures_per_arc(state: State) -> float:
    return sum(map(len, state.problem.failures_of_arc)) / max(1, len(state.problem.arcs))


def has_many_failures(state: State) -> bool:
    problem, own = state.problem, state.parameters.many_failures
    is_many = len(problem.failures) > own.kept_per_link * len(problem.spec.links)
    return problem.spec.reroutes and is_many and failures_per_arc(state) > own.per_arc


def many_failures_prove_little(state: State) -> bool:
    """Whether the bound, and not the rounding, accounts for most of the gap."""
    if state.turn < 2 or state.problem.kept or cuts_give_plans(state):
        return False
    if not has_many_failures(state):
        return False
    value, best = state.relaxation.value, state.best
    return value - best.bound > state.parameters.many_failures.gap_ratio * (best.ceiling - value)


def backups_are_worth_improving(state: State) -> bool:
    """Where prices rise in steps, the purchases are annealed with the detours in place."""
    return is_convex(state) and not state.is_quick


def highs_leaves_no_certificate(state: State) -> bool:
    return state.run.wants_certificate and is_linear(state)


def has_time_to_relax(state: State) -> bool:
    needed = state.parameters.first_plan.too_few_plans * state.first_seconds
    return state.run.seconds_left >= needed or breaks_limits(state)


def is_short_of_time(state: State) -> bool:
    return state.is_out_of_time or not has_time_to_relax(state)


def breaks_limits(state: State) -> bool:
    return not state.best.feasible


def working_paths_prove_little(state: State) -> bool:
    has_free_capacity = not state.problem.features.isdisjoint(("installed", "modules", "periods"))
    return has_free_capacity or state.problem.spec.reroutes or breaks_limits(state)


# The exact finish


def may_close(state: State) -> bool:
    """Whether a turn that starts now should end with an integer program."""
    best, problem, own = state.best, state.problem, state.parameters.listing
    if not tariffs.has_plain_pairs(problem):
        return state.turn >= state.parameters.flow_program.first_turn
    is_near = best.ceiling - best.bound <= own.closable_arcs * typical_cost(problem)
    may_list = can_prove(problem) and (is_near or len(problem.arcs) <= own.tiny_arcs)
    return state.turn >= own.first_turn and (may_list or not best.feasible)


def closes_by_pairs(state: State) -> bool:
    return state.is_closing and tariffs.has_plain_pairs(state.problem)


def closes_by_flows(state: State) -> bool:
    return state.is_closing and not tariffs.has_plain_pairs(state.problem)


def has_whole_flow_program(state: State) -> bool:
    return bool(state.flow_program and not state.flow_program.is_linear)


def may_list_order(state: State) -> bool:
    problem, own = state.problem, state.parameters.listing
    is_tiny = len(problem.arcs) <= own.tiny_order_arcs and can_prove(problem)
    period = own.timed_order_period if Budget(state.run).is_timed else own.order_period
    is_worthwhile = (is_tiny or not state.best.feasible) and state.turn % period == 0
    return is_worthwhile and tariffs.has_plain_pairs(problem)


# Bounds where prices rise in steps


def has_flows(state: State) -> bool:
    return "root" in state.hints and bool(state.hints["root"].flows)


def _has_few_links(state: State) -> bool:
    return len(state.problem.spec.links) <= state.parameters.purchase_program.branched_links


def may_dive_on_flows(state: State) -> bool:
    """A dive can take seconds."""
    is_wanted = state.is_waiting and not state.thread and "dives" not in state.parameters.without
    return is_wanted and has_flows(state) and _has_few_links(state) and state.best.feasible


def may_branch(state: State) -> bool:
    return _has_few_links(state) and "branching on purchases" not in state.parameters.without


def tree_may_lead(state: State) -> bool:
    """The tree is the quicker where few, large modules decide. Flows prove more where the routing
    does. So the tree gets a short try, and more if it has proved more than their root."""
    if not (has_flows(state) and may_branch(state) and state.is_waiting):
        return False
    if not (flows := state.flow_program):
        return True
    own = state.parameters.purchase_program
    lead = own.clear_lead if len(flows.flows.upper) <= own.few_columns else 0
    return state.purchases().bound - flows.bound > lead * (state.best.ceiling - flows.bound)


def flows_are_worth_branching(state: State) -> bool:
    if not (program := state.flow_program):
        return False
    is_tiny = len(program.flows.upper) <= state.parameters.flow_program.tiny_columns
    return state.is_waiting or is_tiny or breaks_limits(state)


def flows_left_it_open(state: State) -> bool:
    """If the user waits, a program over flows is solved to the end."""
    return not (state.flow_program and state.is_waiting)


def rows_are_slow(state: State) -> bool:
    return state.are_rows_slow and may_branch(state)


def bound_has_stalled(state: State) -> bool:
    own, bound, gained_at = state.parameters.purchase_program, state.standings[0].bound, 0
    for turn, standing in enumerate(state.standings):
        if standing.bound > bound * (1 + own.least_gain):
            bound, gained_at = standing.bound, turn
    return Budget(state.run).is_timed and state.turn > own.few_steps + own.waiting * gained_at


# Wavelengths


def wavelengths_are_given(state: State) -> bool:
    return not wants_fewest(state)


def wants_fewest(state: State) -> bool:
    return state.problem.spec.wavelengths == FEWEST


def chooses_regenerators(state: State) -> bool:
    return not state.problem.features.isdisjoint(["transponders", "passive-forks"])


def spectrum_is_tight(state: State) -> bool:
    return state.lighting.is_tight and not (state.is_quick and state.best.feasible)


def program_may_pay(state: State) -> bool:
    designing = state.lighting.designing
    if not designing or (state.is_quick and state.best.feasible):
        return False
    return not state.lighting.is_tight or designing.is_small


def has_no_plan(state: State) -> bool:
    return not state.best.feasible


def first_fit_is_poor(state: State) -> bool:
    return wants_fewest(state) and (state.problem.spec.protects or breaks_limits(state))


def may_need_no_wavelength(state: State) -> bool:
    is_open = wants_fewest(state) and not state.run.wavelengths_bound
    return is_open and state.lighting.best().wavelengths == 1


def has_few_demands(state: State) -> bool:
    is_few = len(state.problem.demands) <= state.parameters.wavelengths.many_demands
    return wants_fewest(state) and is_few


def has_many_demands(state: State) -> bool:
    return wants_fewest(state) and not has_few_demands(state)


# Shortest-path routing


def chooses_metrics(state: State) -> bool:
    return state.problem.spec.metric == OPTIMISE


def has_given_metrics(state: State) -> bool:
    return not chooses_metrics(state)


def wants_better_bound(state: State) -> bool:
    return chooses_metrics(state) and not (state.is_quick or state.run.gap_reached)


def may_solve_for_bound(state: State) -> bool:
    own = state.parameters.metrics
    if not wants_better_bound(state) or state.run.seconds_left < own.seconds_for_highs:
        return False
    return sweep_work(state.problem, state.parameters) <= own.most_solved_work


def cuts_may_raise_bound(state: State) -> bool:
    has_time = state.run.seconds_left > state.parameters.metrics.seconds_for_highs
    return has_steps(state) and state.best.feasible and has_time


def has_changed_metrics(state: State) -> bool:
    metering = state.metering
    return chooses_metrics(state) and metering.changes(metering.best.plan.metrics) > 0


# Patience


def rounding_may_gain(state: State) -> bool:
    best, run, own = state.best, state.run, state.parameters.patience
    turns = own.turns_for_gap if run.gap_given else own.turns
    attempts = own.attempts_for_gap if run.gap_given else own.attempts
    if state.turn >= turns or (best.feasible and state.attempts >= attempts):
        return False
    reroutes = state.problem.spec.reroutes
    if run.gap_given or not (best.feasible and (reroutes or not run.round_up(best.bound))):
        return True
    now = Standing(best.ceiling, run.round_up(best.bound))
    idle = sum(Standing(cost, run.round_up(bound)) == now for cost, bound in state.standings[1:])
    if not routes_need_rounding(state):
        return state.turn < state.parameters.pooling.dives
    work = state.relaxation.sweeps * sweep_work(state.problem, state.parameters)
    if reroutes:
        return idle < own.idle_turns and work < own.most_detour_work
    return idle < (own.idle_turns if work < own.most_idle_work else 1)


def buying_may_gain(state: State) -> bool:
    own, turn = state.parameters.patience, state.turn
    if state.run.gap_given or breaks_limits(state):
        return turn < len(state.parameters.buying.efforts)
    if turn < own.idle_order_turns:
        return True
    has_gained = state.best.ceiling < state.standings[-own.idle_order_turns].cost
    return has_gained and turn < own.order_turns

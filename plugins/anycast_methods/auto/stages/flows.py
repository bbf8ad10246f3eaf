"""The program over flows, for a problem that is small enough for HiGHS to get all of it."""

from __future__ import annotations

from collections.abc import Iterator

from anycast_methods.auto import conditions
from anycast_methods.auto.budget import Budget, Stopwatch
from anycast_methods.auto.state import State

_ALL_NODES = 10**9


def relax(state: State, budget: Budget) -> None:
    """Solves its root, once. Each later call counts as another attempt at the gap."""
    from anycast_methods.programs.flow_program import FlowProgram  # loads HiGHS

    root = state.hints.get("root")
    if not state.flow_program and (flows := root.flows if root else state.flows()):
        ceiling = state.best.ceiling
        program = FlowProgram(state.engine, state.run, ceiling, state.cuts, flows, state.fit)
        if root:
            program.add_cuts_of(root)
        state.flow_program = program
        program.relax()
        state.best.prove(program.bound)
    state.attempts += bool(state.flow_program)


def branch(state: State, budget: Budget) -> Iterator[None]:
    """Until it is solved. Each try starts afresh, from the best plan. Where the root takes long,
    HiGHS's heuristics are what pays, so the tries stay short."""
    program, own = state.flow_program, state.parameters.flow_program
    assert program
    has_own_thread = state.thread and budget.is_timed and state.run.threads > 1
    nodes, is_over = own.first_nodes, False
    while not is_over:
        watch = Stopwatch()
        is_over = program.branch(state.best.plan, nodes)
        state.best.prove(program.bound)
        if has_own_thread:
            nodes = _ALL_NODES if watch.seconds < budget.seconds_left / 2 else nodes
        elif state.is_waiting:
            nodes = min(nodes * own.node_growth, _ALL_NODES)
        yield
        is_over |= bool(state.thread) and not conditions.flows_are_worth_branching(state)


def branch_once(state: State, budget: Budget) -> None:
    next(branch(state, budget))

"""Where all demands may end at the same servers, reconfiguration is a program over capacities and
cuts. It is solved far sooner than the relaxation over routes, and it bounds restoration too.
Given its working paths, restoration is such a program as well."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from anycast_methods.auto.budget import Budget, Stopwatch, cut_off
from anycast_methods.auto.state import State


def relax(state: State, budget: Budget) -> None:
    own, best = state.parameters.pooling, state.best
    state.engine.start_pooling(best.plan)
    watch, rounds, was_close = Stopwatch(), 0, False
    while rounds < own.most_rounds:
        rounds += own.rounds_per_pricing
        with cut_off(state.engine, state.run, budget.kept):
            value, bound = state.engine.pool(own.rounds_per_pricing)
        best.prove(bound)
        is_close = abs(value - bound) <= own.own_gap * value
        is_solved = is_close and was_close  # once may be chance, since the value comes from below
        if is_solved or budget.is_spent or best.done:
            break
        was_close = is_close
    if abs(value - best.bound) <= own.rough_gap * value:
        state.pooling_pace = watch.seconds / rounds


def dive(state: State, budget: Budget) -> Iterator[None]:
    """Each time with twice the rounds, as far as there is time for them, and after some more for
    the bound."""
    own, pace = state.parameters.pooling, state.pooling_pace
    for turn in count():
        rounds = min(own.first_dive * 2**turn, own.longest_dive)
        rounds = int(min(rounds, own.share_for_dive * budget.seconds_left / pace))
        state.is_out_of_time = turn > 0 and rounds < own.first_dive
        if not state.is_out_of_time:
            if turn:
                state.best.prove(state.engine.pool(rounds // 2)[1])
            state.best.offer(state.engine.dive_pooled(rounds))
        yield


def dive_on_detours(state: State, budget: Budget) -> Iterator[None]:
    """Each turn solves restoration's relaxation more closely, and keeps only its working paths."""
    own, engine, relaxing = state.parameters.pooling, state.engine, state.parameters.relaxing
    needed = (own.rounds_for_detours + own.first_dive) * state.pooling_pace + state.first_seconds
    for turn in count(1):
        is_last = budget.seconds_left < own.time_for_turns * needed
        state.is_out_of_time = budget.seconds_left < needed
        if not state.is_out_of_time:
            doublings = relaxing.most_doublings if is_last else min(turn, relaxing.most_doublings)
            sweeps = relaxing.first_sweeps * 2**doublings
            state.relaxation.improve(sweeps, relaxing.own_gap, lambda: needed)
        if not (state.is_out_of_time or state.best.done):
            engine.start_pooling(engine.complete(None), keeps_working=True)
            engine.pool(own.rounds_for_detours)
            rounds = own.first_dive if is_last else min(own.first_dive * turn, own.longest_dive)
            state.best.offer(engine.dive_pooled(rounds))
        yield

"""Where all demands may end at the same servers, reconfiguration is a program over capacities and
cuts. It is solved far sooner than the relaxation over routes, and it bounds restoration too."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from anycast_methods.auto.budget import Budget, Stopwatch, cut_off
from anycast_methods.auto.state import State


def relax(state: State, budget: Budget) -> None:
    own, best = state.parameters.pooling, state.best
    state.engine.start_pooling(best.plan)
    own_gap = max(own.least_gap, own.share_of_gap * state.run.gap)
    watch, rounds, was_close = Stopwatch(), 0, False
    while rounds < own.most_rounds:
        rounds += own.rounds_per_pricing
        with cut_off(state.engine, state.run, budget.kept):
            value, bound = state.engine.pool(own.rounds_per_pricing)
        best.prove(bound)
        is_close = abs(value - bound) <= own_gap * value
        is_solved = is_close and was_close  # once may be chance, since the value comes from below
        if is_solved or budget.is_spent or best.done:
            break
        was_close = is_close
    if abs(value - best.bound) <= own.rough_gap * value:
        state.pooling_pace = watch.seconds / rounds


def dive(state: State, budget: Budget) -> Iterator[None]:
    """Each time with twice the rounds, as far as there is time for them."""
    own, pace = state.parameters.pooling, state.pooling_pace
    for turn in count():
        rounds = min(own.first_dive * 2**turn, own.longest_dive)
        rounds = int(min(rounds, own.share_for_dive * budget.seconds_left / pace))
        state.is_out_of_time = turn > 0 and rounds < own.first_dive
        if not state.is_out_of_time:
            state.best.offer(state.engine.dive_pooled(rounds))
        yield

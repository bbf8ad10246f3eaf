"""Column generation with one spare for each class of parallel links, for a bound and a plan."""

from __future__ import annotations

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.parallel.folding import Folding, link_classes
from anycast_methods.auto.state import State
from anycast_methods.kernel.engine import Engine, Schedule


def solve(state: State, budget: Budget) -> None:
    from anycast_methods.auto.parallel.program import FoldedMaster  # loads HiGHS

    best, run, own = state.best, state.run, state.parameters.folding
    folding = Folding(state.problem, link_classes(state.problem) or ())
    engine = Engine(folding.problem, run)
    master = FoldedMaster(folding, run, best.ceiling)
    master.add(map(folding.fold, best.plan.routes))
    while True:
        if best.done or master.work > own.most_work or (relaxed := master.relax()) is None:
            return
        prices, from_cuts = master.proof(relaxed)
        bound, priced = engine.price(prices, own.pricing_steps)
        best.prove(bound + from_cuts)
        cuts, wanted = master.add_cuts(), relaxed.demand_prices
        routes = master.add(r for r, price in priced if price < wanted[r.demand] * (1 - 1e-8))
        if not cuts and (not routes or run.round_up(relaxed.value) <= (run.lower_bound or 0)):
            break
    flows = list(folding.unfold(relaxed.flows))
    moves = min(own.moves_per_route * len(flows), own.most_moves)
    schedule = Schedule(moves, own.search_every, state.chunk, own.hot, own.cold)
    best.offer(state.engine.anneal(flows, schedule))
    # A tiny network is priced all the same, so that its routes can be listed.
    state.is_relaxation_solved = len(state.problem.arcs) > state.parameters.listing.tiny_arcs

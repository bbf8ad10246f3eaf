"""Column generation on the folded network, for a bound and for flows to round."""

from __future__ import annotations

from collections.abc import Sequence

from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.parallel.folding import Folding
from anycast_methods.auto.parallel.program import FoldedMaster
from anycast_methods.auto.start import chunk_of
from anycast_methods.kernel.engine import Engine, Schedule

_MOST_WORK = 2e7
"""Simplex iterations times rows. Past this, the kernel's relaxation is the quicker way."""
_PRICING_BUDGET = 20_000
"""A folded network is small, so this nearly always prices it exactly."""
_MOVES_PER_ROUTE = 1_000
"""For annealing the unfolded flows. More spread them more evenly over the parallel links."""


def solve_folded(best: Incumbent, classes: Sequence[Sequence[int]]) -> bool:
    """Prove a bound and offer a plan. Returns whether the relaxation was solved."""
    run, folding = best.run, Folding(best.problem, classes)
    run.stage = "folding parallel links"
    engine = Engine(folding.problem, run)
    master = FoldedMaster(folding, run, best.ceiling)
    master.add(map(folding.fold, best.plan.routes))
    while True:
        if best.done or master.work > _MOST_WORK or (relaxed := master.relax()) is None:
            return False
        prices, from_cuts = master.proof(relaxed)
        bound, priced = engine.price(prices, _PRICING_BUDGET)
        best.prove(bound + from_cuts)
        cuts, wanted = master.add_cuts(), relaxed.demand_prices
        routes = master.add(r for r, price in priced if price < wanted[r.demand] * (1 - 1e-8))
        if not cuts and (not routes or run.round_up(relaxed.value) <= (run.lower_bound or 0)):
            break
    flows = list(folding.unfold(relaxed.flows))
    schedule = Schedule(
        _MOVES_PER_ROUTE * min(len(flows), 500), 20, chunk_of(best.problem), 0.11, 0.06
    )
    best.offer(best.engine.anneal(flows, schedule))
    return True

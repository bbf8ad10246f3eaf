"""Plans and bounds where prices rise in steps: for modules, and for links with a setup cost.

Modules are annealed in the kernel (kernel/packing). Links are opened and shut one at a time.
Meanwhile another thread raises the bound (capacity_bound.py), and its purchases give plans too.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from itertools import count

from anycast_methods.auto.closing import close_gap
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.relaxation import Relaxation
from anycast_methods.auto.start import grain_of
from anycast_methods.costs.scaling import can_prove
from anycast_methods.costs.tariffs import convex_tariff, link_resources
from anycast_methods.kernel.engine import Engine, Schedule
from anycast_protect.model.accounting import link_orders
from anycast_protect.model.prices import Order
from anycast_protect.plugin import usage

_TURNS = {False: 2, True: 8}
"""Without a time limit, by whether the user asked for a gap."""
_MOVES_PER_LINK = 3_000
_MOST_MOVES = 600_000
_TINY_ARCS = 30
"""Up to here, all routes that matter can often be listed."""
_BRANCHED_LINKS = 120
"""Beyond this, branching does little for the bound, and only a user who waits gets it."""


def improve_with_steps(best: Incumbent) -> str:
    # Most other runs need neither threads nor HiGHS.
    from anycast_methods.auto.capacity_bound import BackupBound
    from anycast_methods.auto.side_thread import side_thread

    problem, run = best.problem, best.run
    relaxation, links = Relaxation(best), len(problem.spec.links)
    _round(best, relaxation, 30)
    if len(problem.arcs) <= _TINY_ARCS and can_prove(problem) and not run.done:
        search_steps(best, effort=0.1)
        close_gap(best, most_routes=1_500, nodes=2_000)
    if run.done:
        return "finished"
    program = BackupBound(problem, run, best.plan.routes, best.ceiling)
    program.add_proof(*best.engine.proof())

    def raise_bound(turn: int, ceiling: float) -> None:
        if turn == 1 or (links > _BRANCHED_LINKS and turn % 2):
            program.tighten(rounds=max(5, min(30, 3_000 // links)))
        elif links <= _BRANCHED_LINKS or turn > _TURNS[False]:
            # With no thread to spare, the bound must not take all of a time limit.
            is_alone = run.threads == 1 and turn > _TURNS[run.gap_given]
            program.branch(
                ceiling, 2_000 * turn if is_alone else min(1_000 * 12 ** (turn - 2), 10**9)
            )

    with side_thread(run) as other_thread:
        for turn in count(1):
            run.stage = "choosing what to buy"
            bounding = other_thread.submit(raise_bound, turn, best.ceiling)
            search_steps(best, effort=min(turn, 4))
            while turn > _TURNS[run.gap_given] and not bounding.done():
                search_steps(best, effort=2)  # only a time limit can have led here
                best.prove(min(program.bound, best.plan.cost))
            bounding.result()
            while program.plans:
                best.offer(program.plans.pop())
            best.prove(min(program.bound, best.plan.cost))
            if not run.done and (turn > 1 or not best.feasible):
                _round(best, relaxation, 15 * turn)
            is_tiny = len(problem.arcs) <= _TINY_ARCS and can_prove(problem)
            if not run.done and ((is_tiny and turn > 1) or not best.feasible):
                close_gap(best, most_routes=min(1_500 * 2**turn, 50_000), nodes=1_000 * turn**2)
            if run.done or (run.seconds_left == math.inf and turn >= _TURNS[run.gap_given]):
                break
    return "little further progress"


def _round(best: Incumbent, relaxation: Relaxation, rounds: int) -> None:
    best.run.stage = "improving the bound"
    relaxation.improve(4 * min(rounds, 200), share=0.01)
    best.offer(best.engine.round(Schedule(300 * min(len(best.problem.demands), 2_000))))


def search_steps(best: Incumbent, effort: float) -> None:
    """Look for cheaper purchases near the best plan's."""
    problem = best.problem
    if "modules" not in problem.features:
        return _toggle_links(best, effort)
    moves = round(effort * min(_MOVES_PER_LINK * len(problem.spec.links), _MOST_MOVES))
    best.offer(best.engine.buy(best.plan.routes, Schedule(moves, hot=0.3, cold=0.1)))
    if problem.server_resource or any(link.routing_cost for link in problem.spec.links):
        _Designs(best).reroute(_built(best), effort)


def _orders(best: Incumbent) -> list[Order]:
    used = usage(best.problem, best.plan.routes)
    return link_orders(best.problem, [w + s for w, s in zip(used.working, used.spare, strict=True)])


def _built(best: Incumbent) -> set[int]:
    return {i for i, order in enumerate(_orders(best)) if any(order.bought)}


def _toggle_links(best: Incumbent, effort: float) -> None:
    candidates = [i for i, link in enumerate(best.problem.spec.links) if link.setup_cost]
    designs, unchanged = _Designs(best), 0
    for trial in range(round(300 * effort)):
        if unchanged == len(candidates) or best.run.done:
            break
        before = _built(best).intersection(candidates)
        designs.try_out(before ^ {candidates[trial % len(candidates)]}, effort)
        unchanged = unchanged + 1 if _built(best).intersection(candidates) == before else 0
    if effort >= 1:
        designs.reroute(_built(best), effort)


class _Designs:
    """Routing once the steps are decided, which leaves convex costs."""

    def __init__(self, best: Incumbent) -> None:
        self._best, self._engine = best, Engine(best.problem, best.run)

    def _decide(self, built: Collection[int]) -> None:
        """These links are open, with the best plan's modules. A unit more pays a whole step."""
        problem = self._best.problem
        tariff = convex_tariff(problem)
        for i, (link, order) in enumerate(
            zip(problem.spec.links, _orders(self._best), strict=True)
        ):
            for r in link_resources(problem, i):
                if link.modules:
                    tariff.installed[r] += order.bought[0]
                    tariff.rise[r] += link.cost * min(module.price for module in link.modules)
                elif link.setup_cost:
                    tariff.installed[r] = problem.most_units if i in built else 0
                    tariff.rise[r] = link.setup_cost
        self._engine.change_tariff(tariff.installed, tariff.rise)

    def try_out(self, built: Collection[int], effort: float) -> None:
        problem = self._best.problem
        self._decide(built)
        moves = min(round((500 + 500 * effort) * len(problem.demands)), 60_000)
        schedule = Schedule(moves, 8, grain_of(problem), hot=0.4, cold=0.06)
        flows = ((route, route.units) for route in self._best.plan.routes)
        self._best.offer(self._engine.round(schedule, flows))

    def reroute(self, built: Collection[int], effort: float) -> None:
        """More closely, by way of the relaxation."""
        best, engine = self._best, self._engine
        self._decide(built)
        engine.start_relaxation(best.plan.routes)
        for _ in range(round(20 + 20 * effort)):
            if not best.run.stopped:
                engine.relax(sweeps=8, budget=300)
        moves = round(1_000 * effort * min(len(best.problem.demands), 500))
        best.offer(engine.round(Schedule(moves)))

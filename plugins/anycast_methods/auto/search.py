"""Local search: units are taken off their route and put back at the least true marginal cost."""

from __future__ import annotations

from anycast_methods.auto.closing import close_gap
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.stages import EVERY_FEATURE, solve_in_stages
from anycast_methods.auto.start import build_on_earlier, check_cuts, grain_of
from anycast_methods.auto.steps import search_steps
from anycast_methods.costs.tariffs import has_steps, is_by_state
from anycast_methods.kernel.engine import Schedule
from anycast_protect.plugin import Method, Problem, Run, Solution

_MOST_MOVES = 300_000


class Search(Method):
    description = "Fast local search by true marginal cost; its bound is weak"
    features = EVERY_FEATURE
    always_returns = True

    def solve(self, problem: Problem, run: Run) -> Solution:
        if is_by_state(problem):
            from anycast_methods.auto.by_state.solving import solve_by_state  # loads numpy

            return solve_by_state(problem, run, self.solve, is_quick=True)
        return solve_in_stages(problem, run, _solve)


def _solve(problem: Problem, run: Run) -> tuple[Incumbent, str]:
    run.stage = "local search"
    best, grain = Incumbent(problem, run), grain_of(problem)
    chunks = sum(-(-demand.units // grain) for demand in problem.demands)
    # Backups that cannot relocate are longer and share more, so they take longer to settle.
    per_chunk = 25 if problem.scheme == "spr-a" else 50
    moves = min(max(per_chunk * chunks, 1_000), _MOST_MOVES)
    hot = 0.7 if moves > 20 * chunks else 0.2  # with few moves a hot start is never made good
    best.offer(best.engine.search(Schedule(moves, 10, grain, hot, cold=0.08)))
    build_on_earlier(best, moves)
    check_cuts(best)
    if not best.feasible and not run.stopped:
        _fit_limits(best, moves)
    if has_steps(problem) and not run.stopped:
        search_steps(best, effort=0.15)
    if not run.stopped:
        best.prove(_quick_bound(best))
    return best, "finished"


def _quick_bound(best: Incumbent) -> float:
    """Working paths alone; but where capacity may be free, they prove nothing without prices."""
    if best.problem.features.isdisjoint(("installed", "modules")):
        return best.engine.price({}, budget=20)[0]
    best.engine.start_relaxation(best.plan.routes)
    return max(best.engine.relax(sweeps=8, budget=20).bound for _ in range(12))


def _fit_limits(best: Incumbent, moves: int) -> None:
    """Where limits are too tight for single moves, let prices share out the room, and as
    a last resort an integer program."""
    best.engine.start_relaxation(best.plan.routes)
    for _ in range(4):
        best.prove(max(best.engine.relax(sweeps=10, budget=100).bound for _ in range(30)))
        best.offer(best.engine.round(Schedule(moves)))
        if best.feasible or best.run.stopped:
            return
    close_gap(best, most_routes=1_000, nodes=100, promising=best.engine.columns(0.01))

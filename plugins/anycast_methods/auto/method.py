"""The methods `auto` and `search`: a plan at once, then bound and plan improved in turn.

How they go on depends on the prices, which are convex (convex.py) or rise in steps (steps.py), and
not on the protection. Effort is counted in sweeps and moves, so that a seed gives the same plan on
any machine. Seconds count only when a time limit is about to cut in.
"""

from __future__ import annotations

from contextlib import ExitStack, suppress
from dataclasses import replace

from anycast_methods.auto import convex
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.peaks import routes_for_peaks
from anycast_methods.auto.runs import SideRun, SoonerRun
from anycast_methods.auto.settling import conclude, is_enough
from anycast_methods.auto.shortening import seconds_wanted
from anycast_methods.auto.start import first_plan
from anycast_methods.auto.tuning import Tuning
from anycast_methods.costs.tariffs import BUYING, has_plain_pairs, has_steps, is_buying
from anycast_methods.kernel.engine import Engine
from anycast_protect.plugin import FEATURES, Method, NoPlanError, Problem, Run, Solution

_SHARE_FOR_BACKUPS = 0.25
"""Of a time limit, where detours start from backups. More gives a better start, and less time to
gain from detours."""
_WITHOUT_A_BACKUP = {"path-limits", "working-limits", "srlg"}
"""With these, one backup may not exist where detours do."""


class Auto(Method):
    description = "The default: near-optimal in seconds, with a proven bound"
    features = frozenset(FEATURES).union(
        BUYING,
        ["restoration", "reconfiguration", "single-path", "continuous", "routing-units"],
        ["admissible-paths", "one-way", "module-fractions", "one-module", "working-limits"],
        ["services", "periods", "wavelengths"],
    )
    stops_at_gap = True
    certifies = True
    always_returns = True
    tuning = Tuning()
    is_quick = False

    def solve(self, problem: Problem, run: Run) -> Solution:
        if problem.spec.wavelengths:
            from anycast_methods.auto.wavelengths.lighting import Lighting

            return Lighting(problem, run, self.tuning, self.is_quick, self.solve).solve()
        if is_buying(problem) and is_enough(problem):
            run.report(problem.earlier, (engine := Engine(problem, run)).working_bound())
            engine.certify(run)
            if not run.cost or problem.kept or has_plain_pairs(problem):
                return Solution(stop_reason="the installed plan needs nothing more")
        # The other thread is waited for last, since a solver may take a while to notice the stop.
        with ExitStack() as threads, ExitStack() as stack:
            needs_settling = is_buying(problem) or problem.spec.reroutes or problem.spec.periods
            own = run
            if needs_settling:
                own = stack.enter_context(SoonerRun(run, seconds_wanted(problem, self.is_quick)))
            start = routes_for_peaks(problem, own, self.tuning)
            best = first_plan(problem, own, self.tuning, self.is_quick, start)
            self._start_from_backups(best)
            if not best.done:
                self._improve(best, threads)
            reason = "finished" if self.is_quick else "little further progress"
            reason = "time limit" if own.stopped and not best.gap_reached else reason
            stack.close()
            return conclude(best, run, reason, self.is_quick)

    def _improve(self, best: Incumbent, threads: ExitStack) -> None:
        if not has_steps(best.problem):
            return convex.search(best) if self.is_quick else convex.improve(best)
        from anycast_methods.auto import steps  # most runs need none of it
        from anycast_methods.auto.side_thread import side_thread

        if self.is_quick:
            return steps.search(best)
        return steps.improve(best, threads.enter_context(side_thread(best.run)))

    def _start_from_backups(self, best: Incumbent) -> None:
        """Shared backups are valid detours, so restoration never comes out dearer than they do."""
        problem, spec = best.problem, best.problem.spec
        if not spec.reroutes or spec.model or spec.earlier or best.run.stopped:
            return
        if not best.uses("backups first") or not problem.features.isdisjoint(_WITHOUT_A_BACKUP):
            return
        services = [
            replace(own, protection="shared") if spec.of_service(own.name).reroutes else own
            for own in spec.services
        ]
        spec = spec.with_services(services) if services else replace(spec, protection="shared")
        shared = replace(problem, spec=spec)
        with SideRun(best.run, shared, _SHARE_FOR_BACKUPS) as run, suppress(NoPlanError):
            other = first_plan(shared, run, self.tuning, self.is_quick)
            if not (self.is_quick or has_steps(problem) or other.done):
                convex.improve(other)
            best.offer(best.engine.complete(other.plan))


class Search(Auto):
    description = "Fast local search by true marginal cost; its bound is weak"
    stops_at_gap = False
    is_quick = True

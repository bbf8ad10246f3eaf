"""An integer program over purchases and flows, for bounds and for plans."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from typing import Any

import numpy as np

from anycast_methods.costs.scaling import Scale
from anycast_methods.costs.tariffs import room_paid_for
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.plans import Candidate
from anycast_methods.parameters import Parameters
from anycast_methods.programs.arc_flows import ArcFlows, restricts_paths
from anycast_methods.programs.cuts.cuts import Cuts
from anycast_methods.programs.flows import Flows, Terms
from anycast_methods.programs.highs import ENDED_WELL, Status, set_options
from anycast_methods.programs.listing import TooMany
from anycast_methods.programs.path_flows import PathFlows
from anycast_methods.programs.purchase_program import Found, PurchaseProgram, Root
from anycast_protect.plugin import Problem, Run


def flows_for(problem: Problem, most_columns: float, parameters: Parameters) -> Flows | None:
    """The way of writing them that suits the problem, if any has only about so many columns."""
    spec, volume, own = problem.spec, Scale.with_volume(problem, 1)[1], parameters.flow_program
    may_pool = spec.is_plain and spec.protection not in ("shared", "dedicated")
    is_restricted = restricts_paths(problem, own.long_hops)
    is_free = may_pool and spec.protection != "restoration" and not is_restricted
    path_terms = own.tiny_terms if is_free and spec.routing != "single" else own.most_path_terms
    with suppress(TooMany):
        terms = round(min(path_terms, own.terms_per_path * most_columns))
        return PathFlows(problem, volume, terms, own.few_terms)
    with suppress(TooMany):
        if may_pool and not (is_restricted and most_columns < own.most_arcs / 10):
            return ArcFlows(problem, volume, round(3 * min(own.most_arcs, most_columns)))
    return None


class FlowProgram(PurchaseProgram):
    has_flows = True

    def __init__(
        self, engine: Engine, run: Run, ceiling: float, cuts: Cuts, flows: Flows, found: Found
    ) -> None:
        super().__init__(engine, run, ceiling, cuts)
        self.flows, self._found, self._tuning = flows, found, cuts.parameters.flow_program
        highs, self._first = self._highs, self._highs.getNumCol()
        upper = np.array(flows.upper, dtype=float)
        highs.addVars(len(upper), np.zeros_like(upper), upper)
        self._whole = [*self._whole, *(self._first + column for column in flows.whole)]
        rows = [(self._own(terms), least, most) for terms, least, most in flows.rows]
        kept = flows.kept_loads()
        for place in {**kept, **flows.loads}:
            terms = {**self._own(flows.loads.get(place, {})), self._purchases.needs[place[1]]: -1}
            rows.append((terms, -math.inf, -kept.get(place, 0)))
        self._purchases.add_rows(rows + self._entry_rows())
        self._start_cutting()
        self._cutoff, self._is_unrestricted = math.inf, False
        self._seeds = count(run.seed % 2**30)
        highs.cbMipImprovingSolution.subscribe(lambda new: self._note(new.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(self._watch)

    @property
    def is_linear(self) -> bool:
        return not self._whole

    def add_cuts_of(self, root: Root) -> None:
        if not root.cuts.choosing.any():  # or the columns would differ
            self.add_rows(root.tight_rows)

    def _own(self, terms: Terms) -> Terms:
        return {self._first + column: factor for column, factor in terms.items() if factor}

    def _entry_rows(self) -> list[tuple[Terms, float, float]]:
        """However little enters a link with nothing installed, it takes a whole module or setup."""
        purchases, rows = self._purchases, []
        for i, terms, most in self.flows.entries:
            sizes, is_new = purchases.modules[i], not any(self._problem.spec.links[i].installed)
            if i in purchases.setups:
                rows.append(({**self._own(terms), purchases.setups[i]: -most}, -math.inf, 0.0))
            elif sizes and is_new and max(sizes) > 4 * most * purchases.volume:
                held = {c: -min(most, size / purchases.volume) for size, c in sizes.items()}
                rows.append(({**self._own(terms), **held}, -math.inf, 0.0))
        return rows if len(rows) <= self._tuning.most_entries else []

    def _watch(self, event: Any) -> None:
        if self._is_unrestricted and event.data_out.mip_dual_bound < self._cutoff:
            self._prove(event.data_out.mip_dual_bound)

    def _note(self, values: Sequence[float]) -> None:
        """Pass on a solution."""
        purchases, slack = self._purchases, 1e-6 * self._purchases.volume
        needs = [values[column] * purchases.volume for column in purchases.needs]
        capacities = room_paid_for(self._problem, [max(0, need - slack) for need in needs])
        capacities = [
            room if room > need - slack / 2 else need
            for room, need in zip(capacities, needs, strict=True)
        ]
        routes = self.flows.routes(list(values)[self._first :])
        self._found(routes, capacities)

    def relax(self) -> None:
        set_options(self._highs, solver="ipm" if self.is_linear else "choose")
        values = self.tighten(1 if self.is_linear else self._tuning.cutting_rounds)
        if values and not self._run.stopped:
            self._note(values)

    def branch(self, best: Candidate, nodes: int) -> bool:
        """Look for a cheaper plan, starting from this one's purchases. Returns whether there is no
        point in another try: the program is solved, or time is up."""
        highs = self._highs
        self._set_whole(True)
        set_options(highs, random_seed=next(self._seeds))
        start = None if best.overflow else self._completed(best)
        self._cutoff = math.inf if best.overflow else self._scale.cutoff(best.cost)
        self._is_unrestricted, proven = True, self.bound
        status = self._solve(nodes, self._cutoff, self._tuning.share_for_branching, start)
        bound = highs.getInfo().mip_dual_bound
        self._is_unrestricted = False
        if status == Status.kOptimal and not self._run.stopped:
            self._note(highs.getSolution().col_value)
        if status == Status.kInfeasible and best.overflow:
            self._on_infeasible()
        elif status in ENDED_WELL and bound < self._cutoff:
            self._prove(bound)
        else:
            # The plan is a solution below the cutoff. So a solver that finds none is at fault, and
            # the bounds that it gave on the way count for nothing either.
            self.bound = proven
        return bool(status != Status.kSolutionLimit)

    def _solve(self, nodes: int, cutoff: float, share: float, start: Any = None) -> Any:
        """Within a share of the time left, so that what it finds last can still be used."""
        highs = self._highs
        highs.clearSolver()
        seconds = share * self._run.seconds_left
        set_options(highs, mip_max_nodes=nodes, objective_bound=cutoff, time_limit=seconds)
        if start is not None:
            highs.setSolution(start)
        highs.run()
        return highs.getModelStatus()

    def _completed(self, plan: Candidate) -> Any:
        """A solution with the plan's purchases, if one is found quickly.

        HiGHS can complete a solution itself, but then reports the bounds of that restricted
        program as if they were the whole one's.
        """
        highs, fixed = self._highs, self._purchases.of_plan(plan.needs)
        if not fixed or self.flows.whole:  # to find whole flows is as hard as the whole program
            return None
        columns = np.array(sorted(fixed), dtype=np.int32)
        lower, upper = highs.getCols(len(columns), columns)[3:5]
        counts = np.minimum([fixed[c] for c in columns], upper)
        highs.changeColsBounds(len(columns), columns, counts, counts)
        solution = highs.getSolution() if self._solve(1, math.inf, 0.1) == Status.kOptimal else None
        highs.changeColsBounds(len(columns), columns, lower, upper)
        return solution

"""What the stages with wavelengths share: the plan at hand, and the search against clashes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.wavelengths.bound import WavelengthBound
from anycast_methods.costs.scaling import typical_cost
from anycast_methods.kernel.lightpaths import Lit, WavelengthEngine
from anycast_methods.kernel.plans import Candidate
from anycast_methods.parameters import Parameters
from anycast_protect.plugin import AnyRoute, InfeasibleError, NoPlanError, Route

if TYPE_CHECKING:
    from anycast_methods.auto.wavelengths.designing import Designing
    from anycast_methods.auto.wavelengths.slot_bound import SlotBound


class Lighting:
    def __init__(self, best: Incumbent, parameters: Parameters, is_quick: bool) -> None:
        self._best, self._problem, self._run = best, best.problem, best.run
        self._parameters, self._own, self._is_quick = parameters, parameters.wavelengths, is_quick
        usual = dict(parameters.designing.fitting if best.problem.spec.modes else ())
        self.engine = WavelengthEngine(best.problem, best.run, usual | parameters.kernel)
        given = best.problem.spec.wavelengths
        self.most: float = given if isinstance(given, int) else math.inf
        """The wavelengths that a plan may use."""
        self.plan = Lit({})
        """The last one that was tried, which may have clashes."""
        self.known: list[Route] = []
        """Routes whose working paths are worth trying."""
        self.design: Lit | None = None
        """The first, where the plan chooses its regenerators."""
        self.designing: Designing | None = None
        self.is_tight = False
        """Whether the last design could not be lit at its own price for lack of slots."""

    @cached_property
    def greedy(self) -> Candidate:
        return self.engine.complete(self._problem.earlier)

    @cached_property
    def bound(self) -> WavelengthBound | SlotBound:
        if self.design:
            from anycast_methods.auto.wavelengths.slot_bound import SlotBound

            return SlotBound(
                self.engine, self._run, self._parameters, self.design, self.plan.wavelengths
            )
        return WavelengthBound(self._problem, self._run, self._parameters, self.greedy)

    def best(self) -> Lit:
        assert isinstance(self._best.plan, Lit)
        return self._best.plan

    def keep_to_best(self) -> int:
        """From now on no plan may have more wavelengths than the best, for only then do the bounds
        on the cost hold. Returns that number."""
        self._best.report()
        self.most = most = self.best().wavelengths
        return most

    def is_valid(self, plan: Lit) -> bool:
        return not plan.overflow and plan.wavelengths <= self.most

    def offer(self, plan: Lit) -> None:
        self.plan = plan
        if self.is_valid(plan):
            self._best.offer(plan)

    def assign(self, start: Candidate | Sequence[AnyRoute]) -> None:
        others = len(self._problem.transponder_resource)
        most = self._own.most_channels // max(1, len(self._problem.resources) - others)
        if (plan := self.engine.assign(start, most)).overflow == math.inf:
            raise NoPlanError(
                f"the traffic takes over {most:,} wavelengths, which is too many to plan",
                "Give the volume of one lightpath with --unit.",
            )
        self.offer(plan)

    def fit(self, wavelengths: int, budget: Budget, patience: float | None = None) -> None:
        """The plan at hand, which still has clashes afterwards if the search fails."""
        own, plan, patience = self._own, self.plan, patience or self._patience(budget)
        wanted = own.steps_per_unit * plan.route_count * plan.widest
        steps = sorted([wanted, *own.steps_per_call])[1]
        fewest, idle, weight = math.inf, 0, self._cost_weight()
        while (plan.overflow or plan.wavelengths > wavelengths) and idle < patience:
            plan, idle = self.engine.resolve(plan, wavelengths, steps, weight), idle + 1
            if plan.overflow < own.progress * fewest:
                fewest, idle = plan.overflow, 0
            weight /= self._parameters.designing.relenting if idle else 1
            if budget.is_spent or plan.overflow == math.inf:
                break
        self.offer(plan)

    def _cost_weight(self) -> float:
        """Transponders count while clashes are resolved, unless the fewest slots are wanted."""
        prices = [mode.price for mode in self._problem.spec.modes if mode.price]
        if not prices or self.most == math.inf:
            return 0
        reluctance = self._parameters.designing.first_reluctance
        return reluctance * typical_cost(self._problem) / min(prices)

    def _patience(self, budget: Budget) -> float:
        if self._is_quick:
            return self._own.quick_patience
        if budget.is_timed:
            return math.inf
        return self._own.patience_for_gap if self._run.gap_given else self._own.patience

    def prove(self, enough: int, is_thorough: bool) -> None:
        own = self._own
        sweeps = own.most_sweeps if is_thorough and not self._is_quick else own.first_sweeps
        self.bound.improve(sweeps, enough, Budget(self._run, own.share_for_bound))

    def check_enough(self, is_thorough: bool) -> None:
        """Where they are too few, the bound is taken further, to say how many are needed."""
        most, bound = int(self.most), self.bound
        if bound.may_reach(most + 1):
            self.prove(most + 1, is_thorough)
        if bound.least > most:
            self.prove(self._own.most_channels, is_thorough=True)
            raise bound.too_few(most, bound.least)

    def no_room(self) -> InfeasibleError:
        cause = "no plan keeps the servers' capacities within the spectrum"
        remedy = "Raise --server-capacity or the spectrum, or add servers."
        if all(server.limit is None for server in self._problem.spec.servers):
            self.prove(most := int(self.most), is_thorough=True)
            return self.bound.too_few(most, max(most + 1, self.bound.least))
        return InfeasibleError(cause, remedy)

    def not_found(self) -> NoPlanError:
        if self._problem.spec.modes and (self.plan.clashes or self.plan.overflow == math.inf):
            return self.bound.not_found(self.most)  # type: ignore[union-attr]
        if not self.plan.clashes:
            cause = "no plan was found that keeps the limits of links and servers"
            return NoPlanError(cause, "Allow more time, or relax the limits.")
        return NoPlanError(
            f"no plan was found with --wavelengths {self.most:,}: in the last attempt, lightpaths "
            f"clash on {self.plan.clashes:,} channel(s). At least {self.bound.least:,} are needed",
            "Allow more time, give more wavelengths, or give --wavelengths fewest.",
        )

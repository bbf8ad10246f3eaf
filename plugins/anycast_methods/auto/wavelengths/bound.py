"""How many wavelengths are needed at least: the relaxation of the highest load on any arc."""

from __future__ import annotations

import math
from collections.abc import Sequence

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.relaxation import pricing_steps
from anycast_methods.costs.scaling import typical_cost
from anycast_methods.costs.tariffs import peak_tariff
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.plans import Candidate
from anycast_methods.parameters import Parameters
from anycast_protect.plugin import (
    InfeasibleError,
    Prices,
    Problem,
    Run,
    arc_name,
    highest_wavelength,
)

_SLACK = 1e-6
"""By which rounding errors may have raised a bound."""
_LEAST_SHARE, _MOST_NAMED = 0.1, 12
"""Arcs are named as the bottleneck if they have this share of the highest price."""


class WavelengthBound:
    def __init__(
        self, problem: Problem, run: Run, parameters: Parameters, start: Candidate
    ) -> None:
        self._problem, self._parameters, self._own = problem, parameters, parameters.wavelengths
        self._arcs = arcs = len(problem.resources) - len(problem.server_resource)
        self._price = arcs * typical_cost(problem)
        penalty = self._own.penalty / arcs / math.sqrt(max([1, *start.needs[:arcs]]))
        tariff = peak_tariff(problem, self._price)
        self._engine = Engine(problem, run, {"penalty": penalty}, tariff=tariff)
        self._engine.start_relaxation(start)
        self._pricings = 0
        self._value = math.inf
        self.least = highest_wavelength(problem.kept)
        """No plan has fewer wavelengths."""

    def may_reach(self, wavelengths: float) -> bool:
        """Whether further sweeps could raise the bound, and as far as this."""
        return max(self.least, wavelengths - 1) + self._own.settled < self._value

    def improve(self, sweeps: int, enough: float, budget: Budget) -> None:
        """Stops once the bound is `enough`, or the relaxation has nothing more to give."""
        problem, pricings = self._problem, -(-sweeps // self._own.sweeps_per_pricing)
        for left in reversed(range(pricings)):
            self._pricings += 1
            is_last = not left or budget.is_spent
            is_thorough = is_last or self._pricings % self._own.pricings_per_thorough == 0
            steps = pricing_steps(problem, self._parameters, 1 if is_thorough else None)
            value, bound, _ = self._engine.relax(self._own.sweeps_per_pricing, steps)
            self._value = value / self._price
            self.least = max(self.least, math.ceil(bound / self._price - _SLACK))
            if is_last or self.least >= enough or not self.may_reach(0):
                break

    def prices(self) -> Prices:
        return self._engine.certificate()[1]

    def too_few(self, given: int, least: int) -> InfeasibleError:
        problem, prices = self._problem, self._engine.proof()[0][: self._arcs]
        arc_of = {r: arc for arc, r in reversed(list(enumerate(problem.arc_resources)))}
        names = [arc_name(problem, arc_of[r]) for r in dearest(prices)]
        return too_few_wavelengths(given, least, first_of(names))


def dearest(prices: Sequence[float]) -> list[int]:
    """The positions of those that make up the bottleneck."""
    least = _LEAST_SHARE * max(prices)
    return sorted((i for i, own in enumerate(prices) if own >= least), key=lambda i: -prices[i])


def first_of(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f", and {more:,} more" * (more > 0)


def too_few_wavelengths(given: int, least: int, bottleneck: str) -> InfeasibleError:
    return InfeasibleError(
        f"--wavelengths {given:,} is too few: at least {least:,} are needed, even with a "
        f"converter at every node. The bottleneck is {bottleneck}",
        "Give more wavelengths, or --wavelengths fewest; or add links there.",
    )

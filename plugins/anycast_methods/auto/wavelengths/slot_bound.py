"""How many slots are needed at least, where the plan chooses its modes and regenerators."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.wavelengths.bound import dearest, first_of, too_few_wavelengths
from anycast_methods.auto.wavelengths.designing import Designing, room_within
from anycast_methods.kernel.lightpaths import Lit, Room, WavelengthEngine
from anycast_methods.parameters import Parameters
from anycast_protect.plugin import (
    InfeasibleError,
    NoPlanError,
    Prices,
    Problem,
    Run,
    highest_wavelength,
)

_SLOT_GHZ = 12.5


def fibre_names(problem: Problem, positions: Sequence[int]) -> str:
    links, names = [problem.spec.links[i] for i in positions], problem.spec.nodes
    return first_of([f"link {k.id} ({names[k.source]} - {names[k.target]})" for k in links])


class SlotBound:
    """It stands in for `WavelengthBound`."""

    def __init__(
        self, engine: WavelengthEngine, run: Run, parameters: Parameters, start: Lit, highest: int
    ) -> None:
        self._engine, self._problem, self._run = engine, engine.problem, run
        self._parameters, self._start, self._highest = parameters, start, highest
        self._is_solved = False
        self.least = highest_wavelength(self._problem.kept, self._problem.spec)
        """No plan has fewer slots."""

    @cached_property
    def designing(self) -> Designing:
        """Its goal is the slots of the fullest fibre. What is occupied below the highest slot in
        use cannot be known beforehand, so it counts up to the spectrum that is given."""
        problem, given = self._problem, self._problem.spec.wavelengths
        most = given if isinstance(given, int) else self._highest
        below = room_within(problem, most).slots
        room = Room([free - most for free in below], room_within(problem, math.inf).widest)
        return Designing(self._engine, self._run, self._parameters, "slots", room, self._start)

    def may_reach(self, wavelengths: float) -> bool:
        return not self._is_solved

    def improve(self, sweeps: int, enough: float, budget: Budget) -> None:
        tolerance = self._parameters.designing.rough_tolerance
        for _ in self.designing.generate(budget, tolerance) if not self._is_solved else ():
            self.least = max(self.least, self._proven())
        self._is_solved = not budget.is_spent

    def _proven(self) -> int:
        """The fewest slots whose room, at the prices, is worth what the traffic pays."""
        designing, links = self.designing, set(self._problem.arc_resources)
        assert designing.proof
        _, duals, priced = designing.proof
        paid = designing.program.revenue(duals, priced) - 1e-7

        def is_enough(slots: int) -> bool:
            room = room_within(self._problem, slots).slots
            return sum(duals.always[r] * room[r] for r in links) >= paid

        return bisect_left(range(10**6), True, key=is_enough)

    def prices(self) -> Prices:
        return {}

    def bottleneck(self) -> str:
        problem, proof = self._problem, self.designing.proof
        prices = [proof.duals.always[r] if proof else 0 for r in problem.arc_resources[::2]]
        return fibre_names(problem, dearest(prices))

    def too_few(self, given: int, least: int) -> InfeasibleError:
        """The error for a spectrum that is proven too small."""
        if not self._problem.spec.modes:
            return too_few_wavelengths(given, least, self.bottleneck())
        return InfeasibleError(
            f"a spectrum of {given * _SLOT_GHZ:,g} GHz is too small: at least "
            f"{least * _SLOT_GHZ:,g} GHz are needed, with any modes and regenerators. The fibres "
            f"that run out are {self.bottleneck()}",
            "Give more with --spectrum, or --spectrum least; or add fibres there.",
        )

    def not_found(self, given: float) -> NoPlanError:
        return NoPlanError(
            f"no plan was found within {given * _SLOT_GHZ:,g} GHz. At least "
            f"{self.least * _SLOT_GHZ:,g} GHz are needed, and the fullest fibres are "
            f"{self.bottleneck()}",
            "Allow more time, give more with --spectrum, or give --spectrum least.",
        )

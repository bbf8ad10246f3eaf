"""Fits a plan into a given number of wavelengths, or into as few as can be found."""

from __future__ import annotations

import math
from collections.abc import Callable

from anycast_methods.auto.wavelengths.bound import WavelengthBound
from anycast_methods.kernel.lightpaths import Lit, WavelengthEngine
from anycast_protect.plugin import Run

_STEPS_PER_UNIT, _STEPS_PER_CALL = 30_000, (2e6, 3e8)
"""For one call of the search. After each, both replicas go on from the better one. Fewer cost more
handing over, and more notice a time limit later."""
_PATIENCE = {"quick": 1, "stride": 3, "usual": 8, "asked": 40}
"""The calls without progress after which a number of wavelengths is given up."""
_PROGRESS = 0.9
"""The share of the fewest clashes so far that a call must get below."""
_STRIDE = 0.4
"""The share of the way to the bound that is tried at once. More fails more often."""
_FIRST_SWEEPS, _MOST_SWEEPS = 48, 1_500
"""For the bound. It gets more only where those could prove the plan to have the fewest."""
_SHARE_FOR_BOUND = 0.3
"""Of the time that is left, each time."""


class Fitting:
    def __init__(self, engine: WavelengthEngine, run: Run, is_quick: bool) -> None:
        self._engine, self._run, self._is_quick = engine, run, is_quick
        units = sum(demand.units for demand in engine.problem.demands)
        self._steps = sorted([_STEPS_PER_UNIT * units, *_STEPS_PER_CALL])[1]

    def fit(
        self, plan: Lit, wavelengths: int, keep_seconds: float = 0, patience: float | None = None
    ) -> Lit:
        """The last plan tried, which has faults if the search failed. With a time limit it is
        patient until only `keep_seconds` are left."""
        patience = patience or self._patience()
        fewest, idle = math.inf, 0
        while (plan.faults or plan.wavelengths > wavelengths) and idle < patience:
            plan = self._engine.resolve(plan, wavelengths, self._steps)
            if plan.faults < _PROGRESS * fewest:
                fewest, idle = plan.faults, 0
            else:
                idle += 1
            if self._run.seconds_left <= keep_seconds:
                break
        return plan

    def _patience(self) -> float:
        if self._is_quick or self._run.seconds_left == math.inf:
            return _PATIENCE[
                "quick" if self._is_quick else "asked" if self._run.gap_given else "usual"
            ]
        return math.inf

    def prove(self, bound: WavelengthBound, enough: int, is_thorough: bool) -> None:
        left = self._run.seconds_left
        sweeps = _MOST_SWEEPS if is_thorough and not self._is_quick else _FIRST_SWEEPS
        bound.improve(sweeps, enough, (1 - _SHARE_FOR_BOUND) * left if left < math.inf else 0)

    def fewest(
        self, plan: Lit, bound: WavelengthBound, keep_seconds: float, offer: Callable[[Lit], None]
    ) -> Lit:
        """Long strides first, and at last one wavelength at a time."""
        run, too_few, is_proof_tried = self._run, 0, False
        self.prove(bound, plan.wavelengths, is_thorough=False)
        while plan.wavelengths > max(1, bound.least) and run.seconds_left > keep_seconds:
            run.wavelengths_bound = bound.least
            run.stage = f"{plan.wavelengths} wavelengths, at least {bound.least}"
            stride = max(1, round(_STRIDE * (plan.wavelengths - max(bound.least, too_few + 1))))
            wanted = plan.wavelengths - stride
            patience = _PATIENCE["quick" if self._is_quick else "stride"]
            tried = self.fit(plan, wanted, keep_seconds, patience)
            if tried.faults and stride == 1:
                if not is_proof_tried and (is_proof_tried := bound.may_reach(plan.wavelengths)):
                    self.prove(bound, plan.wavelengths, is_thorough=True)
                if wanted >= bound.least:
                    tried = self.fit(tried, wanted, keep_seconds)
            if not tried.faults:
                offer(plan := tried)
            elif stride == 1:
                break
            else:
                too_few = wanted
        run.wavelengths_bound = bound.least
        return plan

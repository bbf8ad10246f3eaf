"""Steers the kernel's relaxation of a problem by state."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from anycast_methods.kernel.state_engine import Layout, Relaxed, StateEngine
from anycast_protect.plugin import Problem, Run

_SWEEPS = 4
_SOFTNESS = 1.0
_SMALL = 20_000
"""Demands times states, up to which a plan may have a detour for each."""
_QUICK = 2e6
"""The same times arcs, up to which a round takes moments."""


def state_count(problem: Problem) -> int:
    """As in kernel/states/rules.hpp."""
    return 1 if problem.dedicated else len(problem.failures) + 1


def is_small(problem: Problem) -> bool:
    size = len(problem.demands) * state_count(problem)
    return size <= min(_SMALL, _QUICK / max(1, len(problem.arcs)))


def with_protection(problem: Problem, protection: str) -> Problem:
    return replace(problem, spec=replace(problem.spec, protection=protection))


class Relaxation:
    def __init__(self, problem: Problem, run: Run, start: Layout) -> None:
        self.problem, self._run = problem, run
        self.engine = StateEngine(problem, run)
        self.engine.start_relaxation(start)
        self.rounds = 0
        self.value, self.bound = math.inf, 0.0
        self.proof: Relaxed | None = None
        """The round with the best bound."""

    @property
    def gap(self) -> float:
        return 1 - self.bound / self.value if self.value else 0

    def round(self) -> Relaxed:
        self.rounds += 1
        dust = max(1e-4 if is_small(self.problem) else 0.02, 0.3 / self.rounds**1.3)
        budget = min(30 * self.rounds, 3_000 if is_small(self.problem) else 100)
        if self.problem.spec.protection in ("shared", "dedicated"):
            budget = min(100 * self.rounds, 5_000)
        return self.engine.relax(_SWEEPS, _SOFTNESS, budget, dust)

    def improve(self, rounds: int, enough: float) -> None:
        """Until its own gap is small enough."""
        for done in range(rounds):
            if self._run.stopped or (done >= 3 and abs(self.gap) <= enough):
                break
            found = self.round()
            self.value = found.value
            if found.bound > self.bound or self.proof is None:
                self.bound, self.proof = max(self.bound, found.bound), found

    def proofs(self, found: Relaxed) -> Iterable[tuple[list[float], float]]:
        """For the last round: that of all states together, and that of each."""
        yield list(found.prices), found.revenue
        if len(found.state_revenues) > 1:
            prices = np.array(self.engine.multipliers()).reshape(len(found.prices), -1).T
            for own, revenue in zip(prices, found.state_revenues, strict=True):
                if revenue > 1e-4 * found.revenue:
                    yield own.tolist(), revenue

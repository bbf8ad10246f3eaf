"""The program over purchases alone, with rows from the relaxation by state."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from anycast_methods.auto.by_state.relaxation import Relaxation, is_small
from anycast_methods.auto.capacity_bound import CapacityBound, Proof
from anycast_methods.auto.cuts import Cuts
from anycast_methods.kernel.state_engine import Layout
from anycast_protect.plugin import Problem, Run


class StateBound(CapacityBound):
    def __init__(
        self,
        problem: Problem,
        run: Run,
        ceiling: float,
        cuts: Cuts,
        relaxation: Relaxation,
        found: Callable[[Layout, list[float]], None] | None,
    ) -> None:
        """It changes the relaxation's tariff."""
        super().__init__(problem, run, ceiling, cuts)
        self._relaxation, self._found = relaxation, found
        self._installed: list[float] = []
        self.uses_kernel = False
        """Whether rows come from the relaxation too, which takes much longer than cuts."""

    def _relax(self, installed: list[float], rise: list[float]) -> Iterable[Proof]:
        if not self.uses_kernel:
            return ()
        self._installed = installed
        self._relaxation.engine.change_tariff(installed, rise)
        for _ in range(6 if is_small(self._problem) else 2):
            found = self._relaxation.round()
        return () if self._run.stopped else self._relaxation.proofs(found)

    def _round(self) -> None:
        if self._found and self.uses_kernel:
            self._found(self._relaxation.engine.fractional()[0], self._installed)

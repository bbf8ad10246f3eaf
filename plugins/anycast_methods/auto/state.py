"""What the stages on one thread share. A stage leaves here what a later one needs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypedDict

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.buying import Buying
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.metering import Metering
from anycast_methods.auto.relaxation import Relaxation
from anycast_methods.costs.tariffs import has_steps
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.plans import Candidate
from anycast_methods.parameters import Parameters
from anycast_protect.plugin import AnyRoute, Problem, Run

if TYPE_CHECKING:  # these load HiGHS or numpy, which most runs do without
    from anycast_methods.auto.wavelengths.lighting import Lighting
    from anycast_methods.programs.capacity_bound import CapacityBound
    from anycast_methods.programs.cuts.cuts import Cuts, KnownCuts
    from anycast_methods.programs.flow_program import FlowProgram
    from anycast_methods.programs.flows import Flows
    from anycast_methods.programs.purchase_program import Root


class Hints(TypedDict, total=False):
    """What stages and threads tell each other, beside plans and bounds. Each is written once."""

    peaks: tuple[Problem, Candidate]
    """One period with every demand at its peak, and its first plan."""
    backups: Candidate
    """The plan with shared backups in place of detours."""
    relaxed: Candidate
    """The relaxation's plan, rounded."""
    proof: tuple[list[float], float]
    """Its prices, which make a row of the program over purchases."""
    cuts: KnownCuts
    root: Root


class Standing(NamedTuple):
    cost: float
    bound: float


class State:
    def __init__(
        self,
        problem: Problem,
        run: Run,
        parameters: Parameters | None = None,
        is_quick: bool = False,
        thread: int = 0,
    ) -> None:
        """`is_quick` is for the method `search`."""
        self.problem, self.run, self.parameters = problem, run, parameters or Parameters()
        self.is_quick, self.thread = is_quick, thread
        self.is_patient = True
        """Whether a time limit adds turns to those of a run without one."""
        self.best = Incumbent(problem, run)
        self.hints: Hints = {}
        self.threads = ExitStack()
        """Those that are still to be waited for."""
        self.start: Sequence[AnyRoute] = ()
        """Routes for the first plan."""
        self.is_start_handed_in = False
        """Whether they are a whole plan, which the run has."""
        self.first_seconds = 0.0
        """What the first plan took, as a measure of the problem and the machine."""
        self.stop_reason = ""
        """Once a stage sets it, no other runs."""
        self.standings: list[Standing] = []
        """At the start of each turn so far."""
        self.is_waiting = is_quick or Budget(run).is_waiting
        """Whether slow stages are worth a try."""
        self.pooling_pace = 0.0
        """Once the program over cuts is solved, the seconds that one of its rounds takes."""
        self.is_closing = False
        """Whether this turn tries to finish exactly."""
        self.attempts = 0
        """At that, so far."""
        self.is_out_of_time = False
        """Whether the time that is left is too short for another turn."""
        self.are_rows_slow = False
        """Whether Benders' rows have ceased to raise the bound."""
        self.purchase_program: CapacityBound | None = None
        self.flow_program: FlowProgram | None = None
        self._flows: dict[float, Flows | None] = {}
        self._has_proof = False

    def related(self, problem: Problem, run: Run) -> State:
        """For a problem whose plans are only a means to this one's."""
        state = State(problem, run, self.parameters, self.is_quick)
        state.best.keep_quiet()
        return state

    @property
    def turn(self) -> int:
        return len(self.standings)

    @property
    def proven(self) -> float:
        """The best bound here, which a program may have raised in the midst of its work."""
        programs = self.purchase_program, self.flow_program
        return max([self.best.bound, *(program.bound for program in programs if program)])

    @cached_property
    def engine(self) -> Engine:
        if self.problem.spec.wavelengths:
            return self.lighting.engine
        return Engine(self.problem, self.run, self.parameters.kernel, self.thread)

    @cached_property
    def relaxation(self) -> Relaxation:
        return Relaxation(self.best, self.engine, self.parameters)

    @cached_property
    def buying(self) -> Buying:
        return Buying(self.engine, self.run, self.parameters, self.thread)

    @cached_property
    def lighting(self) -> Lighting:
        from anycast_methods.auto.wavelengths.lighting import Lighting

        return Lighting(self.best, self.parameters, self.is_quick)

    @cached_property
    def metering(self) -> Metering:
        return Metering(self.problem, self.run, self.parameters)

    @cached_property
    def cuts(self) -> Cuts:
        from anycast_methods.programs.cuts.cuts import Cuts

        return Cuts(self.problem, self.parameters, most_sets=1 if self.run.stopped else None)

    @cached_property
    def chunk(self) -> int:
        """The units that a move takes."""
        units, demands = sum(d.units for d in self.problem.demands), len(self.problem.demands)
        return max(1, round(units / (self.parameters.first_plan.chunks_per_demand * demands)))

    def offer(self, routes: Iterable[AnyRoute] | None) -> None:
        if routes is not None:
            self.best.offer(self.engine.complete(routes))

    def fit(self, flows: Candidate | Sequence[AnyRoute], capacities: Sequence[float]) -> None:
        """Offer a plan for a program's solution."""
        if not self.run.stopped:
            self.best.offer(self.engine.fit(flows, capacities))

    def purchases(self) -> CapacityBound:
        """The program over purchases, with the relaxation's row as soon as there is one."""
        program = self.purchase_program
        assert program
        if "proof" in self.hints and not self._has_proof:
            self._has_proof = True
            program.add_rows(program.benders.row(*self.hints["proof"]))
        return program

    def flows(self) -> Flows | None:
        """For a program over flows, if it is small enough for the time that the user will wait."""
        from anycast_methods.programs.flow_program import flows_for

        own, is_order = self.parameters.flow_program, has_steps(self.problem)
        most: float = own.tiny_columns
        if self.is_waiting and self.run.seconds_left > own.long_wait:
            most = math.inf
        elif self.is_waiting or is_order or self.problem.spec.routing == "continuous":
            most = own.soon_columns
        for columns in (own.tiny_columns, most) if is_order else (most,):
            if columns not in self._flows and not self.run.stopped:
                self._flows[columns] = flows_for(self.problem, columns, self.parameters)
            if flows := self._flows.get(columns):
                return flows
        return None

"""Plans from the program over flows, by rounding its purchases up a few at a time.

The flows adjust after each step, so they fill the modules far more closely than annealing does.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from copy import copy
from itertools import count
from typing import Any

import numpy as np

from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.plans import Candidate
from anycast_methods.programs.flow_program import FlowProgram
from anycast_methods.programs.flows import Flows
from anycast_methods.programs.highs import Status
from anycast_methods.programs.purchase_program import Root
from anycast_protect.plugin import AnyRoute, Run

_WHOLE = 1e-6
"""How near to a whole number a purchase counts as one."""


class Diving(FlowProgram):
    def __init__(self, engine: Engine, run: Run, plan: Candidate, root: Root, flows: Flows) -> None:
        super().__init__(engine, run, plan.cost, copy(root.cuts), flows, self._fit)
        self.add_cuts_of(root)
        self._plan, self._random = plan, random.Random(run.seed)
        self._columns = np.array(self._purchases.whole, dtype=np.int32)
        self._upper = self._highs.getCols(len(self._columns), self._columns)[4]
        links = {c: i for i, own in enumerate(self._purchases.modules) for c in own.values()}
        links |= {column: i for i, column in self._purchases.setups.items()}
        self._links = np.array([links[column] for column in self._purchases.whole])

    def improve(self, plan: Candidate, keep_seconds: float = 0) -> Candidate:
        """One dive. It ends early once it cannot beat this plan. Where it would leave less
        than `keep_seconds`, it takes larger steps."""
        self._plan, lower = plan, np.zeros(len(self._columns))
        values, at_first = self._solve_from(lower, with_cuts=True), self._run.seconds_left
        for step in count(1):
            if values is None:
                break
            bought = values[self._columns]
            fractions = bought - np.floor(bought + _WHOLE)
            if not (fractions > _WHOLE).any():
                self._note(values)
                break
            left = self._run.seconds_left
            pace = max(at_first - left, 1e-9) / step if left < math.inf else 1
            chosen = self._to_round(fractions, (left - keep_seconds) / pace)
            lower[chosen] = np.ceil(bought[chosen])
            values = self._solve_from(lower, with_cuts=step % self._tuning.steps_per_cutting == 0)
        return self._plan

    def _solve_from(self, lower: Any, with_cuts: bool) -> Any:
        """None if no solution beats the plan."""
        highs = self._highs
        highs.changeColsBounds(len(lower), self._columns, lower, self._upper)
        for may_cut in (with_cuts, False):
            highs.run()
            cost = highs.getInfo().objective_function_value * self._scale.unit
            if highs.getModelStatus() != Status.kOptimal or cost >= self._plan.cost:
                return None
            solution = highs.getSolution()
            values = np.array(solution.col_value)
            if not (may_cut and (rows := self._violated(values))):
                break
            self._drop_idle_rows(solution.row_dual)
            self.add_rows(rows[: self._tuning.diving_cuts])
        return None if self._run.stopped else values

    def _to_round(self, fractions: Any, steps_left: float) -> Any:
        """Positions in `fractions`. Each is of another link, which may take only one module."""
        open_ = np.flatnonzero(fractions > _WHOLE)
        noise = np.array([1 + self._tuning.noise * self._random.random() for _ in open_])
        for_time = math.ceil(len(open_) / max(steps_left, 1))
        taken = max(1 + (fractions > self._tuning.nearly_whole).sum() // 2, for_time)
        order = open_[np.argsort(-fractions[open_] * noise, kind="stable")]
        return order[np.sort(np.unique(self._links[order], return_index=True)[1])[:taken]]

    def _fit(self, flows: Candidate | Sequence[AnyRoute], capacities: Sequence[float]) -> None:
        self._plan = min(self._plan, self._engine.fit(flows, capacities), key=lambda own: own.rank)

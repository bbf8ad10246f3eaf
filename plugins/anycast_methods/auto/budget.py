"""Time and Ctrl-C: the only code of `auto` that reads a clock.

Effort is counted in sweeps, moves and steps, so that a seed gives the same plan on any machine.
Seconds decide nothing unless there is a time limit.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from anycast_methods.kernel.engine import Engine
from anycast_protect.plugin import AnyRoute, Prices, Problem, Run

_TICK = 0.05
"""Seconds between looks at a deadline that moves, as the time to verify the plan becomes known."""


class Stopwatch:
    def __init__(self) -> None:
        self._started = time.monotonic()

    @property
    def seconds(self) -> float:
        return max(time.monotonic() - self._started, 1e-9)


class Budget:
    """What a stage may spend: a share of the time that the run has left when the stage starts."""

    def __init__(self, run: Run, share: float = 1) -> None:
        self.run, self.share = run, share
        self.is_timed = run.seconds_left < math.inf
        self.kept = (1 - share) * run.seconds_left if self.is_timed else 0
        """The seconds that belong to later stages."""

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.run.seconds_left - self.kept)

    @property
    def is_spent(self) -> bool:
        return self.seconds_left <= 0

    @property
    def is_waiting(self) -> bool:
        """Whether the user has said how long to go on, by a time limit or by a gap."""
        return self.is_timed or self.run.gap_given

    @contextmanager
    def run_on(self, problem: Problem, gap: float | None = None) -> Iterator[Run]:
        """A run that is stopped when this budget is spent, or the block is left. So its kernel and
        HiGHS return at once. What it finds for the same problem counts for the whole run."""
        run = (_SameRun if problem is self.run.problem else _InnerRun)(self, problem, gap)
        ended = threading.Event()

        def watch() -> None:
            while not run.stopped and not ended.wait(min(_TICK, run.seconds_left)):
                pass
            run.stop()

        self.run.on_stop(ended.set)
        (watcher := threading.Thread(target=watch, daemon=True)).start()
        try:
            yield run
        finally:
            ended.set()
            watcher.join()


@contextmanager
def cut_off(engine: Engine, run: Run, keep_seconds: float) -> Iterator[None]:
    """The kernel's calls in this block return early once the run has only so many seconds left."""
    if not keep_seconds or run.seconds_left == math.inf:
        yield
        return
    (timer := threading.Timer(run.seconds_left - keep_seconds, engine.halt)).start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()
        engine.resume()


class _InnerRun(Run):
    def __init__(self, budget: Budget, problem: Problem, gap: float | None) -> None:
        self._budget, self._whole, stage = budget, budget.run, budget.run.stage
        super().__init__(problem, budget.run.seed, gap, threads=budget.run.threads)
        self.wants_certificate, self.stage = budget.run.wants_certificate, stage

    @property
    def seconds_left(self) -> float:
        return min(super().seconds_left, self._budget.seconds_left)

    @property
    def stage(self) -> str:
        return self._whole.stage

    @stage.setter
    def stage(self, words: str) -> None:
        self._whole.stage = words


class _SameRun(_InnerRun):
    def report(
        self, routes: Iterable[AnyRoute] | None = None, lower_bound: float | None = None
    ) -> None:
        self._whole.report(routes, lower_bound)
        self.adopt(self._whole)

    def certify(self, bound: float, prices: Prices) -> None:
        self._whole.certify(bound, prices)

    def expect_routes(self, count: float) -> None:
        self._whole.expect_routes(count)

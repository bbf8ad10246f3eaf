"""Runs within a run, which end sooner than it does."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterable
from typing import Self

from anycast_protect.plugin import AnyRoute, Problem, Run

_SHARE_FOR_SETTLING = {False: 0.04, True: 0.1}
"""Of a time limit, by whether there are several periods. With less, a large plan may be handed in
with needlessly long paths, or with more units rerouted."""
_MOST_FOR_SHORTENING = 0.1
"""The share that comes on top at most, for the working paths of an order."""


class SideRun(Run):
    """Stops after a share of the whole run's time, or when that does."""

    def __init__(
        self, whole: Run, problem: Problem, share: float, gap: float | None = None
    ) -> None:
        self._whole = whole
        deadline = time.monotonic() + share * whole.seconds_left
        super().__init__(problem, whole.seed, gap, deadline, whole.threads)
        self.wants_certificate = whole.wants_certificate
        self._ended = threading.Event()
        whole.on_stop(self.stop)

    def __enter__(self) -> Self:
        def watch() -> None:
            while not self.stopped and not self._ended.wait(min(0.05, self.seconds_left)):
                self._whole.stage = self.stage
            if self.stopped:
                self.stop()

        threading.Thread(target=watch, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()


class SoonerRun(SideRun):
    """Stops while there is time left to settle, and passes on all that it is told."""

    def __init__(self, whole: Run, for_shortening: float) -> None:
        gap = whole.gap if whole.gap_given else None
        share = 1 - _SHARE_FOR_SETTLING[whole.problem.period_count > 1]
        share -= min(_MOST_FOR_SHORTENING, for_shortening / (whole.seconds_left or 1))
        super().__init__(whole, whole.problem, share, gap)

    def report(
        self, routes: Iterable[AnyRoute] | None = None, lower_bound: float | None = None
    ) -> None:
        self._whole.report(routes, lower_bound)
        self.adopt(self._whole)

    def expect_routes(self, count: float) -> None:
        self._whole.expect_routes(count)
        self.adopt(self._whole)

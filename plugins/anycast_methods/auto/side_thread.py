"""A second thread for bounds and proofs, unless the run may use only one."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import cache, partial
from typing import Any, TypeVar

from anycast_protect.plugin import Run

Outcome = TypeVar("Outcome")


def side_thread(run: Run) -> Executor:
    return ThreadPoolExecutor(1) if run.threads > 1 else _Later()


class _Later(Executor):
    """Does each job when its result is first asked for, and otherwise never."""

    def submit(self, job: Callable[..., Outcome], /, *args: Any, **kwargs: Any) -> Future[Outcome]:
        return _Deferred(partial(job, *args, **kwargs))


class _Deferred(Future[Outcome]):
    def __init__(self, job: Callable[[], Outcome]) -> None:
        super().__init__()
        self._job = cache(job)

    def done(self) -> bool:
        """Waiting would not bring the result any nearer."""
        return True

    def result(self, timeout: float | None = None) -> Outcome:
        return self._job()

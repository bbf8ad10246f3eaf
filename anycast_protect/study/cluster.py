"""Jobs on a Dask distributed cluster.

Each job is sent to one worker that has passed its examination. Dask itself would blame a worker's
death on every job that was queued there, so it is not left to choose.
"""

from __future__ import annotations

import logging
import pickle
import threading
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from anycast_protect.solving.registry import DEFAULT_METHOD
from anycast_protect.study.jobs import TRIES, Job, Record, crash_record, run_job
from anycast_protect.study.workers import examination
from sndlib_io import Error, InputError

_CONNECT_SECONDS = 10
_LOOK_SECONDS = 0.25
"""How often the list of workers is looked at while no job ends."""


def run_on_cluster(
    jobs: Sequence[Job], address: str, notify: Callable[[str], None]
) -> Generator[tuple[Job, Record]]:
    try:
        from distributed import Client
    except ImportError:
        remedy = "Install the extra: pip install '.[dask]' in the checkout."
        raise InputError("--scheduler needs Dask distributed", remedy) from None
    with _without_logs():
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            remedy = "Check the address, as in tcp://HOST:8786, and that the scheduler is running."
            raise InputError(f"cannot reach a scheduler at {address}: {error}", remedy) from None
        try:
            yield from _Dispatcher(client, jobs, notify).run()
        except Error:
            raise
        except Exception as error:
            remedy = "Finished cases are saved: run the same command again to resume."
            raise Error(f"lost the scheduler at {address}", remedy) from error
        finally:
            with suppress(Exception):
                client.close(timeout=2)


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs a traceback for each faulty connection, which we report once ourselves."""
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


class _Sent(NamedTuple):
    job: Job
    worker: str
    future: Any


class _Dispatcher:
    def __init__(self, client: Any, jobs: Sequence[Job], notify: Callable[[str], None]) -> None:
        self.client, self.notify = client, notify
        self.waiting = deque(jobs)
        self.sent: list[_Sent] = []
        self.deaths = Counter[str]()
        """By job. One that has seen a death runs alone from then on, so the next is its own."""
        self.examine = examination({job.options.get("method", DEFAULT_METHOD) for job in jobs})
        self.faults: dict[str, str | None] = {}
        """For each worker examined, what is wrong with it."""
        self.has_run = False
        self.ended = threading.Event()

    def run(self) -> Iterator[tuple[Job, Record]]:
        is_waiting = False
        while self.waiting or self.sent:
            self.ended.clear()
            threads = self._fit_workers()
            if not threads and not is_waiting and self.waiting:
                self.notify("The scheduler has no workers that can be used; waiting for some.")
            is_waiting = not threads
            yield from self._collect(threads)
            self._send(threads)
            if self.waiting or self.sent:
                self.ended.wait(_LOOK_SECONDS)

    def _fit_workers(self) -> dict[str, int]:
        """The threads of each worker that may be given jobs."""
        if self.client.status != "running":
            raise ConnectionError
        threads: dict[str, int] = self.client.nthreads()
        news = []
        for worker in sorted(threads.keys() - self.faults.keys()):
            with suppress(OSError, KeyError):  # it has gone again
                self.faults[worker] = self.client.run(self.examine, workers=[worker])[worker]
                news += [worker] if self.faults[worker] else []
        fit = {w: count for w, count in threads.items() if self.faults.get(w, "unknown") is None}
        if news and not fit and not self.has_run:
            listing = "".join(f"\n  {worker}: {self.faults[worker]}" for worker in news[:10])
            remedy = "Install the same anycast-protect and plugins there as here, and restart them."
            raise Error(f"no worker can run this study:{listing}", remedy)
        for worker in news:
            self.notify(f"The worker {worker} gets no cases: {self.faults[worker]}.")
        return fit

    def _collect(self, threads: dict[str, int]) -> Iterator[tuple[Job, Record]]:
        from distributed import KilledWorker

        for sent in list(self.sent):
            job, worker, future = sent
            if future.status == "cancelled":
                raise ConnectionError
            if worker in threads and not future.done():
                continue
            self.sent.remove(sent)
            error = future.exception() if future.status == "error" else None
            if error is not None and not isinstance(error, KilledWorker):
                yield job, crash_record(error)
                continue
            with suppress(TimeoutError):  # the record went down with its worker
                if future.status == "finished":
                    yield job, future.result(timeout=_CONNECT_SECONDS)
                    continue
            future.cancel()
            self.deaths[job.key] += 1
            if self.deaths[job.key] < TRIES:
                self.waiting.append(job)
            else:
                yield job, crash_record(ChildProcessError(f"its worker died {TRIES} times"))

    def _send(self, threads: dict[str, int]) -> None:
        def call(packed: bytes) -> Any:  # nested, so that the scheduler needs none of our code
            function, job = pickle.loads(packed)
            return function(job)

        for worker, count in threads.items():
            jobs = [sent.job for sent in self.sent if sent.worker == worker]
            while self.waiting and len(jobs) < count:
                if jobs and any(self.deaths[job.key] for job in (*jobs, self.waiting[0])):
                    break
                jobs.append(job := self.waiting.popleft())
                packed = pickle.dumps((run_job, job))
                future = self.client.submit(call, packed, pure=False, workers=[worker])
                future.add_done_callback(lambda _: self.ended.set())
                self.sent.append(_Sent(job, worker, future))
                self.has_run = True

"""Jobs on this machine's cores."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections import Counter, deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from anycast_protect.study.jobs import TRIES, Job, Record, crash_record, run_job

_PIPES_AT_ONCE = 60
"""Windows can wait on no more than 63."""
_TURN_SECONDS = 0.02
"""For each batch of pipes, where there are several. Shorter notices a result sooner, but spins."""


class _Worker:
    """A process with a pipe of its own, so that its death takes no other job with it."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # solvers hang after a fork
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self.process.start()
        far_end.close()

    def kill(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a case cut short must not count as finished
    os.dup2(2, 1)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            job = pipe.recv()
            try:
                record = run_job(job)
            except Exception as error:
                record = crash_record(error)
            pipe.send(record)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _ready(pipes: list[Connection]) -> list[Connection]:
    """Wait until some pipe can be read."""
    batches = [pipes[i : i + _PIPES_AT_ONCE] for i in range(0, len(pipes), _PIPES_AT_ONCE)]
    timeout = _TURN_SECONDS if len(batches) > 1 else None
    while not (ready := [pipe for batch in batches for pipe in wait(batch, timeout)]):
        pass
    return [pipe for pipe in pipes if pipe in ready]


def run_locally(jobs: Sequence[Job], workers: int) -> Generator[tuple[Job, Record]]:
    waiting, tries = deque(jobs), Counter[str]()
    idle: list[_Worker] = []
    busy: dict[Connection, tuple[_Worker, Job]] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                worker, job = idle.pop() if idle else _Worker(), waiting.popleft()
                busy[worker.pipe] = worker, job
                tries[job.key] += 1
                with suppress(OSError):  # a dead worker shows below, as a closed pipe
                    worker.pipe.send(job)
            for pipe in _ready(list(busy)):
                worker, job = busy.pop(pipe)
                try:
                    record = pipe.recv()
                    idle.append(worker)
                except (EOFError, OSError):
                    worker.kill()
                    if tries[job.key] < TRIES:
                        waiting.append(job)
                        continue
                    death = f"its worker died {TRIES} times (status {worker.process.exitcode})"
                    record = crash_record(ChildProcessError(death))
                yield job, record
    finally:
        for worker in [*idle, *(worker for worker, _ in busy.values())]:
            worker.kill()

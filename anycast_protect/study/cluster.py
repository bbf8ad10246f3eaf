"""Jobs on a Dask distributed cluster. The scheduler itself retries those of a dead worker."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from typing import Any

from anycast_protect.study.jobs import Job, Record, crash_record, run_job
from sndlib_io import Error, InputError

_CONNECT_SECONDS = 10


def run_on_cluster(
    jobs: Sequence[Job], address: str, notify: Callable[[str], None]
) -> Generator[tuple[Job, Record]]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        remedy = "Install the extra: pip install '.[dask]' in the checkout."
        raise InputError("--scheduler needs Dask distributed", remedy) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        remedy = "Check the address, as in tcp://HOST:8786, and that 'dask scheduler' is running."
        raise InputError(f"cannot reach a scheduler at {address}: {error}", remedy) from None

    with client:
        if not client.nthreads():
            notify("The scheduler has no workers yet; waiting for some.")
        waiting = list(reversed(jobs))
        submitted: dict[Any, Job] = {}
        finished = as_completed(loop=client.loop)
        while waiting or submitted:
            try:
                # Each job carries its inputs, so only a few per thread are sent ahead.
                ahead = 4 * sum(client.nthreads().values()) + 4
                while waiting and len(submitted) < ahead:
                    future = client.submit(run_job, waiting[-1], pure=False, retries=1)
                    submitted[future] = waiting.pop()
                    finished.add(future)
                future = next(finished)
                if future.status == "cancelled":
                    raise ConnectionError("it cancelled a case")
                record = (
                    crash_record(future.exception())
                    if future.status == "error"
                    else future.result()
                )
            except Exception as error:
                remedy = "Finished cases are saved: run the same command again to resume."
                raise Error(f"lost the scheduler at {address}: {error}", remedy) from error
            yield submitted.pop(future), record

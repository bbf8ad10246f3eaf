"""Runs a CBC-based solve in a process of its own.

CBC cannot be interrupted, overruns its time limit on large models, and prints to the process's
stdout. A child process can simply be killed, and its stdout is not ours.
"""

from __future__ import annotations

import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from importlib import import_module
from typing import IO, Any

from anycast_protect.plugin import AnyRoute, Error, Prices, Problem, Run, Solution

Solver = Callable[[Problem, Run], Solution]

_CHILD = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from anycast_methods.paper.isolation import serve; serve()"
)


def solve_isolated(solver: Solver, problem: Problem, run: Run) -> Solution:
    """Call `solver`, which must pickle, in a child, and pass on what it reports."""
    with subprocess.Popen(
        [sys.executable, "-c", _CHILD, *sys.path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,  # Ctrl-C is for the parent to handle
    ) as child:
        assert child.stdin and child.stdout
        run.on_stop(child.kill)
        try:
            gap = run.gap if run.gap_given else None
            deadline = time.time() + run.seconds_left
            limits = run.seed, gap, deadline, run.threads
            _send(child.stdin, (solver, problem, *limits, run.wants_certificate))
            while True:
                kind, content = pickle.load(child.stdout)
                if kind == "error":
                    raise content
                if kind == "prices":
                    run.certify(*content)
                    continue
                run.stage, run.details, routes, bound = content[:4]
                run.report(routes, bound)
                if kind == "done":
                    return Solution(stop_reason=content[4])
        except (EOFError, OSError, pickle.UnpicklingError):
            if run.stopped:
                return Solution()
            raise RuntimeError(f"the solver's process ended with status {child.wait()}") from None
        finally:
            child.kill()
            with suppress(OSError):
                child.stdin.close()


def _send(pipe: IO[bytes], message: Any) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


class _RelayedRun(Run):
    pipe: IO[bytes]

    def report(
        self, routes: Iterable[AnyRoute] | None = None, lower_bound: float | None = None
    ) -> None:
        super().report(routes, lower_bound)
        changed = None if routes is None else self.routes
        _send(self.pipe, ("report", (self.stage, self.details, changed, self.lower_bound)))

    def certify(self, bound: float, prices: Prices) -> None:
        _send(self.pipe, ("prices", (bound, prices)))


def serve() -> None:
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    solver, problem, seed, gap, deadline, threads, wants_certificate = pickle.load(sys.stdin.buffer)
    # On Windows, loading a library hangs while another thread reads stdin (numpy issue 24290). So
    # numpy comes first, and the pipe stops being stdin before CBC is loaded.
    import_module("numpy")
    from_parent = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_exit_with_parent, args=(from_parent,), daemon=True).start()
    left = deadline - time.time()
    if left < math.inf:  # finish early enough to hand in the last plan before being killed
        left -= min(0.1 * left + 0.2, 5)
    run = _RelayedRun(problem, seed, gap, time.monotonic() + left, threads)
    run.pipe, run.wants_certificate = pipe, wants_certificate
    try:
        solution = solver(problem, run)
        last = (run.stage, run.details, solution.routes, solution.lower_bound)
        reason = "time limit" if run.stopped else solution.stop_reason
        _send(pipe, ("done", (*last, reason)))
    except Error as error:
        _send(pipe, ("error", error))
    except Exception as error:
        _send(pipe, ("error", RuntimeError(f"{type(error).__name__}: {error}")))
    os._exit(0)


def _exit_with_parent(pipe: int) -> None:
    os.read(pipe, 1)  # returns once the parent's end of the pipe is closed
    os._exit(1)

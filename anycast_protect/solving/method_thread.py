"""The thread in which a method works, and what becomes of it when the program ends.

`solve` returns at its time limit, even if the method is still inside a solver. If Python then
shut down around that thread, the process would abort.
"""

from __future__ import annotations

import atexit
import threading
from collections.abc import Callable

from anycast_protect.solving.method import Method, Run

_EXIT_SECONDS = 1.0
"""For a method that does not promise to return. Longer is safer, but delays the program's end."""


class MethodThread(threading.Thread):
    def __init__(self, method: Method, run: Run, work: Callable[[], None]) -> None:
        super().__init__(target=work, name="anycast-protect method", daemon=True)
        self.stop = run.stop
        self.exit_seconds = None if method.always_returns else _EXIT_SECONDS


def still_running() -> list[MethodThread]:
    return [thread for thread in threading.enumerate() if isinstance(thread, MethodThread)]


@atexit.register
def _wait_for_methods() -> None:
    for thread in still_running():
        thread.stop()
        thread.join(thread.exit_seconds)

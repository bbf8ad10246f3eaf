"""Ctrl-C, put off while it would lose work."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class CtrlC:
    """The handler of SIGINT."""

    def __init__(self) -> None:
        self.is_pressed = False
        self.is_held = False

    def __call__(self, *_: object) -> None:
        is_first, self.is_pressed = not self.is_pressed, True
        if is_first and not self.is_held:
            raise KeyboardInterrupt


@contextmanager
def one_interrupt() -> Iterator[CtrlC]:
    """Only the first Ctrl-C in this block raises, so that no later one spoils the winding up.

    A program that has a handler of its own keeps it. Other threads never see Ctrl-C.
    """
    before, own = signal.getsignal(signal.SIGINT), CtrlC()
    if threading.current_thread() is not threading.main_thread():
        yield own
    elif before is not signal.default_int_handler:
        yield before if isinstance(before, CtrlC) else own
    else:
        signal.signal(signal.SIGINT, own)
        try:
            yield own
        finally:
            signal.signal(signal.SIGINT, before)


@contextmanager
def no_interrupt() -> Iterator[CtrlC]:
    """No Ctrl-C in this block raises. The caller acts on `is_pressed`."""
    with one_interrupt() as ctrl_c:
        was_held, ctrl_c.is_held = ctrl_c.is_held, True
        try:
            yield ctrl_c
        finally:
            ctrl_c.is_held = was_held

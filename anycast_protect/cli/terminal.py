"""Results to stdout; progress and notices to stderr."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

import click

from anycast_protect.model.plan import relative_gap
from anycast_protect.reports.text import number, percent, with_notes
from anycast_protect.results.files import json_text
from anycast_protect.solving.method import Progress

_QUIET_SECONDS = 0.5


def show(lines: Iterable[str]) -> None:
    click.echo("\n".join(lines))


def show_json(document: dict[str, Any]) -> None:
    click.echo(json_text(document), nl=False)


def notify(notices: Iterable[str]) -> None:
    for line in filter(None, with_notes([], notices)):
        click.echo(line, err=True)


def fitted(parts: list[str], width: int) -> str:
    """The parts on one line, without the last ones where there is no room for them whole."""
    while len(line := "  ".join(parts)) > width and len(parts) > 1:
        parts = parts[:-1]
    return line


def _columns() -> int:
    """Of the terminal behind stderr. Stdout may be a file, or be diverted from a plugin."""
    with suppress(OSError, ValueError):
        if columns := os.get_terminal_size(sys.stderr.fileno()).columns:
            return columns
    return shutil.get_terminal_size().columns


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """A callback that keeps one line up to date, or None where stderr is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return

    def update(now: Progress) -> None:
        if now.seconds < _QUIET_SECONDS:
            return
        parts = [f"{now.seconds:5.1f} s"]
        if now.cost is not None:
            parts.append(f"cost {number(now.cost)}")
        if now.lower_bound is not None:
            parts.append(f"bound {number(round(now.lower_bound, 1))}")
        if now.cost is not None and now.lower_bound is not None:
            parts.append(f"gap {percent(relative_gap(now.cost, now.lower_bound))}")
        line = fitted([*parts, now.stage, "(Ctrl-C keeps the best plan)"], _columns() - 1)
        click.echo(f"\r{line}\x1b[K", err=True, nl=False)

    try:
        yield update
    finally:
        click.echo("\r\x1b[K", err=True, nl=False)


@contextmanager
def guarded_stdout() -> Iterator[None]:
    """Send to stderr whatever a plugin prints, from Python or from compiled code."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        import ctypes

        with suppress(OSError, TypeError, AttributeError):
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)

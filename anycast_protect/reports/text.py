"""Numbers, tables and lists for a terminal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import filterfalse

from sndlib_io.wording import READ, belongs_above, is_reading

_MOST_TABLES, _MOST_TITLES = 12, 30
"""Of the block "Read" in a terminal. More would push the result off the screen."""


def number(value: float | None) -> str:
    if value is None:
        return "-"
    if 0 < abs(value) < 1:
        return f"{value:.4g}"
    return f"{value:,.0f}" if value == int(value) else f"{value:,.3f}".rstrip("0").rstrip(".")


def percent(fraction: float | None) -> str:
    if fraction is None:
        return "-"
    return "<0.01%" if 0 < fraction < 5e-5 else f"{fraction:.2%}"


def table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> list[str]:
    """Aligned lines; the first `text_columns` to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if i < text_columns else cell.rjust(width)
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def shortened(lines: Sequence[str], most: int, hint: str = "") -> list[str]:
    """The first lines, indented, and how many more there are."""
    shown = [f"  {line}" for line in lines[:most]]
    if len(lines) > most:
        shown.append(f"  and {len(lines) - most:,} more{hint}")
    return shown


def note(notice: str) -> str:
    return f"Note: {abridged(notice)}"


def abridged(notice: str, most_items: int = 200) -> str:
    """Without the middle of a list that would fill the screen."""
    parts = notice.split(", ")
    if len(parts) > most_items:
        parts[5:-5] = [f"({len(parts) - 10:,} more)"]
    return ", ".join(parts)


def doubts_first(notices: Iterable[str]) -> tuple[list[str], list[str]]:
    """The notices that belong above a result, and the others."""
    notices = list(notices)
    return list(filter(belongs_above, notices)), list(filterfalse(belongs_above, notices))


def with_notes(lines: Iterable[str], notices: Iterable[str]) -> list[str]:
    """The Checks above the lines, and under them the other notices and the block "Read"."""
    doubts, others = doubts_first(notices)
    notes = filterfalse(is_reading, others)
    parts = list(map(note, doubts)), list(lines), list(map(note, notes)), _read_block(others)
    return [line for part in parts if part for line in ("", *part)][1:]


def _read_block(notices: Iterable[str]) -> list[str]:
    lines = (notice.removeprefix(READ).partition(": ") for notice in filter(is_reading, notices))
    rows = table([(subject, _with_few_titles(account)) for subject, _, account in lines], 2)
    return [READ.strip(), *shortened(rows, _MOST_TABLES, "; --json lists all")] if rows else []


def _with_few_titles(account: str) -> str:
    used, heading, others = account.partition(" Not used: ")
    return abridged(used) + heading + abridged(others, _MOST_TITLES)

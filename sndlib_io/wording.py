"""Pieces of messages."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import islice


def quoted(value: object) -> str:
    """A user's value, cut short and with control characters made visible."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_full(items: Iterable[str]) -> str:
    """For notices that stay with a plan, whose page leaves nothing out."""
    return ", ".join(i if i.isprintable() and len(i) <= 80 else quoted(i) for i in items)


def listed(items: Collection[str], limit: int = 5) -> str:
    shown = in_full(islice(items, limit))
    return shown if len(items) <= limit else f"{shown} and {len(items) - limit:,} more"


def at_line(line: int | None) -> str | None:
    return f"line {line}" if line else None


_CHECK = "Check "


def doubt(subject: str, reason: str) -> str:
    """A notice that the user may not have meant what was read. Reports put these first."""
    return f"{_CHECK}{subject}: {reason}"


_FALLBACK = "Fallback: "


def fallback(account: str) -> str:
    """A notice that the result rests on something that stands in for missing input."""
    return f"{_FALLBACK}{account}"


def belongs_above(notice: str) -> bool:
    """Whether reports put it above the result."""
    return notice.startswith((_CHECK, _FALLBACK))


READ = "Read "


def reading(subject: str, account: str) -> str:
    """A line of the block "Read": where something came from, and how it was understood."""
    return f"{READ}{subject}: {account}"


def is_reading(notice: str) -> bool:
    return notice.startswith(READ)

"""Pieces of HTML in which users' text stays text.

Each element has its own style, since a notebook that is not trusted drops style sheets.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from anycast_protect.pictures.shapes import WARNING, printable
from sndlib_io.wording import READ, belongs_above, is_reading

_LEFT, _RIGHT = 'style="text-align: left"', 'class="number" style="text-align: right"'
_TABLE = 'style="margin-left: 0; table-layout: auto"'


def text(content: str) -> str:
    return escape(printable(content))


def paragraphs(lines: Iterable[str], kind: str = "hint") -> str:
    look = f' style="color: {WARNING}; font-weight: bold"' * (kind == "warning")
    return "".join(f'<p class="{kind}"{look}>{text(line)}</p>\n' for line in lines if line)


def checks(notices: Iterable[str]) -> str:
    """The notices that belong above a result."""
    return paragraphs(filter(belongs_above, notices), "warning")


def readings(notices: Iterable[str]) -> str:
    """The block "Read": a line for each table that was read."""
    parts = (line.removeprefix(READ).partition(": ") for line in notices if is_reading(line))
    pairs = [(subject, account) for subject, _, account in parts]
    return f"<h3>{READ.strip()}</h3>\n{facts(pairs)}" if pairs else ""


def notes(notices: Iterable[str]) -> str:
    """The notices that are neither of those."""
    lines = paragraphs(line for line in notices if not (belongs_above(line) or is_reading(line)))
    return lines and f"<h3>Notes</h3>\n{lines}"


def facts(pairs: Iterable[tuple[str, str]]) -> str:
    rows = (f"<tr><th {_LEFT}>{text(k)}</th><td {_LEFT}>{text(v)}</td></tr>\n" for k, v in pairs)
    return f'<table class="facts" {_TABLE}>\n{"".join(rows)}</table>\n'


def table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> str:
    """The first row is the heading. Figures follow the columns of text."""

    def line(tag: str, *row: str) -> str:
        words = "".join(f"<{tag} {_LEFT}>{text(cell)}</{tag}>" for cell in row[:text_columns])
        figures = (f"<{tag} {_RIGHT}>{text(cell)}</{tag}>" for cell in row[text_columns:])
        return f"<tr>{words}{''.join(figures)}</tr>\n"

    if not rows:
        return ""
    body = "".join(line("td", *row) for row in rows[1:])
    return f"<table {_TABLE}><thead>{line('th', *rows[0])}</thead><tbody>\n{body}</tbody></table>\n"

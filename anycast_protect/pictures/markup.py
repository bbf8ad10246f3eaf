"""Pieces of HTML in which users' text stays text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from anycast_protect.pictures.shapes import printable


def text(content: str) -> str:
    return escape(printable(content))


def paragraphs(lines: Iterable[str], kind: str = "hint") -> str:
    return "".join(f'<p class="{kind}">{text(line)}</p>\n' for line in lines if line)


def facts(pairs: Iterable[tuple[str, str]]) -> str:
    rows = (f"<tr><th>{text(name)}</th><td>{text(value)}</td></tr>\n" for name, value in pairs)
    return f'<table class="facts">\n{"".join(rows)}</table>\n'


def table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> str:
    """The first row is the heading. Figures follow the columns of text."""

    def line(tag: str, *row: str) -> str:
        words = "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in row[:text_columns])
        figures = (f'<{tag} class="number">{text(cell)}</{tag}>' for cell in row[text_columns:])
        return f"<tr>{words}{''.join(figures)}</tr>\n"

    if not rows:
        return ""
    body = "".join(line("td", *row) for row in rows[1:])
    return f"<table><thead>{line('th', *rows[0])}</thead><tbody>\n{body}</tbody></table>\n"

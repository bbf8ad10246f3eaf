"""The rows under a header that are no data: totals, and notes."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress

from sndlib_io.model.names import folded, suggestion
from sndlib_io.model.numbers import BadNumber
from sndlib_io.tables.cells import Line, Sheet
from sndlib_io.tables.numbers import NumberColumn, looks_numeric, may_be_number
from sndlib_io.wording import doubt

_WORDS = (
    r"(sub|sous|grand)?[ -]?tota(l|ls|le|li|les|ux|al|lt|is)|sum(me|ma|a)?|som(me|ma|a)?"
    r"|(gesamt|zwischen|teil|end)(summe|ergebnis)|(ins)?gesamt|ergebnis|razem|celkem|yhteensä"
    r"|összesen|toplam|итого?|всего|合計|合计|总计|総計|小計|小计|합계"
)
_OTHERS = r"(all|count|average|mean|median|minimum|maximum|anzahl|mittelwert|durchschnitt):?"
_TOTAL = re.compile(rf"({_WORDS})\W*|({_WORDS})\W+\w.*|.*\w\W+({_WORDS})\W*|{_OTHERS}")
_COUNTED = re.compile(r"[\d.,]+ \D+")
_NOTE = re.compile(r"[*†(].*|.*:(\s.*)?|\S+(\s+\S+){3,}", re.S)


def says_total(label: str) -> bool:
    """As "Total", "Summe:" and "Bonn Total" do."""
    return bool(label) and _TOTAL.fullmatch(folded(label[:100])) is not None


def data_rows(
    sheet: Sheet,
    titles: Sequence[str],
    rows: list[Line],
    names: Collection[str],
    notices: list[str],
) -> list[Line]:
    """`names` are what the rows of data start with, so that a node may be called Total."""
    known = set(map(folded, names))

    def label(row: Line) -> str | None:
        """If all else in the row is numbers, and it is no name. It may be empty."""
        first = next(filter(None, row.cells))
        if first in names or (first == row.cells[0] and folded(first) in known):
            return None
        rest = [cell for cell in row.cells if cell not in ("", first) and not may_be_number(cell)]
        if rest and not (
            all(map(_COUNTED.fullmatch, rest)) and re.fullmatch(_WORDS, folded(first))
        ):
            return None
        return "" if may_be_number(first) else first

    def is_note(row: Line) -> bool:
        if not (text := label(row)) or not set(row.cells) <= {"", text}:
            return False
        return row.place in under_the_total or _NOTE.fullmatch(text) is not None

    def is_beside(row: Line) -> bool:
        return not any(title and cell for title, cell in zip(titles, row.cells, strict=True))

    def is_total(row: Line) -> bool:
        return row.place in sheet.totals or says_total(label(row) or "")

    rows = [row for row in rows if "".join(row.cells).strip("-")]  # dashes are blanks
    totals = [index for index, row in enumerate(rows) if is_total(row)]
    under_the_total = {row.place for row in rows[max(totals, default=len(rows)) :]}
    kept = [rows[index] for index in sorted(set(range(len(rows))).difference(totals))]
    if sheet.name and not titles[-1]:
        kept = [row for row in kept if not is_beside(row)]
    while len(kept) > 1 and is_note(kept[-1]):
        kept.pop()
    if len(kept) > 2 and (text := label(last := kept[-1])) is not None:
        is_named = text and suggestion(text, names)
        has_node = any(folded(cell) in known for cell in last.cells)
        if (text or not last.cells[0]) and not (is_named or has_node) and _adds_up(sheet, kept):
            reason = f"{sheet.shown(last)} adds up the rows above it, and is left out as a total."
            notices += [doubt(f"{sheet.file}, {last.place}", reason)] * bool(text)
            kept.pop()
    return kept


def _adds_up(sheet: Sheet, rows: list[Line]) -> bool:
    """Whether each number in the last row is the sum or the count of its column."""

    def checks() -> Iterator[bool]:
        for *cells, total in zip(*(row.cells for row in rows), strict=True):
            if looks_numeric(total):
                column = NumberColumn([*cells, total], sheet.delimiter)
                parts = sum(column.number(cell) for cell in cells if looks_numeric(cell))
                figures = parts, sum(map(bool, cells))
                yield any(math.isclose(column.number(total), f, rel_tol=1e-4) for f in figures)

    with suppress(BadNumber):
        return set(checks()) == {True}
    return False

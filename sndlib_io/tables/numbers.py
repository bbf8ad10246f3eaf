"""Read a column of numbers that may have decimal commas and thousands separators."""

from __future__ import annotations

import re
from collections.abc import Callable

from sndlib_io.model.numbers import BadNumber, amount, as_name, real
from sndlib_io.tables.cells import Exact, Faulty

MISSING = ("", "-", "na", "n/a", "#n/a", "nan", "none", "null")
YES = ("true", "yes", "y", "1", "x", "\u2713", "\u2714")
NO = ("false", "no", "n", "0", *MISSING)
_SPACING = re.compile(r"(?<=\d)[ '\u2019\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
"""1,234 and 1.234: a little over one, or over a thousand."""
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_NUMERIC = re.compile(r"[+\u2212-]?[.,]?\d[\d.,]*(e[+-]?\d+)?", re.I)
_USUAL_MARK = {",": ".", ";": ",", " ": "."}


class NumberColumn:
    """A cell that could be read two ways follows the cells that cannot."""

    def __init__(self, cells: list[str], delimiter: str) -> None:
        typed = (cell for cell in cells if not (isinstance(cell, Exact) or cell.isdecimal()))
        self._marks = {mark for cell in typed if (mark := _decimal_mark(_SPACING.sub("", cell)))}
        self._usual = _USUAL_MARK.get(delimiter)

    def amount(self, cell: str) -> float:
        return self.number(cell, amount)

    def number(self, cell: str, convert: Callable[[str | float], float] = real) -> float:
        if isinstance(cell, Exact):
            return convert(as_name(cell.number))
        if cell.isdecimal():  # as most are
            return convert(cell)
        text = _SPACING.sub("", cell).replace("\u2212", "-")
        mark = _decimal_mark(text)
        if either := _EITHER.fullmatch(text):
            if len(self._marks) == 1:
                [mark] = self._marks
            elif not self._marks and either[1] == self._usual:
                mark = self._usual
            else:
                whole = text.replace(either[1], "")
                remedy = f"Write {whole} for the whole number, or {text}0 for the fraction."
                raise BadNumber(cell, "could have a decimal mark or a thousands separator", remedy)
        if mark:
            if _GROUPED[mark].fullmatch(text):
                text = text.replace("," if mark == "." else ".", "")
            text = text.replace(mark, ".")
        try:
            return convert(text)
        except BadNumber as bad:
            raise BadNumber(cell, bad.fault, bad.remedy) from None


def looks_numeric(cell: str) -> bool:
    """Whether the cell is meant as a number, though it may yet prove a doubtful one."""
    if isinstance(cell, Exact) or cell.isdecimal():
        return True
    return _NUMERIC.fullmatch(_SPACING.sub("", cell)) is not None


def may_be_number(cell: str) -> bool:
    """A faulty cell may have been meant as one."""
    return looks_numeric(cell) or isinstance(cell, Faulty)


def _decimal_mark(text: str) -> str | None:
    """The decimal mark that `text` proves to be in use, if any."""
    if _EITHER.fullmatch(text):
        return None
    for mark, grouped in _GROUPED.items():
        if grouped.fullmatch(text):
            return mark
    return "," if "," in text else "." if "." in text else None

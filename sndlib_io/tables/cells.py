"""Rows of cells, from text or from a workbook, before it is known what they mean."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple, Self

from sndlib_io.errors import InputError
from sndlib_io.model.account import Origin
from sndlib_io.model.numbers import as_name, without_noise
from sndlib_io.model.roles import Roles
from sndlib_io.wording import listed, quoted

_HEADER_WITHIN = 50
"""Rows, not counting empty ones."""


class Exact(str):
    """A workbook's number. As text it is what the sheet shows, such as 003 or 410 km."""

    number: float

    @classmethod
    def of(cls, number: float, shown: str | None = None) -> Self:
        number = without_noise(number)
        cell = cls(shown or as_name(number))
        cell.number = number
        return cell


class Faulty(str):
    """An error value such as #REF!, or a formula such as =B2 whose value was not saved."""

    where: str

    @classmethod
    def at(cls, text: str, where: str) -> Self:
        cell = cls(text)
        cell.where = where
        return cell


class Struck(Faulty):
    """A cell that is crossed out, in a row that is not."""


def trimmed(cell: str) -> str:
    return cell.strip().strip("\u200b\ufeff")


class Line(NamedTuple):
    place: str
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        first = self.cells[0]
        if isinstance(first, Faulty):
            return False
        is_marked = first.startswith("# ") or first == "#"
        return is_marked or (first.startswith("#") and not any(self.cells[1:]))

    @property
    def width(self) -> int:
        """Without the empty cells at its end."""
        return max(index for index, cell in enumerate(self.cells) if cell) + 1


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as rows: its text split at one delimiter, or one worksheet."""

    file: str
    lines: Callable[[], Iterator[Line]]
    """Those that are not empty."""
    delimiter: str = ""
    name: str = ""
    """Of a worksheet."""
    notices: Sequence[str] = ()
    """What to tell the user if this sheet is read."""
    totals: Collection[str] = ()
    """The places of the rows that the workbook marks as totals."""
    roles: Roles = field(default_factory=dict)
    origin: Origin = field(default_factory=Origin)

    @cached_property
    def head(self) -> list[Line]:
        """The lines among which a header may be."""
        lines: list[Line] = []
        # Quotes that make no sense with this delimiter may do so with the next.
        with suppress(InputError):
            lines.extend(islice(self.lines(), _HEADER_WITHIN))
        return lines

    @property
    def place(self) -> str | None:
        return f"sheet {quoted(self.name)}" if self.name else None

    def __str__(self) -> str:
        return f"{self.file}, {self.place}" if self.name else self.file

    def shown(self, line: Line) -> str:
        return quoted((self.delimiter or ",").join(line.cells))

    def refuse_faulty(self, cells: Iterable[str]) -> None:
        faulty = [cell for cell in cells if isinstance(cell, Faulty)]
        if struck := {cell.where: None for cell in faulty if isinstance(cell, Struck)}:
            cause = (
                f"the value is crossed out in {listed(struck, 10)}, but the rest of its row is not"
            )
            remedy = "Cross out the whole row, or clear or mend the cell."
            raise InputError(cause, remedy, self.file, self.place)
        if formulas := {cell.where: None for cell in faulty if cell.startswith("=")}:
            cause = f"no value is saved for the formulas in {listed(formulas, 10)}"
            remedy = "Open the file in a spreadsheet program, such as Excel, and save it there."
            raise InputError(cause, remedy, self.file, self.place)
        if errors := {f"{cell.where} ({cell})": None for cell in faulty}:
            cause = f"there are error values in {listed(errors, 10)}"
            raise InputError(cause, "Mend or clear those cells.", self.file, self.place)

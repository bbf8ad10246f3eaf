"""A worksheet's cells, whatever format they were saved in, and from them the rows that its user
sees."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from sndlib_io.errors import InputError
from sndlib_io.tables.cells import Faulty, Line, Sheet, Struck, trimmed
from sndlib_io.wording import doubt, listed, quoted

MAX_CELLS = 20_000_000
"""Of a sheet's rows times its columns, counting those that hold something."""
SAVE_AGAIN = "Save it again as .xlsx, or as CSV."
_LAST_ROW, _LAST_COLUMN = 2**20, 2**14


class Tab(NamedTuple):
    name: str
    is_hidden: bool = False


class Workbook(Protocol):
    """What each format provides."""

    @property
    def tabs(self) -> Sequence[Tab]: ...

    def fill(self, grid: Grid) -> None:
        """Put in the cells of the tab that has the grid's name."""


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{_letters(self.left)}{self.top}:{_letters(self.right)}{self.bottom}"


class Part(NamedTuple):
    """A range that the workbook marks as a table."""

    name: str
    area: Area
    has_totals: bool


@dataclass
class Grid:
    """Rows and columns count from 1."""

    file: str
    name: str
    cells: dict[int, dict[int, str]] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[tuple[int, int]] = field(default_factory=list)
    """The first and the last of each run."""
    parts: list[Part] = field(default_factory=list)
    corrected: list[str] = field(default_factory=list)
    """The cells of whose text a crossed-out piece was left out."""

    def put(self, row: int, column: int, cell: str, *, is_corrected: bool = False) -> None:
        if not cell:
            return
        if not (1 <= row <= _LAST_ROW and 1 <= column <= _LAST_COLUMN):
            raise self._error(f"row {row:,}, column {column:,} lies beyond the end of any sheet")
        if isinstance(cell, Faulty):
            cell = cell.at(cell, f"{_letters(column)}{row}")
        if is_corrected:
            self.corrected.append(f"{_letters(column)}{row} (read as {quoted(cell)})")
        self.cells.setdefault(row, {})[column] = cell

    def sheets(self) -> list[Sheet]:
        """One, or one for each table where it has several with different titles."""
        columns = self._columns()
        if len(self.cells) * len(columns) > MAX_CELLS:
            cause = f"the sheet is larger than the limit of {MAX_CELLS:,} cells"
            raise self._error(cause, "Keep the table on a sheet of its own.")
        notices = self._what_is_unseen(columns) + self._without_struck()
        whole = Area(1, 1, _LAST_ROW, _LAST_COLUMN)
        headers = {
            tuple(cell for line in self._lines(area._replace(bottom=area.top)) for cell in line[1])
            for _, area, _ in self.parts
        }
        named = {f"{self.name}/{part.name}": part.area for part in self.parts}
        areas = named if len(headers) > 1 else {self.name: whole}
        lines = {name: self._lines(area) for name, area in areas.items()}
        if len(areas) > 1 and (outside := self._outside(list(areas.values()))):
            notices.append(f"In {self._where}, cells outside its tables are not read: {outside}.")
        totals = {
            name: {
                self._place(p.area.bottom)
                for p in self.parts
                if p.has_totals and area in (whole, p.area)
            }
            for name, area in areas.items()
        }
        return [
            Sheet(self.file, own.__iter__, name=name, notices=notices, totals=totals[name])
            for name, own in lines.items()
            if own
        ]

    @property
    def _where(self) -> str:
        return f"{self.file}, sheet {quoted(self.name)}"

    def _place(self, row: int) -> str:
        return f"sheet {quoted(self.name)}, row {row}"

    def _error(self, cause: str, remedy: str = SAVE_AGAIN) -> InputError:
        return InputError(cause, remedy, self.file, f"sheet {quoted(self.name)}")

    def _columns(self) -> list[int]:
        return sorted({column for row in self.cells.values() for column in row})

    def _lines(self, area: Area) -> list[Line]:
        columns = _between(self._columns(), area.left, area.right)
        rows = _between(sorted(self.cells), area.top, area.bottom)
        lines = (Line(self._place(n), [self.cells[n].get(c, "") for c in columns]) for n in rows)
        return [line for line in lines if any(line.cells)]

    def _outside(self, areas: list[Area]) -> str:
        cells = ((n, c) for n, row in self.cells.items() for c, cell in row.items() if cell)
        outside = [
            f"{_letters(c)}{n}"
            for n, c in cells
            if not any(a.top <= n <= a.bottom and a.left <= c <= a.right for a in areas)
        ]
        return listed(outside, 20)

    def _what_is_unseen(self, columns: list[int]) -> list[str]:
        unseen = {c for first, last in self.hidden_columns for c in _between(columns, first, last)}
        told = {
            "hidden rows count like the others": [
                str(row) for row in self.hidden_rows if row in self.cells
            ],
            "hidden columns count like the others": [_letters(c) for c in sorted(unseen)],
            "a merged cell counts for each row and column that it covers": self._spread(columns),
        }
        return [f"In {self._where}, {k}: {listed(v, 20)}." for k, v in told.items() if v]

    def _spread(self, columns: list[int]) -> list[str]:
        """Copy each merged cell over its range, in the rows and columns that hold something. A
        title, which is alone in its row, stays one cell. Returns the ranges that were filled."""
        rows, spread, covered = sorted(self.cells), [], 0
        for area in self.merged:
            own = self.cells.get(area.top, {})
            down = _between(rows, area.top, area.bottom)
            across = _between(columns, area.left, area.right)
            if (covered := covered + len(down) * len(across)) > len(rows) * len(columns):
                raise self._error("the workbook cannot be read (its merged ranges overlap)")
            if len(own) == len(down) == 1 or len(down) * len(across) < 2:
                continue
            value = own.get(area.left, "")
            for row in down:  # LibreOffice may keep values under a merged cell, which nobody sees
                self.cells[row] |= dict.fromkeys(across, value)
            spread += [str(area)] * bool(value)
        return spread

    def _without_struck(self) -> list[str]:
        """Leave out the columns and the rows that are crossed out."""
        struck = Counter(
            c for row in self.cells.values() for c, cell in row.items() if isinstance(cell, Struck)
        )
        columns, rows = [], []
        if struck:
            filled = Counter(c for row in self.cells.values() for c in row if row[c])
            columns = sorted(c for c in struck if struck[c] == filled[c] > 2)
            for number, row in sorted(self.cells.items()):
                row |= dict.fromkeys(columns, "")
                marks = [isinstance(cell, Struck) for _, cell in sorted(row.items()) if cell]
                if marks and 2 * sum(marks) + marks[0] > len(marks):
                    rows.append(str(number))
                    del self.cells[number]
            for row in self.cells.values():
                for column in columns:
                    del row[column]
        told = {"rows": rows, "columns": list(map(_letters, columns)), "text in": self.corrected}
        found = "; ".join(f"{kind} {listed(own, 20)}" for kind, own in told.items() if own)
        return [doubt(self._where, f"what is crossed out is left out: {found}.")] * bool(found)


def runs_as_shown(runs: Sequence[tuple[str, bool | None]], is_struck: bool) -> tuple[str, bool]:
    """A text without its crossed-out pieces, and whether it had some. `is_struck` is said of the
    cell, and holds for the pieces that have no font of their own."""
    whole = trimmed("".join(text for text, _ in runs))
    kept = trimmed("".join(text for text, own in runs if not (is_struck if own is None else own)))
    return (kept, kept != whole) if kept else (Struck(whole), False)


def _letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (_letters(before) if before else "") + chr(ord("A") + last)


def _between(numbers: list[int], first: int, last: int) -> list[int]:
    return numbers[bisect_left(numbers, first) : bisect_right(numbers, last)]

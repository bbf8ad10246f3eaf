"""A table: its header among the first rows of a sheet, and the rows under that."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from sndlib_io.errors import InputError
from sndlib_io.model.names import folded
from sndlib_io.tables.book import Book, preferring
from sndlib_io.tables.cells import Line, Sheet
from sndlib_io.tables.numbers import may_be_number
from sndlib_io.tables.titles import Column, positions, sheet_subjects
from sndlib_io.wording import in_full, quoted

TOTALS = ("total", "totals", "sum", "grand total", "all")


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Line
    lines: Callable[[], Iterable[Line]]
    """Those under the header. Their faults show only once the table is chosen."""

    @classmethod
    def under(cls, sheet: Sheet, header: Line, skipped: int) -> Table:
        """The rows after the sheet's first `skipped` lines."""

        def lines() -> Iterable[Line]:
            rest = islice(sheet.lines(), skipped, None)
            return (line for line in rest if line.cells != header.cells and not line.is_comment)

        return cls(sheet, Line(header.place, header.cells[: header.width]), lines)

    @cached_property
    def rows(self) -> list[Line]:
        """Each as wide as the header."""
        rows, width = [], len(self.header.cells)
        for line in self.lines():
            if any(line.cells[width:]):
                cause = f"the row has more cells than the header's {width}"
                remedy = "Put quotation marks around a name or number that holds the separator."
                if self.sheet.name:
                    remedy = "Give their column a title, or clear them."
                raise InputError(cause, remedy, self.sheet.file, line.place)
            rows.append(Line(line.place, (line.cells + [""] * width)[:width]))
        return rows

    def __str__(self) -> str:
        return f"{quoted(self.sheet.name)}, with the columns {self.sheet.shown(self.header)}"

    def without_total(self, is_name: Callable[[str], bool], notices: list[str]) -> Table:
        """Without a last row that has the word "Total", and otherwise only numbers."""
        first, *rest = [cell for cell in self.rows[-1].cells if cell] if self.rows else [""]
        is_sums = all(map(may_be_number, rest))
        if folded(first).rstrip(":") not in TOTALS or is_name(first) or not is_sums:
            return self
        notices.append(f"Left out {quoted(first)} in {self.sheet.file}, {self.rows[-1].place}.")
        return replace(self, lines=self.rows[:-1].__iter__)

    def cells(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def has(self, column: Column) -> bool:
        return bool(positions(self.header.cells, column))

    def candidates(self, column: Column) -> list[int]:
        """The positions that may be this column, such as node_id and node_name. Best first."""
        found = positions(self.header.cells, column)
        self.refuse_repeats(found)
        return found

    def refuse_repeats(self, columns: Sequence[int]) -> None:
        titles = [folded(self.header.cells[index]) for index in columns]
        for index, title in zip(columns, titles, strict=True):
            if titles.count(title) > 1:
                cause = f"the column {quoted(self.title(index))} appears twice"
                raise self.error(cause, "Remove or rename one.")

    def refuse_faulty(self, columns: Iterable[int | None]) -> None:
        read = [index for index in columns if index is not None]
        self.sheet.refuse_faulty(row.cells[index] for row in self.rows for index in read)

    def required(self, row: Line, index: int, name: str) -> str:
        if cell := row.cells[index]:
            return cell
        remedy = "Fill it in or remove the row."
        raise InputError(f"the {name} cell is empty", remedy, self.sheet.file, row.place)

    def title(self, index: int) -> str:
        return self.header.cells[index] or f"column {index + 1}"

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, self.sheet.file, self.header.place)

    def either(self, role: str, columns: Sequence[int], name: str) -> InputError:
        """The error for several columns that could each be the one wanted."""
        titles = in_full(map(self.title, columns))
        remedy = f"Call the right one {quoted(name)}, and only that one."
        return self.error(f"the {role} could be in any of the columns {titles}", remedy)

    def unused(self, used: Collection[int | None]) -> list[str]:
        """The notice about what is left out, if these are the columns read."""
        titles = [
            self.title(index)
            for index, cell in enumerate(self.header.cells)
            if index not in used and (cell or any(self.cells(index)))
        ]
        return [f"Columns of {self.sheet} that are not used: {in_full(titles)}."] if titles else []


def first_table(sheet: Sheet, is_header: Callable[[list[str]], object]) -> Table | None:
    for count, line in enumerate(sheet.head, 1):
        if sheet.delimiter == " " and line.cells[0] == "#":
            line = Line(line.place, line.cells[1:])
            if len(line.cells) > 3 or not any(line.cells):  # a sentence
                continue
        if is_header(line.cells):
            return Table.under(sheet, line, count)
    return None


def table_on(sheet: Sheet, *forms: Sequence[Column]) -> Table | None:
    """Under the first header that has all the columns of one of these forms."""
    return first_table(sheet, lambda cells: any(all(positions(cells, c) for c in f) for f in forms))


def may_hold(sheet: Sheet, subject: str) -> bool:
    """Whether the sheet's name leaves open that it holds this."""
    return subject in (sheet_subjects(sheet.name) or [subject])


def the_table(
    book: Book, subject: str, option: str, notices: list[str], *forms: Sequence[Column]
) -> Table:
    """The book's one table of these forms, for an option that names the file."""
    if not (found := book.find(lambda sheet: table_on(sheet, *forms))):
        raise no_header(book, *forms)
    fitting = preferring(found, lambda table: may_hold(table.sheet, subject))
    table = book.the_one(fitting, f"the {subject}", f"{option} ")
    notices += book.notices({subject: table.sheet})
    return table


def no_header(book: Book, *forms: Sequence[Column]) -> InputError:
    """The error for a file in which no table of these forms was found."""
    firsts = [(sheet.head[0], sheet) for sheet in book.sheets if sheet.head]
    remedy = " or ".join(",".join(column.names[0] for column in form) for form in forms)
    remedy = f"Start the table with the row {remedy}."
    if not firsts:
        return book.nothing_found("no row can be read", remedy, None)

    def lacking(line: Line) -> list[str]:
        each = ([c.names[0] for c in form if not positions(line.cells, c)] for form in forms)
        return min(each, key=len)

    line, sheet = min(firsts, key=lambda first: len(lacking(first[0])))
    text, missing = sheet.shown(line), lacking(line)
    cause = f"no header row was found; the file begins {text}"
    if 0 < len(missing) < min(map(len, forms)):
        cause = f"the header {text} has no column {' or '.join(missing)}"
    return book.nothing_found(cause, remedy, line.place)

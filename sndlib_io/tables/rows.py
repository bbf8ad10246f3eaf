"""Find a table's header among the first rows of a sheet, and its columns by their names."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from sndlib_io.errors import InputError
from sndlib_io.model.names import folded
from sndlib_io.tables.sheets import Line, Sheet
from sndlib_io.wording import in_full, quoted


class Column(NamedTuple):
    names: tuple[str, ...]
    """Best first. The first is what the code and the messages call it."""
    holds_names: bool = True
    """Whether "source_id" or "Source node" is this column too. "demand_id" is not the demand."""


SOURCE = Column(
    (
        *("source", "from", "src", "origin", "node a", "a end", "end a", "site a", "node 1"),
        *("site 1", "ingress", "start", "node", "site", "city", "location"),
    )
)
TARGET = Column(
    (
        *("target", "to", "dst", "destination", "dest", "node z", "node b", "z end", "b end"),
        *("end z", "end b", "site z", "site b", "node 2", "site 2", "egress", "end", "sink"),
    )
)
LINK = Column(("link", "links", "edge", "id"))


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Line
    rows: list[Line]
    """Each as wide as the header."""

    @classmethod
    def under(cls, sheet: Sheet, header: Line, skipped: int) -> Table:
        """The rows after the sheet's first `skipped` lines."""
        width = max(index for index, cell in enumerate(header.cells) if cell) + 1
        rows = []
        for line in islice(sheet.lines(), skipped, None):
            if line.cells == header.cells or line.is_comment:
                continue
            if any(line.cells[width:]):
                cause = f"the row has more cells than the header's {width}"
                remedy = "Put quotation marks around a name or number that holds the separator."
                raise InputError(cause, remedy, sheet.file, line.place)
            rows.append(Line(line.place, (line.cells + [""] * width)[:width]))
        return cls(sheet, Line(header.place, header.cells[:width]), rows)

    def cells(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def candidates(self, column: Column) -> list[int]:
        """The positions that may be this column, such as node_id and node_name. Best first."""
        found = positions(self.header.cells, column)
        titles = [folded(self.header.cells[index]) for index in found]
        if repeated := next((title for title in titles if titles.count(title) > 1), None):
            cause = f"the column {quoted(repeated)} appears twice"
            raise InputError(cause, "Remove or rename one.", self.sheet.file, self.header.place)
        return found

    def required(self, row: Line, index: int, name: str) -> str:
        if cell := row.cells[index]:
            return cell
        remedy = "Fill it in or remove the row."
        raise InputError(f"the {name} cell is empty", remedy, self.sheet.file, row.place)

    def title(self, index: int) -> str:
        return self.header.cells[index] or f"column {index + 1}"

    def notices(self, used: Collection[int | None]) -> list[str]:
        """What of the file is left out, if these are the columns read."""
        found = [self.sheet.notice] if self.sheet.notice else []
        unused = [
            self.title(index)
            for index, cell in enumerate(self.header.cells)
            if index not in used and (cell or any(self.cells(index)))
        ]
        if unused:
            found.append(f"Columns of {self.sheet.file} that are not used: {in_full(unused)}.")
        return found


def plain_title(cell: str) -> str:
    """Without a unit in brackets, and with single spaces between words and numbers."""
    title = re.split(r"[(\[]", folded(cell[:100]))[0].strip("#*: ")
    return " ".join(re.findall(r"[^\W\d_]+|\d+", title))


def positions(header: Sequence[str], column: Column) -> list[int]:
    titles = [plain_title(cell) for cell in header[:1000]]
    for name in column.names:
        suffix = "( ?(node|site|city))?( ?(id|ids|name|label))?" if column.holds_names else ""
        pattern = re.compile(name.replace(" ", " ?") + suffix)
        if found := [index for index, title in enumerate(titles) if pattern.fullmatch(title)]:
            return sorted(found, key=lambda index: titles[index].endswith(("name", "label")))
    return []


def find_table(sheets: Iterable[Sheet], *forms: Sequence[Column]) -> Table | None:
    """The first table whose header has all the columns of one of these forms."""
    for sheet in sheets:
        for count, line in enumerate(sheet.head(), 1):
            if sheet.delimiter == " " and line.cells[0] == "#":
                line = Line(line.place, line.cells[1:])
                if len(line.cells) > 3:  # a sentence
                    continue
            if any(all(positions(line.cells, column) for column in form) for form in forms):
                return Table.under(sheet, line, count)
    return None


def no_header(sheets: Sequence[Sheet], *forms: Sequence[Column]) -> InputError:
    """The error for a file in which `find_table` found nothing."""
    firsts = [(head[0], sheet) for sheet in sheets if (head := sheet.head())]
    remedy = " or ".join(",".join(column.names[0] for column in form) for form in forms)
    remedy = f"Start the table with the row {remedy}."
    if not firsts:
        return InputError("no row can be read", remedy, sheets[0].file)

    def lacking(line: Line) -> list[str]:
        each = ([c.names[0] for c in form if not positions(line.cells, c)] for form in forms)
        return min(each, key=len)

    line, sheet = min(firsts, key=lambda first: len(lacking(first[0])))
    text, missing = quoted(sheet.delimiter.join(line.cells)), lacking(line)
    cause = f"no header row was found; the file begins {text}"
    if 0 < len(missing) < min(map(len, forms)):
        cause = f"the header {text} has no column {' or '.join(missing)}"
    return InputError(cause, remedy, sheet.file, line.place)

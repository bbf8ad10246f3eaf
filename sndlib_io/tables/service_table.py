"""Read a table with a row for each service."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from sndlib_io.errors import InputError
from sndlib_io.files.source import Source
from sndlib_io.model.names import attribute_key, folded, suggestion
from sndlib_io.model.numbers import BadNumber
from sndlib_io.model.roles import IGNORE, NO_ROLES, Roles, role_of
from sndlib_io.tables.book import preferring, read_book
from sndlib_io.tables.numbers import NumberColumn
from sndlib_io.tables.rows import no_header, table_on
from sndlib_io.tables.titles import SERVICE, SOURCE, Column, sheet_subjects
from sndlib_io.tables.totals import says_total
from sndlib_io.wording import quoted

_NAME = Column(SERVICE.names, ("name",))


class ServiceRow(NamedTuple):
    name: str
    cells: dict[str, Any]
    """By column, without the empty ones."""
    file: str | None
    place: str


def read_service_table(
    source: Source,
    texts: Sequence[str],
    numbers: Collection[str],
    notices: list[str],
    roles: Roles = NO_ROLES,
) -> list[ServiceRow]:
    """`texts` and `numbers` are the columns that it may have."""
    book = read_book(source, notices, roles)
    known = {attribute_key(name): name for name in (*texts, *numbers)}
    tables = [table for sheet in book.sheets if (table := table_on(sheet, (_NAME,)))]
    if not tables:
        raise no_header(book, (SERVICE, *(Column((name,)) for name in texts)))
    if not book.has_several:  # each delimiter gives a reading
        tables = [max(tables, key=lambda table: len(table.header.cells))]
    fitting = preferring(
        tables,
        lambda table: not table.has(SOURCE),
        lambda table: "services" in sheet_subjects(table.sheet.name),
        lambda table: table.has(SERVICE),
    )
    table = book.the_one(fitting, "the services", "--services ")
    if table.has(SOURCE):
        raise table.error("this is a table of traffic", "Give one with a row for each service.")
    name_at, columns = table.candidates(_NAME)[0], dict[str, int]()
    for index, title in enumerate(table.header.cells):
        if name := known.get(attribute_key(role_of(title) or title)):
            if columns.setdefault(name, index) != index:
                raise table.error(f"the column {quoted(title)} appears twice", "Remove one.")
        elif (
            index != name_at and not role_of(title) and (meant := suggestion(title, known.values()))
        ):
            remedy = f"{meant} If not, remove it, or leave it out, {table.settling(IGNORE, index)}."
            raise table.error(f"a service has no {quoted(title)}", remedy)
    table.refuse_faulty([name_at, *columns.values()])
    # Any name may be a service's, but for a last row that says "Total".
    last = table.rows[-1].cells[name_at] if len(table.rows) > 1 else ""
    is_total = says_total(last) and folded(last) != "all"
    table = table.data({n for n in table.cells(name_at) if not (is_total and n == last)}, notices)
    table.tell("services", {"service": name_at, **columns}, notices)
    file, rows = table.sheet.file, []
    readers = {n: NumberColumn(table.cells(i), table.sheet.delimiter) for n, i in columns.items()}
    for row in table.rows:
        cells: dict[str, Any] = {n: row.cells[i] for n, i in columns.items() if row.cells[i]}
        for name in cells.keys() & numbers:
            try:
                cells[name] = readers[name].amount(cells[name])
            except BadNumber as bad:
                raise InputError(f"the {name} cell {bad}", bad.remedy, file, row.place) from None
        rows.append(
            ServiceRow(str(table.required(row, name_at, "service")), cells, file, row.place)
        )
    if not rows:
        raise table.error("the table has no services", "Add a row for each.")
    return rows

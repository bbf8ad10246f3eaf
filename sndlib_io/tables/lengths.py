"""The column of a table of links that holds their lengths, and those in km."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from sndlib_io.errors import InputError
from sndlib_io.model.names import LENGTH_ATTRIBUTES, attribute_key, folded
from sndlib_io.model.numbers import BadNumber
from sndlib_io.model.roles import role_of
from sndlib_io.tables.cells import Exact, Faulty
from sndlib_io.tables.numbers import MISSING, NumberColumn, looks_numeric
from sndlib_io.tables.rows import Table
from sndlib_io.tables.titles import LENGTH_UNITS, is_fibre_length, length_unit, names_length, words
from sndlib_io.wording import quoted

LENGTH = "length_km"
KM_PER = {
    "km": 1.0,
    "m": 1e-3,
    "cm": 1e-5,
    "miles": 1.609344,
    "feet": 0.0003048,
    "yards": 0.0009144,
}
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d_]+)\.?")
_IN_UNIT = re.compile(r"(?:\bin |[(\[])([^\W\d_]+)")
_UNIT_TITLES = {"unit", "units", "uom", "einheit", "unité", "unite", "unidad", "unità", "eenheid"}


class Lengths(NamedTuple):
    column: int
    unit_column: int | None
    km: list[float | str | None]
    """For each row. A cell that is no length stays text, and is refused once it is needed."""
    units: list[str]
    """Those that were converted."""


def attribute_name(title: str) -> str:
    """ "Length (km)" is the attribute `length_km`, which holds a link's length."""
    is_length = re.fullmatch(r"(length|dist|distance)[ _-]*[(\[]?(in )?km[)\]]?", folded(title))
    return LENGTH if is_length else title


def lengths_in(table: Table, taken: Collection[int | None]) -> Lengths | None:
    """A cell's own unit comes before that of a column of units, and that before the title's."""
    free = [index for index in range(len(table.header.cells)) if index not in taken]
    if (column := _length_column(table, free)) is None:
        return None
    unit_column = _unit_column(table, [index for index in free if index != column], column)
    table.refuse_faulty([column, unit_column])
    cells = [_parts(cell) for cell in table.cells(column)]
    usual = length_unit(table.title(column))
    if not usual and unit_column is None and not any(unit for _, unit in cells):
        usual = _unit_in_a_remark(table)
    usual, figures = usual or "km", [figure for figure, _ in cells]
    if {unit or usual for _, unit in cells} <= {"m", "feet"}:  # 410,000 m has no millimetres
        figures += {",": ["0.5"], ";": ["0,5"]}.get(table.sheet.delimiter, [])
    numbers = NumberColumn(figures, table.sheet.delimiter)
    km: list[float | str | None] = []
    units: dict[str, None] = {}
    for row, (figure, unit) in zip(table.rows, cells, strict=True):
        if folded(figure) in MISSING:
            km.append(None)
            continue
        given = "" if unit or unit_column is None else row.cells[unit_column]
        if given and not (unit := LENGTH_UNITS.get(folded(given).rstrip("."))):
            cause = f"the length's unit is {quoted(given)}, which is not known"
            remedy = f"Write km, m, mi or ft under {quoted(table.title(unit_column or 0))}."
            raise InputError(cause, remedy, table.sheet.file, row.place)
        try:
            length = numbers.number(figure)
        except BadNumber as bad:
            if "thousands" in bad.fault:
                cause = f"the {table.title(column)} cell {bad}"
                raise InputError(cause, bad.remedy, table.sheet.file, row.place) from None
            km.append(str(row.cells[column]))
            continue
        units[unit or usual] = None
        km.append(length if (unit or usual) == "km" else round(length * KM_PER[unit or usual], 6))
    return Lengths(column, unit_column, km, [unit for unit in units if unit != "km"])


def _unit_in_a_remark(table: Table) -> str | None:
    """Such as "All lengths are in miles", above the table or under it."""
    texts = (own for line in table.sheet.lines() if len(own := set(line.cells) - {""}) == 1)
    remarks = (text for [text] in texts if names_length(text))
    units = {LENGTH_UNITS.get(unit) for text in remarks for unit in _IN_UNIT.findall(folded(text))}
    return next(iter(units - {None})) if len(units - {None}) == 1 else None


def _parts(cell: str) -> tuple[str, str | None]:
    """The figure and the unit of "410 km"."""
    found = (
        None if isinstance(cell, Faulty) or cell[-1:].isdecimal() else _WITH_UNIT.fullmatch(cell)
    )
    if found and (unit := LENGTH_UNITS.get(found[2].lower())) and looks_numeric(found[1]):
        return cell if isinstance(cell, Exact) else found[1], unit
    return cell, None


def _length_column(table: Table, free: list[int]) -> int | None:
    """The one that the user named, or that has a usual title, or the only one that may be it."""
    if given := [index for index in free if role_of(table.header.cells[index]) == "km"]:
        if len(given) > 1:
            raise table.either("length", given, "km")
        return given[0]
    free = [index for index in free if role_of(table.header.cells[index]) is None]
    keys = {attribute_key(attribute_name(table.title(i))): i for i in reversed(free)}
    for key in map(attribute_key, LENGTH_ATTRIBUTES):
        if key in keys and any(table.cells(keys[key])):
            return keys[key]

    def may_be_it(index: int) -> bool:
        cells = [_parts(cell) for cell in table.cells(index) if folded(cell) not in MISSING]
        if 2 * sum(looks_numeric(figure) for figure, _ in cells) <= len(cells):
            return False
        units = {unit for _, unit in cells}
        return is_fibre_length(table.title(index), bool(units & {"km", "miles"}))

    found = list(filter(may_be_it, free))
    titles = {index: set(words(table.title(index))) - {*LENGTH_UNITS, "in"} for index in found}
    if len(found) > 1 and all(own == titles[found[0]] for own in titles.values()):
        found = [index for index in found if length_unit(table.title(index)) == "km"]  # and miles
    elif len(found) > 1:  # "Length (m)" comes before "Air distance (km)"
        found = [index for index in found if titles[index] == {"length"}]
    return found[0] if len(found) == 1 else None


def _unit_column(table: Table, free: list[int], column: int) -> int | None:
    own = set(words(table.title(column)))
    for index in (index for index in free if role_of(table.header.cells[index]) is None):
        title = set(words(table.header.cells[index]))
        cells = {folded(cell).rstrip(".") for cell in table.cells(index)} - set(MISSING)
        is_titled = bool(title & _UNIT_TITLES) and title - _UNIT_TITLES <= own | {"of", "measure"}
        if is_titled and (title & own or cells & LENGTH_UNITS.keys()):
            return index
        if cells and cells <= LENGTH_UNITS.keys() and index == column + 1:
            return index
    return None

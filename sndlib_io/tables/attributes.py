"""The further columns of a table of links or nodes, as attributes."""

from __future__ import annotations

import ast
from collections.abc import Collection
from contextlib import suppress
from typing import Any, NamedTuple

from sndlib_io.errors import InputError
from sndlib_io.model.names import LENGTH_ATTRIBUTES, attribute_key, folded
from sndlib_io.model.numbers import BadNumber
from sndlib_io.model.risks import is_risk_attribute
from sndlib_io.model.roles import IGNORE, role_of
from sndlib_io.tables.cells import Faulty
from sndlib_io.tables.lengths import LENGTH, attribute_name, lengths_in
from sndlib_io.tables.numbers import MISSING, NO, YES, NumberColumn, looks_numeric
from sndlib_io.tables.rows import Table
from sndlib_io.tables.titles import says_duct
from sndlib_io.wording import doubt, listed, quoted

_LENGTHS = set(map(attribute_key, LENGTH_ATTRIBUTES))
_IN_EFFECT = {*_LENGTHS, *map(attribute_key, ("installed", "setup_cost", "demand"))}
_BY_ROLE = ("srlg", "installed", "setup_cost")


class LinkAttributes(NamedTuple):
    rows: list[dict[str, Any]]
    uses: dict[str, list[int]]
    """The columns that have a meaning, by role."""
    remarks: list[str]


def link_attributes(
    table: Table, taken: Collection[int | None], notices: list[str]
) -> LinkAttributes:
    """Like `row_attributes`, and with each link's length and shared risks under their own names."""
    titles = {i: title for i, title in enumerate(table.header.cells) if i not in taken}
    uses = {role: [i for i in titles if role_of(titles[i]) == role] for role in _BY_ROLE}
    free = [index for index in titles if role_of(titles[index]) is None]
    named = [index for index in free if is_risk_attribute(titles[index])]
    if not named and not uses["srlg"]:
        uses["srlg"] = [i for i in free if says_duct(titles[i]) and _has_names(table.cells(i))]
    for role in ("installed", "setup_cost"):
        if len(uses[role]) > 1:
            raise table.either(role, uses[role], role)
    lengths = lengths_in(table, taken)
    replaced = {attribute_key(role) for role in _BY_ROLE[1:] if uses[role]}
    replaced |= {attribute_key(name) for name in ("km", LENGTH)} if lengths else set()
    rivals = [i for i in free if attribute_key(attribute_name(titles[i])) in replaced]
    is_given = lengths and role_of(titles[lengths.column])
    rivals = [
        i for i in rivals if is_given or attribute_key(attribute_name(titles[i])) not in _LENGTHS
    ]
    table.refuse_faulty(index for own in uses.values() for index in own)
    rows = row_attributes(table, taken, notices, rivals)
    for role, columns in uses.items():
        for count, index in enumerate(columns, len(named) if role == "srlg" else 0):
            name = f"{role} {index + 1}" if count else role
            for row, cell in zip(rows, table.cells(index), strict=True):
                if (value := row.get(attribute_name(table.title(index)))) is not None:
                    row[name] = str(cell) if role == "srlg" else value
    uses["srlg"] += named
    if not lengths:
        return LinkAttributes(rows, uses, [])
    name = attribute_name(table.title(lengths.column))
    is_usual = attribute_key(name) in _LENGTHS
    for row, km in zip(rows, lengths.km, strict=True):
        if km is not None and not (is_usual and not is_given and row.get(name) == km):
            if is_usual and (isinstance(row.get(name), str) or attribute_key(name) == "km"):
                row.pop(name, None)
            row[LENGTH] = km if isinstance(km, str) else _plain(km)
    unit = [] if lengths.unit_column is None else [lengths.unit_column]
    remarks = [f"Converted from {' and '.join(lengths.units)} to km."] * bool(lengths.units)
    return LinkAttributes(rows, {"km": [lengths.column], "its unit": unit, **uses}, remarks)


def _has_names(cells: list[str]) -> bool:
    """As opposed to yes and no."""
    return any(folded(cell) not in (*YES, *NO) for cell in cells)


def _takes_effect(name: str) -> bool:
    """Whether an attribute has a meaning without an option that names it."""
    return attribute_key(name) in _IN_EFFECT or is_risk_attribute(name)


def row_attributes(
    table: Table, taken: Collection[int | None], notices: list[str], skipped: Collection[int] = ()
) -> list[dict[str, Any]]:
    """Each row's other cells, by their titles: numbers where a column holds nothing else."""
    rows: list[dict[str, Any]] = [{} for _ in table.rows]
    columns = _columns(table, [*taken, *skipped])
    table.refuse_faulty(
        [*taken, *(index for name, index in columns.items() if _takes_effect(name))]
    )
    for name, index in columns.items():
        cells = {
            n: cell
            for n, cell in enumerate(table.cells(index))
            if isinstance(cell, Faulty) or folded(cell) not in MISSING
        }
        sound = [cell for cell in cells.values() if not isinstance(cell, Faulty)]
        if faulty := [cell.where for cell in cells.values() if isinstance(cell, Faulty)]:
            reason = f"no option can use the faulty or crossed-out cells in {listed(faulty)}."
            notices.append(doubt(f"the column {quoted(name)} of {table.sheet}", reason))
        numbers = NumberColumn(sound, table.sheet.delimiter)
        is_numeric = all(map(looks_numeric, sound)) and not is_risk_attribute(name)
        for n, cell in cells.items():
            try:
                rows[n] |= _dictionary(cell) or {
                    name: _plain(numbers.number(cell)) if is_numeric else str(cell)
                }
            except BadNumber as bad:
                if "thousands" not in bad.fault:  # such as an address or a date
                    rows[n][name] = str(cell)
                    continue
                cause = f"the {table.title(index)} cell {bad}"
                raise InputError(cause, bad.remedy, table.sheet.file, table.rows[n].place) from None
    return rows


def _columns(table: Table, taken: Collection[int | None]) -> dict[str, int]:
    """By attribute. A column may be repeated if it adds nothing, as GNPy's for the way back do."""
    columns: dict[str, int] = {}
    firsts: dict[str, int] = {}
    for index in range(len(table.header.cells)):
        if index in taken or role_of(table.header.cells[index]) == IGNORE:
            continue
        name = str(attribute_name(table.title(index)))
        first = firsts.setdefault(attribute_key(name), index)
        if first == index or is_risk_attribute(name):
            columns[name if first == index else f"{name} {index + 1}"] = index
            continue
        for row in table.rows:
            if row.cells[index] not in ("", row.cells[first]):
                one, other = (quoted(table.title(i)) for i in (first, index))
                cause = f"the columns {one} and {other} differ"
                if one == other:
                    cause = f"the column {one} appears twice, with different values"
                remedy = "Remove or rename one; or if they are GNPy's, give its whole workbook."
                raise InputError(cause, remedy, table.sheet.file, row.place)
    return columns


def _plain(number: float) -> float:
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _dictionary(cell: str) -> dict[str, Any] | None:
    """networkx writes an edge's attributes as a Python dictionary."""
    if cell.startswith("{'"):
        with suppress(ValueError, SyntaxError, RecursionError, MemoryError, TypeError):
            return {str(name): value for name, value in dict(ast.literal_eval(cell)).items()}
    return None

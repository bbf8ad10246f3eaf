"""The further columns of a table of links or nodes, as attributes."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from sndlib_io.errors import InputError
from sndlib_io.model.names import LENGTH_ATTRIBUTES, attribute_key, folded
from sndlib_io.model.numbers import BadNumber
from sndlib_io.model.risks import is_risk_attribute
from sndlib_io.tables.cells import Faulty
from sndlib_io.tables.numbers import NumberColumn, looks_numeric
from sndlib_io.tables.rows import Table
from sndlib_io.wording import doubt, listed, quoted

MISSING = ("", "-", "na", "n/a", "#n/a", "nan", "none", "null")
_IN_EFFECT = {*map(attribute_key, (*LENGTH_ATTRIBUTES, "installed", "setup_cost", "demand"))}


def takes_effect(name: str) -> bool:
    """Whether an attribute has a meaning without an option that names it."""
    return attribute_key(name) in _IN_EFFECT or is_risk_attribute(name)


def row_attributes(
    table: Table, taken: Collection[int | None], notices: list[str]
) -> list[dict[str, Any]]:
    """Each row's other cells, by their titles: numbers where a column holds nothing else."""
    rows: list[dict[str, Any]] = [{} for _ in table.rows]
    columns = _columns(table, taken)
    table.refuse_faulty([*taken, *(index for name, index in columns.items() if takes_effect(name))])
    for name, index in columns.items():
        cells = {
            n: cell
            for n, cell in enumerate(table.cells(index))
            if isinstance(cell, Faulty) or folded(cell) not in MISSING
        }
        sound = [cell for cell in cells.values() if not isinstance(cell, Faulty)]
        if faulty := [cell.where for cell in cells.values() if isinstance(cell, Faulty)]:
            reason = f"no option can use the errors or unsaved formulas in {listed(faulty)}."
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
        if index in taken:
            continue
        name = _attribute_name(table.title(index))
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


def _attribute_name(title: str) -> str:
    """ "Length (km)" is the attribute `length_km`, which holds a link's length."""
    is_length = re.fullmatch(r"(length|dist|distance)[ _-]*[(\[]?(in )?km[)\]]?", folded(title))
    return "length_km" if is_length else title


def _plain(number: float) -> float:
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _dictionary(cell: str) -> dict[str, Any] | None:
    """networkx writes an edge's attributes as a Python dictionary."""
    if cell.startswith("{'"):
        with suppress(ValueError, SyntaxError, RecursionError, MemoryError, TypeError):
            return {str(name): value for name, value in dict(ast.literal_eval(cell)).items()}
    return None

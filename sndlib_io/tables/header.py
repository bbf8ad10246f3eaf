"""The rows of a sheet that may be a table's header. A header may take two rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from sndlib_io.model.roles import with_roles
from sndlib_io.tables.cells import Line, Sheet
from sndlib_io.tables.numbers import looks_numeric
from sndlib_io.tables.titles import SOURCE, TARGET, is_unit, positions, says_length, says_volume


class Header(NamedTuple):
    line: Line
    """With one title for each column."""
    rows: Sequence[Line]
    """Those that it is made of."""
    end: int
    """How many of the sheet's lines lie above the data."""


def headers(sheet: Sheet) -> Iterator[Header]:
    """From the top down."""
    head = sheet.head
    for count, line in enumerate(head, 1):
        titles = line.cells
        if sheet.delimiter == " " and titles[0] == "#":
            titles = titles[1:]
            if len(titles) > 3 or not any(titles):  # a sentence
                continue
        if count < len(head) and _continues(titles, head[count].cells, head[count + 1 :]):
            for own in _readings(titles, head[count].cells):
                joined = Line(line.place, with_roles(own, sheet.roles))
                yield Header(joined, head[count - 1 : count + 1], count + 1)
        yield Header(Line(line.place, with_roles(titles, sheet.roles)), [line], count)


def _continues(upper: list[str], lower: list[str], below: Sequence[Line]) -> bool:
    """Whether the lower row belongs to the header, and is not the first of the data."""
    if len(set(upper) - {""}) < 2 or any(map(looks_numeric, upper)):
        return False
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    first = [*(below[0].cells if below else ()), *[""] * len(pairs)]
    own = {i: cell for i, (above, cell) in enumerate(pairs) if cell not in ("", "-", above)}
    if own and all(map(is_unit, own.values())):
        return any(cell[0] in "([" or looks_numeric(first[i]) for i, cell in own.items())
    data = {cell for line in below for cell in line.cells if not looks_numeric(cell)}
    if not own or not data.isdisjoint(set(lower) - {""}):
        return False
    if any(above and above == cell for above, cell in pairs):  # merged downwards
        return True
    if any(map(looks_numeric, lower)):
        return False
    is_open = any(above and not cell for above, cell in pairs)
    spans = any(
        left and cell and above in ("", left) for (left, _), (above, cell) in pairwise(pairs)
    )
    heads_numbers = any(looks_numeric(first[i]) for i in own)
    return heads_numbers or (spans and (is_open or len(set(own.values())) < len(own)))


def _readings(upper: list[str], lower: list[str]) -> Iterator[list[str]]:
    """A lower row that lacks nothing is the header, and the upper one its caption. Failing that,
    the lower one may only add units, beside words such as "name"."""
    own = [cell for cell in lower if cell not in ("", "-", *upper) and cell[0] not in "(["]
    above, below = Line("", upper).width, Line("", lower).width
    yield lower if len(set(own)) == max(above, below) else _joined(upper, lower)
    if below <= above and any(units := [cell if is_unit(cell) else "" for cell in lower]):
        yield _joined(upper, units)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """The lower title, with the upper one where it says too little alone: "A end" over "Site"."""
    titles, group, repeats = [], "", Counter(lower)
    is_of_units = all(cell in ("", "-", *upper) or is_unit(cell) for cell in lower)
    for above, cell in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        is_end = positions([group], SOURCE) or positions([group], TARGET)
        is_figure = says_length(group) or says_volume(group)
        if cell in ("", "-", above):
            titles.append(above)
        elif is_unit(cell) and (
            is_of_units or is_figure or upper.count(group) == 1 or repeats[cell] > 1
        ):
            titles.append(f"{group} ({cell.strip('()[] ')})".strip())
        elif (is_end and repeats[cell] > 1) or (says_length(above) and not says_length(cell)):
            titles.append(" ".join([re.sub(r" ?[(\[].*", "", group), cell]))
            titles[-1] += "".join(re.findall(r" ?[(\[].*", group))
        else:
            titles.append(cell)
    return titles

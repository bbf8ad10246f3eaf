"""The properties of features as a table, so that they are understood as a table's columns are."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from sndlib_io.maps.features import Feature, Map
from sndlib_io.model.account import Origin
from sndlib_io.model.roles import Roles, with_roles
from sndlib_io.tables.cells import Exact, Line, Sheet, trimmed
from sndlib_io.tables.rows import Table


def table_of(found: Map, features: Sequence[Feature], roles: Roles) -> Table:
    """With a row for each feature."""
    titles = list(dict.fromkeys(title for own in features for title in own.properties))
    rows = [Line(own.place, [cell(own.properties.get(t)) for t in titles]) for own in features]
    origin = Origin(found.checksum, layer=features[0].place if features else "")
    sheet = Sheet(found.file, ().__iter__, ",", roles=roles, origin=origin)
    return Table(
        sheet, Line("properties", with_roles(titles, roles)), rows.__iter__, noun="feature"
    )


def cell(value: Any) -> str:
    if type(value) in (int, float) and abs(value) < 1e300 and math.isfinite(value):
        return Exact.of(value)
    if isinstance(value, list):
        return ", ".join(map(cell, value))
    return "" if value is None else trimmed(str(value))

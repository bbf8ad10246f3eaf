"""The one type that all the values of an attribute get in a file."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any, Literal

from sndlib_io.attributes.flat import Attributes, plain

Kind = Literal["string", "boolean", "long", "double", "json"]


def columns_of(rows: Iterable[Attributes]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    for row in rows:
        for name, value in row.items():
            columns.setdefault(name, []).append(plain(value))
    return columns


def kind_of(column: list[Any]) -> Kind:
    if all(isinstance(value, str) for value in column):
        return "string"
    kinds = set(map(type, column))
    if kinds == {bool}:
        return "boolean"
    if kinds == {int} and all(-(2**63) <= value < 2**63 for value in column):
        return "long"
    if kinds <= {int, float} and all(type(v) is float or abs(v) <= 2**53 for v in column):
        return "double"
    return "json"


def as_json(value: Any) -> str:
    try:
        return json.dumps(value, ensure_ascii=False, default=str)
    except (TypeError, ValueError):
        return json.dumps(str(value), ensure_ascii=False)


def survives_json(column: list[Any]) -> bool:
    return all(json.loads(as_json(value)) == value for value in column)

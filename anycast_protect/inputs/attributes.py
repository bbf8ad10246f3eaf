"""Numbers and flags in node and link attributes, which files often hold as text."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from sndlib_io import InputError
from sndlib_io.model.names import attribute_key

_TRUE = {"true", "yes", "y", "1", "1.0"}
_FALSE = {"false", "no", "n", "0", "0.0"}


def lookup(attributes: Mapping[str, Any], name: str) -> Any:
    """The value under `name` in any spelling; None where it is absent or blank."""
    value = attributes.get(name)
    if value is None:
        wanted = attribute_key(name)
        value = next((v for key, v in attributes.items() if attribute_key(key) == wanted), None)
    return None if isinstance(value, str) and not value.strip() else value


def amount(value: Any, what: str, file: str | None = None, place: str | None = None) -> float:
    """`value` as a finite number of 0 or more; an int where it is whole."""
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 <= number < math.inf:
        remedy = "Give a finite number of 0 or more, with a decimal point if it needs one."
        raise InputError(f"{what} is {value!r}", remedy, file, place)
    return int(number) if number.is_integer() else number


def flag(value: Any, what: str, file: str | None, place: str) -> bool:
    text = "false" if value is None else str(value).strip().lower()
    if text not in _TRUE | _FALSE:
        raise InputError(f"{what} is {value!r}", "Use true or false.", file, place)
    return text in _TRUE

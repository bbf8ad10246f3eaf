"""The kinds of number that a network holds, from text."""

from __future__ import annotations

import math
import re
from contextlib import suppress

from sndlib_io.wording import quoted


class BadNumber(ValueError):
    """Says what is wrong with a number. The parser that catches it knows where it stands."""

    def __init__(self, text: object, fault: str, remedy: str) -> None:
        super().__init__(f"is {quoted(text)}, which {fault}")
        self.fault = fault
        self.remedy = remedy


def parse_float(text: str | float) -> float:
    """Also in hexadecimal, as graph-tool writes it."""
    try:
        return float(text)
    except ValueError:
        if re.fullmatch(r"\s*[+-]?0x[0-9a-f.]+p[+-]?\d{1,3}\s*", str(text), re.I):
            return float.fromhex(str(text))
        raise


def typed(text: str, *, whole: bool = True) -> int | float | str:
    """The number that `text` spells, or else the text. With `whole`, 7 is an int."""
    for kind in (int, float) if whole else (float,):
        with suppress(ValueError):
            return text if "_" in text else kind(text)
    return text


def as_name(value: object) -> str:
    """A value as an id or label. Many programs hold every number as a double: 7.0 is 7."""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def without_noise(number: float) -> float:
    """A spreadsheet keeps 15 digits, so its 100*1.1 is 110, and its 700*0.7 is 490."""
    return float(f"{number:.15g}") if number % 1 else number


def real(text: str | float) -> float:
    """A finite number."""
    try:
        if isinstance(text, str) and "_" in text:
            raise ValueError
        number = parse_float(text)
    except (ValueError, TypeError, OverflowError):
        remedy = "Write it like 1234.5, with a decimal point and no unit."
        raise BadNumber(text, "is not a number", remedy) from None
    if not math.isfinite(number):
        raise BadNumber(text, "is not finite", "Give a finite number.")
    return number


def amount(text: str | float) -> float:
    """A finite number, zero or more."""
    number = real(text)
    if number < 0:
        raise BadNumber(text, "is negative", "Give zero or more.")
    return number


def capacity(text: str | float) -> float:
    """An amount, or no limit."""
    return math.inf if str(text).upper() in ("UNLIMITED", "INF") else amount(text)


def positive_whole(text: str | float) -> int:
    number = real(text)
    if number < 1 or not number.is_integer():
        raise BadNumber(text, "is not a positive whole number", "Give 1, 2, 3 or more.")
    return int(number)


def hop_limit(text: str | float) -> int | None:
    return None if str(text).upper() == "UNLIMITED" else positive_whole(text)

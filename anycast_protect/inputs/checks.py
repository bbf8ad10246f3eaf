"""Checks of single options' values."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import Any

from anycast_protect.model.spec import FAILURE_KINDS, MS_PER_KM
from sndlib_io import InputError
from sndlib_io.model.names import suggestion

_SECONDS = {"s": 1, "m": 60, "min": 60, "h": 3_600}


def check_choice(option: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        remedy = f"{suggestion(str(value), choices)} Choose from {', '.join(choices)}."
        raise InputError(f"{option} {value!r} is not known", remedy.strip())


def check_number(option: str, value: Any, *, positive: bool = False, whole: bool = False) -> None:
    is_number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not (is_number and math.isfinite(value) and (value > 0 if positive else value >= 0)):
        kind = "a whole number" if whole else "a finite number"
        remedy = f"Give {kind} {'above 0' if positive else 'of 0 or more'}."
        raise InputError(f"{option} cannot be {value!r}", _without_unit(option, value) or remedy)


def _without_unit(option: str, value: Any) -> str | None:
    """The remedy for a number that came with a unit, as in 40% or 5ms."""
    found = re.fullmatch(r"\s*([+-]?\d*\.?\d+)\s*([a-z%][a-z/]*)\s*", str(value)[:40].lower())
    if not found:
        return None
    number, unit = float(found[1]), found[2]
    if unit == "%" and option == "--growth":
        return f"It is a factor: for {number:g}% more, give {1 + number / 100:g}."
    if unit == "%" and option == "--gap":
        return f"It is a fraction: for {number:g}%, give {number / 100:g}."
    if unit == "ms" and option.endswith("-km"):
        return f"It is in km: for {number:g} ms one way in fibre, give {number / MS_PER_KM:.0f}."
    if unit in _SECONDS and option == "--time-limit":
        return f"It is in seconds: give {number * _SECONDS[unit]:g}."
    return f"Give the number alone, without {unit!r}. --help says what it counts."


def split_list(value: str | Iterable[Any], names: Iterable[str] = ()) -> list[Any]:
    """The items of `A,B,C`, or of any other iterable. The commas within `names` do not split."""
    if not isinstance(value, str):
        return list(value) if isinstance(value, Iterable) else [value]
    whole = sorted((name for name in names if "," in name), key=len, reverse=True)
    item = "|".join([*(rf"\s*{re.escape(name)}\s*(?=,|$)" for name in whole), "[^,]+"])
    return [found.strip() for found in re.findall(item, value, re.IGNORECASE) if found.strip()]


def failure_kinds(value: str | Iterable[str]) -> tuple[str, ...]:
    """The kinds named in `value`, in a fixed order."""
    kinds, known = split_list(value), FAILURE_KINDS
    if any(str(kind).lower() == "srlg" for kind in kinds):
        remedy = "Give the groups with --srlg FILE, or a link attribute 'srlg'; they then fail too."
        raise InputError("--failures does not take 'srlg'", remedy)
    for kind in kinds:
        check_choice("--failures", kind, known)
    if not kinds:
        raise InputError("--failures is empty", f"Name one or more of {', '.join(known)}.")
    return tuple(kind for kind in known if kind in kinds)

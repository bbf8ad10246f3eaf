"""The options that say what to design for, and their checks."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

from anycast_protect.spec import CAPACITY_MODES, FAILURE_KINDS, PROTECTIONS, SCHEMES
from sndlib_io import InputError
from sndlib_io.names import suggestion

PerServer = float | str | Mapping[Any, float]
File = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The keyword arguments of `solve` that define the problem; docs/api.md describes each."""

    servers: str | Iterable[Any] | None = None
    demands: File | Mapping[Any, float] | None = None
    requests: int | None = None
    unit: float = 1
    scheme: str | None = None
    failures: str | Sequence[str] = "link"
    srlg: File | Mapping[str, Iterable[str]] | None = None
    cost: str = "hops"
    capacity: str = "directed"
    protection: str = "shared"
    max_hops: int | None = None
    max_km: float | None = None
    demand_hop_limits: bool = False
    server_capacity: PerServer | None = None
    server_cost: PerServer | None = None
    sites: int | None = None
    allow_unprotected: bool = False
    twins: str = "auto"

    def __post_init__(self) -> None:
        if self.scheme is not None:
            check_choice("--scheme", self.scheme, SCHEMES)
        check_choice("--capacity", self.capacity, CAPACITY_MODES)
        check_choice("--protection", self.protection, PROTECTIONS)
        check_choice("--twins", self.twins, ("auto", "merge", "keep"))
        failure_kinds(self.failures)
        check_number("--unit", self.unit, positive=True)
        if self.max_km is not None:
            check_number("--max-km", self.max_km, positive=True)
        for name in ("requests", "max_hops", "sites"):
            if (value := getattr(self, name)) is not None:
                check_number(f"--{name.replace('_', '-')}", value, positive=True, whole=True)
        if self.demands is not None and self.requests is not None:
            raise InputError("--demands and --requests both give the traffic", "Use one of them.")

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Scenario:
        known = [option.name for option in fields(cls)]
        for name in options:
            check_choice("the option", name, known)
        return cls(**options)


def check_choice(option: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        remedy = f"{suggestion(str(value), choices)} Choose from {', '.join(choices)}."
        raise InputError(f"{option} {value!r} is not known", remedy.strip())


def check_number(option: str, value: Any, *, positive: bool = False, whole: bool = False) -> None:
    is_number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not (is_number and math.isfinite(value) and (value > 0 if positive else value >= 0)):
        kind = "a whole number" if whole else "a finite number"
        raise InputError(
            f"{option} cannot be {value!r}",
            f"Give {kind} {'above 0' if positive else 'of 0 or more'}.",
        )


def split_list(value: str | Iterable[Any], names: Iterable[str] = ()) -> list[Any]:
    """The items of `A,B,C`, or of any other iterable. The commas within `names` do not split."""
    if not isinstance(value, str):
        return list(value)
    whole = sorted((name for name in names if "," in name), key=len, reverse=True)
    item = "|".join([*(rf"\s*{re.escape(name)}\s*(?=,|$)" for name in whole), "[^,]+"])
    return [found.strip() for found in re.findall(item, value, re.IGNORECASE) if found.strip()]


def failure_kinds(
    value: str | Iterable[str], known: Sequence[str] = FAILURE_KINDS
) -> tuple[str, ...]:
    """The kinds named in `value`, in a fixed order."""
    kinds = split_list(value)
    for kind in kinds:
        check_choice("--failures", kind, known)
    if not kinds:
        raise InputError("--failures is empty", f"Name one or more of {', '.join(known)}.")
    return tuple(kind for kind in known if kind in kinds)

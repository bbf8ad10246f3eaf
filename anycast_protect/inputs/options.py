"""The options that say what to design for, and their checks."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from anycast_protect.inputs.checks import check_choice, check_number, failure_kinds
from anycast_protect.model.spec import CAPACITY_MODES, PROTECTIONS, SCHEMES
from sndlib_io import InputError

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

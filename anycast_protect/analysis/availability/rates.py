"""How often things fail and how long they stay down."""

from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Any

from anycast_protect.inputs.declaration import Option, Options
from sndlib_io import InputError

RATES = "Rates"


def _rate(text: str) -> Option:
    return Option(RATES, "number", "X", text)


def _hours(text: str) -> Option:
    return Option(RATES, "number", "H", text, positive=True)


@dataclass(frozen=True, eq=False, repr=False)
class AvailabilityOptions(Options):
    plan: Any
    _: KW_ONLY
    cuts_per_1000_km_year: Annotated[float | None, _rate("Cuts of a link. Required.")] = None
    repair_hours: Annotated[float | None, _hours("The mean time to repair a cut. Required.")] = None
    node_failures_per_year: Annotated[float, _rate("For each node. Default: 0.")] = 0
    node_repair_hours: Annotated[float | None, _hours("Default: --repair-hours.")] = None
    site_failures_per_year: Annotated[float, _rate("For each data centre. Default: 0.")] = 0
    site_repair_hours: Annotated[float | None, _hours("Default: --repair-hours.")] = None
    group_cuts_per_year: Annotated[
        float, _rate("For each of the plan's shared-risk groups, on top of its links'. Default: 0.")
    ] = 0
    default_km: Annotated[
        float | None,
        Option(RATES, "number", "KM", "The length of each link that has none.", positive=True),
    ] = None
    estimate_km: Annotated[
        bool, Option(RATES, "flag", None, "Place nodes without coordinates among their neighbours.")
    ] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cuts_per_1000_km_year is None or self.repair_hours is None:
            cause = "availability needs --cuts-per-1000-km-year and --repair-hours"
            raise InputError(cause, "For buried long-haul fibre, try 2 and 12.")
        for kind in ("node", "site"):
            hours, rate = (
                getattr(self, f"{kind}_{n}") for n in ("repair_hours", "failures_per_year")
            )
            if hours is not None and not rate:
                cause = f"--{kind}-repair-hours has no effect without --{kind}-failures-per-year"
                raise InputError(cause, "Give both, or neither.")

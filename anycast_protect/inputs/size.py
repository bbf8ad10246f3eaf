"""How large a problem may be."""

from __future__ import annotations

from anycast_protect.errors import UnsupportedError
from anycast_protect.model.spec import Spec

LIMITS = {"nodes": 100_000, "links": 400_000, "demands": 1_000_000}
"""A solve takes roughly 100 MB for each 1,000 nodes, or for each 10,000 demands."""
_MOST_IN_LAYERS = 4_000_000
MOST_SERVICES = 1_000
MAX_UNITS = 10**13
"""Above this, sums of capacities would no longer be exact in double precision."""


def check_size(file: str | None, **counts: int) -> None:
    for kind, count in counts.items():
        if count > LIMITS[kind]:
            raise too_many(kind, file, count)


def too_many(kind: str, file: str | None, count: int | None = None) -> UnsupportedError:
    found = f"{count:,}" if count else f"over {LIMITS[kind]:,}"
    cause = f"there are {found} {kind}, and the limit is {LIMITS[kind]:,}"
    remedy = "Plan one region at a time, or merge access nodes into their hubs."
    return UnsupportedError(cause, remedy, file)


def check_services(count: int, file: str | None) -> None:
    if count > MOST_SERVICES:
        cause = f"there are {count:,} services, and the limit is {MOST_SERVICES:,}"
        raise UnsupportedError(cause, "Merge the services that have the same rules.", file)


def check_layers(file: str | None, spec: Spec) -> None:
    """The solver holds the network once for each service and period."""
    layers = len(spec.designs) * (len(spec.periods) or 1)
    if layers * len(spec.links) > _MOST_IN_LAYERS:
        cause = f"links times services times periods are over {_MOST_IN_LAYERS:,}"
        raise UnsupportedError(cause, "Keep only the busiest periods.", file)

"""How large a problem may be."""

from __future__ import annotations

from anycast_protect.errors import UnsupportedError

LIMITS = {"nodes": 100_000, "links": 400_000, "demands": 1_000_000}
"""A solve takes roughly 100 MB for each 1,000 nodes, or for each 10,000 demands."""


def check_size(file: str | None, **counts: int) -> None:
    for kind, count in counts.items():
        if count > LIMITS[kind]:
            remedy = "Plan one region at a time, or merge access nodes into their hubs."
            cause = f"there are {count:,} {kind}, and the limit is {LIMITS[kind]:,}"
            raise UnsupportedError(cause, remedy, file)

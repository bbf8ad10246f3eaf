"""What a freer design saves, such as one with relocation. For `compare` and for studies."""

from __future__ import annotations

from typing import NamedTuple


class Saving(NamedTuple):
    share: float
    """(fixed - free) / fixed, for the plans found."""
    limits: tuple[float, float] | None
    """Where the saving between the two optima must lie; None unless both have a bound."""


def saving_between(
    fixed_cost: float, fixed_bound: float | None, free_cost: float, free_bound: float | None
) -> Saving | None:
    """None where the first costs nothing."""
    if not fixed_cost:
        return None
    limits = None
    if fixed_bound and free_bound is not None:
        limits = 1 - free_cost / fixed_bound, 1 - free_bound / fixed_cost
    return Saving(1 - free_cost / fixed_cost, limits)

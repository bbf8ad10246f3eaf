"""What the verifier finds."""

from __future__ import annotations

from dataclasses import dataclass

from anycast_protect.model.route import Units


@dataclass(frozen=True)
class Verdict:
    faults: tuple[str, ...]
    failures_replayed: int
    notices: tuple[str, ...] = ()
    """What the check does not cover."""
    cost: float | None = None
    """As the verifier works it out from the capacities; None where the paths are not sound."""
    proven_bound: float | None = None
    """What the plan's certificate proves, where it has one and is sound."""
    proven_wavelengths_bound: int | None = None
    bound_checked: bool = False
    """Whether those reach the bounds that the plan states."""
    units_exposed: Units = 0
    """Those that a sound plan loses in some failure, as it says itself. Of the worst period."""
    units_unserved: Units = 0

    @property
    def ok(self) -> bool:
        return not self.faults

    def __bool__(self) -> bool:
        return self.ok

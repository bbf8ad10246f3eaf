"""A plan with its network and the facts of its solve: what reports and pictures are made from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from anycast_protect.model.plan import Plan
from sndlib_io import Network


@dataclass(frozen=True, kw_only=True, repr=False)
class SolvedPlan(Plan):
    network: Network
    seconds: float = field(default=0.0, compare=False)
    notices: tuple[str, ...] = ()
    """What was assumed, converted or left out on the way."""
    details: Mapping[str, float] = field(default_factory=dict)
    """Figures particular to the method, such as `relaxation`."""
    interrupted: bool = False
    """Whether Ctrl-C ended the solve."""

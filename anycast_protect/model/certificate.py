"""The prices that prove a plan's lower bound, in the user's own names."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class StatePrices(NamedTuple):
    """What a unit pays in one state. All that is not listed is free."""

    period: str | None
    failure: str | None
    """None for the normal state."""
    arcs: tuple[tuple[str, str, float], ...]
    """A link, the node that the arc leaves, and the price."""
    servers: tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Certificate:
    prices: tuple[StatePrices, ...]
    """For the bound on the cost."""
    wavelength_prices: tuple[StatePrices, ...] | None = None
    """For the bound on the wavelengths, where the fewest were asked for."""

"""Figures as people see them: in the input's own volumes, and for one direction of a link."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from anycast_protect.model.plan import Capacity, LinkCapacity, plain_number, plain_units
from anycast_protect.model.route import Units
from anycast_protect.model.spec import Spec
from anycast_protect.reports.text import number


class LinkFigures(NamedTuple):
    working: float
    spare: float
    needed: float
    installed: float
    bought: float
    held: float
    """What is there once the plan is built."""


class Volumes:
    """Without `--unit`, a volume is a number of units."""

    def __init__(self, spec: Spec, *, one_direction: bool = False) -> None:
        self.unit, self._one_way = spec.unit or 1, spec.one_way
        self.are_shown = self.unit != 1
        self.one_direction = one_direction or self.are_shown or spec.is_order
        """Whether a link's figures are its fuller direction's, and not the sum of both."""
        self.name = "volume" if self.are_shown else "units"

    def of(self, units: Units) -> float:
        return plain_number(units * self.unit)

    def number(self, units: Units | None) -> str:
        return number(None if units is None else self.of(units))

    def amount(self, units: Units) -> str:
        """For sentences, which count units and add their volume."""
        counted = f"{number(plain_units(units, 3))} unit{'' if units == 1 else 's'}"
        return counted + f" (a volume of {self.number(units)})" * self.are_shown

    @property
    def for_links(self) -> str:
        """What a link's figures mean, to follow a heading."""
        return f"{self.name}, {'one direction' if self.one_direction else 'both directions'}"

    def on(self, links: Iterable[LinkCapacity]) -> LinkFigures:
        """Of one link, or of parallel links together."""
        leaving: dict[str | None, list[Capacity]] = defaultdict(list)
        for link in links:
            for tail, arc in ((link.source, link.forward), (link.target, link.reverse)):
                if arc is link.forward or not self._one_way:
                    leaving[tail if self.one_direction else None].append(arc)

        def total(arcs: list[Capacity], figure: str) -> float:
            return self.of(plain_units(sum(getattr(arc, figure) for arc in arcs)))

        ways = list(leaving.values()) or [[]]
        fuller = max(ways, key=lambda arcs: total(arcs, "total"))
        return LinkFigures(
            *(total(fuller, figure) for figure in ("working", "spare", "total")),
            *(max(total(arcs, f) for arcs in ways) for f in ("installed", "bought", "held")),
        )

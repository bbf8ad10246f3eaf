"""What must be bought for the resources' needs, as part of a program on HiGHS."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from anycast_methods.costs.scaling import Scale
from anycast_methods.costs.tariffs import link_resources
from anycast_methods.programs.highs import add_batch
from anycast_protect.plugin import (
    LinkSpec,
    ModuleSpec,
    Problem,
    fraction_price,
    link_orders,
    single_modules,
    staircase,
)


class Purchases:
    """Adds a column for each resource's need, and the columns and rows that pay for it.

    Nothing that costs more than `ceiling` can be bought. Needs are counted in `volume` units.
    """

    def __init__(
        self, highs: Any, problem: Problem, scale: Scale, ceiling: float, volume: float = 1
    ) -> None:
        self.volume = volume
        self._highs, self._problem, self._scale, self._ceiling = highs, problem, scale, ceiling
        self.costs: dict[int, float] = {}
        """By column, as the solver sees them."""
        self.needs = [self._amount(0, limit) for _, limit in problem.resources]
        self.modules: list[dict[int, int]] = [{} for _ in problem.spec.links]
        """For each link, the columns that count its modules, by size."""
        self.setups: dict[int, int] = {}
        """By link, the column that says whether it is built."""
        self.held: dict[int, tuple[float, dict[int, float]]] = {}
        """For each need that only has to fit into its link's capacity, by column: the volume that
        is installed, and that which one of each other column adds."""
        for r in problem.server_resource.values():
            self._by_the_unit(r)
        for i, link in enumerate(problem.spec.links):
            self._link(i, link)

    @property
    def whole(self) -> list[int]:
        """The columns that must be whole numbers."""
        return [*(c for own in self.modules for c in own.values()), *self.setups.values()]

    def add_row(
        self, terms: Mapping[int, float], least: float = -math.inf, most: float = math.inf
    ) -> None:
        self._highs.addRow(least, most, len(terms), list(terms), list(terms.values()))

    def add_rows(self, rows: Sequence[tuple[Mapping[int, float], float, float]]) -> None:
        add_batch(self._highs.addRows, [(least, most, terms) for terms, least, most in rows])

    def add_share(self) -> int:
        """A free column between 0 and 1."""
        return self._column(0, 1)

    def opening(self, link: int) -> list[int] | None:
        """Columns of which one is at least 1 if the link carries anything. None where it can carry
        something without."""
        spec = self._problem.spec.links[link]
        if link in self.setups:
            return [self.setups[link]]
        is_installed = any(self._problem.installed[r] for r in link_resources(self._problem, link))
        if spec.modules is None or spec.counting == "fractions" or is_installed:
            return None
        return list(self.modules[link].values())

    def of_plan(self, needs: Sequence[float]) -> dict[int, float]:
        """For a plan with these needs, the columns that count modules and links."""
        values: dict[int, float] = {}
        for i, order in enumerate(link_orders(self._problem, needs)):
            counts = {min(m.size, self._problem.most_units): m.count for m in order.modules}
            if counts.keys() <= self.modules[i].keys():
                values |= {c: float(counts.get(size, 0)) for size, c in self.modules[i].items()}
            if i in self.setups:
                values[self.setups[i]] = float(any(order.bought))
        return values

    def bought(self, values: Sequence[float]) -> list[float]:
        """For each link, the units that its modules hold in this solution."""
        return [sum(size * values[c] for size, c in own.items()) for own in self.modules]

    def capacities(self, values: Sequence[float]) -> list[float]:
        """For each arc, the units that it holds in this solution."""
        problem, bought = self._problem, self.bought(values)
        return [
            problem.installed[r] + bought[a >> 1]
            if self.modules[a >> 1]
            else values[self.needs[r]] * self.volume
            for a, r in enumerate(problem.arc_resources)
        ]

    def _amount(self, unit_price: float, most: float | None = None) -> int:
        """A column that counts volume."""
        if unit_price > self._ceiling and self._problem.spec.routing != "continuous":
            return self._column(0, 0)
        return self._column(unit_price * self.volume, most and most / self.volume)

    def _count(self, price: float, most: int) -> int:
        """A column that counts things. One that is too dear would swamp the other costs."""
        return self._column(0, 0) if price > self._ceiling else self._column(price, most)

    def _column(self, price: float, most: float | None) -> int:
        cost = self._scale.cost(price)
        self._highs.addCol(cost, 0, math.inf if most is None else most, 0, [], [])
        column: int = self._highs.getNumCol() - 1
        if cost:
            self.costs[column] = cost
        return column

    def _by_the_unit(self, r: int) -> None:
        bought = self._amount(self._problem.resources[r].cost)
        self.add_row({self.needs[r]: 1, bought: -1}, most=self._problem.installed[r] / self.volume)

    def _link(self, i: int, link: LinkSpec) -> None:
        problem, most = self._problem, self._problem.most_units
        resources = link_resources(problem, i)
        capacity = self._modules(i, link)
        if link.setup_cost:
            self.setups[i] = self._count(link.setup_cost, 1)
        if link.setup_cost and self.modules[i]:  # a link is built only to hold a module
            self.add_row({self.setups[i]: -1} | dict.fromkeys(self.modules[i].values(), 1), least=0)
        peak = self._amount(link.routing_cost) if link.routing_cost else None
        for r in resources:
            need, limit = self.needs[r], problem.resources[r].limit
            if link.modules is None:
                self._by_the_unit(r)
            else:
                bought = {column: -volume for column, volume in capacity.items()}
                self.add_row({need: 1, **bought}, most=problem.installed[r] / self.volume)
                if peak is None and limit is None and not link.setup_cost:
                    self.held[need] = problem.installed[r] / self.volume, capacity
            if peak is not None:
                self.add_row({need: 1, peak: -1}, most=0)
            if link.setup_cost:  # such a link has nothing installed
                room = min(most, limit or most) / self.volume
                self.add_row({need: 1, self.setups[i]: -room}, most=0)

    def _modules(self, i: int, link: LinkSpec) -> dict[int, float]:
        """Adds the link's columns, and returns the volume that one of each holds."""
        most, offer = self._problem.most_units, link.modules or ()
        if offer and link.counting == "fractions":
            return {self._amount(fraction_price(link)): 1}
        is_one = link.counting == "one"
        for module in single_modules(offer) if is_one else _essential(offer, most):
            if (size := min(module.size, most)) not in self.modules[i]:
                self.modules[i][size] = self._count(
                    link.cost * module.price, 1 if is_one else -(-most // size)
                )
        if is_one and len(self.modules[i]) > 1:
            self.add_row(dict.fromkeys(self.modules[i].values(), 1), most=1)
        return {column: size / self.volume for size, column in self.modules[i].items()}


def _essential(modules: tuple[ModuleSpec, ...], most: int) -> list[ModuleSpec]:
    """Without those that a larger one or a mix of smaller ones matches. So their prices rise."""
    kept: list[ModuleSpec] = []
    for module in sorted(modules, key=lambda m: (min(m.size, most), m.price)):
        size = min(module.size, most)
        if not kept or module.price < staircase(tuple(kept), most).price(size):
            kept = [*(smaller for smaller in kept if smaller.price < module.price), module]
    return kept

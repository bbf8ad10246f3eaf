"""The price of a link, given what its arcs need."""

from __future__ import annotations

import heapq
import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from anycast_protect.model.plan import ModuleCount, plain_units
from anycast_protect.model.problem import fraction_price
from anycast_protect.model.route import Units
from anycast_protect.model.spec import LinkSpec, ModuleSpec
from sndlib_io import InputError

_MOST_STEPS = 100_000


class Staircase:
    """The cheapest mix of some modules for every need.

    Each step is a capacity that no cheaper mix reaches. Beyond the last, steps repeat with
    one more of the `best` module, which is the cheapest for its size.
    """

    def __init__(self, modules: tuple[ModuleSpec, ...], most: int) -> None:
        """`most` is a need that is never passed."""
        exact = {m: Fraction(str(m.price)) for m in modules}
        self.best = best = min(modules, key=lambda m: (exact[m] / min(m.size, most), m.size))
        useful = [
            m for m in modules if m == best or exact[m] < -(-m.size // best.size) * exact[best]
        ]
        largest = max(m.size for m in useful)
        self.capacities: list[int] = []
        self.prices: list[float] = []
        self._made_of: list[tuple[int, ModuleSpec]] = []
        """For each step, the one that it adds a module to, and that module."""
        known: dict[int, Fraction] = {}
        irregular = 0  # the last step that is not an earlier one with another best module
        queue = [(Fraction(0), 0, 0, 0, 0)]  # price, negated capacity, modules, step, module
        while not known or self.capacities[-1] < min(most, irregular + 2 * largest):
            price, negated, count, parent, added = heapq.heappop(queue)
            if known and -negated <= self.capacities[-1]:
                continue
            if len(known) == _MOST_STEPS:
                cause = "the modules can be combined in too many ways that cost nearly the same"
                raise InputError(cause, "Offer fewer sizes, or give a larger --unit.")
            if known.get(-negated - best.size) != price - exact[best]:
                irregular = -negated
            known[-negated] = price
            for i, module in enumerate(useful):
                entry = price + exact[module], negated - module.size, count + 1, len(self.prices), i
                heapq.heappush(queue, entry)
            self.capacities.append(-negated)
            self.prices.append(float(price))
            self._made_of.append((parent, useful[added]))

    def price(self, need: int) -> float:
        return math.fsum(module.price * count for module, count in self.mix(need).items())

    def mix(self, need: int) -> Counter[ModuleSpec]:
        repeats = max(0, -(-(need - self.capacities[-1]) // self.best.size))
        step = bisect_left(self.capacities, need - repeats * self.best.size)
        found = Counter({self.best: repeats})
        while step:
            step, module = self._made_of[step]
            found[module] += 1
        return +found


staircase = lru_cache(4096)(Staircase)


class Order(NamedTuple):
    """What to buy for one link."""

    bought: tuple[Units, Units]
    """Units, for the forward and the reverse arc."""
    modules: tuple[ModuleCount, ...]
    price: float


def single_modules(modules: tuple[ModuleSpec, ...]) -> list[ModuleSpec]:
    """Where only one can be bought: by size, those that no larger one undercuts."""
    useful: list[ModuleSpec] = []
    for module in sorted(modules, key=lambda m: -m.size):
        if not useful or module.price < useful[-1].price:
            useful.append(module)
    return useful[::-1]


def order_for(link: LinkSpec, needs: tuple[Units, Units], most: int, slack: float = 0) -> Order:
    """The cheapest order that meets the arcs' needs, which never pass `most`, to within `slack`."""
    lacking = (n - has for n, has in zip(needs, link.installed, strict=True))
    forward, reverse = (plain_units(units) if units > slack else 0 for units in lacking)
    parts = [link.routing_cost * max(needs), link.setup_cost if forward or reverse else 0]
    if link.modules is None:
        return Order((forward, reverse), (), math.fsum([*parts, link.cost * (forward + reverse)]))
    mix = _mix(link, max(forward, reverse), most, slack)  # a module serves both directions
    parts += [link.cost * module.price * count for module, count in mix.items()]
    counts = tuple(ModuleCount(m.size, mix[m]) for m in sorted(mix, key=lambda m: m.size))
    units = plain_units(sum(module.size * module.count for module in counts))
    if mix and link.counting == "fractions":
        units = max(forward, reverse)
    return Order((units, units), counts, math.fsum(parts))


def _mix(link: LinkSpec, need: Units, most: int, slack: float) -> Mapping[ModuleSpec, Units]:
    """Where the modules on offer cannot meet the need, the link has a limit that says so."""
    if not need or not link.modules:
        return {}
    if link.counting == "fractions":
        best = min(link.modules, key=lambda module: module.price / module.size)
        return {best: need / best.size}
    need = math.ceil(need - slack)
    if link.counting == "one":
        useful = single_modules(link.modules)
        return {next((module for module in useful if module.size >= need), useful[-1]): 1}
    return staircase(link.modules, most).mix(need)


def module_slope(link: LinkSpec, most: int) -> float:
    """The least that a unit can cost in modules."""
    if link.counting == "fractions":
        return fraction_price(link)
    return link.cost * min((m.price / min(m.size, most) for m in link.modules or ()), default=0)

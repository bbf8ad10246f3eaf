"""The program over lightpaths, as if any slot could follow any other: see docs/mathematics.md.

A column is a lightpath with its mode, paths and regenerators. A demand's lightpaths must match a
mix of patterns, each of which is a whole number of each mode that holds the demand. A resource has
a row for each failure that draws on its spare, and one for its capacity if that can matter.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from anycast_methods.kernel.lightpaths import Duals, Priced, Room
from anycast_methods.programs.lightpath_columns import Column, Takes, lightpath_count
from anycast_protect.plugin import AnyRoute, Problem, Run

if TYPE_CHECKING:
    from anycast_methods.programs.named_program import Name

Goal = Literal["price", "slots", "servers"]
"""What is minimised: the price, the slots that fibres lack, or the units that servers lack."""

_SEEN_COST = 1e3
"""What the solver sees as the cost of a typical lightpath, or of a slot that is lacking."""
_PENALTY = 1e3
"""In such costs, for each slot or lightpath above a limit. More finds room more surely, and makes
the first prices wilder."""
_DUST = 1e-6


class Solved(NamedTuple):
    value: float
    units: dict[Column, float]
    """What each column's whole lightpaths carry."""
    overflow: float
    overloaded: set[int]
    """Links that have no row, and lack room."""


class LightpathProgram:
    def __init__(
        self, problem: Problem, run: Run, goal: Goal, room: Room, full: set[int], typical: float
    ) -> None:
        """Only the `full` links have their room counted. `typical` is the cost of a lightpath."""
        from anycast_methods.programs.named_program import NamedProgram  # loads HiGHS

        self.problem, self.goal, self.room = problem, goal, room
        self._typical = typical if goal == "price" else 1
        self.named = NamedProgram(run, self._typical / _SEEN_COST)
        self._links, self._full = set(problem.arc_resources), frozenset(full)
        is_priced = goal == "price"
        self._cost = [resource.cost * is_priced for resource in problem.resources]
        self._setup = {
            problem.arc_resources[2 * i]: link.setup_cost
            for i, link in enumerate(problem.spec.links)
            if link.setup_cost and is_priced
        }
        self._limit = [math.inf if limit is None else limit for _, limit in problem.resources]
        for r in self._links:
            is_counted = r in full or r in self._setup
            self._limit[r] = min(self._limit[r], room.slots[r] if is_counted else math.inf)
        self._has_row = [
            limit < math.inf or bool(cost and installed)
            for limit, cost, installed in zip(
                self._limit, self._cost, problem.installed, strict=True
            )
        ]
        self.columns: dict[Column, tuple[Takes, Takes]] = {}
        self._add_resources()
        self._kept = [(route, Column.of(route).takes(problem)) for route in problem.kept]
        for i, (route, (lightpath, unit)) in enumerate(self._kept):
            self._take(("kept", i), lightpath, {}, lightpath_count(route), lightpath_count(route))
            self._take(("kept units", i), unit, {}, route.units, route.units)
        self.add(problem.earlier)

    def _add_resources(self) -> None:
        problem, typical = self.problem, self._typical
        lacking: dict[Hashable, dict[int, float]] = defaultdict(dict)
        for r, (cost, limit) in enumerate(zip(self._cost, self._limit, strict=True)):
            if not self._has_row[r]:
                self.named.variable(("spare", r), cost, {})
                continue
            installed = min(problem.installed[r], limit)
            row = self.named.row(("capacity", r), -installed)
            self.named.variable(("spare", r), 0, {row: -1})
            entries = {row: 1}
            if r in self._setup:
                entries[built := self.named.row(("built", r))] = -1
                self.named.variable(
                    ("built", r), self._setup[r], {built: limit - installed}, most=1
                )
            self.named.variable(("bought", r), cost, entries, most=limit - installed)
            if limit < math.inf:
                lacking["slots" if r in self._links else r][row] = 1
        largest = max(mode.units for mode in problem.spec.grid_modes)
        for name, rows in lacking.items():
            kind, each = ("slots", 1) if name == "slots" else ("servers", largest)
            price = 1 if kind == self.goal else _PENALTY * typical / each
            self.named.variable(("goal" if kind == self.goal else "lacking", name), price, rows)
        self.named.flush()

    def _take(
        self,
        name: Name,
        takes: Takes,
        entries: dict[int, float],
        least: float = 0,
        most: float = math.inf,
    ) -> None:
        cost, variables = 0.0, self.named.variables
        for r, amount in takes.always.items():
            if self._has_row[r]:
                entries[self.named.rows["capacity", r]] = -amount
            else:
                cost += amount * self._cost[r]
        for r, amount in takes.shared.items():
            for f in takes.hits if self._has_row[r] or self._cost[r] else ():
                entries[self.named.row(("during", f, r), 0, {variables["spare", r]: 1})] = -amount
        self.named.variable(name, cost, entries, least, most)

    def add(self, routes: Iterable[AnyRoute | Column]) -> int:
        """Returns how many were new."""
        problem, before = self.problem, len(self.columns)
        for route in routes:
            column = route if isinstance(route, Column) else Column.of(route)
            if column in self.columns or not problem.demands[k := column.demand].units:
                continue
            lightpath, unit = self.columns[column] = column.takes(problem)
            mode, units = problem.spec.mode_named(column.mode), problem.demands[k].units
            links = self._links & {*lightpath.always, *lightpath.shared}
            most = 0 if any(mode.slots > self.room.widest[r] for r in links) else math.inf
            holds, volume = min(mode.units, units), self.named.row(("volume", k), units)
            entries: dict[int, float] = {self.named.row(("mode", k, column.mode)): 1}
            if problem.server_resource:
                entries[held := self.named.row(("holds", column))] = holds
                self._take(("units", column), unit, {held: -1, volume: 1})
            else:
                entries[volume] = holds
            self._take(column, lightpath, entries, most=most)
        return len(self.columns) - before

    def add_patterns(self, counts: Sequence[tuple[int, ...]]) -> int:
        """One for each demand. Returns how many were new."""
        before, modes = len(self.named.variables), self.problem.spec.grid_modes
        for k, own in enumerate(counts):
            if any(own) and ("pattern", k, own) not in self.named.variables:
                used = ((mode.name, n) for mode, n in zip(modes, own, strict=True) if n)
                entries = {self.named.row(("mode", k, name)): -n for name, n in used}
                entries[self.named.row(("patterns", k), 1)] = 1
                self.named.variable(("pattern", k, own), 0, entries)
        return len(self.named.variables) - before

    def relax(self) -> tuple[Solved, Duals] | None:
        """None if the run has stopped."""
        if (prices := self.named.relax()) is None:
            return None
        always, during = self._cheapest(), {}
        worth = [0.0] * len(self.problem.demands)
        for (kind, *key), price in prices.items():
            if kind == "capacity":
                always[key[0]] = price
            elif kind == "during":
                during[key[0], key[1]] = price
            elif kind == "volume" and self.problem.server_resource:
                worth[key[0]] = price
        return self._solution(), self.duals(always, during, worth)

    def duals(
        self,
        always: Sequence[float] | None = None,
        during: Mapping[tuple[int, int], float] = {},
        worth: Sequence[float] | None = None,
    ) -> Duals:
        """Made to prove a bound: no resource's failures pay more than it costs always. What they
        pay less is spread over them all. Without arguments, the prices themselves."""
        problem = self.problem
        always = [
            price if limit < math.inf else min(price, cost)
            for price, cost, limit in zip(
                always or self._cheapest(), self._cost, self._limit, strict=True
            )
        ]
        sums = [0.0] * len(always)
        for (_, r), price in during.items():
            sums[r] += price
        fitted = {
            key: price * min(1, always[key[1]] / (sums[key[1]] or 1))
            for key, price in during.items()
        }
        count = max(1, len(problem.failures))
        spread = [max(0, price - paid) / count for price, paid in zip(always, sums, strict=True)]
        return Duals(always, spread, fitted, self._has_row, worth or [0] * len(problem.demands))

    def _cheapest(self) -> list[float]:
        """What each resource costs at least."""
        return [0 if own else cost for own, cost in zip(self._has_row, self._cost, strict=True)]

    def revenue(self, duals: Duals, priced: Priced) -> float:
        """What the traffic pays at these prices in any plan, less what is paid for servers and
        transponders beyond their cost."""

        def paid(takes: Takes) -> float:
            return sum(n * duals.always[r] for r, n in takes.always.items()) + sum(
                n * (duals.spread[r] + duals.during.get((f, r), 0))
                for r, n in takes.shared.items()
                for f in takes.hits
            )

        kept = (
            lightpath_count(r) * paid(own) + r.units * paid(unit) for r, (own, unit) in self._kept
        )
        rebates = (
            self._rebate(r, price) for r, price in enumerate(duals.always) if r not in self._links
        )
        total = math.fsum([*priced.bounds, *kept])
        return total * (1 - 1e-12) - math.fsum(rebates)

    def bound(self, duals: Duals, priced: Priced) -> float:
        """No plan within the room has a lower goal than this, if that is the price. For the other
        goals, there is no plan if it is above 0."""
        return self.revenue(duals, priced) - math.fsum(
            self._rebate(r, duals.always[r]) for r in self._links
        )

    def _rebate(self, r: int, price: float) -> float:
        """The most that selling the resource at this price can gain."""
        limit = self._limit[r]
        free = price * min(self.problem.installed[r], limit)
        if limit == math.inf:
            return free
        bought = max(0, limit - self.problem.installed[r])
        return max(free, free + bought * (price - self._cost[r]) - self._setup.get(r, 0))

    def solve_integer(
        self, priced: Priced, below: float, gap: float, nodes: int
    ) -> tuple[Solved | None, float]:
        """The best plan of these columns that is `below` that, and a bound on all such plans. Any
        counts of modes will do, so the program must have no patterns. It is then spent."""
        self._add_counts(priced)
        self.named.make_zero(rows="mode", variables="lacking")
        has_plan, bound = self.named.solve_integer(below, gap, nodes)
        return self._solution() if has_plan else None, bound

    def _add_counts(self, priced: Priced) -> None:
        """A demand's lightpaths of one mode are worth branching on. At the prices that proved the
        bound, they cost no less than its cheapest pattern, which keeps that bound."""
        problem, names = self.problem, [mode.name for mode in self.problem.spec.grid_modes]
        self.named.flush()
        on_link: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)
        for column, (takes, _) in self.columns.items():
            for r in self._setup.keys() & {*takes.always, *takes.shared}:
                on_link[column.demand, r][self.named.variables[column]] = -1
        smallest = 1 if problem.server_resource else min(m.units for m in problem.spec.grid_modes)
        for (k, r), entries in on_link.items():
            if not problem.installed[r]:
                most = -(-problem.demands[k].units // smallest)
                entries[self.named.variables["built", r]] = most
                self.named.row(("needs", k, r), 0, entries)
        for k, (prices, cover) in enumerate(zip(priced.mode_bounds, priced.covers, strict=True)):
            for name, price in zip(names, prices, strict=True):
                if (row := self.named.rows.get(("mode", k, name))) is not None:
                    entries = {row: -1}
                    if cover > _DUST * self._typical:
                        entries[self.named.row(("cover", k), 1 - _DUST)] = min(1, price / cover)
                    self.named.variable(("count", k, name), 0, entries)

    def _solution(self) -> Solved:
        (cost, values), problem = self.named.solution(), self.problem
        units, spec = dict[Column, float](), problem.spec
        always, during = Counter[int](), Counter[tuple[int, int]]()
        loads = [(float(lightpath_count(route)), own) for route, (own, _) in self._kept]
        for column, (lightpath, _) in self.columns.items():
            if (count := values.get(column, 0)) > _DUST:
                loads.append((count, lightpath))
                units[column] = math.floor(count + _DUST) * spec.mode_named(column.mode).units
                if problem.server_resource:
                    units[column] = min(units[column], values.get(("units", column), 0))
        for count, takes in loads:
            always.update({r: count * n for r, n in takes.always.items()})
            during.update({(r, f): count * n for r, n in takes.shared.items() for f in takes.hits})
        peaks = Counter[int]()
        for (r, _), load in during.items():
            peaks[r] = max(peaks[r], load)
        full = {
            r for r in self._links - self._full if always[r] + peaks[r] > self.room.slots[r] + _DUST
        }
        lacking = (value for name, value in values.items() if name[0] in ("lacking", "goal"))
        return Solved(cost, units, sum(lacking), full)

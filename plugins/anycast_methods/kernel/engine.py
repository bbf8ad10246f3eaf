"""The Python side of the kernel. Calls release the GIL, and return early once the run stops."""

from __future__ import annotations

import ctypes
import math
import weakref
from array import array
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from anycast_methods.costs.overflow import overflow_cost
from anycast_protect import NoPlanError
from anycast_protect.plugin import InfeasibleError, Problem, Route, Run

Flows = Iterable[tuple[Route, float]]
"""Routes with fractional units; their own `units` do not count."""

Prices = Mapping[tuple[int, int], float]
"""Multipliers by (scenario, resource). The scenario `LIMIT` holds a limit's surcharge."""

LIMIT = -1
EXACT = 10**15
"""A pricing budget that never runs out."""


class Candidate(NamedTuple):
    """A plan whose cost includes the penalty for any server limit that it breaks."""

    cost: float
    routes: list[Route]


class Schedule(NamedTuple):
    """For simulated annealing. Temperatures are in typical arc costs."""

    moves: int
    search_every: int = 0
    """One move in so many searches for a new route; 0: none does."""
    grain: int = 1
    """The most units in one move."""
    hot: float = 0.08
    cold: float = 0.04


class Round(NamedTuple):
    value: float
    """The cost of the fractional plan."""
    restricted: float
    """What the bound would be if the known routes were all."""
    bound: float


@cache
def _library() -> ctypes.CDLL:
    folder = Path(__file__).parent
    files = [f for f in folder.glob("_kernel.*") if f.suffix in (".so", ".dll")]
    if not files:
        raise ImportError(f"the compiled kernel is missing from {folder}; run pip install again")
    library = ctypes.CDLL(str(files[0]))
    library.kernel_create.restype = ctypes.c_void_p
    return library


def _pointer(numbers: array[float]) -> ctypes.c_void_p:
    return ctypes.c_void_p(numbers.buffer_info()[0])


class Engine:
    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem = problem
        self._run = run
        self._seeds = iter(range(run.seed % 2**32 * 2**16, 2**53))
        model = array("d", _encode(problem))
        self._handle = ctypes.c_void_p(_library().kernel_create(_pointer(model)))
        if not self._handle:
            raise MemoryError("the problem does not fit in memory")
        weakref.finalize(self, _library().kernel_destroy, self._handle).atexit = False
        run.on_stop(partial(Engine._halt, weakref.ref(self)))

    @staticmethod
    def _halt(reference: weakref.ref[Engine]) -> None:
        if engine := reference():
            _library().kernel_halt(engine._handle)

    def _call(self, name: str, *arguments: float) -> Iterator[float]:
        function: Any = getattr(_library(), f"kernel_{name}")
        function.restype = ctypes.POINTER(ctypes.c_double)
        data, size = array("d", arguments), ctypes.c_size_t()
        result = function(self._handle, _pointer(data), ctypes.byref(size))
        if not result:
            raise MemoryError("the search ran out of memory")
        numbers: list[float] = result[: size.value]
        return iter(numbers)

    def search(self, schedule: Schedule) -> Candidate:
        """Route greedily and anneal, once on each core."""
        out = self._call("search", next(self._seeds), *schedule)
        if (stuck := int(next(out))) >= 0:
            who = self.problem.describe(self.problem.demands[stuck])
            if self._run.stopped:
                raise NoPlanError(f"no route was found for {who} in time", "Allow more time.")
            raise InfeasibleError(
                f"{who} has no working path with a backup that keeps the limits and survives "
                "every failure",
                "Relax the limits, add links, or leave this demand out.",
            )
        return _candidate(out)

    def round(self, schedule: Schedule, flows: Flows = ()) -> Candidate:
        """Round these flows, or with none the relaxation's, and anneal, once on each core."""
        return _candidate(self._call("round", next(self._seeds), *schedule, *_encode_flows(flows)))

    def shorten(self, routes: Iterable[Route]) -> Candidate:
        """The same plan with shorter paths, where those cost no more."""
        return _candidate(self._call("shorten", *_encode_flows((r, r.units) for r in routes)))

    def start_relaxation(self, routes: Iterable[Route]) -> None:
        self._call("start_relaxation", *_encode_flows((route, route.units) for route in routes))

    def relax(self, sweeps: int, budget: int) -> Round:
        """Sweep, then price each demand with about `budget` backup searches at most."""
        return Round(*self._call("relax", sweeps, budget))

    def columns(self, margin: float) -> list[Route]:
        """The relaxation's routes with a reduced cost of at most `margin` typical arc costs."""
        return [route for route, _ in _decode(self._call("columns", margin))]

    def price(self, prices: Prices, budget: int = EXACT) -> tuple[float, list[tuple[Route, float]]]:
        """The bound that `prices` prove, and each demand's cheapest routes with their prices."""
        out = self._call("price", budget, *_encode_prices(prices))
        return next(out), _decode(out)

    def enumerate(self, ceiling: float, most: int) -> list[Route] | None:
        """Routes that suffice for any plan costing at most `ceiling`; None if above `most`.

        Call `relax` or `price` first: the better their bound, the shorter the list.
        """
        out = self._call("enumerate", ceiling, most)
        return [route for route, _ in _decode(out)] if next(out) else None


def _encode(problem: Problem) -> list[float]:
    """In the order that `Model` in model.hpp reads."""
    features = problem.features
    # Where any server will do equally, a working path gains nothing by passing one.
    first_end_suffices = problem.scheme == "spr-a" and not features & {
        "site",
        "server-limits",
        "exposed",
    }
    data: list[float] = [len(problem.nodes), problem.dedicated, first_end_suffices]
    data += ["path-limits" in features, problem.km_limit]
    data += [overflow_cost(problem), len(problem.arcs)]
    for arc in problem.arcs:
        data += [arc.tail, arc.head, arc.resource, arc.km if problem.max_km else 0]
    data.append(len(problem.resources))
    for cost, limit in problem.resources:
        data += [cost, math.inf if limit is None else limit]
    data.append(len(problem.nodes))
    data += [problem.server_resource.get(node, -1) for node in range(len(problem.nodes))]
    data.append(len(problem.failures))
    for failure in problem.failures:
        data += [len(failure.arcs), *failure.arcs, len(failure.sites), *failure.sites]
    sets: dict[tuple[int, ...] | frozenset[int], int] = {}
    data.append(len(problem.demands))
    for demand in problem.demands:
        max_hops = min(demand.max_hops or math.inf, len(problem.nodes))
        data += [demand.source, max_hops, demand.units, len(demand.ends)]
        for end in demand.ends:
            data.append(end.node)
            data += [sets.setdefault(items, len(sets)) for items in (end.backup_ends, end.exempt)]
    data.append(len(sets))
    for items in sets:
        data += [len(items), *items]
    return data


def _encode_flows(flows: Flows) -> list[float]:
    data: list[float] = [0]
    for (demand, _, working, backup), units in flows:
        data[0] += 1
        data += [demand, units, len(working), *working, len(backup), *backup]
    return data


def _encode_prices(prices: Prices) -> list[float]:
    return [len(prices), *(number for key, price in prices.items() for number in (*key, price))]


def _decode(out: Iterator[float]) -> list[tuple[Route, float]]:
    def path() -> tuple[int, ...]:
        return tuple(map(int, islice(out, int(next(out)))))

    flows = []
    for _ in range(int(next(out))):
        demand, units = int(next(out)), next(out)
        flows.append((Route(demand, 0, path(), path()), units))
    return flows


def _candidate(out: Iterator[float]) -> Candidate:
    return Candidate(next(out), [route._replace(units=int(units)) for route, units in _decode(out)])

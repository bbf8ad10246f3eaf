"""The kernel's operations on lightpaths. boundary/wavelength_engine.hpp is the other half."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from anycast_methods.kernel.arrays import Arrays, ints, lists, lists_in, real, reals, whole
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.plans import Candidate, Start, pairs_in, route_arrays
from anycast_protect.plugin import (
    FEWEST,
    AnyRoute,
    InfeasibleError,
    Lightpath,
    LitRoute,
    ModeRoute,
    ModeSpec,
    NoPlanError,
    Problem,
    Route,
    Run,
    lightpaths_of,
)

_REACH_SLACK = 1 + 1e-9
"""As in the verifier, for rounding in sums of km."""


@dataclass(frozen=True)
class Lit(Candidate):
    """A complete plan with wavelengths. Its overflow counts the clashes too."""

    clashes: int = 0
    """The channels with one."""
    wavelengths: int = 0
    """The highest in use."""
    merit: tuple[float, ...] = ()
    """What decides between plans without overflow, the most important first."""
    modes: Sequence[ModeSpec] = ()
    """The problem's, if it has transponders."""

    @property
    def rank(self) -> tuple[float, ...]:
        return self.overflow, *self.merit

    @property
    def widest(self) -> int:
        """Of its lightpaths that cross a link."""
        used = zip(self.arrays["route_mode"], pairs_in(self.arrays), strict=True)
        widths = (self.modes[mode].slots for mode, route in used if route.working or route.backup)
        return max(widths, default=1) if self.modes else 1

    @cached_property
    def routes(self) -> list[AnyRoute]:
        """One for each lightpath."""
        lit = (lists_in(self.arrays, f"route_{role}_wavelengths") for role in Lightpath._fields)
        pairs = zip(pairs_in(self.arrays), map(Lightpath, *lit), strict=True)
        routes = [LitRoute(*route, (lightpath,)) for route, lightpath in pairs]
        if not self.modes:
            return [*routes]
        stops = (lists_in(self.arrays, f"route_{role}_stops") for role in Lightpath._fields)
        rest = self.arrays["route_carried"], self.arrays["route_mode"], zip(*stops, strict=True)
        return [
            ModeRoute(*route._replace(units=units), self.modes[mode].name, own)
            for route, units, mode, own in zip(routes, *rest, strict=True)
        ]


class Room(NamedTuple):
    """For each resource; only those of links count."""

    slots: Sequence[float]
    """That are free."""
    widest: Sequence[int]
    """The most of those that are adjacent."""


class Duals(NamedTuple):
    """See `Duals` in wavelengths/design.hpp."""

    always: Sequence[float]
    spread: Sequence[float]
    during: Mapping[tuple[int, int], float]
    """By failure and resource."""
    has_row: Sequence[bool]
    worth: Sequence[float]


class Priced(NamedTuple):
    """See `DemandPrice` there. Each sequence is by demand."""

    bounds: Sequence[float]
    counts: Sequence[tuple[int, ...]]
    mode_bounds: Sequence[Sequence[float]]
    covers: Sequence[float]
    lightpaths: list[AnyRoute]
    hits: list[tuple[int, ...]]
    """For each of those, the failures that call on its backup. A relaxed one has fewer."""
    steps: float


class WavelengthEngine(Engine):
    def __init__(self, problem: Problem, run: Run, parameters: Mapping[str, float]) -> None:
        super().__init__(problem, run, parameters)
        self._kernel.call("load_optics", **_optics_arrays(problem))

    def design(self, start: Iterable[AnyRoute], room: Room, passes: int) -> Lit:
        """These lightpaths and what they lack, improved in so many passes at most. The new ones
        have no wavelengths yet, and the overflow is of the slots that the links would need."""
        settings = {**_room_arrays(room), "passes": whole(passes)}
        plan, found = self._call("design_lightpaths", start, {}, **settings)
        if (k := found["stuck_demand"][0]) >= 0:
            who = self.problem.spec.name_of(self.problem.served[k])
            kind = InfeasibleError if found["is_stuck_for_sure"][0] else NoPlanError
            raise kind(
                f"no lightpath was found for {who} that keeps the reach, with its regenerators "
                "at nodes that are not passive",
                "Offer a longer reach, or add links or sites for regenerators.",
            )
        return plan

    def price_lightpaths(
        self, duals: Duals, room: Room, branches: int, listing_gap: float = 0
    ) -> Priced | None:
        """None if the run has stopped, or a listing would be too long."""
        found = self._kernel.call(
            "price_lightpaths",
            **_room_arrays(room),
            always=reals(duals.always),
            spread=reals(duals.spread),
            price_failure=ints(failure for failure, _ in duals.during),
            price_resource=ints(resource for _, resource in duals.during),
            price=reals(duals.during.values()),
            has_row=ints(duals.has_row),
            worth=reals(duals.worth),
            has_servers=whole(bool(self.problem.server_resource)),
            branches=whole(branches),
            listing_gap=real(listing_gap),
        )
        if not found["is_complete"][0]:
            return None
        flat, size = found["mode_bounds"], len(self.problem.spec.grid_modes)
        by_mode = [flat[first : first + size] for first in range(0, len(flat), size)]
        lightpaths = Lit(found, modes=self.problem.spec.modes).routes
        counts, hits = lists_in(found, "counts"), lists_in(found, "hits")
        return Priced(
            found["bounds"], counts, by_mode, found["covers"], lightpaths, hits, found["steps"][0]
        )

    def assign(self, start: Start, most: int) -> Lit:
        """Wavelengths for these routes, by first fit. Those that they have stay unless they clash.
        Where over `most` would be needed, the plan's overflow is infinite."""
        return self._call("assign_wavelengths", start, {}, most=whole(most))[0]

    def resolve(self, plan: Lit, wavelengths: int, steps: float, cost_weight: float = 0) -> Lit:
        """Try to fit the plan into so many wavelengths. The result may still have clashes, and a
        further call goes on from there. See Fitting in wavelengths.hpp."""
        if wavelengths < plan.widest:
            return replace(plan, overflow=math.inf)
        schedule = {"steps": steps, "cost_weight": cost_weight}
        return self._call("resolve_clashes", plan, schedule, wavelengths=whole(wavelengths))[0]

    def anneal_channels(
        self, plan: Lit, wavelengths: int, schedule: Mapping[str, float], known: Iterable[Route]
    ) -> Lit:
        """Lower the cost of a plan without clashes. See ChannelSchedule in wavelengths.hpp."""
        settings = {"wavelengths": whole(wavelengths), **route_arrays(known, "known")}
        return self._call("anneal_channels", plan, schedule, **settings)[0]

    def _call(
        self, how: str, start: Start, schedule: Mapping[str, float], **settings: array[Any]
    ) -> tuple[Lit, Arrays]:
        spec = self.problem.spec
        arrays = start.arrays if isinstance(start, Lit) else self._arrays(start, "route")
        found = self._search(how, schedule, **arrays, **self._installed, **settings)
        names = "overflow", "cost", "clashes", "wavelengths", "moved", "length"
        overflow, cost, clashes, wavelengths, moved, length = (found[name][0] for name in names)
        cost = cost if cost > 1e-9 * self.problem.least_cost else 0  # sums leave dust
        fewest = wavelengths if spec.wavelengths == FEWEST else 0
        merit, routes = (fewest, float(f"{cost:.10g}"), moved, length), Candidate.routes_of(found)
        plan = Lit(routes, overflow + clashes, cost, (), clashes, wavelengths, merit, spec.modes)
        return plan, found

    @cached_property
    def _installed(self) -> Arrays:
        kept, earlier = self.problem.kept, self.problem.earlier
        return {**self._arrays(kept, "kept"), **self._arrays(earlier, "earlier")}

    def _arrays(self, start: Start, kind: str) -> Arrays:
        routes, further = [] if isinstance(start, Candidate) else list(start), {}
        if modes := self.problem.spec.modes:
            single = [own for route in routes for own in one_by_one(self.problem, route)]
            position = {mode.name: i for i, mode in enumerate(modes)}
            further = {
                f"{kind}_mode": ints(position[own.mode] for own in single),
                f"{kind}_carried": ints(own.units for own in single),
                **lists(**{f"{kind}_working_stops": (own.regenerators[0] for own in single)}),
                **lists(**{f"{kind}_backup_stops": (own.regenerators[1] for own in single)}),
            }
            routes = [own._replace(units=1) for own in single]
        every = [lightpath for route in routes for lightpath in lightpaths_of(route)]
        return {
            **route_arrays(start if isinstance(start, Candidate) else routes, kind),
            f"{kind}_lit": ints(i for i, route in enumerate(routes) if lightpaths_of(route)),
            **lists(**{f"{kind}_working_wavelengths": (own.working for own in every)}),
            **lists(**{f"{kind}_backup_wavelengths": (own.backup for own in every)}),
            **further,
        }


def one_by_one(problem: Problem, route: AnyRoute) -> Iterator[ModeRoute]:
    """Its lightpaths, of which the first are full. A route without a mode has none."""
    if isinstance(route, ModeRoute):
        left, most = route.units, problem.spec.mode_named(route.mode).units
        for after, lightpath in enumerate(route.lightpaths, 1):
            units = min(most, left - (len(route.lightpaths) - after))
            left -= units
            yield route._replace(units=units, lightpaths=(lightpath,))


def _room_arrays(room: Room) -> Arrays:
    return {"room_slots": reals(room.slots), "room_widest": ints(room.widest)}


def occupied_slots(problem: Problem) -> list[list[int]]:
    """By resource, in order and counted from 0."""
    taken: list[list[int]] = [[] for _ in problem.resources]
    for arc, resource in enumerate(problem.arc_resources):
        ranges = problem.spec.links[arc // 2].occupied
        taken[resource] = sorted(
            {slot for first, last in ranges for slot in range(first - 1, last)}
        )
    return taken


def _optics_arrays(problem: Problem) -> Arrays:
    """The kernel has the nodes once for each service."""
    spec, layers, modes = problem.spec, len(problem.designs), problem.spec.grid_modes
    nodes, resource = range(len(problem.nodes)), problem.transponder_resource
    passive = [node for node in nodes if problem.nodes[node] in spec.passive]
    allowed = {
        name: [modes.index(mode) for mode in spec.of_service(name).modes] or [0]
        for name in spec.service_names
    }
    return {
        "mode_width": ints(mode.slots for mode in modes),
        "mode_units": ints(mode.units for mode in modes),
        "mode_reach_km": reals((mode.reach_km or math.inf) * _REACH_SLACK for mode in modes),
        "passive": ints(layer * len(nodes) + node for layer in range(layers) for node in passive),
        **lists(
            mode_transponders=(
                [resource.get((node, mode.name), -1) for node in nodes if spec.modes] * layers
                for mode in modes
            ),
            demand_modes=(allowed[demand.service] for demand in problem.served),
            occupied=occupied_slots(problem),
        ),
    }

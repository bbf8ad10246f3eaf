"""The kernel's operations on lightpaths. boundary/wavelength_engine.hpp is the other half."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from anycast_methods.kernel.arrays import Arrays, ints, lists, lists_in, real, whole
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.plans import Candidate, pairs_in, route_arrays
from anycast_protect.plugin import FEWEST, AnyRoute, Lightpath, LitRoute, Route, lightpaths_of


@dataclass(frozen=True)
class Lit(Candidate):
    """A complete plan with wavelengths. Its overflow counts the clashes too."""

    clashes: int = 0
    """The channels with one."""
    wavelengths: int = 0
    """The highest in use."""
    merit: tuple[float, ...] = ()
    """What decides between plans without overflow, the most important first."""

    @property
    def rank(self) -> tuple[float, ...]:
        return self.overflow, *self.merit

    @cached_property
    def routes(self) -> list[AnyRoute]:
        """One for each unit."""
        lit = (lists_in(self.arrays, f"route_{role}_wavelengths") for role in Lightpath._fields)
        pairs = zip(pairs_in(self.arrays), map(Lightpath, *lit), strict=True)
        return [LitRoute(*route, (lightpath,)) for route, lightpath in pairs]


class WavelengthEngine(Engine):
    def assign(self, start: Candidate | Iterable[AnyRoute], most: int) -> Lit:
        """Wavelengths for these routes, by first fit. Those that they have stay unless they clash.
        Where over `most` would be needed, the plan's overflow is infinite."""
        return self._light("assign_wavelengths", start, {"most": whole(most)})

    def resolve(self, plan: Lit, wavelengths: int, steps: float) -> Lit:
        """Try to fit the plan into so many wavelengths. The result may still have clashes, and a
        further call goes on from there."""
        settings: Arrays = {"wavelengths": whole(wavelengths), "steps": real(steps)}
        return self._light("resolve_clashes", plan, settings)

    def anneal_channels(
        self, plan: Lit, wavelengths: int, schedule: Mapping[str, float], known: Iterable[Route]
    ) -> Lit:
        """Lower the cost of a plan without clashes. See ChannelSchedule in wavelengths.hpp."""
        settings = {name: real(value) for name, value in schedule.items()}
        return self._light(
            "anneal_channels",
            plan,
            {**settings, "wavelengths": whole(wavelengths), **route_arrays(known, "known")},
        )

    def _light(self, how: str, start: Candidate | Iterable[AnyRoute], settings: Arrays) -> Lit:
        arrays = start.arrays if isinstance(start, Lit) else _lightpath_arrays(start, "route")
        seed = whole(next(self._seeds))
        found = self._kernel.call(how, **arrays, **self._installed, **settings, seed=seed)
        names = "overflow", "cost", "clashes", "wavelengths", "moved", "length"
        overflow, cost, clashes, wavelengths, moved, length = (found[name][0] for name in names)
        counted = wavelengths if self.problem.spec.wavelengths == FEWEST else 0
        merit = counted, float(f"{cost:.10g}"), moved, length
        return Lit(
            Candidate.routes_of(found), overflow + clashes, cost, (), clashes, wavelengths, merit
        )

    @cached_property
    def _installed(self) -> Arrays:
        kept, earlier = self.problem.kept, self.problem.earlier
        return {**_lightpath_arrays(kept, "kept"), **_lightpath_arrays(earlier, "earlier")}


def _lightpath_arrays(start: Candidate | Iterable[AnyRoute], kind: str) -> Arrays:
    routes = [] if isinstance(start, Candidate) else list(start)
    every = [lightpath for route in routes for lightpath in lightpaths_of(route)]
    return {
        **route_arrays(start if isinstance(start, Candidate) else routes, kind),
        f"{kind}_lit": ints(i for i, route in enumerate(routes) if lightpaths_of(route)),
        **lists(**{f"{kind}_working_wavelengths": (own.working for own in every)}),
        **lists(**{f"{kind}_backup_wavelengths": (own.backup for own in every)}),
    }

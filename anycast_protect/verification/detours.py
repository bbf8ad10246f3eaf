"""Part of the verifier: whether the detours for a failure carry what they must."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from anycast_protect.model.plan import Plan
from anycast_protect.verification.excuses import Reachability
from anycast_protect.verification.replay import Event, Outcome, Replayer, Shift
from anycast_protect.verification.routes import DemandKey, RouteCheck, describe, figure, key_of


class DetourCheck:
    def __init__(
        self,
        plan: Plan,
        routes: Mapping[str | None, RouteCheck],
        reach: Mapping[str | None, Reachability],
        slack: float,
    ) -> None:
        """`routes` and `reach` are by service."""
        self._plan, self._routes, self._reach, self._slack = plan, routes, reach, slack
        self._keys = [key_of(route) for route in plan.routes]
        self._surplus: Counter[DemandKey] = Counter()
        """An SNDlib solution may carry more than is asked, and need not keep that up."""
        if plan.spec.model:
            for key, route in zip(self._keys, plan.routes, strict=True):
                self._surplus[key] += route.units
            self._surplus -= Counter({key_of(d): d.units for d in plan.spec.demands})

    def faults(self, replayer: Replayer, event: Event, outcome: Outcome) -> Iterator[str]:
        spec, routes = self._plan.spec, self._plan.routes
        carried: dict[int, list[Shift]] = defaultdict(list)
        for shift in outcome.shifts:
            carried[shift.route].append(shift)
        listed = replayer.detours[event.name]
        missing: Counter[DemandKey] = Counter()
        for i in (*outcome.moved, *outcome.lost):
            route, own, rules = routes[i], carried[i], replayer.rules[i]
            if not rules.reroutes or (not own and self._is_excused(i, event)):
                continue
            total = sum(shift.units for shift in own)
            missing[self._keys[i]] += route.units - total
            if abs(route.units - total) > self._slack and not spec.model:
                given, needed = figure(total), figure(route.units)
                yield f"{self._who(i)} has detours for {given} of {needed} unit(s)"
            if spec.routing == "single" and (count := len({s.path for s in own if s.units})) > 1:
                yield f"{self._who(i)} takes {count} paths, but the routing allows one"
            if rules.protection == "restoration" and replayer.survives(i, route.working, event):
                staying = sum(shift.units for shift in own if shift.path == route.working)
                if staying < route.units - self._slack:
                    yield (
                        f"{self._who(i)} leaves a working path that survives, which restoration "
                        "forbids"
                    )
            planned = listed.get(i, ())
            if len(planned) > len(own) and not all(
                replayer.survives(i, detour.path, event) for detour in planned
            ):
                yield f"a detour of {self._who(i)} does not survive that"
        for key, units in missing.items() if spec.model else ():
            if units > self._surplus[key] + self._slack:
                yield (
                    f"{describe(spec, key)} lacks a path for {figure(units - self._surplus[key])} "
                    "unit(s)"
                )

    def _who(self, i: int) -> str:
        return describe(self._plan.spec, self._keys[i])

    def _is_excused(self, i: int, event: Event) -> bool:
        route = self._plan.routes[i]
        if event.name not in route.exposed or not self._plan.spec.allow_unprotected:
            return False
        ends, reach = self._routes[route.service].backup_ends(route), self._reach[route.service]
        return reach.is_cut_off(route.source, ends, event) or not reach.has_path(
            route.source, ends, route.max_hops, [event]
        )

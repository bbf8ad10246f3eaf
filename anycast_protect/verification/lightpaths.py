"""Part of the verifier: continuity, reach, clashes and sharing of wavelengths."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from anycast_protect.model.plan import Plan
from anycast_protect.model.route import Path, PlannedRoute
from anycast_protect.model.spec import FEWEST, TOLERANCE, LinkSpec, Spec
from anycast_protect.verification.replay import ChannelName, Event, Replayer


def route_faults(spec: Spec, links: Mapping[str, LinkSpec], route: PlannedRoute) -> Iterator[str]:
    """For a route whose paths are sound."""
    if spec.wavelengths is None:
        if route.lightpaths or route.working.regenerators or route.backup.regenerators:
            yield "it has lightpaths or regenerators, but the plan has no wavelengths"
        return
    if len(route.lightpaths) != route.units:
        yield f"it carries {route.units} unit(s) on {len(route.lightpaths)} lightpath(s)"
    for role, path in (("working", route.working), ("backup", route.backup)):
        lit = [getattr(lightpath, role) for lightpath in route.lightpaths]
        faults = (_reach_fault(spec, links, path), *(_lit_fault(spec, path, own) for own in lit))
        yield from (f"the {role} path {fault}" for fault in dict.fromkeys(faults) if fault)


def _reach_fault(spec: Spec, links: Mapping[str, LinkSpec], path: Path) -> str | None:
    stops = path.regenerators
    if spec.reach_km is None:
        return "has regenerators, but the plan has no reach" if stops else None
    if stops != tuple(node for node in path.nodes[1:-1] if node in stops):
        return "has regenerators that are not on its way, or not in its order"
    reach, km, unbroken, fewest = spec.reach_km * (1 + TOLERANCE), 0.0, 0.0, 0
    for name, node in zip(path.links, path.nodes, strict=False):
        length = links[name].km
        length = math.inf if length is None else length
        if (km := length + (0 if node in stops else km)) > reach:
            return f"runs {km:g} km without a regenerator, above the reach of {spec.reach_km:g}"
        if (unbroken := unbroken + length) > reach:
            unbroken, fewest = length, fewest + 1
    return f"has {len(stops)} regenerators, where {fewest} will do" if len(stops) > fewest else None


def _lit_fault(spec: Spec, path: Path, wavelengths: Sequence[int]) -> str | None:
    if len(wavelengths) != len(path.links):
        return f"has {len(path.links)} link(s), but {len(wavelengths)} wavelength(s)"
    most = spec.wavelengths if isinstance(spec.wavelengths, int) else math.inf
    if strange := [number for number in wavelengths if not 1 <= number <= most]:
        return f"uses wavelength {strange[0]}, which a fibre does not have"
    for before, after, node in zip(wavelengths, wavelengths[1:], path.nodes[1:], strict=False):
        if before != after and node not in path.regenerators:
            name = spec.nodes[node]
            return f"changes from wavelength {before} to {after} at {name}, without a regenerator"
    return None


def channel_faults(replayer: Replayer, covered: Mapping[int, Sequence[Event]]) -> Iterator[str]:
    """`covered` has, by route, the failures that move it to its backup."""
    spec = replayer.plan.spec
    always: dict[ChannelName, list[int]] = defaultdict(list)
    during: dict[ChannelName, list[int]] = defaultdict(list)
    working, spare = set[ChannelName](), set[ChannelName]()
    for i, route in replayer.routes.items():
        backups = always if replayer.rules[i].protection == "dedicated" else during
        for lightpath in route.lightpaths:
            for channel in replayer.channels(i, route.working, lightpath.working):
                always[channel].append(i)
                working.add(channel)
            if covered.get(i):
                for channel in replayer.channels(i, route.backup, lightpath.backup):
                    backups[channel].append(i)
                    spare.add(channel)

    def clash(channel: ChannelName, routes: Sequence[int]) -> str:
        who = " and ".join(spec.name_of(replayer.routes[i]) for i in routes[:2])
        return (
            f"wavelength {channel[2]} on {replayer.arc_name(channel[:2])} is needed by both {who}"
        )

    for channel, users in always.items():
        if len(users := users + during.get(channel, [])) > 1:
            yield clash(channel, users)
    for channel, users in during.items():
        needing: dict[str, list[int]] = defaultdict(list)
        for i in users if len(users) > 1 else ():
            for event in covered[i]:
                needing[event.label].append(i)
        clashes = ((label, own) for label, own in needing.items() if len(own) > 1)
        if found := next(clashes, None):
            yield f"when {found[0]} fails, {clash(channel, found[1])}"
    for kind, channels in (("working", working), ("spare", spare)):
        counts = Counter(channel[:2] for channel in channels)
        for arc, stated in replayer.held(kind).items():
            if stated != counts[arc]:
                has = f"{replayer.arc_name(arc)} has {counts[arc]:,} {kind} channel(s)"
                yield f"{has}, but the plan states {stated:,}"


def figure_faults(plan: Plan) -> Iterator[str]:
    paths = (path for route in plan.routes for lightpath in route.lightpaths for path in lightpath)
    highest, bound = max((max(path) for path in paths if path), default=0), plan.wavelengths_bound
    if plan.wavelengths != highest:
        yield f"the highest wavelength in use is {highest}, but the plan states {plan.wavelengths}"
    if bound is not None and bound > highest:
        yield f"the lower bound of {bound} wavelengths is above the {highest} in use"
    if plan.status == "optimal" and plan.spec.wavelengths == FEWEST and bound != highest:
        yield "the plan is called optimal, but its wavelengths do not meet their lower bound"

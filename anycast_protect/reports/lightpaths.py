"""A plan's lightpaths: their segments and frequencies, the channels they fill, and regenerators."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count, pairwise
from typing import Any, NamedTuple

from anycast_protect.model.plan import Plan
from anycast_protect.model.route import Path
from anycast_protect.model.solved import SolvedPlan
from anycast_protect.model.spec import FEWEST
from anycast_protect.reports.distances import Distances
from anycast_protect.reports.text import number
from anycast_protect.verification.replay import ArcName, Replayer, designed_events
from sndlib_io.wording import counted

FIRST_GHZ, SPACING_GHZ = 191_350, 50
"""Wavelength 1, and the step from each to the next, on the fixed grid of ITU-T G.694.1."""
C_BAND = 96


def frequency_thz(wavelength: int) -> float:
    return (FIRST_GHZ + SPACING_GHZ * (wavelength - 1)) / 1000


class Segment(NamedTuple):
    """The part of a lightpath from one transmitter to the next receiver."""

    lightpath: int
    """Counted from 1 through the whole plan."""
    route: int
    """Its position in `plan.routes`."""
    role: str
    """`working` or `backup`."""
    number: int
    """Counted from 1 along its path."""
    path: Path
    wavelength: int


def segments(plan: Plan) -> Iterator[Segment]:
    """A unit that is served where it starts has none on its working path."""
    numbers = count(1)
    for i, route in enumerate(plan.routes):
        roles = ("working", "backup")[: 1 + (route.backup != route.working)]
        for lightpath, own in zip(route.lightpaths, numbers, strict=False):
            for role in roles:
                path, wavelengths = getattr(route, role), getattr(lightpath, role)
                stops = sorted({0, *map(path.nodes.index, path.regenerators), len(path.links)})
                for position, (first, last) in enumerate(pairwise(stops), 1):
                    part = Path(path.nodes[first : last + 1], path.links[first:last])
                    yield Segment(own, i, role, position, part, wavelengths[first])


def lightpath_records(plan: Plan) -> list[dict[str, Any]]:
    """One for each segment. Nodes go by name."""
    names, distances, records = plan.spec.nodes, Distances(plan), []
    for lightpath, i, role, position, path, wavelength in segments(plan):
        route = plan.routes[i]
        record: dict[str, Any] = {"lightpath": lightpath, "source": names[route.source]}
        record["target"] = route.target and names[route.target]
        record |= {"service": route.service} if plan.spec.services else {}
        record |= {"role": role, "segment": position}
        record |= {"from": names[path.nodes[0]], "to": names[path.nodes[-1]]}
        record |= {"wavelength": wavelength, "frequency_thz": frequency_thz(wavelength)}
        record |= {"km": distances.km(path), "path": " > ".join(map(names.__getitem__, path.nodes))}
        records.append(record | {"links": " > ".join(path.links)})
    return records


def spectrum(plan: Plan) -> dict[ArcName, dict[int, str]]:
    """For each arc, its wavelengths in use, as `working` or `spare`."""
    replayer, found = Replayer(plan), defaultdict[ArcName, dict[int, str]](dict)
    for _, i, role, _, path, wavelength in segments(plan):
        for arc in replayer.taken(i, path):
            found[arc][wavelength] = "working" if role == "working" else "spare"
    return found


def regenerators(plan: Plan) -> dict[str, tuple[int, int]]:
    """By node, the most first: those for working paths, and the spare ones. Shared backups share
    them, so a node needs as many as one failure sends through it."""
    if not plan.spec.reach_km:
        return {}
    replayer = Replayer(plan)

    def needed(routes: list[int], role: str) -> Counter[str]:
        found = Counter[str]()
        for route in map(replayer.routes.__getitem__, routes):
            if role == "working" or route.backup != route.working:
                found.update(dict.fromkeys(getattr(route, role).regenerators, route.units))
        return found

    shared, peaks = set(replayer.under("shared")), Counter[str]()
    for event in designed_events(plan.spec):
        peaks |= needed([i for i in replayer.play(event).moved if i in shared], "backup")
    working = needed(list(replayer.routes), "working")
    spare = peaks + needed(replayer.under("dedicated"), "backup")
    return {node: (working[node], spare[node]) for node, _ in (working + spare).most_common()}


def regenerator_rows(plan: Plan) -> list[list[str]]:
    """A table with its heading; empty where there are none."""
    found = regenerators(plan)
    rows = [[plan.spec.nodes[node], *map(number, (*own, sum(own)))] for node, own in found.items()]
    return [["Regenerators", "Working", "Spare", "Total"], *rows] if rows else []


def wavelength_facts(plan: SolvedPlan) -> list[tuple[str, str]]:
    """For the summary, as (name, value) pairs."""
    if (used := plan.wavelengths) is None:
        return []
    text = f"{used:,} in use, of {plan.spec.wavelengths}"
    if plan.spec.wavelengths == FEWEST:
        least = plan.wavelengths_bound or 0
        proof = "proven to be the fewest" if least >= used else f"no plan has fewer than {least:,}"
        text = f"{used:,} in use, {proof}"
    text += f" ({frequency_thz(1):.2f} to {frequency_thz(used):.2f} THz" * bool(used)
    text += f", more than the {C_BAND} of the C band" * (used > C_BAND) + ")" * bool(used)
    facts = [("Wavelengths", text)]
    if reach := plan.spec.reach_km:
        found = regenerators(plan)
        where = f"{sum(map(sum, found.values())):,} at {counted(len(found), 'node')}"
        facts.append(
            ("Regenerators", f"{where if found else 'none'}, for a reach of {number(reach)} km")
        )
    if (bound := plan.lower_bound) is not None:
        facts.append(("Continuity", _continuity(plan.cost, bound)))
    return facts


def _continuity(cost: float, bound: float) -> str:
    if cost <= bound:
        return "costs nothing: no plan with converters is cheaper"
    share = f" ({(cost - bound) / bound:.2%})" if bound else ""
    return f"costs at most {number(cost - bound)}{share} more than the bound with converters"

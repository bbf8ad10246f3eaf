"""The exact optimum without converters, by trying every route and every wavelength."""

import math
from collections import Counter

from brute_force import _cost, _routes


def _segments(case, path):
    """Each as the arcs that it takes."""
    found, km = [[]], 0
    for link, tail in path[1]:
        if (km := km + link[4]) > case.options.get("reach_km", math.inf):
            found.append([])
            km = link[4]
        is_symmetric = case.options.get("capacity") == "symmetric"
        found[-1] += [(link, end) for end in link[1:3]] if is_symmetric else [(link, tail)]
    return [own for own in found if own]


def _claims(case, routes):
    """Segments, each with the failures that light it; None for always."""
    for *_, hit, (working, backup) in routes:
        yield from ((own, None) for own in _segments(case, working))
        if hit:
            failures = None if hit == ["all"] else frozenset(hit)
            yield from ((own, failures) for own in _segments(case, backup))


def _price(case, link):
    return {"hops": 1, "price": link[3], "km": link[4]}[case.options.get("cost", "hops")]


def _cheapest_channels(case, claims, wavelengths, best):
    lit = {}

    def extend(done, cost, highest):
        nonlocal best
        if done == len(claims):
            best = cost
            return
        arcs, failures = claims[done]
        for wavelength in range(min(highest + 2, wavelengths)):
            before = {(arc, wavelength): lit.get((arc, wavelength), frozenset()) for arc in arcs}
            if any(
                c in lit and (None in (old, failures) or old & failures)
                for c, old in before.items()
            ):
                continue
            new = [channel for channel in before if channel not in lit]
            if (total := cost + sum(_price(case, link) for (link, _), _ in new)) >= best - 1e-9:
                continue
            lit.update({c: failures and failures | old for c, old in before.items()})
            extend(done + 1, total, max(highest, wavelength))
            lit.update(before)
            for channel in new:
                del lit[channel]

    extend(0, 0, -1)
    return best


def _peak(routes):
    held, loads = Counter(), Counter()
    for working, backup, hit, _ in routes:
        held.update(arc for arc in working if not isinstance(arc, str))
        loads.update((arc, f) for arc in backup for f in hit if not isinstance(arc, str))
    return max([0, *held.values(), *(held[arc] + units for (arc, _), units in loads.items())])


def optimum_with(case, wavelengths):
    """The least cost of any plan with so many; infinite where there is none."""
    reach, requests, best = case.options.get("reach_km", math.inf), [], math.inf
    for source, target, units, hops in case.demands:
        routes = _routes(case, source, target, hops)
        routes = [r for r in routes if all(k[4] <= reach for _, arcs in r[3] for k, _ in arcs)]
        requests += [sorted(routes, key=lambda route: _cost(case, [route]))] * units
    least = [min((_cost(case, [(r[0], [], [])]) for r in own), default=0) for own in requests]

    def extend(chosen, first):
        nonlocal best
        if _cost(case, chosen) + sum(least[len(chosen) :]) >= best or _peak(chosen) > wavelengths:
            return
        if len(chosen) == len(requests):
            at_servers = [
                ([r for r in part if isinstance(r, str)] for part in own[:2]) for own in chosen
            ]
            serving = _cost(
                case, [(*parts, own[2]) for parts, own in zip(at_servers, chosen, strict=True)]
            )
            claims = list(_claims(case, chosen))
            best = serving + _cheapest_channels(case, claims, wavelengths, best - serving)
            return
        routes = requests[len(chosen)]
        same = chosen and routes is requests[len(chosen) - 1]
        for i in range(first if same else 0, len(routes)):
            extend([*chosen, routes[i]], i)

    extend([], 0)
    return best


def fewest(case):
    """The fewest wavelengths and the least cost with them; None where there is no plan."""
    for wavelengths in range(1 + 2 * sum(units for _, _, units, _ in case.demands)):
        if (cost := optimum_with(case, wavelengths)) < math.inf:
            return wavelengths, cost
    return None

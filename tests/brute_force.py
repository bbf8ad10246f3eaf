"""Random small cases and their exact optima, worked out from the definitions alone.

Nothing here uses the product's model, so that the two can disagree.
"""

import math
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import combinations

from sndlib_io import Demand, Link, Network, Node


@dataclass
class Case:
    links: list  # (id, u, v, price, km)
    servers: list
    demands: list  # (source, target or None, units, own hop limit or None)
    options: dict = field(default_factory=dict)
    price: Callable | None = None  # of the units that each (link, tail) and each server needs
    kept: list = field(default_factory=list)  # a route for each unit, as `_routes` gives them

    def network(self):
        names = sorted({node for _, u, v, *_ in self.links for node in (u, v)})
        return Network(
            nodes=[Node(name) for name in names],
            links=[Link(i, u, v, {"price": c, "km": km}) for i, u, v, c, km in self.links],
            demands=[
                Demand(f"D{i}", s, t, units, max_hops=hops)
                for i, (s, t, units, hops) in enumerate(self.demands)
            ],
        )

    def arguments(self):
        return {"servers": self.servers, **self.options}


EXTRAS = ["node", "site", "srlg", "cost", "symmetric", "hops", "km", "own-hops", "capacity"]
EXTRAS += ["server-cost", "dedicated", "unprotected"]


def random_case(seed, scheme, failures="link", extras=()):
    rng = random.Random(f"{seed} {scheme} {failures} {extras}")
    nodes = list("ABCDEF"[: rng.randint(3, 6)])
    rng.shuffle(nodes)
    if "unprotected" in extras:
        pairs = [(node, rng.choice(nodes[:i])) for i, node in enumerate(nodes) if i]
    else:
        pairs = list(zip(nodes, nodes[1:] + nodes[:1], strict=True))
    pairs += [tuple(rng.sample(nodes, 2)) for _ in range(rng.randint(1, 3))]
    prices = rng.choice([[1, 2, 3], [0, 1, 2], [0.5, 1.25, 2.1]])
    links = [
        (f"L{i}", u, v, rng.choice(prices) if i else 1, rng.randint(1, 9))
        for i, (u, v) in enumerate(pairs)
    ]
    servers = sorted(rng.sample(nodes, rng.randint(2 if "site" in extras else 1, 3)))
    demands = []
    for source, units in zip(
        rng.sample(nodes, 3), rng.choice([(1, 1, 1), (2, 1), (2, 2), (3,), (1, 2, 1)]), strict=False
    ):
        target = None if scheme.endswith("-a") else rng.choice([n for n in nodes if n != source])
        demands.append((source, target, units, rng.randint(2, 4) if "own-hops" in extras else None))

    kinds = [failures, *(kind for kind in ("node", "site") if kind in extras)]
    if len(kinds) > 1 and rng.random() < 0.3:
        kinds = kinds[1:]
    available = {
        "srlg": ("srlg", {f"G{i}": [k[0] for k in rng.sample(links, 2)] for i in range(2)}),
        "cost": ("cost", rng.choice(["price", "km"])),
        "symmetric": ("capacity", "symmetric"),
        "hops": ("max_hops", rng.randint(2, 4)),
        "km": ("max_km", rng.randint(10, 22)),
        "own-hops": ("demand_hop_limits", True),
        "capacity": ("server_capacity", {node: rng.randint(1, 4) for node in servers}),
        "server-cost": ("server_cost", {node: rng.randint(0, 4) for node in servers}),
        "dedicated": ("protection", "dedicated"),
        "unprotected": ("allow_unprotected", True),
    }
    options = dict(available[extra] for extra in extras if extra in available)
    return Case(links, servers, demands, {"scheme": scheme, "failures": kinds, **options})


def random_mix(seed):
    """Any scheme with a few extras that can go together."""
    rng = random.Random(seed)
    scheme = rng.choice(["spr-a", "spr-a", "csp-a", "spr", "csp"])
    extras = set(rng.sample(EXTRAS, rng.randint(2, 5)))
    if scheme.startswith("csp"):
        extras.discard("site")
    if scheme.endswith("-a"):
        extras.discard("own-hops")
    if extras & {"srlg", "hops", "km", "own-hops"}:
        extras.discard("unprotected")  # which failures to excuse is then not unique
    return random_case(seed, scheme, rng.choice(["link", "link", "arc"]), tuple(sorted(extras)))


def _paths(case, node, seen=()):
    """Every simple path from `node`, as (nodes, ((link, tail), ...))."""
    yield (node,), ()
    for link in case.links:
        for tail, head in (link[1:3], link[2:0:-1]):
            if tail == node and head not in seen:
                for nodes, arcs in _paths(case, head, (*seen, node)):
                    yield (node, *nodes), ((link, tail), *arcs)


def _allowed_paths(case, source, own_hops):
    options = case.options
    return [
        path
        for path in _paths(case, source)
        if len(path[1]) <= min(options.get("max_hops", 99), own_hops or 99)
        and sum(link[4] for link, _ in path[1]) <= options.get("max_km", math.inf)
    ]


def _may_work(case, path):
    hops, km = (case.options.get(f"max_working_{what}", math.inf) for what in ("hops", "km"))
    return len(path[1]) <= hops and sum(link[4] for link, _ in path[1]) <= km


def working_limits(seed):
    """Options that limit working paths alone."""
    rng = random.Random(seed)
    limits = [("max_working_hops", rng.randint(1, 2)), ("max_working_km", rng.randint(6, 13))]
    return dict(rng.sample(limits, rng.choice([1, 1, 2])))


def _failures(case):
    options, found = case.options, []
    kinds = options.get("failures", ["link"])
    for name, u, v, *_ in case.links:
        found += [("links", (name,))] * ("link" in kinds)
        if options.get("capacity") == "symmetric":  # a circuit is on both arcs
            found += [("links", (name,))] * ("arc" in kinds)
        else:
            found += [("arc", (name, u)), ("arc", (name, v))] * ("arc" in kinds)
    found += [("node", node.id) for node in case.network().nodes] * ("node" in kinds)
    found += [("site", node) for node in case.servers] * ("site" in kinds)
    pairs = combinations([link[0] for link in case.links], 2)
    found += [("links", pair) for pair in pairs if "double-link" in kinds]
    sites = [f"site {node}" for node in case.servers]
    for group in options.get("srlg", {}).values():
        found.append(("links", tuple(m for m in group if m in sites or not m.startswith("site "))))
    return found


def _exempt(case, failures, source, end):
    """The failures that take a unit's source along, or the end that it cannot leave."""
    own = [source] if case.options["scheme"].startswith("spr") else [source, end]
    return [
        (kind, what)
        for kind, what in failures
        if any(f"node {n}" in what if kind == "links" else (kind, what) == ("node", n) for n in own)
    ]


def with_places(case, seed):
    """Adds groups that hold nodes and sites, and a few links so that most can be survived."""
    rng, nodes = random.Random(seed), [node.id for node in case.network().nodes]
    case.links += [(f"M{i}", *rng.sample(nodes, 2), 2, 5) for i in range(rng.randint(0, 2))]
    members = [*(f"node {n}" for n in nodes), *(f"site {n}" for n in 2 * case.servers)]
    members += [link[0] for link in rng.sample(case.links, 3)]
    groups = {f"Z{i}": rng.sample(members, rng.randint(1, 3)) for i in range(rng.randint(1, 3))}
    case.options["srlg"] = groups
    return case


def with_two_cuts(case, seed):
    rng, nodes = random.Random(seed), [node.id for node in case.network().nodes]
    case.links += [(f"M{i}", *rng.sample(nodes, 2), 2, 5) for i in range(2)]
    case.options["failures"] = [*case.options["failures"][seed % 2 :], "double-link"]
    return case


def _hits(failure, path):
    (kind, what), (nodes, arcs) = failure, path
    if kind == "links":
        is_closed = f"site {nodes[-1]}" in what
        passed = [*(link[0] for link, _ in arcs), *(f"node {node}" for node in nodes)]
        return is_closed or any(member in what for member in passed)
    if kind == "arc":
        return any((link[0], tail) == what for link, tail in arcs)
    return what in nodes if kind == "node" else what == nodes[-1]


def _routes(case, source, target, own_hops):
    """Each valid route as (working resources, backup resources, activating failures, paths)."""
    options, failures = case.options, _failures(case)
    relocates = options["scheme"].startswith("spr")
    paths = _allowed_paths(case, source, own_hops)

    def resources(path):
        arcs = [(link, tail) for link, tail in path[1]]
        if options.get("capacity") == "symmetric":
            arcs = [(link, tail) for link, _ in arcs for tail in link[1:3]]
        return arcs

    by_exposure = {}
    for end in case.servers if target is None else [target]:
        backups = [p for p in paths if p[0][-1] == end or (relocates and p[0][-1] in case.servers)]
        exempt = _exempt(case, failures, source, end)
        counted = [i for i, failure in enumerate(failures) if failure not in exempt]
        exposed = []
        if options.get("allow_unprotected"):
            exposed = [i for i in counted if all(_hits(failures[i], path) for path in backups)]
        for working in (path for path in paths if path[0][-1] == end and _may_work(case, path)):
            hit = [i for i in counted if i not in exposed and _hits(failures[i], working)]
            for backup in backups:
                if not any(_hits(failures[i], backup) for i in hit):
                    moved = [backup[0][-1]] * (backup[0][-1] != end)
                    dedicated = hit and options.get("protection") == "dedicated"
                    route = ([*resources(working), end], resources(backup) + moved)
                    by_exposure.setdefault(len(exposed), []).append(
                        (
                            *route,
                            ["all"] if dedicated else hit,
                            (working, backup if hit else working),
                        )
                    )
    return by_exposure[min(by_exposure)] if by_exposure else []


def _cost(case, routes):
    options, held, loads = case.options, Counter(), Counter()
    for working, backup, hit, *_ in [*case.kept, *routes]:
        held.update(working)
        loads.update((resource, failure) for resource in backup for failure in hit)
    spare = Counter()
    for (resource, _), units in loads.items():
        spare[resource] = max(spare[resource], units)
    if case.price:
        return case.price(case.servers, held + spare)
    total = 0
    held.update(spare)
    for resource, units in held.items():
        if isinstance(resource, str):
            if resource not in case.servers:
                continue
            if units > options.get("server_capacity", {}).get(resource, math.inf):
                return math.inf
            total += units * options.get("server_cost", {}).get(resource, 0)
        else:
            link = resource[0]
            total += (
                units * {"hops": 1, "price": link[3], "km": link[4]}[options.get("cost", "hops")]
            )
    return total


def optimum(case):
    """The least cost of any plan; infinite where there is none."""
    requests = []
    for source, target, units, hops in case.demands:
        routes = sorted(_routes(case, source, target, hops), key=lambda r: _cost(case, [r]))
        requests += [routes] * units
    best = math.inf
    # A plan only gets dearer as it grows; at unit costs, by the working path at least.
    least = [0] * len(requests)
    if not case.price and not case.kept:
        least = [min((_cost(case, [(r[0], [], [])]) for r in own), default=0) for own in requests]

    def extend(chosen, first):
        nonlocal best
        if (cost := _cost(case, chosen)) + sum(least[len(chosen) :]) >= best:
            return
        if len(chosen) == len(requests):
            best = cost
            return
        routes = requests[len(chosen)]
        same = chosen and routes is requests[len(chosen) - 1]
        for i in range(first if same else 0, len(routes)):
            extend([*chosen, routes[i]], i)

    extend([], 0)
    return best


def optimum_with_sites(case, count):
    choices = combinations(case.servers, count)
    return min(optimum(replace(case, servers=list(sites))) for sites in choices)


def case_of(example):
    """One of the conformance suite's examples."""
    options = dict(example.options)
    links = [(k.id, k.source, k.target, k.attributes["price"], 1) for k in example.network().links]
    demands = [
        (*(key if isinstance(key, tuple) else (key, None)), units, None)
        for key, units in options.pop("demands").items()
    ]
    if options.get("protection") == "none":
        options["failures"] = []
    return Case(links, options.pop("servers"), demands, options)

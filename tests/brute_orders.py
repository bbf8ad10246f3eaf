"""Random cases with capacity to buy, and their prices, worked out from the definitions alone."""

import math
import random
from collections import Counter
from dataclasses import replace
from functools import cache

from brute_force import _routes, case_of, random_case, random_mix

from sndlib_io import Module

BUYING = ["modules", "own-modules", "installed", "limit", "candidates", "growth"]


@cache
def cover(modules, need):
    if need <= 0:
        return 0
    return min((price + cover(modules, need - size) for size, price in modules), default=math.inf)


class Order:
    """A case, its network, and the options that say what is there and on offer."""

    def __init__(self, seed, wanted, folder, mixed=False, case=None):
        rng = random.Random(f"{seed} {wanted}")
        scheme = ["spr-a", "csp-a", "spr", "csp"][seed % 4]
        self.case = case = case or (random_mix(seed) if mixed else random_case(seed, scheme))
        self.network, self.options = case.network(), case.arguments()
        links = self.network.links
        self.modules, self.setup, self.routing, self.limit = {}, Counter(), Counter(), {}
        self.installed, self.server_installed = Counter(), Counter()

        def offer():
            return tuple((n, rng.choice([n + 1, n, 2, 2.5])) for n in rng.sample(range(1, 6), 2))

        if "own-modules" in wanted:
            self.options["modules"] = "network"
            for link in links:
                self.modules[link.id] = offer() if rng.random() < 0.9 or link is links[0] else ()
                link.modules = tuple(Module(*module) for module in self.modules[link.id])
                link.routing_cost = self.routing[link.id] = rng.choice([0, 0, 1, 0.5])
                link.setup_cost = self.setup[link.id] = rng.choice([0, 0, 3])
                link.preinstalled_capacity = rng.choice([0, 0, 1, 2])
                self.install(link, link.preinstalled_capacity)
        elif "modules" in wanted:
            self.modules = dict.fromkeys((link.id for link in links), offer())
            self.options["modules"] = ",".join(f"{n}:{price}" for n, price in self.modules["L0"])
        if "installed" in wanted:
            self.options["installed"] = "there"
            for link in links:
                link.attributes["there"] = rng.choice([0, 1, 1, 2])
                self.install(link, link.attributes["there"])
        if "limit" in wanted:
            self.options["link_capacity"] = "most"
            for link in links:
                link.attributes["most"] = self.limit[link.id] = rng.choice([1, 2, 3, 3, 4, 9])
        if "candidates" in wanted:
            self.setup.update(
                {link.id: -self.setup[link.id] + rng.randint(1, 6) for link in links[-3:]}
            )
            rows = [f"{link.id},{self.setup[link.id]}" for link in links[-3:]]
            (folder / "links.csv").write_text("\n".join(["link,setup_cost", *rows]))
            self.options["links"] = folder / "links.csv"
        if "growth" in wanted:
            self.options["growth"] = 2
            self.network.demands = [replace(d, value=d.value / 2) for d in self.network.demands]
        case.price = self.price

    @classmethod
    def of(cls, example):
        """One of the conformance suite's examples."""
        case = case_of(example)
        options, order = case.options, cls(0, (), None, case=case)
        case.demands = [(s, t, n * options.get("growth", 1), h) for s, t, n, h in case.demands]
        for link in example.network().links:
            order.install(link, link.attributes.get(options.get("installed"), 0))
            order.limit[link.id] = options.get("link_capacity", math.inf)
            if "modules" in options:
                offers = (offer.split(":") for offer in options["modules"].split(","))
                order.modules[link.id] = tuple((int(n), int(price)) for n, price in offers)
        return order

    def install(self, link, units):
        for tail in (link.source, link.target):
            self.installed[link.id, tail] = max(self.installed[link.id, tail], units)

    def build_on(self, plan):
        """The plan's capacity is now installed."""
        self.options["installed"] = plan
        for link in plan.links:
            for tail, arc in ((link.source, link.forward), (link.target, link.reverse)):
                self.installed[link.id, tail] = max(arc.total, arc.installed + arc.bought)
        self.server_installed.update({s.node: s.capacity or 0 for s in plan.servers})

    def units_of(self, plan):
        """For each unit of the plan, its demand's position and its route as `_routes` has it."""

        def steps(path):
            return tuple(zip(path.links, path.nodes, strict=False))

        for route in plan.routes:
            k = [d[:2] for d in self.case.demands].index((route.source, route.target))
            source, target, _, hops = self.case.demands[k]
            same = (
                found
                for found in _routes(self.case, source, target, hops)
                if [tuple((link[0], tail) for link, tail in arcs) for _, arcs in found[3]]
                == [steps(route.working), steps(route.backup)]
            )
            yield from [(k, next(same))] * route.units

    def price(self, servers, needs):
        options, total = self.case.options, 0
        for node in servers:
            if needs[node] > options.get("server_capacity", {}).get(node, math.inf):
                return math.inf
            extra = max(0, needs[node] - self.server_installed[node])
            total += extra * options.get("server_cost", {}).get(node, 0)
        for link in self.case.links:
            name, *ends, price, km = link
            factor = {"hops": 1, "price": price, "km": km}[options.get("cost", "hops")]
            peak = max(needs[link, tail] for tail in ends)
            extra = [max(0, needs[link, tail] - self.installed[name, tail]) for tail in ends]
            bought = cover(self.modules[name], max(extra)) if self.modules else sum(extra)
            if peak > self.limit.get(name, math.inf) or bought == math.inf:
                return math.inf
            is_new = any(extra) and not any(self.installed[name, tail] for tail in ends)
            total += factor * bought + self.routing[name] * peak + self.setup[name] * is_new
        return total

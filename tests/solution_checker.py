"""A check of a native SNDlib solution file, from the format's rules alone."""

import re
from collections import Counter

EPSILON = 1e-5


def parse(text):
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    assert lines.pop(0) == "?SNDlib native format; type: solution; version: 1.0"
    assert not re.search(r"\d[eE][+-]?\d+ ", text)
    modules, states, section = {}, {}, None
    for words in map(str.split, lines):
        if words[0] == "LINK-CONFIGURATIONS":
            section = modules
        elif words[0] == "ROUTINGS":
            section = states.setdefault(words[1], {})
        elif words == [")"]:
            continue
        elif section is modules:
            numbers = list(map(float, words[2:-1]))
            modules[words[0]] = dict(zip(numbers[::2], numbers[1::2], strict=True))
        elif len(words) == 2:
            flows = section[words[0]] = Counter()
        else:
            assert float(words[0]) > 0
            flows[tuple(words[2:-1])] += float(words[0])
    return modules, states


def checked_cost(text, network, model):
    _, kind, capacities, fixed, routing, listed, hops, survivability = model.split("-")
    modules, states = parse(text)
    links, peaks = {link.id: link for link in network.links}, Counter()

    def arcs(demand, path):
        assert listed == "A" or any(path in (p.links, p.links[::-1]) for p in demand.paths)
        assert hops == "N" or len(path) <= (demand.max_hops or len(path))
        node = demand.source
        for link in map(links.get, path):
            assert node == link.source or (node == link.target and kind != "D")
            yield link.id, kind == "U" or node
            node = link.target if node == link.source else link.source
        assert node == demand.target

    for failed in [None, *(links if survivability in "SU" else ())]:
        loads = Counter()
        for demand in network.demands:
            normal = states["NOS"][demand.id]
            flows = states.get(failed, {}).get(demand.id, normal)
            routings = [flows]
            if survivability == "P":
                routings.append(states["DEFAULT_BACKUP"][demand.id])
                assert set(*routings[0]).isdisjoint(*routings[1])
            for own in routings:
                assert own.total() >= demand.value - EPSILON
                assert routing != "S" or len(own) == 1
                for path, flow in own.items():
                    assert failed not in path and (routing != "I" or flow % 1 == 0)
                    for arc in arcs(demand, path):
                        loads[arc] += flow * demand.routing_unit
            if survivability == "S":
                assert all(failed in p or flows[p] >= n - EPSILON for p, n in normal.items())
        for (link, _), load in loads.items():
            peaks[link] = max(peaks[link], load)

    cost = 0
    for link in network.links:
        counts, there = dict(modules[link.id]), link.preinstalled_capacity
        held = sum(size * count for size, count in counts.items())
        assert peaks[link.id] <= held + EPSILON * (1 + 1e-7 * held)
        if there:
            counts[there] -= 1
        prices = {module.capacity: module.cost for module in link.modules}
        bought = {size: count for size, count in counts.items() if count}
        assert capacities == "L" or all(count % 1 == 0 for count in bought.values())
        assert capacities != "E" or sum(bought.values()) <= 1
        assert capacities != "S" or all(size == min(prices) for size in bought)
        cost += sum(prices[size] * count for size, count in bought.items())
        cost += link.preinstalled_cost * bool(there) + link.routing_cost * peaks[link.id]
        cost += link.setup_cost * (fixed == "Y" and held > 0)
    return cost

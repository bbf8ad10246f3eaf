"""Write SNDlib's native format."""

from __future__ import annotations

import math
from collections.abc import Iterable

from sndlib_io.model.network import Demand, Link, Network, Node
from sndlib_io.sndlib.rules import comments_for
from sndlib_io.sndlib.subset import number, sndlib_subset


def format_native(network: Network, notices: list[str]) -> str:
    network = sndlib_subset(network, notices, xml=False)
    lines = ["?SNDlib native format; type: network; version: 1.0"]
    lines += [f"# {comment}" for comment in comments_for(network, declared=False)]
    if network.meta:
        lines += _section("META", (f"{key} = {value}" for key, value in network.meta.items()))
    lines += _section("NODES", map(_node, network.nodes))
    lines += _section("LINKS", map(_link, network.links))
    lines += _section("DEMANDS", map(_demand, network.demands))
    lines += _section("ADMISSIBLE_PATHS", (_paths(d) for d in network.demands if d.paths))
    return "\n".join([*lines, ""])


def _section(name: str, entries: Iterable[str]) -> list[str]:
    return ["", f"{name} (", *(f"  {entry}" for entry in entries), ")"]


def _node(node: Node) -> str:
    if node.x is None or node.y is None:
        return node.id
    return f"{node.id} ( {number(node.x)} {number(node.y)} )"


def _link(link: Link) -> str:
    values = link.preinstalled_capacity, link.preinstalled_cost, link.routing_cost, link.setup_cost
    modules = "".join(
        f"{'UNLIMITED' if math.isinf(m.capacity) else number(m.capacity)} {number(m.cost)} "
        for m in link.modules
    )
    return f"{link.id} ( {link.source} {link.target} ) {' '.join(map(number, values))} ( {modules})"


def _demand(demand: Demand) -> str:
    return (
        f"{demand.id} ( {demand.source} {demand.target} ) "
        f"{demand.routing_unit} {number(demand.value)} {demand.max_hops or 'UNLIMITED'}"
    )


def _paths(demand: Demand) -> str:
    paths = "".join(f"    {path.id} ( {' '.join(path.links)} )\n" for path in demand.paths)
    return f"{demand.id} (\n{paths}  )"

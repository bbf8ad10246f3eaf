"""The benchmark's sections on large, long and dense networks."""

from __future__ import annotations

import math
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from generated import SCHEMES, case, drawn_case
from measure import COLUMNS, SHARED, solve, spread, table

_DRAWS = range(1, 6)
_FIXED, _RESTORED = "--scheme csp-a", "--protection restoration"
_LARGE = {
    (100, 4): ("", _FIXED, _RESTORED),
    (100, 8): ("--modules 10:1,40:3",),
    (500, 5): ("", _FIXED, _RESTORED, "--protection reconfiguration"),
    (500, 40): ("", _RESTORED),
    (1_000, 8): ("", _FIXED),
}
"""By nodes and servers, the options."""


def large() -> list[str]:
    rows = []
    for (nodes, servers), settings in _LARGE.items():
        for flags in settings:
            cases = (drawn_case(nodes, servers, draw) for draw in _DRAWS)
            runs = [solve(*own, *flags.split(), "--time-limit", 30) for own in cases]
            rows.append([f"{nodes:,}", servers, f"`{flags or '--scheme spr-a'}`", *spread(runs)])
            print(*rows[-1], sep=" | ", file=sys.stderr)
    return [table(["Nodes", "Servers", "Options", *COLUMNS[2:]], rows)]


def grid_case(folder: Path, side: int) -> list[object]:
    """A square grid with a server at one node in 16."""
    import networkx as nx

    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    nx.write_graphml(graph, path := folder / f"grid-{side}.graphml")
    servers = ",".join(map(str, random.Random(1).sample(range(len(graph)), len(graph) // 16)))
    return [path, "--servers", servers, "--requests", 10 * len(graph), "--seed", 1]


def grid_network(folder: Path, nodes: int) -> tuple[Path, list[str]]:
    """A nearly square grid, and its servers: one node in 25."""
    import networkx as nx

    rows = max(side for side in range(1, math.isqrt(nodes) + 1) if nodes % side == 0)
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, nodes // rows))
    nx.write_graphml(graph, path := folder / f"grid-of-{nodes}.graphml")
    return path, [str(node) for node in random.Random(1).sample(range(nodes), nodes // 25)]


def on_grid(folder: Path, nodes: int, requests: int, *flags: object) -> list[object]:
    path, servers = grid_network(folder, nodes)
    return [path, "--servers", ",".join(servers), "--requests", requests, "--seed", 1, *flags]


def zoo_case(name: str, servers: int, requests: int) -> list[object]:
    """With servers at the nodes of highest degree."""
    from sndlib_io import read_network

    path = SHARED / f"corpus/graphml/zoo-{name}.graphml"
    degrees = Counter(
        end for link in read_network(path).links for end in (link.source, link.target)
    )
    chosen = ",".join(node for node, _ in degrees.most_common(servers))
    return [path, "--servers", chosen, "--requests", requests, "--allow-unprotected"]


def grids() -> list[str]:
    runs = [(side, ["--gap", "0.9"]) for side in (100, 200)]
    runs += [(100, ["--time-limit", "60", "--scheme", scheme]) for scheme in SCHEMES]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for side, flags in runs:
            run = solve(*grid_case(Path(folder), side), *flags)
            rows.append([f"{side**2:,}", f"`{' '.join(flags)}`", *run.cells()])
    return [table(["Nodes", "Options", *COLUMNS], rows)]


def zoo() -> list[str]:
    rows = []
    cases = [("Kdl", 50, "spr-a", 5), ("Kdl", 50, "csp-a", 5), ("Kdl", 8, "csp-a", 15)]
    cases += [("Ntt", 3, scheme, 5) for scheme in SCHEMES]
    for name, count, scheme, seconds in cases:
        requests = {"Kdl": 7_540, "Ntt": 470}[name]
        own = [*zoo_case(name, count, requests), "--scheme", scheme, "--time-limit", seconds]
        run = solve(*own, "--seed", 1)
        rows.append([name, count, f"{requests:,}", scheme, seconds, *run.cells()])
    heads = ["Network", "Servers", "Requests", "Scheme", "Time limit"]
    return [table([*heads, *COLUMNS], rows)]


def availability() -> list[str]:
    rows, rates = [], ["--cuts-per-1000-km-year", 2, "--repair-hours", 12, "--default-km", 150]
    cases: dict[str, list[object]] = {"eu-base": ["eu-base", "--requests", 400, "--seed", 1]}
    cases |= {name: case(name) for name in ("gabriel-100-spr-a", "gabriel-100-csp-a")}
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments in cases.items():
            solve(*arguments, "-o", plan := Path(folder, "plan.json"))
            run = solve(plan, *rates, action="availability")
            down = (1 - run.plan[key] for key in ("availability", "at_most", "at_least"))
            rows.append([name, *(f"{525_600 * share:.1f}" for share in down), f"{run.seconds:.2f}"])
    return [table(["Plan", "Minutes lost a year", "At best", "At worst", "Seconds"], rows)]

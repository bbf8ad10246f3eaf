"""The benchmark's section on auditing circuits, and mending those that are not safe.

The networks are Gabriel graphs. Each circuit joins two random nodes, on a shortest path with a
backup that shares no link with it, and on the lowest channels that are free. Ducts join two links
at a node. The circuits were routed without knowing of them, so some are not safe.
"""

from __future__ import annotations

import csv
import json
import os
import random
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from generated import gabriel
from measure import PROGRAM, solve, table

_LINKS_PER_DUCT = 10


class Case(NamedTuple):
    network: Path
    ducts: Path
    circuits: Path
    unsafe: set[str]
    """Worked out here, to check the audit."""


def write(path: Path, rows: Iterable[Sequence[object]]) -> Path:
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def case(folder: Path, nodes: int, count: int, seed: int = 0) -> Case:
    import igraph

    graph, rng = igraph.Graph.Read_GraphML(str(gabriel(nodes)[0])), random.Random(seed)
    ends = graph.get_edgelist()
    links = [
        ("id", "source", "target"),
        *((f"L{i}", f"N{u}", f"N{v}") for i, (u, v) in enumerate(ends)),
    ]
    forks = [node for node in range(nodes) if graph.degree(node) > 3]
    chosen = rng.sample(forks, len(ends) // _LINKS_PER_DUCT)
    ducts = [set(rng.sample(graph.incident(node), 2)) for node in chosen]
    taken: dict[int, int] = defaultdict(int)  # by link, a bit for each channel

    def light(path: list[int]) -> tuple[str, int]:
        own, busy = graph.get_eids(pairwise(path)), 0
        for link in own:
            busy |= taken[link]
        lowest = ~busy & (busy + 1)
        for link in own:
            taken[link] |= lowest
        return " > ".join(f"N{node}" for node in path), lowest.bit_length()

    rows: list[Sequence[object]] = [
        ("circuit", "volume", "working", "channel", "backup", "backup_channel")
    ]
    unsafe = set()
    while len(rows) <= count:
        source, target = rng.sample(range(nodes), 2)
        working = graph.get_shortest_path(source, target)
        used = set(graph.get_eids(pairwise(working)))
        weights = [nodes if link in used else 1 for link in range(len(ends))]
        backup = graph.get_shortest_path(source, target, weights=weights)
        if used.isdisjoint(spare := set(graph.get_eids(pairwise(backup)))):
            rows.append((name := f"C-{len(rows)}", 100, *light(working), *light(backup)))
            if any(duct & used and duct & spare for duct in ducts):
                unsafe.add(name)
    groups = [("group", "link"), *((f"D{i}", f"L{k}") for i, own in enumerate(ducts) for k in own)]
    tables: dict[str, Sequence[Sequence[object]]] = {
        "links": links,
        "ducts": groups,
        "circuits": rows,
    }
    network, srlg, circuits = (write(folder / f"{name}.csv", own) for name, own in tables.items())
    return Case(network, srlg, circuits, unsafe)


def run(*arguments: object) -> tuple[dict[str, Any], float, float]:
    """Also the seconds on the clock, and of the processor."""
    started, used = time.perf_counter(), sum(os.times()[2:4])
    done = subprocess.run(list(map(str, (PROGRAM, *arguments, "--json"))), capture_output=True)
    if not done.stdout:
        raise SystemExit(done.stderr.decode())
    return json.loads(done.stdout), time.perf_counter() - started, sum(os.times()[2:4]) - used


def audits(folder: Path, repeats: int) -> Iterator[list[object]]:
    for nodes, count in ((100, 1_000), (500, 10_000)):
        own = case(folder, nodes, count)
        for more in ([], ["--capacity", "symmetric"], ["--failures", "link,node"]):
            given = "verify", own.circuits, "--network", own.network, "--srlg", own.ducts, *more
            runs = [run(*given) for _ in range(repeats)]
            audit, times = runs[0][0], (median(r[1] for r in runs), median(r[2] for r in runs))
            findings = audit["findings"]
            named = {f["circuit"] for f in findings if any("srlg" in n for n in f["failures"])}
            if named != own.unsafe:
                raise SystemExit(f"the audit is wrong about {sorted(named ^ own.unsafe)}")
            figures = nodes, count, audit["failures_replayed"], len(findings)
            yield [
                " ".join(more) or "-",
                *(f"{n:,}" for n in figures),
                *(f"{t:.2f}" for t in times),
            ]


def working(side: dict[str, Any]) -> object:
    return side["working"]["links"], side["working"]["channels"]


def mendings(folder: Path) -> Iterator[list[object]]:
    for nodes, count, seed in ((40, 200, 11), (100, 1_000, 12)):
        own, plan = case(folder, nodes, count, seed), folder / "plan.json"
        for more in ([], ["--modules", "1000:1"], ["--wavelengths", "400"]):
            given = "--installed", own.circuits, "--srlg", own.ducts, "--unit", 100, *more
            done = solve(own.network, *given, "--allow-unprotected", "--time-limit", 10, "-o", plan)
            work = run("diff", own.circuits, plan)[0]["circuits"]
            hit = [item for item in work if working(item["old"]) != working(item["new"])]
            figures = nodes, count, len(own.unsafe), len(work), len(hit)
            yield [
                " ".join(more) or "-",
                *(f"{n:,}" for n in figures),
                *done.cells()[:2],
                done.cells()[3],
            ]


def circuits() -> list[str]:
    size = ["Options", "Nodes", "Circuits"]
    audited = [*size, "Failures", "Findings", "Seconds", "CPU seconds"]
    mended = [*size, "Not safe", "Changed", "On the working path", "Cost", "Bound", "Seconds"]
    with tempfile.TemporaryDirectory() as folder:
        return [table(audited, audits(Path(folder), 3)), table(mended, mendings(Path(folder)))]

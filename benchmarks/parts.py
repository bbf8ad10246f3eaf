"""The benchmark's section on what each part of the solver gains, by switching it off.

No part was tuned on these cases. `parts.py [PATTERN]` makes the rows whose change or group matches.
"""

from __future__ import annotations

import math
import random
import re
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from statistics import fmean, stdev
from typing import NamedTuple

from generated import gabriel
from measure import Measured, sndlib_network, solve, table
from scale import on_grid, zoo_case
from services import OTHERS, USUAL, service_case


class Group(NamedTuple):
    seconds: int
    cases: list[list[object]]


def _gabriel(nodes: int, requests: int, flags: str, count: int = 0, draw: int = 0) -> list[object]:
    path, servers = gabriel(nodes, count, draw)
    return [path, "--servers", ",".join(servers), "--requests", requests, *flags.split()]


def _problem(name: str) -> list[object]:
    return [sndlib_network(name.partition("--")[0]), "--model", name]


def _two_cuts(name: str) -> list[object]:
    from anycast_protect import load_network

    nodes = [node.id for node in load_network(sndlib_network(name)).nodes]
    servers = ",".join(random.Random(7).sample(nodes, 5))
    design = "--failures double-link --protection restoration --allow-unprotected --requests 300"
    return [sndlib_network(name), "--servers", servers, *design.split()]


def _groups(folder: Path) -> dict[str, Group]:
    fixed, few, many = "--scheme csp-a", "--modules 8:1,32:3", "--modules 4:2,16:5"
    restored = "--protection restoration"
    backups = [
        *(_gabriel(nodes, 20 * nodes, fixed) for nodes in (70, 120, 300)),
        *(_gabriel(nodes, 20 * nodes, "") for nodes in (150, 700)),
        _gabriel(90, 450, "--scheme csp"),
        _gabriel(200, 4_000, f"{fixed} --failures link,node --allow-unprotected"),
        [*zoo_case("Cogentco", 5, 2_000), *fixed.split()],
    ]
    grids = [on_grid(folder, n, 10 * n, *fixed.split()) for n in (750, 1_000, 1_200, 1_400)]
    periods = [
        service_case(Path(tempfile.mkdtemp(dir=folder)), *gabriel(nodes), names, count)
        for nodes, names, count in (
            *((30, USUAL, 8), (48, ("video",), 12), (26, OTHERS[0], 12), (40, OTHERS[1], 4)),
        )
    ]
    modules = [(26, few), (26, f"{many} {fixed}"), (38, many), (38, f"{few} {fixed}"), (62, few)]
    bare = "norway--D-B-E-N-C dfn-gwin--U-U-E-N-C india35--U-U-M-N-C cost266--U-U-E-N-C"
    larger = "zib54--D-B-E-N-C zib54--U-U-E-N-S ta2--U-U-E-N-C ta2--D-B-E-N-C"
    rerouted = "nobel-us--U-U-M-N-I-A-N-S pdh--U-U-M-N-I-A-N-S di-yuan--D-B-M-N-I-A-N-U"
    return {
        "backups": Group(2, backups),
        "long paths": Group(5, [_gabriel(300, 6_000, fixed, 4, draw) for draw in (6, 7)]),
        "grids": Group(15, grids),
        "small": Group(2, [_gabriel(nodes, 40, fixed) for nodes in (24, 26, 30, 38)]),
        "periods": Group(3, periods),
        "detours": Group(
            5, [_gabriel(nodes, 20 * nodes, restored) for nodes in (70, 90, 150, 300)]
        ),
        "detours to one server": Group(
            8, [_gabriel(70, 1_400, f"{fixed} {restored}", 4, draw) for draw in (6, 7)]
        ),
        "two cuts": Group(30, [_two_cuts(name) for name in ("india35", "germany50")]),
        "modules": Group(4, [_gabriel(nodes, 10 * nodes, flags) for nodes, flags in modules]),
        "limited servers": Group(
            6,
            [
                _gabriel(nodes, 300, f"--modules 10:1,40:3 --server-capacity {most}")
                for nodes, most in ((26, 170), (30, 165), (38, 115))
            ],
        ),
        "unprotected": Group(4, [_problem(f"{name}-A-N-N") for name in bare.split()]),
        "larger, unprotected": Group(20, [_problem(f"{name}-A-N-N") for name in larger.split()]),
        "modules and detours": Group(4, list(map(_problem, rerouted.split()))),
    }


PARTS = [
    ("Nothing: the same runs again", "crowding=0.2", "backups"),
    ("Diving", "dives", "backups"),
    ("Looking ahead in the relaxation's searches", "lookahead=0", "backups"),
    ("A soft penalty at first", "first_penalty_share=1", "backups"),
    ("Evening out many backups twice", "many_branches=1e9", "backups"),
    ("Rounding within the flows' spare", "paid_margin=-1e9", "backups"),
    ("A price for crowding the peak", "crowding=0", "backups"),
    ("Swaps of working paths", "swaps_per_hop=0", "long paths"),
    ("Searching afresh after the only rounding", "rounding.many_routes=1e9", "grids"),
    ("Listing pairs", "listing pairs", "small"),
    ("Planning for the peaks", "planning for the peaks", "periods"),
    ("A softer penalty with periods", "period_softening=0", "periods"),
    ("A period's idle capacity for backups", "idle_for_backups=0", "periods"),
    ("Planning backups", "planning backups", "detours"),
    ("Pooling", "pooling", "detours"),
    ("Borrowing a bound", "borrowing a bound", "detours to one server"),
    ("Relaxing few failures", "relaxing few failures", "two cuts"),
    ("Annealing routes on ramps", "ramps", "modules"),
    ("Annealing purchases", "trials", "modules"),
    ("Checking trials against cuts", "known cuts", "modules"),
    ("Benders' rows", "purchase_program.most_work_if_waiting=0", "limited servers"),
    ("Branching on purchases", "branching on purchases", "modules"),
    ("Zero-half cuts", "zero_half.most_cuts=0", "modules"),
    ("The choice of a server in cuts", "cutting.most_choices=0", "modules"),
    ("Rebuilding a region", "rebuilding_share=0", "unprotected"),
    ("Rows on connectivity", "cutting.connected_nodes=0", "unprotected"),
    ("Neighbouring sets in cuts", "cutting.varied_sets=0", "larger, unprotected"),
    ("The program over flows", "relaxing flows", "unprotected"),
    ("New working paths for detours at fault", "new_working_paths=0", "modules and detours"),
]


def parts(pattern: str = "") -> list[str]:
    """Two runs at a time, each on one thread."""
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        groups = _groups(Path(folder))

        @cache
        def runs(kind: str, changes: str) -> list[Measured]:
            program = [sys.executable, Path(__file__).with_name("with_parameters.py"), changes]
            seconds, cases = groups[kind]
            flags = "--seed", 1, "--gap", 0, "--time-limit", seconds, "--threads", 1
            return list(pool.map(lambda own: solve(*own, *flags, program=program), cases))

        rows = []
        for name, changes, kind in PARTS:
            if re.search(pattern, f"{changes} {kind}"):
                pairs = list(zip(runs(kind, ""), runs(kind, changes), strict=True))
                figures = (_change(pairs, key) for key in ("cost", "lower_bound"))
                rows.append([name, f"{kind}, {len(pairs)}", groups[kind].seconds, *figures])
                print(*rows[-1], sep=" | ", file=sys.stderr)
    return [table(["Without", "Cases", "Time limit", "Cost, %", "Bound, %"], rows)]


def _change(pairs: Sequence[tuple[Measured, Measured]], key: str) -> str:
    """The mean, and its standard error."""
    changes = [100 * ((new.plan[key] or 0) / (old.plan[key] or 1) - 1) for old, new in pairs]
    return f"{fmean(changes):+.2f} ± {stdev(changes) / math.sqrt(len(changes)):.2f}"


if __name__ == "__main__":
    print(*parts(*sys.argv[1:]))

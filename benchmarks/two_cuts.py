"""Plans for all pairs of cuts, on several draws of requests and servers.

`two_cuts.py [CASE]...` prints each run, and then the table. `run.py two_cuts` puts it in the docs.
"""

from __future__ import annotations

import random
import sys
from collections.abc import Iterable
from typing import NamedTuple

from measure import Measured, sndlib_network, solve, spread, table


class Case(NamedTuple):
    network: str
    has_own_servers: bool
    gap: float
    seconds: int


CASES = {
    "eu-dense, its own servers": Case("eu-dense", True, 0.01, 10),
    "eu-dense, random servers": Case("eu-dense", False, 0.01, 10),
    "germany50, random servers": Case("germany50", False, 0.02, 60),
}
DESIGN = ["--failures", "double-link", "--protection", "restoration", "--allow-unprotected"]
SEEDS = range(1, 6)


def run(case: Case, seed: int) -> Measured:
    import anycast_protect

    network = case.network if case.network == "eu-dense" else sndlib_network(case.network)
    nodes = [node.id for node in anycast_protect.load_network(network).nodes]
    servers = ["--servers", ",".join(random.Random(seed).sample(nodes, 5))]
    found = solve(
        *(network, *DESIGN, "--requests", 400, "--seed", seed),
        *([] if case.has_own_servers else servers),
        *("--gap", case.gap, "--time-limit", case.seconds),
    )
    print(case.network, seed, *found.cells(), sep="  ", file=sys.stderr, flush=True)
    return found


def row(name: str) -> list[str]:
    case = CASES[name]
    runs = [run(case, seed) for seed in SEEDS]
    reached = f"{sum(own.gap <= case.gap for own in runs)} of {len(runs)}"
    return [name, f"{case.gap:.0%} in {case.seconds} s", reached, *spread(runs)]


def two_cuts(names: Iterable[str] = CASES) -> list[str]:
    return [table(["Case", "Asked for", "Reached", "Gap", "Seconds", "Peak MB"], map(row, names))]


if __name__ == "__main__":
    print(*two_cuts(sys.argv[1:] or CASES))

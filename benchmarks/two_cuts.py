"""Plans for all pairs of cuts, on several draws of requests and servers.

`two_cuts.py [NETWORK]... [--draws FIRST LAST]`; it prints a row for each run, and then the table of
docs/benchmarks.md.
"""

from __future__ import annotations

import argparse
import random
from statistics import median

from measure import Measured, sndlib_network, solve, table

import anycast_protect

CASES = {"eu-dense": (0.01, 10), "germany50": (0.02, 60)}
"""The gap that is asked for, and the time limit."""
DESIGN = ["--failures", "double-link", "--protection", "restoration", "--allow-unprotected"]


def run(name: str, draw: int) -> Measured:
    """The first draw on eu-dense has its own five servers, and all others five random ones."""
    network = name if name == "eu-dense" else sndlib_network(name)
    nodes = [node.id for node in anycast_protect.load_network(network).nodes]
    servers = ["--servers", ",".join(random.Random(draw).sample(nodes, 5))]
    gap, seconds = CASES[name]
    return solve(
        *(network, *DESIGN, "--requests", 400, "--seed", draw),
        *([] if (name, draw) == ("eu-dense", 1) else servers),
        *("--gap", gap, "--time-limit", seconds),
    )


def row(name: str, runs: list[Measured]) -> list[str]:
    gap, seconds = CASES[name]

    def spread(figure: str, form: str) -> str:
        values = [getattr(own, figure) for own in runs]
        return f"{median(values):{form}} ({max(values):{form}})"

    reached = f"{sum(own.gap <= gap for own in runs)} of {len(runs)}"
    figures = spread("gap", ".2%"), spread("seconds", ".1f"), spread("megabytes", ".0f")
    return [name, f"{gap:.0%} in {seconds} s", reached, *figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="*", default=list(CASES))
    parser.add_argument("--draws", nargs=2, type=int, default=(1, 6))
    arguments, rows = parser.parse_args(), []
    for name in arguments.networks:
        runs = []
        for draw in range(arguments.draws[0], arguments.draws[1] + 1):
            runs.append(run(name, draw))
            print(name, draw, *runs[-1].cells(), sep="  ", flush=True)
        rows.append(row(name, runs))
    print(table(["Network", "Asked for", "Reached", "Gap", "Seconds", "Peak MB"], rows))


if __name__ == "__main__":
    main()

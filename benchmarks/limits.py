"""The benchmark's section on time limits and Ctrl-C, on cases that are too large for them."""

from __future__ import annotations

import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import COLUMNS, PROGRAM, solve, table
from scale import grid_network, on_grid
from services import USUAL, service_case


def _periods(folder: Path, nodes: int, periods: int, names: tuple[str, ...]) -> list[object]:
    own = Path(tempfile.mkdtemp(dir=folder))
    return service_case(own, *grid_network(folder, nodes), names, periods)


def _services(folder: Path, count: int) -> list[object]:
    """Each has one demand, on `eu-base`."""
    from anycast_protect import load_network

    nodes = [node.id for node in load_network("eu-base").nodes]
    rules, demands = folder / f"services-{count}.csv", folder / f"demands-{count}.csv"
    rules.write_text("service,up\n" + "".join(f"s{i},{1 + i % 3}\n" for i in range(count)))
    rows = (f"{nodes[i % len(nodes)]},s{i},{1 + i % 5}\n" for i in range(count))
    demands.write_text("source,service,units\n" + "".join(rows))
    return ["eu-base", "--services", rules, "--demands", demands]


def timed_cases(folder: Path) -> dict[str, tuple[list[object], int]]:
    """By name, the arguments of `solve` and the limit."""
    large = on_grid(folder, 5_000, 30_000)
    return {
        "`--sites 8`, 2,000 nodes": (on_grid(folder, 2_000, 10_000, "--sites", 8), 10),
        "`--sites 8`, 5,000 nodes": ([*large, "--sites", 8], 20),
        "Shared backups, 5,000 nodes": (large, 20),
        "Restoration, 5,000 nodes": ([*large, "--protection", "restoration"], 20),
        "Modules, 5,000 nodes": ([*large, "--modules", "10:1,40:3"], 20),
        "`csp`, 500 nodes, 5,000 requests": (on_grid(folder, 500, 5_000, "--scheme", "csp"), 3),
        "240 periods, 500 nodes, one service": (_periods(folder, 500, 240, ("video",)), 20),
        "24 periods, 500 nodes, three services": (_periods(folder, 500, 24, USUAL), 20),
        "1,000 services, 28 nodes": (_services(folder, 1_000), 10),
    }


def _interrupted(arguments: list[object], after: float) -> str:
    command = [str(part) for part in (PROGRAM, "solve", *arguments, "--json")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        time.sleep(after)
        process.send_signal(signal.SIGINT)
        started, plan = time.perf_counter(), process.communicate()[0]
    return f"{time.perf_counter() - started:.1f} s" + ("" if plan else ", without a plan")


def limits(pattern: str = "") -> list[str]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        cases = timed_cases(Path(folder))
        for name, (arguments, limit) in cases.items():
            if re.search(pattern, name):
                run = solve(*arguments, "--time-limit", limit, may_fail="found no plan")
                rows.append([name, limit, *run.cells("no plan")])
                print(*rows[-1], sep=" | ", file=sys.stderr)
        name, moments = "24 periods, 500 nodes, three services", (5, 10, 20)
        waits = [
            [f"{s} s", _interrupted(cases[name][0], s)]
            for s in moments
            if re.search(pattern, "Ctrl-C")
        ]
    return [
        table(["Case", "Time limit", *COLUMNS], rows),
        f"Ctrl-C with {name}:",
        table(["Pressed after", "The command ends after another"], waits),
    ]


if __name__ == "__main__":
    print(*limits(*sys.argv[1:]), sep="\n\n")

"""Whole `anycast-protect` processes, timed."""

from __future__ import annotations

import csv
import json
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
REFERENCE = SHARED / "reference"
PROGRAM = Path(sys.executable).with_name("anycast-protect")

COLUMNS = ["Cost", "Bound", "Gap", "Seconds", "Peak MB"]

# A child's peak memory starts at its parent's size, so a small process stands in between.
_STOPWATCH = """
import os, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(status, time.perf_counter() - started, usage.ru_maxrss, file=sys.stderr)
"""


class Measured(NamedTuple):
    plan: dict[str, Any]
    seconds: float
    megabytes: float

    @property
    def gap(self) -> float:
        return float(self.plan["gap"])

    def cells(self, without_plan: str = "infeasible") -> list[str]:
        if not self.plan:
            return [without_plan, "-", "-", f"{self.seconds:.2f}", f"{self.megabytes:.0f}"]
        cost, bound = self.plan["cost"], self.plan["lower_bound"]
        proof = ["-", "-"] if bound is None else [f"{bound:,.0f}", f"{self.gap:.2%}"]
        if self.plan["status"] == "optimal":
            proof[1] = "optimal"
        return [f"{cost:,.0f}", *proof, f"{self.seconds:.2f}", f"{self.megabytes:.0f}"]


def solve(
    *arguments: object,
    repeats: int = 1,
    program: Sequence[object] = (PROGRAM,),
    may_fail: str = "",
    action: str = "solve",
) -> Measured:
    """The run of median time. Memory is that of the largest process. A run may end without a plan
    only if its error has the words `may_fail`."""
    runs = []
    for _ in range(repeats):
        command = [str(part) for part in (*program, action, *arguments, "--json")]
        done = subprocess.run([sys.executable, "-c", _STOPWATCH, *command], capture_output=True)
        *_, last_line = done.stderr.splitlines()
        status, seconds, peak = map(float, last_line.split())
        has_failed = may_fail and may_fail.encode() in done.stderr
        if status and not has_failed:
            raise SystemExit(f"failed: {' '.join(command)}\n{done.stderr.decode()}")
        plan = {} if has_failed else json.loads(done.stdout)
        megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
        runs.append(Measured(plan, seconds, megabytes))
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def spread(runs: Sequence[Measured]) -> list[str]:
    """The gap, the seconds and the memory: each as the median, with the worst in brackets."""
    cells = []
    for figure, form in (("gap", ".2%"), ("seconds", ".1f"), ("megabytes", ".0f")):
        values = [getattr(run, figure) for run in runs]
        cells.append(f"{median(values):{form}} ({max(values):{form}})")
    return cells


def reference_rows(name: str) -> list[dict[str, str]]:
    with open(REFERENCE / name, newline="") as file:
        return list(csv.DictReader(file))


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [heading, ["---", *["---:"] * (len(heading) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def sndlib_network(name: str) -> str | Path:
    """The original file where there is one, else TopoHub's copy."""
    original = SHARED / f"corpus/sndlib-native/{name}.txt"
    return original if original.is_file() else f"topohub:sndlib/{name}"

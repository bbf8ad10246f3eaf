"""The benchmark's section on certificates."""

from __future__ import annotations

import tempfile
from pathlib import Path

from generated import SCHEMES, case
from measure import solve, table


def certificates() -> list[str]:
    names = [f"{name}-{scheme}" for name in ("eu-s5-k400", "gabriel-200") for scheme in SCHEMES]
    cases = {name: case(name) for name in names}
    for flags in ("--protection restoration", "--modules 10:1,40:3"):
        cases[f"{names[0]} `{flags}`"] = [*cases[names[0]], *flags.split()]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments in cases.items():
            run = solve(*arguments, "--certificate", "-o", plan := Path(folder, "plan.json"))
            check = solve(plan, action="verify")
            proven = check.plan["proven_bound"]
            gap = f"{1 - proven / run.plan['cost']:.2%}"
            rows.append([name, *run.cells()[:2], f"{proven:,.0f}", gap, f"{check.seconds:.1f}"])
    heading = ["Case", "Cost", "The solver's bound", "Worked out again", "Its gap"]
    return [table([*heading, "Seconds for `verify`"], rows)]

"""The benchmark's section on certificates."""

from __future__ import annotations

import tempfile
from pathlib import Path

from measure import arguments_of, reference_rows, solve, table

_CASES = ("nobel-eu-s5-k400", "nobel-us", "gabriel-200")


def certificates() -> list[str]:
    references = [*reference_rows("cases.csv"), *reference_rows("large.csv")]
    cases = {row["case"]: arguments_of(row) for row in references if row["case"].startswith(_CASES)}
    for flags in ("--protection restoration", "--modules 10:1,40:3"):
        cases[f"nobel-eu-s5-k400-spr-a `{flags}`"] = [
            *cases["nobel-eu-s5-k400-spr-a"],
            *flags.split(),
        ]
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

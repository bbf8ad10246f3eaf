"""The benchmark's sections on plans without converters."""

from __future__ import annotations

from statistics import fmean
from typing import Any

from generated import SCHEMES, case
from measure import COLUMNS, REFERENCE, reference_rows, solve, table

_AMPLE = 160
"""Wavelengths that no plan of the comparison needs."""


def min_rwa() -> list[str]:
    rows, sums = [], [0, 0]
    for row in reference_rows("wavelengths.csv"):
        is_large, known = row["case"][0] in "YZ", int(row["best_known"])
        run = solve(
            *(REFERENCE / row["network"], "--demands", REFERENCE / row["demands"]),
            *("--scheme", "csp", "--protection", "none", "--wavelengths", "fewest"),
            *(["--time-limit", 60] if is_large else []),
        )
        found, bound = run.plan["wavelengths"], run.plan["wavelengths_bound"]
        if bound > known:
            raise SystemExit(f"{row['case']}: the bound is above a known plan")
        if is_large:
            sums = [sums[0] + found, sums[1] + known]
        shown = f"**{found}**" if found < known else found
        rows.append(
            [row["case"], f"{int(row['requests']):,}", known, shown, bound, *run.cells()[2:]]
        )
    heading = ["Case", "Requests", "Best known", "Wavelengths", "Bound", "Gap of the cost"]
    return [
        table([*heading, *COLUMNS[3:]], rows),
        f"Sets Y and Z take {sums[0]} wavelengths in all. The best known plans take {sums[1]}.",
    ]


def continuity() -> list[str]:
    rows = []
    for scheme in SCHEMES:
        traffic = case(f"eu-s5-k400-{scheme}")
        known = solve(*traffic, "--gap", 0.001).plan["cost"]
        for limit in (None, 10):
            run = solve(*traffic, "--wavelengths", 96, *(["--time-limit", limit] if limit else []))
            cost, wavelengths = run.plan["cost"], run.plan["wavelengths"]
            figures = f"{known:,}", f"{cost:,}", f"{cost / known - 1:+.1%}"
            rows.append([scheme, limit or "none", *figures, wavelengths, run.cells()[3]])
    heading = ["Scheme", "Time limit", "With converters", "Without", "Difference", "Wavelengths"]
    return [table([*heading, "Seconds"], rows)]


def without_converters() -> list[str]:
    import anycast_protect

    def mean(network: str, scheme: str, wavelengths: Any, *figures: str) -> list[float]:
        traffic: dict[str, Any] = {"requests": 400, "scheme": scheme, "wavelengths": wavelengths}
        plans = [anycast_protect.solve(network, **traffic, seed=seed) for seed in range(1, 6)]
        return [fmean(getattr(plan, figure) for plan in plans) for figure in figures]

    rows = []
    for network in ("eu-sparse", "eu-base", "eu-dense"):
        for what, wavelengths, figures in (
            ("units, with converters", None, ("cost", "lower_bound")),
            ("channels, without", _AMPLE, ("cost", "lower_bound")),
            ("fewest wavelengths", "fewest", ("wavelengths", "wavelengths_bound")),
        ):
            (fixed, fixed_bound), (free, free_bound) = (
                mean(network, scheme, wavelengths, *figures) for scheme in ("csp-a", "spr-a")
            )
            means = (f"{n:,.1f}" if wavelengths == "fewest" else f"{n:,.0f}" for n in (fixed, free))
            limits = f"{1 - free / fixed_bound:.1%} to {1 - free_bound / fixed:.1%}"
            rows.append([f"`{network}`", what, *means, f"{1 - free / fixed:.1%}", limits])
    return [table(["Network", "Measure", "`csp-a`", "`spr-a`", "Saving", "Given the gaps"], rows)]

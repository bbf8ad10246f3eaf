"""The benchmark: `python benchmarks/run.py [--update-docs] [SECTION...]`.

Run it on an idle machine, with the Python that has anycast-protect installed.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
import venv
from collections.abc import Callable
from pathlib import Path
from statistics import fmean, geometric_mean, median

import click
from measure import (
    COLUMNS,
    REFERENCE,
    ROOT,
    SHARED,
    arguments_of,
    reference_rows,
    solve,
    table,
    verdict,
)

PAPER_CASE = ["eu-base", "--requests", 400, "--seed", 1]


def first_run() -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        subprocess.run([Path(folder, "bin/pip"), "install", "--quiet", ROOT], check=True)
        program = Path(folder, "bin/anycast-protect")
        first, later = (solve(*PAPER_CASE, program=program, repeats=n) for n in (1, 5))
    rows = [["first after installation", *first.cells()], ["later, median of 5", *later.cells()]]
    return [table(["Run", *COLUMNS], rows)]


def baseline() -> list[str]:
    rows, ratios = [], []
    for row in (row for row in reference_rows("cases.csv") if "s5-k400" in row["case"]):
        arguments = [*arguments_of(row), "--gap", 0.001, "--method"]
        slow = solve(*arguments, "cg-mip")
        for method in ("cg-mip", "auto", "cg", "search", "h1", "h2"):
            run = slow if method == "cg-mip" else solve(*arguments, method, repeats=5)
            rows.append([row["scheme"], method, *run.cells(), f"{slow.seconds / run.seconds:.0f}"])
            ratios += [slow.seconds / run.seconds] * (method == "auto")
    ratio = geometric_mean(ratios)
    return [
        table(["Scheme", "Method", *COLUMNS, "Times faster than `cg-mip`"], rows),
        verdict(ratio >= 50, f"`auto` is {ratio:.0f} times faster (geometric mean; target 50)."),
    ]


def optima() -> list[str]:
    rows, excess, proven = [], [], 0
    for row in reference_rows("cases.csv"):
        run = solve(*arguments_of(row), "--gap", 0, "--time-limit", 10)
        rows.append([row["case"], f"{int(row['best_known']):,}", *run.cells()])
        excess.append(run.plan["cost"] - int(row["best_known"]))
        proven += run.plan["status"] == "optimal"
    good = sum(units <= 0 for units in excess)
    text = f"{good} of {len(rows)} cost at most the best known (target 22), and the worst is "
    text += f"{max(excess)} above it (target 1). {proven} are proven optimal."
    return [
        table(["Case", "Best known", *COLUMNS], rows),
        verdict(good >= 22 and max(excess) <= 1, text),
    ]


def large() -> list[str]:
    targets = {"50": (30, 0.01), "100": (30, 0.015), "200": (60, 0.02), "500": (300, 0.03)}
    rows, is_met = [], True
    for row in reference_rows("large.csv"):
        limit, target = targets[row["case"].split("-")[1]]
        run = solve(*arguments_of(row), "--time-limit", limit)
        rows.append([row["case"], limit, f"{target:.1%}", *run.cells()])
        is_met &= run.gap <= target and run.megabytes < 2000
        if limit == 300:
            rows.append(
                [row["case"], 10, "a plan", *solve(*arguments_of(row), "--time-limit", 10).cells()]
            )
    text = "every gap within its target, in under 2 GB."
    return [table(["Case", "Time limit", "Target", *COLUMNS], rows), verdict(is_met, text)]


def sndlib() -> list[str]:
    runs = {
        path.stem: solve(path, "--scheme", "csp", "--allow-unprotected", "--time-limit", 60)
        for path in sorted(SHARED.glob("corpus/sndlib-native/*.txt"))
    }
    close, worst = sum(run.gap <= 0.01 for run in runs.values()), max(r.gap for r in runs.values())
    text = f"{close} of {len(runs)} are within 1% (target 22); "
    text += f"the worst gap is {worst:.2%} (target 3%)."
    rows = [[name, *run.cells()] for name, run in runs.items()]
    return [table(["Network", *COLUMNS], rows), verdict(close >= 22 and worst <= 0.03, text)]


def units() -> list[str]:
    rows = []
    for row in (row for row in reference_rows("large.csv") if "-100-" in row["case"]):
        for factor in (1, 10, 1000):
            run = solve(*arguments_of(row), "--unit", 1 / factor, repeats=3)
            rows.append([row["case"], f"{factor:,}", *run.cells()])
    return [table(["Case", "Units times", *COLUMNS], rows)]


def search() -> list[str]:
    import anycast_protect

    cases = [row for row in reference_rows("cases.csv") if re.search("-k[14]00-", row["case"])]
    gaps: dict[str, list[float]] = {"search": [], "h1": [], "h2": []}
    seconds: dict[str, list[float]] = {method: [] for method in gaps}
    for row in cases:
        for method in gaps:
            results = [
                anycast_protect.solve(
                    REFERENCE / row["network"],
                    servers=row["servers"].split(),
                    demands=REFERENCE / row["demands"],
                    scheme=row["scheme"],
                    method=method,
                )
                for _ in range(7)
            ]
            gaps[method].append(results[0].cost / float(row["lp_bound"]) - 1)
            seconds[method].append(median(result.seconds for result in results))
    rows = [
        [m, f"{fmean(gaps[m]):.2%}", f"{max(gaps[m]):.2%}", f"{fmean(seconds[m]):.3f}"]
        for m in gaps
    ]
    wins = sum(ours < theirs for ours, theirs in zip(seconds["search"], seconds["h1"], strict=True))
    text = f"`search` is faster than `h1` on {wins} of {len(cases)}; its target is a mean of 3%."
    return [
        table(["Method", "Mean above the relaxation", "Worst", "Mean seconds"], rows),
        verdict(fmean(gaps["search"]) <= 0.03 and wins == len(cases), text),
    ]


def extensions() -> list[str]:
    settings = [
        "",
        "--failures link,node",
        "--failures link,site",
        "--srlg ducts.csv",
        "--cost km",
        "--capacity symmetric",
        "--max-hops 4",
        "--max-km 2300",
        "--server-capacity 95",
        "--server-cost 2 --server-capacity 110 --failures link,site",
        "--sites 5",
        "--failures link,node,site --srlg ducts.csv --cost km --capacity symmetric --max-hops 7 "
        "--server-capacity 130 --server-cost 500",
    ]
    runs = {}
    for setting in settings:
        flags = [Path(__file__).with_name(f) if f.endswith(".csv") else f for f in setting.split()]
        runs[setting] = solve(*PAPER_CASE, "--time-limit", 30, *flags)
    is_met = all(run.gap <= 0.02 for run in runs.values())
    is_met &= runs["--sites 5"].plan["cost"] <= runs[""].plan["cost"]
    rows = [[f"`{setting}`" if setting else "none", *run.cells()] for setting, run in runs.items()]
    text = "every gap at most 2%, and the chosen sites no dearer than the paper's."
    return [table(["Options", *COLUMNS], rows), verdict(is_met, text)]


def reading() -> list[str]:
    script = [sys.executable, str(Path(__file__).with_name("reading.py"))]
    return [subprocess.run(script, check=True, capture_output=True, text=True).stdout.strip()]


SECTIONS: dict[str, Callable[[], list[str]]] = {
    section.__name__: section
    for section in (first_run, baseline, optima, large, sndlib, units, search, extensions, reading)
}


@click.command(help=__doc__)
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
@click.option("--update-docs", is_flag=True, help="Put the tables into docs/benchmarks.md.")
def main(sections: tuple[str, ...], update_docs: bool) -> None:
    from sndlib_io.files.atomic import write_atomically

    page = ROOT / "docs/benchmarks.md"
    for name in sections or SECTIONS:
        if not REFERENCE.is_dir() and name not in ("first_run", "extensions", "reading"):
            click.echo(f"Skipping {name}: it needs the reference cases in ../shared.", err=True)
            continue
        text = "\n\n".join(SECTIONS[name]())
        click.echo(f"## {name}\n\n{text}\n")
        if update_docs:
            before, start, rest = page.read_text().partition(f"<!-- {name} -->\n")
            after = rest[rest.index("<!-- end -->") :]
            write_atomically(page, f"{before}{start}{text}\n{after}".encode())


if __name__ == "__main__":
    main()

"""The benchmark: `python benchmarks/run.py [--update-docs] [SECTION...]`.

Run it on an idle machine, with the Python that has anycast-protect installed.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
import venv
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from statistics import fmean, median
from typing import Any

import click
from certificates import certificates
from generated import EU_SERVERS, SCHEMES, case
from limits import limits
from maps import maps
from measure import COLUMNS, ROOT, SHARED, sndlib_network, solve, table
from parts import parts
from scale import availability, grids, large, zoo
from services import services, time_zones
from simplex import simplex
from sndlib_problems import problems, sample, seeds
from two_cuts import two_cuts
from wavelengths import continuity, min_rwa, without_converters

PAPER_CASE = ["eu-base", "--requests", 400, "--seed", 1]
GERMAN_SERVERS = "Frankfurt,Berlin,Muenchen,Hamburg"
SNDLIB = """abilene atlanta brain cost266 dfn-bwin dfn-gwin di-yuan france geant germany50 giul39
india35 janos-us janos-us-ca newyork nobel-eu nobel-germany nobel-us norway pdh pioro40 polska sun
ta1 ta2 zib54"""


def first_run() -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        subprocess.run([Path(folder, "bin/pip"), "install", "--quiet", ROOT], check=True)
        program = [Path(folder, "bin/anycast-protect")]
        first, later = (solve(*PAPER_CASE, program=program, repeats=n) for n in (1, 5))
    rows = [["first after installation", *first.cells()], ["later, median of 5", *later.cells()]]
    return [table(["Run", *COLUMNS], rows)]


def baseline() -> list[str]:
    rows = []
    for scheme in ("spr-a", "csp-a"):
        arguments = [*PAPER_CASE, "--scheme", scheme, "--gap", 0.001, "--method"]
        slow = solve(*arguments, "cg-mip")
        for method in ("cg-mip", "auto", "cg", "search", "h1", "h2"):
            run = slow if method == "cg-mip" else solve(*arguments, method, repeats=5)
            rows.append([scheme, method, *run.cells(), f"{slow.seconds / run.seconds:.0f}"])
    return [table(["Scheme", "Method", *COLUMNS, "Times faster than `cg-mip`"], rows)]


def optima() -> list[str]:
    sizes = product((3, 5, 7), (20, 100, 400), SCHEMES)
    names = [f"eu-s{servers}-k{requests}-{scheme}" for servers, requests, scheme in sizes]
    rows = [[name, *solve(*case(name), "--gap", 0, "--time-limit", 10).cells()] for name in names]
    return [table(["Case", *COLUMNS], rows)]


def modules() -> list[str]:
    offers = {f"eu-s5-k400-{scheme}": "10:1,40:3" for scheme in SCHEMES}
    offers |= {f"eu-s3-k100-{scheme}": "4:2,16:5" for scheme in SCHEMES}
    offers["gabriel-100-spr-a"] = "10:1,40:3"
    rows = [
        [name, f"`{offer}`", *solve(*case(name), "--modules", offer, "--time-limit", 20).cells()]
        for name, offer in offers.items()
    ]
    return [table(["Case", "Modules", *COLUMNS], rows)]


def orders() -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        today, order = Path(folder, "today.json"), [*PAPER_CASE, "--modules", "10:1,40:3"]
        later = [*order, "--installed", today, "--growth", 1.2]
        runs = {
            "this year": solve(*order, "-o", today),
            "`--installed`, `--growth 1.2`": solve(*later),
            "the same with `--keep-routes`": solve(*later, "--keep-routes"),
            "this year with `--method search`": solve(*order, "--method", "search"),
        }
    return [table(["Order", *COLUMNS], [[name, *run.cells()] for name, run in runs.items()])]


def lengths() -> list[str]:
    operator = [ROOT / "tests/data/traps/operator.xlsx", "--seed", 1, "--unit", 10]
    cases = {
        "operator": ([*operator, "--modules", "100:4000,400:10000"], (700, 600, 560)),
        "`eu-base`": ([*PAPER_CASE, "--modules", "10:1,40:3"], (1800, 1450)),
    }
    rows = []
    for name, (order, kilometres) in cases.items():
        for limit in (None, *kilometres):
            plan = solve(*order, *(["--max-working-km", limit] if limit else [])).plan
            working = plan["path_lengths"]["working"]
            figures = plan["cost"], working["mean_km"], working["worst_km"]
            rows.append([name, limit or "none", *(f"{figure:,.0f}" for figure in figures)])
    return [table(["Case", "Limit in km", "Price", "Mean km", "Longest km"], rows)]


def growth() -> list[str]:
    rows = []
    for name in (
        f"{n}-{scheme}" for n in ("eu-s5-k100", "eu-s3-k400", "gabriel-100") for scheme in SCHEMES
    ):
        with tempfile.TemporaryDirectory() as folder:
            solve(*case(name), "-o", today := Path(folder, "today.json"))
            rows.append([name])
            for factor in (1.2, 2):
                later = ["--installed", today, "--growth", factor]
                run = solve(*case(name), *later, "--gap", 0.01, "--time-limit", 10)
                cost, _, gap, seconds, _ = run.cells()
                rows[-1] += [cost, gap, f"{run.plan['moved']:,}", seconds]
    figures = ["Gap", "Moved", "Seconds"]
    return [table(["Case", "Cost at 1.2", *figures, "Cost at 2", *figures], rows)]


def sndlib() -> list[str]:
    flags = ["--scheme", "csp", "--allow-unprotected", "--time-limit", 60]
    rows = [[name, *solve(sndlib_network(name), *flags).cells()] for name in SNDLIB.split()]
    return [table(["Network", *COLUMNS], rows)]


def rerouting() -> list[str]:
    import anycast_protect

    rows = []
    for network in ("eu-sparse", "eu-base", "eu-dense"):
        further = "restoration,reconfiguration"
        runs = [
            anycast_protect.compare(network, requests=400, seed=seed, protection=further)
            for seed in range(1, 6)
        ]
        for suffix in ("", " restoration", " reconfiguration"):
            fixed, free = (
                [run.results[scheme + suffix] for run in runs] for scheme in ("csp-a", "spr-a")
            )
            costs = [fmean(result.cost for result in results) for results in (fixed, free)]
            bounds = [
                fmean(result.lower_bound or 0 for result in results) for results in (fixed, free)
            ]
            saving = f"{1 - costs[1] / costs[0]:.1%}"
            limits = f"{1 - costs[1] / bounds[0]:.1%} to {1 - bounds[1] / costs[0]:.1%}"
            rows.append(
                [
                    f"`{network}`",
                    suffix.strip() or "shared",
                    *(f"{c:,.0f}" for c in costs),
                    saving,
                    limits,
                ]
            )
    return [
        table(["Network", "Protection", "`csp-a`", "`spr-a`", "Saving", "Given the gaps"], rows)
    ]


def units() -> list[str]:
    rows = []
    for scheme in ("spr-a", "csp-a"):
        german = [sndlib_network("germany50"), "--servers", GERMAN_SERVERS, "--scheme", scheme]
        for factor in (1, 10, 1000):
            run = solve(*german, "--unit", 1 / factor, repeats=3)
            rows.append([scheme, f"{factor:,}", *run.cells()])
    return [table(["Scheme", "Units times", *COLUMNS], rows)]


def search() -> list[str]:
    import anycast_protect

    gaps: dict[str, list[float]] = {"search": [], "h1": [], "h2": []}
    seconds: dict[str, list[float]] = {method: [] for method in gaps}
    for count, requests, scheme in product((3, 5, 7), (100, 400), ("spr-a", "csp-a")):
        traffic: dict[str, Any] = {"servers": EU_SERVERS[:count], "requests": requests, "seed": 1}
        run = partial(anycast_protect.solve, "eu-base", scheme=scheme, **traffic)
        relaxation = run(method="cg", gap=0).details["relaxation"]
        for method in gaps:
            results = [run(method=method) for _ in range(7)]
            gaps[method].append(results[0].cost / relaxation - 1)
            seconds[method].append(median(result.seconds for result in results))
    rows = [
        [m, f"{fmean(gaps[m]):.2%}", f"{max(gaps[m]):.2%}", f"{fmean(seconds[m]):.3f}"]
        for m in gaps
    ]
    return [table(["Method", "Mean above the relaxation", "Worst", "Mean seconds"], rows)]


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
    rows = [[f"`{setting}`" if setting else "none", *run.cells()] for setting, run in runs.items()]
    return [table(["Options", *COLUMNS], rows)]


def reading() -> list[str]:
    script = [sys.executable, str(Path(__file__).with_name("reading.py"))]
    return [subprocess.run(script, check=True, capture_output=True, text=True).stdout.strip()]


SECTIONS: dict[str, Callable[[], list[str]]] = {
    section.__name__: section
    for section in (
        *(first_run, baseline, optima, large, grids, zoo, modules, orders, lengths, growth),
        *(sndlib, problems, sample, rerouting, units, search, extensions, availability, reading),
        *(services, time_zones, min_rwa, continuity, without_converters, certificates, parts),
        *(seeds, maps, limits, simplex, two_cuts),
    )
}


_PAGES = {"problems": "sndlib", "rerouting": "paper", "parts": "solver", "time_zones": "services"}
_PAGES |= {"without_converters": "paper", "seeds": "sndlib", "simplex": "solver"}
"""Where a table goes, if not into benchmarks.md."""


def _lacking(section: str) -> str | None:
    if (
        section in ("problems", "seeds", "sample", "parts", "zoo", "min_rwa")
        and not SHARED.is_dir()
    ):
        return "it needs third-party files in ../shared: see docs/benchmarks.md"
    if section in ("sndlib", "units", "two_cuts") and not (SHARED.is_dir() or find_spec("topohub")):
        return "it needs SNDlib's networks: pip install '.[topohub]'"
    if section == "time_zones" and not find_spec("topohub"):
        return "it needs TopoHub's networks: pip install '.[topohub]'"
    return None


def _commit() -> str:
    def git(*arguments: str) -> str:
        return subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, text=True).stdout

    is_changed = git("status", "--porcelain", "--", ".", ":!docs", ":!README.md")
    commit = git("rev-parse", "--short", "HEAD").strip() or "unknown"
    return f"`{commit}`" + ", with changes" * bool(is_changed)


@click.command(help=__doc__)
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
@click.option("--update-docs", is_flag=True, help="Put the tables into the docs.")
def main(sections: tuple[str, ...], update_docs: bool) -> None:
    from sndlib_io.files.atomic import write_atomically

    origin = f"Measured at commit {_commit()}."
    for name in sections or SECTIONS:
        if reason := _lacking(name):
            click.echo(f"Skipping {name}: {reason}.", err=True)
            continue
        text = "\n\n".join([*SECTIONS[name](), origin])
        click.echo(f"## {name}\n\n{text}\n")
        if update_docs:
            page = ROOT / f"docs/{_PAGES.get(name, 'benchmarks')}.md"
            before, start, rest = page.read_text().partition(f"<!-- {name} -->\n")
            after = rest[rest.index("<!-- end -->") :]
            write_atomically(page, f"{before}{start}{text}\n{after}".encode())


if __name__ == "__main__":
    main()

"""The benchmark: `python benchmarks/run.py [--update-docs] [SECTION...]`.

Run it on an idle machine, with the Python that has anycast-protect installed.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from statistics import fmean

import click
from certificates import certificates
from circuits import circuits
from generated import SCHEMES, case
from limits import limits
from maps import maps
from measure import COLUMNS, ROOT, SHARED, sndlib_network, solve, table
from parts import parts
from replication import replication, replication_speed
from routers import routers
from scale import availability, grids, large, zoo
from services import services, time_zones
from simplex import simplex
from sndlib_problems import problems, sample
from transponders import large_transponders, small_transponders, transponders, with_transponders
from two_cuts import two_cuts
from wavelengths import continuity, min_rwa, without_converters

PAPER_CASE = ["eu-base", "--requests", 400, "--seed", 1]
SNDLIB = """abilene atlanta brain cost266 dfn-bwin dfn-gwin di-yuan france geant germany50 giul39
india35 janos-us janos-us-ca newyork nobel-eu nobel-germany nobel-us norway pdh pioro40 polska sun
ta1 ta2 zib54"""


def baseline() -> list[str]:
    rows = []
    for scheme in SCHEMES:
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
    rows = [
        [name, f"`{offer}`", *solve(*case(name), "--modules", offer, "--time-limit", 20).cells()]
        for name, offer in offers.items()
    ]
    return [table(["Case", "Modules", *COLUMNS], rows)]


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
        *(baseline, optima, large, grids, zoo, modules, lengths, growth),
        *(sndlib, problems, sample, rerouting, extensions, availability, reading),
        *(replication, replication_speed),
        *(services, time_zones, min_rwa, continuity, without_converters, certificates, parts),
        *(maps, limits, simplex, two_cuts, routers, circuits),
        *(transponders, large_transponders, small_transponders, with_transponders),
    )
}


_PAGES = {"problems": "sndlib", "rerouting": "paper", "parts": "solver", "time_zones": "services"}
_PAGES |= {
    "without_converters": "paper",
    "replication": "paper",
    "with_transponders": "paper",
    "simplex": "solver",
}
"""Where a table goes, if not into benchmarks.md."""


def _lacking(section: str) -> str | None:
    if (
        section in ("problems", "sample", "parts", "zoo", "min_rwa", "routers", "transponders")
        and not SHARED.is_dir()
    ):
        return "it needs third-party files in ../shared: see docs/benchmarks.md"
    if section in ("sndlib", "two_cuts") and not (SHARED.is_dir() or find_spec("topohub")):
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

    origin = f"Measured at commit {_commit()}"
    for name in sections or SECTIONS:
        if reason := _lacking(name):
            click.echo(f"Skipping {name}: {reason}.", err=True)
            continue
        tables = SECTIONS[name]()
        text = "\n\n".join([*tables, f"{origin}, with a load average of {os.getloadavg()[0]:.1f}."])
        click.echo(f"## {name}\n\n{text}\n")
        if update_docs:
            page = ROOT / f"docs/{_PAGES.get(name, 'benchmarks')}.md"
            before, start, rest = page.read_text().partition(f"<!-- {name} -->\n")
            after = rest[rest.index("<!-- end -->") :]
            write_atomically(page, f"{before}{start}{text}\n{after}".encode())


if __name__ == "__main__":
    main()

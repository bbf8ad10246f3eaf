"""Short cases of every kind, for comparing two versions of the solver."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from generated import case
from measure import SHARED, sndlib_network, solve
from scale import grid_case, zoo_case

Case = tuple[str, list[object]]

_EU = ["eu-base", "--requests", 400, "--seed", 1]


def all_cases(folder: Path) -> dict[str, list[object]]:
    """By name, the arguments of `solve`. `folder` takes the files that they need."""
    groups = (
        _backups(folder),
        _detours(),
        _orders(folder),
        _third_party() if SHARED.is_dir() else (),
    )
    return dict(own for group in groups for own in group)


def _flagged(name: str, arguments: list[object], *settings: str) -> Iterator[Case]:
    for flags in settings:
        yield f"{name} {flags}".strip(), [*arguments, *flags.split()]


def _generated(name: str, *settings: str) -> Iterator[Case]:
    return _flagged(name, case(name), *settings)


def _backups(folder: Path) -> Iterator[Case]:
    yield from _flagged(
        "eu-base",
        _EU,
        *("", "--scheme csp-a --gap 0.001", "--method search", "--method cg", "--max-hops 4"),
        *("--failures link,node", "--server-capacity 95", "--protection dedicated", "--sites 5"),
    )
    for name in ("eu-s5-k400-csp-a", "eu-s7-k100-spr-a", "eu-s3-k20-spr-a"):
        yield from _generated(name, "--gap 0 --time-limit 10")
    for name in ("gabriel-60-csp-a", "gabriel-100-csp-a", "gabriel-200-spr-a"):
        yield from _generated(name, "--gap 0.002 --time-limit 10")
    yield from _generated("gabriel-500-csp-a", "--time-limit 10")
    yield from _flagged("grid of 10,000", grid_case(folder, 100), "--gap 0.9")


def _detours() -> Iterator[Case]:
    yield from _flagged(
        "eu-base",
        _EU,
        *("--protection restoration", "--protection restoration --scheme csp-a"),
        *("--protection reconfiguration", "--protection reconfiguration --scheme csp-a"),
        *("--routing single", "--routing continuous"),
    )
    for name in ("gabriel-100-spr-a", "gabriel-500-spr-a"):
        yield from _generated(name, "--protection restoration --time-limit 10")
    yield from _generated("gabriel-100-spr-a", "--protection reconfiguration --time-limit 10")


def _orders(folder: Path) -> Iterator[Case]:
    modules = "--modules 10:1,40:3"
    yield from _flagged(
        "eu-base", _EU, modules, f"{modules} --method search", f"{modules} --protection restoration"
    )
    for name in ("eu-s5-k400-csp-a", "gabriel-100-spr-a"):
        yield from _generated(name, f"{modules} --time-limit 10")
    yield from _generated("eu-s3-k100-csp-a", "--modules 4:2,16:5 --time-limit 10")
    candidates = folder / "candidates.csv"
    pairs = "London,Berlin Madrid,Paris Rome,Lyon Oslo,Amsterdam Athens,Vienna Dublin,Paris"
    candidates.write_text("source,target,setup_cost\n" + ",15\n".join([*pairs.split(), ""]))
    yield "eu-base with six candidate links", [*_EU, "--links", candidates]
    for name, arguments in (
        *_flagged("eu-base", _EU, modules),
        *_generated("eu-s3-k400-csp-a", "--gap 0.01 --time-limit 10"),
        *_generated("gabriel-100-spr-a", "--gap 0.01 --time-limit 10"),
    ):
        today = folder / f"{name.split()[0]}.json"
        if not today.exists():
            solve(*arguments, "-o", today)
        yield f"{name}, grown by 20%", [*arguments, "--installed", today, "--growth", 1.2]


def _third_party() -> Iterator[Case]:
    yield from _flagged("Kdl", zoo_case("Kdl", 50, 7_540), "--time-limit 5")
    yield from _flagged("Ntt", zoo_case("Ntt", 3, 470), "--seed 1 --time-limit 5")
    for name in ("germany50", "ta2"):
        yield from _flagged(name, [sndlib_network(name), "--allow-unprotected"], "--scheme csp")
    for name in Path(__file__).with_name("sample.txt").read_text().split():
        network = sndlib_network(name.partition("--")[0])
        yield name, [network, "--model", name, "--time-limit", 10]

"""The benchmark's sections on SNDlib's problems."""

from __future__ import annotations

from pathlib import Path
from statistics import fmean

from measure import COLUMNS, reference_rows, sndlib_network, solve, table

_NEAR, _SOON = 1.005, 5
"""A cost counts as near the best known one up to that factor, and as found soon up to so many
seconds."""
_ROUNDING = 0.005
"""The known costs have two decimals. For example, 73,623.794 is listed as 73,623.79."""


def problems() -> list[str]:
    rows, above = [], {}
    for row in reference_rows("sndlib-problems.csv"):
        name, known = row["problem"], float(row["best_known"])
        run = solve(sndlib_network(name.partition("--")[0]), "--model", name, "--time-limit", 60)
        cost, highs = run.plan["cost"], float(row["highs_cost"])
        if run.plan["lower_bound"] > known + _ROUNDING:
            raise SystemExit(f"{name}: the bound is above a known cost")
        if row["origin"] != "second-hand":
            above[name] = cost / known - 1, cost / highs - 1
        others = [f"{known:,.0f}", row["origin"], f"{highs:,.0f}"]
        rows.append([name, *others, *run.cells()[:4], f"{cost / known - 1:+.2%}"])
    known_, highs_ = zip(*above.values(), strict=True)
    return [
        table(
            ["Problem", "Best known", "Origin", "HiGHS", *COLUMNS[:4], "Against best known"], rows
        ),
        f"Without the second-hand rows, costs are on average {fmean(known_):+.2%} from the best "
        f"known, at worst {max(known_):+.2%}, and at worst {max(highs_):+.2%} from HiGHS's.",
    ]


def sample() -> list[str]:
    rows, gaps = [], []
    for name in Path(__file__).with_name("sample.txt").read_text().split():
        run = solve(
            sndlib_network(name.partition("--")[0]),
            "--model",
            name,
            "--time-limit",
            10,
            may_fail="cannot be protected",
        )
        rows.append([name, *run.cells()])
        gaps += [run.gap] if "gap" in run.plan else []
    summary = f"The mean gap is {fmean(gaps):.1%}, and the widest {max(gaps):.1%}."
    return [table(["Problem", *COLUMNS], rows), summary]


def seeds() -> list[str]:
    rows, known = [], reference_rows("sndlib-problems.csv")
    for row in known:
        runs = [_until_near(row["problem"], float(row["best_known"]), seed) for seed in (1, 2, 3)]
        if any(seconds > _SOON for seconds, _ in runs):
            cells = (
                f"{s:.0f} s" if ratio <= _NEAR else f"ends at {ratio - 1:+.2%}" for s, ratio in runs
            )
            rows.append([row["problem"], *cells])
    return [
        f"With each of three seeds, {len(known) - len(rows)} of the {len(known)} problems come "
        f"within {_NEAR - 1:.1%} of the best known cost in at most {_SOON} s. These take longer:",
        table(["Problem", "Seed 1", "Seed 2", "Seed 3"], rows),
    ]


def _until_near(name: str, known: float, seed: int) -> tuple[float, float]:
    """The seconds, and the cost as a multiple of the known one."""
    import anycast_protect as ap

    network = ap.load_network(sndlib_network(name.partition("--")[0]), twins="keep")
    fixed = ap.solve(network, model=name, method="search", time_limit=0.3).spec.fixed_cost

    def watch(progress: ap.Progress) -> None:
        if progress.cost is not None and progress.cost + fixed <= _NEAR * known:
            raise KeyboardInterrupt

    plan = ap.solve(network, model=name, seed=seed, time_limit=60, progress=watch)
    return plan.seconds, plan.cost / known

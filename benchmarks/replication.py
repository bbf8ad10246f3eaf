"""What relocation saves once the data must be replicated, and how quickly that is solved."""

from __future__ import annotations

import tempfile
from itertools import pairwise, product
from pathlib import Path
from statistics import fmean, median
from typing import Any

from measure import ROOT, solve, table

_NETWORKS = ("eu-sparse", "eu-base", "eu-dense")
_UP = 20
"""So a sync of 1 is replication of 5%."""
_SYNCS = (0, 1, 2, 3, 4, 5, 7, 10, 12, 15, 20)
_SHOWN = (0, 2, 5, 10, 15, 20)
_SEEDS = range(1, 6)
_GAP = 0.002
_SLIGHT = 0.01
"""A saving that is hardly worth having."""


def _savings(network: str, seed: int) -> tuple[list[float], list[float], list[float]]:
    """For each sync: the saving, the most that the bounds allow, and that of routes which were
    chosen without regard to replication."""
    import anycast_protect
    from anycast_protect.verification.replication import ReplicationPaths

    def plan(**service: Any) -> Any:
        services = {"data": {"up": _UP, **service}}
        return anycast_protect.solve(network, requests=400, seed=seed, services=services, gap=_GAP)

    fixed, plans = plan(scheme="csp-a").cost, [plan(sync=sync) for sync in _SYNCS]
    blind, paths, hops = plans[0], ReplicationPaths(plans[0].spec), 0
    for route in blind.routes:
        path = paths.between(route.working.nodes[-1], route.backup.nodes[-1])
        hops += route.units * len(path.links if path else ())
    return (
        [1 - own.cost / fixed for own in plans],
        [1 - own.lower_bound / fixed for own in plans],
        [1 - (blind.cost + sync * hops) / fixed for sync in _SYNCS],
    )


def _falls_to(savings: list[float], level: float) -> str:
    """The replication at which they do, by interpolation."""
    for (sync, saving), (next_sync, less) in pairwise(zip(_SYNCS, savings, strict=True)):
        if saving > level >= less:
            return f"{(sync + (next_sync - sync) * (saving - level) / (saving - less)) / _UP:.0%}"
    return f"over {_SYNCS[-1] / _UP:.0%}"


def replication() -> list[str]:
    """It also draws docs/images/replication.png."""
    from matplotlib.figure import Figure

    figure, rows, doubt = Figure(figsize=(7, 4), layout="constrained"), [], 0.0
    axes, shares = figure.add_subplot(), [100 * sync / _UP for sync in _SYNCS]
    for i, network in enumerate(_NETWORKS):
        by_seed = zip(*(_savings(network, seed) for seed in _SEEDS), strict=True)
        found, most, blind = ([fmean(own) for own in zip(*kind, strict=True)] for kind in by_seed)
        axes.plot(shares, [100 * s for s in found], f"C{i}{'osD'[i]}-", label=network, ms=4)
        axes.fill_between(shares, [100 * s for s in found], [100 * s for s in most], alpha=0.25)
        axes.plot(shares, [100 * s for s in blind], f"C{i}--", linewidth=1)
        cells = (f"{found[_SYNCS.index(sync)]:z.1%}" for sync in _SHOWN)
        rows.append([f"`{network}`", *cells, _falls_to(found, _SLIGHT), _falls_to(blind, 0)])
        doubt = max(doubt, *(high - own for high, own in zip(most, found, strict=True)))
    axes.plot([], [], "k--", linewidth=1, label="with routes that ignore it")
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set(xlabel="Replication (% of the traffic)", ylabel="Saving from relocation (%)")
    axes.set(xlim=(0, shares[-1]), ylim=(-2, None))
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(ROOT / "docs/images/replication.png", dpi=110, metadata={"Software": None})
    heading = ["Network", *(f"{sync / _UP:.0%}" for sync in _SHOWN)]
    heading += ["Saves 1% at", "Routes that ignore it save nothing at"]
    remark = f"The bounds allow each saving to be {100 * doubt:.1f} points higher at most."
    return [table(heading, rows), remark]


def replication_speed() -> list[str]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for protection, sync in product(("shared", "dedicated"), (1, 2, 4)):
            services = Path(folder, "services.csv")
            services.write_text(f"service,protection,up,sync\ndata,{protection},4,{sync}\n")
            case = "eu-base", "--requests", 400, "--services", services, "--time-limit", 10
            runs = [solve(*case, "--seed", seed) for seed in range(11, 16)]
            gaps, seconds = [run.gap for run in runs], [run.seconds for run in runs]
            figures = [f"{f(gaps):.2%}" for f in (median, max)]
            figures += [f"{f(seconds):.2f}" for f in (median, max)]
            rows.append([protection, f"{sync / 4:.0%}", *figures])
    heading = ["Protection", "Replication", "Median gap", "Worst gap", "Median s", "Worst s"]
    return [table(heading, rows)]

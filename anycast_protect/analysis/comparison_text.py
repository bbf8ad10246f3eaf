"""A comparison as a table and in words."""

from __future__ import annotations

from typing import TYPE_CHECKING

from anycast_protect.model.plan import worst_server_load
from anycast_protect.reports.summary import exposure
from anycast_protect.reports.text import number, percent

if TYPE_CHECKING:
    from anycast_protect.analysis.comparison import Comparison

_DESIGNS = {"none": "no protection", "dedicated": "dedicated 1+1"}


def design_rows(comparison: Comparison) -> list[list[str]]:
    rows = [["Design", "Cost", "Lower bound", "Gap", "Working", "Spare", "Worst server load"]]
    for design, result in comparison.results.items():
        figures = (result.working, result.spare, worst_server_load(result))
        name = _DESIGNS.get(design, design)
        name += ", relocating" if (design, result.scheme) == ("dedicated", "spr-a") else ""
        bound = (number(result.lower_bound), percent(result.gap))
        rows.append([name, number(result.cost), *bound, *map(number, figures)])
    return rows


def remarks(comparison: Comparison) -> list[str]:
    lines = [f"{_DESIGNS.get(d, d)}: no plan: {why}" for d, why in comparison.missing.items()]
    if comparison.saving is not None:
        verb = "saves {:.1%} of" if comparison.saving >= 0 else "adds {:.1%} to"
        lines += ["", f"Relocation {verb.format(abs(comparison.saving))} the cost of csp-a."]
        lines += [comparison.caveat] if comparison.caveat else []
        if limits := comparison.saving_range:
            lines.append(f"Given the gaps, the true saving is {limits[0]:.1%} to {limits[1]:.1%}.")
        extra = comparison.extra_server_load or 0
        share = extra / worst_server_load(comparison.results["csp-a"])
        lines.append(
            f"The servers' worst-case loads add up to {number(extra)} more units ({share:+.1%})."
        )
    for protection, (share, limits) in comparison.rerouting_savings.items():
        verb = "saves {:.1%}" if share >= 0 else "adds {:.1%}"
        within = f" (given the gaps, {limits[0]:.1%} to {limits[1]:.1%})" if limits else ""
        lines.append(f"Under {protection}, relocation {verb.format(abs(share))}{within}.")
    for design, result in comparison.results.items():
        if design != "none" and (left_out := exposure(result, most=3)):
            lines += ["", f"Under {_DESIGNS.get(design, design)}:", *left_out]
    for design, plan in comparison.results.items():
        if plan.bound_scope != "problem":
            sites = ", ".join(plan.spec.nodes[server.node] for server in plan.servers)
            lines += ["", f"All designs use the sites chosen for {design}: {sites}."]
    return lines

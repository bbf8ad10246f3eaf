"""The text of `info`, `verify`, `compare` and `methods`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from anycast_protect.analysis.comparison import Comparison
from anycast_protect.model.features import ALL_FEATURES
from anycast_protect.model.plan import Plan, worst_server_load
from anycast_protect.model.spec import SCHEMES
from anycast_protect.reports.summary import exposure
from anycast_protect.reports.text import number, percent, shortened, table
from anycast_protect.solving.method import Method
from anycast_protect.verification.losses import WhatIf
from anycast_protect.verification.verifier import Verdict

_ALL = "; --json lists all"
_DESIGNS = {"none": "no protection", "dedicated": "dedicated 1+1"}


def info_lines(facts: Mapping[str, Any]) -> list[str]:
    degree, bare = facts["degree"], facts["nodes_without_coordinates"]
    coordinates = facts["coordinates"] + (f", missing at {bare:,} node(s)" if bare else "")
    parallel = f" ({facts['parallel_links']:,} parallel)" if facts["parallel_links"] else ""
    sizes = f" (largest: {facts['component_sizes'][0]:,} nodes)" if facts["components"] > 1 else ""
    rows = [
        ("Network", facts["name"] or "unnamed"),
        ("Nodes", number(facts["nodes"])),
        ("Links", number(facts["links"]) + parallel),
        ("Degree", f"{degree['min']} to {degree['max']}, mean {degree['mean']:.2f}"),
        ("Components", number(facts["components"]) + sizes),
        ("Coordinates", "none" if bare == facts["nodes"] else coordinates),
        ("Servers", ", ".join(facts["servers"]) or "none"),
        ("Demands", f"{facts['demands']:,}, total volume {number(facts['total_demand'])}"),
        ("Bridges", number(len(facts["bridges"]))),
    ]
    lines = table(rows, text_columns=2)
    bridges = [f"{link['id']} ({link['source']} - {link['target']})" for link in facts["bridges"]]
    lines += shortened(bridges, 10, _ALL)
    if stuck := [f"{item['name']}: {item['reason']}" for item in facts["unprotectable"]]:
        lines += ["", f"Cannot be protected against link failures ({facts['scheme']}):"]
        return lines + shortened(stuck, 10, _ALL)
    if facts["servers"] or (facts["demands"] and not bridges and facts["components"] == 1):
        return [
            *lines,
            "",
            f"All traffic can be protected against link failures ({facts['scheme']}).",
        ]
    if bridges or facts["components"] > 1:
        hint = "Traffic across a bridge or between components cannot be protected; "
        return [*lines, "", hint + "--servers shows whose."]
    return [*lines, "", "Any traffic can be protected against link failures."]


def verdict_lines(plan: Plan, verdict: Verdict) -> list[str]:
    notes = [f"Note: {notice}" for notice in verdict.notices]
    if not verdict.ok:
        heading = f"FAILED: the plan has {len(verdict.faults):,} fault(s)"
        cost = [f"Its cost is {number(verdict.cost)}."] if plan.spec.model and verdict.cost else []
        return [heading, *shortened(verdict.faults, 20, _ALL), *cost, *notes]
    units = sum(route.units for route in plan.routes)
    return [
        f"OK: {number(units)} units on {len(plan.routes):,} routes, {verdict.failures_replayed:,} "
        f"failures replayed, cost {number(plan.cost)} ({plan.spec.model or plan.scheme})",
        *exposure(plan),
        *notes,
    ]


def what_if_lines(plan: Plan, outcome: WhatIf) -> list[str]:
    exempt = [
        f"{failure}: {number(units)} unit(s)" for failure, units in outcome.units_exempt.items()
    ]
    if exempt:
        heading = (
            "That leaves out exempt units, which go down with their own source or destination:"
        )
        exempt = [heading, *shortened(exempt, 5, _ALL)]
    return [*_loss_lines(plan, outcome), *exempt]


def _loss_lines(plan: Plan, outcome: WhatIf) -> list[str]:
    totals = outcome.units_lost
    if not totals:
        return [f"OK: nothing is lost under any of {outcome.failures_replayed:,} failures"]
    victims = defaultdict(list)
    for loss in outcome.losses:
        who = plan.spec.describe(loss.source, loss.target)
        victims[loss.failure].append(f"{who} {number(loss.units)} ({loss.reason})")
    listing = []
    for failure, units in totals.items():
        more = f" and {len(victims[failure]) - 4:,} more" if len(victims[failure]) > 4 else ""
        listing.append(
            f"{failure}: {number(units)} unit(s)\n      {', '.join(victims[failure][:4])}{more}"
        )
    heading = f"Traffic is lost under {len(totals):,} of {outcome.failures_replayed:,} failures"
    return [f"{heading}, worst first:", *shortened(listing, 10, _ALL)]


def comparison_lines(comparison: Comparison) -> list[str]:
    rows = [["Design", "Cost", "Lower bound", "Gap", "Working", "Spare", "Worst server load"]]
    for design, result in comparison.results.items():
        figures = (result.working, result.spare, worst_server_load(result))
        name = _DESIGNS.get(design, design)
        name += ", relocating" if (design, result.scheme) == ("dedicated", "spr-a") else ""
        bound = (number(result.lower_bound), percent(result.gap))
        rows.append([name, number(result.cost), *bound, *map(number, figures)])
    lines = table(rows)
    lines += [f"{_DESIGNS.get(d, d)}: no plan: {why}" for d, why in comparison.missing.items()]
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


def method_facts(methods: Mapping[str, Method]) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "description": method.description,
            "schemes": [scheme for scheme in SCHEMES if scheme in method.schemes],
            "features": [feature for feature in ALL_FEATURES if feature in method.features],
        }
        for name, method in methods.items()
    ]


def method_lines(methods: Mapping[str, Method]) -> list[str]:
    rows = []
    for facts in method_facts(methods):
        features = (
            "all" if facts["features"] == list(ALL_FEATURES) else ", ".join(facts["features"])
        )
        rows.append((facts["name"], facts["description"]))
        rows.append(("", f"schemes: {', '.join(facts['schemes'])}; features: {features}"))
    return [*table(rows, text_columns=2), "", f"All features: {', '.join(ALL_FEATURES)}"]

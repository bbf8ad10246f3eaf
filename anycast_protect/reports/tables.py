"""CSV tables of links, of routes and of nodes."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from anycast_protect.model.plan import Plan
from anycast_protect.reports.order import modules_at_nodes, modules_text, volumes

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(rows: Iterable[Sequence[Any]]) -> bytes:
    """UTF-8 CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    out = io.StringIO()
    csv.writer(out).writerows(
        [f"'{c}" if isinstance(c, str) and c.startswith(_FORMULA_STARTS) else c for c in row]
        for row in rows
    )
    text = out.getvalue()
    # Excel reads accents correctly only after a byte-order mark.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")


def link_table(plan: Plan) -> bytes:
    names = plan.spec.nodes
    header = "link source target source_name target_name working_forward spare_forward"
    header += " working_reverse spare_reverse capacity unit_cost cost"
    if plan.spec.is_order:
        header += " installed bought needed utilisation modules built"
        header += " installed_forward bought_forward installed_reverse bought_reverse"
    rows: list[Sequence[Any]] = [header.split()]
    for spec, link in zip(plan.spec.links, plan.links, strict=True):
        ends = (link.source, link.target, names[link.source], names[link.target])
        held = (link.forward.working, link.forward.spare, link.reverse.working, link.reverse.spare)
        price = spec.cost * link.total if link.price is None else link.price
        row = [link.id, *ends, *held, link.total, spec.cost, round(price, 6)]
        if plan.spec.is_order:
            row += [link.installed, link.bought, link.needed, round(link.utilisation, 4)]
            row += [modules_text(spec, link), bool(spec.setup_cost and link.bought)]
            row += [n for arc in (link.forward, link.reverse) for n in (arc.installed, arc.bought)]
        rows.append(row)
    return csv_bytes(rows)


def node_table(plan: Plan) -> bytes:
    """The new modules that end at each node, with a column for each size on offer."""
    sizes = volumes(plan)
    rows: list[Sequence[Any]] = [["node", "name", *(f"modules_{n}" for n in sizes), "modules"]]
    for node, counts in modules_at_nodes(plan).items():
        rows.append([node, plan.spec.nodes[node], *(counts[n] for n in sizes), counts.total()])
    return csv_bytes(rows)


def route_table(plan: Plan) -> bytes:
    """A route's detours follow it, each as a row that names its failure."""
    names = plan.spec.nodes
    header = "source target units server backup_server working_path backup_path"
    header += " working_links backup_links exposed"
    header += " demand" * bool(plan.spec.model) + " route failure" * plan.spec.reroutes
    rows: list[Sequence[Any]] = [header.split()]
    for number, route in enumerate(plan.routes, 1):
        detours = ((detour.units, detour.path, detour.failure) for detour in route.detours)
        for units, backup, failure in ((route.units, route.backup, ""), *detours):
            paths = (route.working, backup)
            rows.append(
                [
                    route.source,
                    route.target,
                    units,
                    *(path.nodes[-1] for path in paths),
                    *(" > ".join(names[node] for node in path.nodes) for path in paths),
                    *(" > ".join(path.links) for path in paths),
                    "; ".join(route.exposed),
                    *([route.demand] if plan.spec.model else []),
                    *([number, failure] if plan.spec.reroutes else []),
                ]
            )
    return csv_bytes(rows)

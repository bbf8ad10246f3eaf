"""A result written to a file, in the format that its extension names."""

from __future__ import annotations

import gzip
import json
import os
import re
from collections.abc import Sequence
from typing import Any, Literal

from anycast_protect.inputs.checks import check_choice
from anycast_protect.model.solved import SolvedPlan
from anycast_protect.plan_files.annotation import with_plan
from anycast_protect.plan_files.document import to_document
from anycast_protect.plan_files.places import add_places
from anycast_protect.reports import style, tables
from anycast_protect.reports.distances import Distances, delay_ms
from anycast_protect.reports.services import service_records
from sndlib_io import InputError, write_network, write_solution
from sndlib_io.files.atomic import write_atomically

PLANS_ONLY = ("json", "csv", "xlsx", "svg", "png", "pdf", "html")
SOLUTIONS = ("txt", "xml")
FORMATS = ("graphml", *PLANS_ONLY, *SOLUTIONS)


def output_format(
    path: str | os.PathLike[str], formats: Sequence[str] = FORMATS, what: str = "a plan"
) -> str:
    name = os.path.basename(path).lower()
    extension = name.removesuffix(".gz").rpartition(".")[2]
    if extension not in formats or "." not in name:
        remedy = f"End the name with one of {', '.join(f'.{e}' for e in formats)}."
        raise InputError(f"the extension names no format for {what}", remedy, os.fspath(path))
    return extension


def check_solution_output(path: str | os.PathLike[str], has_model: bool) -> None:
    if output_format(path) in SOLUTIONS and not has_model:
        cause = "a .txt or .xml file is an SNDlib solution, which only an SNDlib problem has"
        remedy = "Add --model, or end the name with .json or .graphml."
        raise InputError(cause, remedy, os.fspath(path))


def result_document(result: SolvedPlan) -> dict[str, Any]:
    document = to_document(result)
    add_places(document, result.network)
    document["path_lengths"] = {
        role: {"mean_km": mean, "worst_km": worst}
        | {"mean_delay_ms": delay_ms(mean), "worst_delay_ms": delay_ms(worst)}
        for role, (_, mean, worst) in Distances(result).spreads().items()
    }
    return document | {"details": dict(result.details), "notices": list(result.notices)}


def json_text(document: dict[str, Any]) -> str:
    """JSON with one line for each route, link and so on: easy to read, search and diff."""

    def member(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(f"  {json.dumps(item)}" for item in value) + "\n ]"
        return json.dumps(value, allow_nan=False)

    lines = (f" {json.dumps(key)}: {member(value)}" for key, value in document.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def write_result(
    result: SolvedPlan, path: str | os.PathLike[str], flavor: Literal["viewer", "plain"]
) -> list[str]:
    check_choice("--flavor", flavor, ("viewer", "plain"))
    kind, name = output_format(path), os.path.basename(path).lower()
    if kind == "graphml":
        return write_network(
            with_plan(result.network, result),
            path,
            flavor=flavor,
            node_styles=style.node_styles(result),
            link_styles=style.link_styles(result),
        )
    if kind in SOLUTIONS:
        from anycast_protect.plan_files.to_solution import to_solution

        check_solution_output(path, result.spec.model is not None)
        return write_solution(to_solution(result, result.network), path)
    notices = []
    if kind == "json":
        data = json_text(result_document(result)).encode()
    elif kind == "csv":
        records = tables.route_records if "route" in name else tables.link_records
        if records is tables.link_records and "link" not in name and re.search("node|module", name):
            if any(link.modules for link in result.spec.links):
                records = tables.node_records
            else:
                notices.append(f"Without --modules, {os.fspath(path)} is the table of links.")
        elif records is tables.link_records and "link" not in name and "service" in name:
            if result.spec.services:
                records = service_records
            else:
                notices.append(f"Without --services, {os.fspath(path)} is the table of links.")
        data = tables.csv_table(records(result))
    elif kind == "xlsx":
        from anycast_protect.reports.sheets import sheets_of
        from anycast_protect.reports.workbook import workbook_bytes

        data = workbook_bytes(sheets_of(result), result.network.name, os.fspath(path))
    else:
        from anycast_protect.pictures import render

        data = render(result, kind)
    write_file(path, data)
    return notices


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    is_packed = os.fspath(path).lower().endswith(".gz")
    write_atomically(path, gzip.compress(data, mtime=0) if is_packed else data)

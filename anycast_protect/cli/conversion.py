"""`convert`: networks, plans, models and solutions, from one format to another."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import click

import anycast_protect as api
from anycast_protect.analysis.saved import restored
from anycast_protect.cli import options, terminal
from anycast_protect.cli.solving import refuse_overwriting
from anycast_protect.inputs.options import CaseOptions, paths_in
from anycast_protect.inputs.plans import parse_plan, saved_plan
from anycast_protect.plan_files.annotation import figures_only, holds_plan
from anycast_protect.reports import style
from anycast_protect.results.files import MAPS, PLANS_ONLY, output_format
from sndlib_io import Network, parse_network, read_model, write_model, write_network, write_solution
from sndlib_io.files.atomic import is_same_file, keep_copy
from sndlib_io.files.source import read_bytes, split_sheet
from sndlib_io.problems.forms import kind_of
from sndlib_io.problems.model_files import parse_model
from sndlib_io.problems.solution_reader import parse_solution
from sndlib_io.writing import format_of


@click.command()
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT")
@click.option(
    "--format",
    "kind",
    type=click.Choice(["native", "xml", "graphml", "geojson", "kml"]),
    help="Default: by extension (.txt, .xml, .graphml, .geojson, .kml). Needed where OUT is -.",
)
@options.flavor
@options.flags_of(CaseOptions, "nodes", "columns", "snap_m", "twins")
@options.problem_of_a_solution
def convert(
    source: str,
    target: str,
    kind: Any,
    flavor: Any,
    nodes: Any,
    columns: Any,
    snap_m: float | None,
    twins: Any,
    network: Any,
    model: Any,
) -> None:
    """Write a network in another format, or draw a saved plan.

    Any network becomes SNDlib native text (.txt), SNDlib XML (.xml), .graphml, or a map in .geojson
    or .kml. A plan in JSON, GraphML or GeoJSON becomes any file that solve -o writes, without being
    solved again. With --flavor gnpy, OUT is a folder, which gets the topology and the lightpaths as
    GNPy's requests.

    SNDlib's models and solutions go between native text and XML; IN may be a model's letters.
    With its --network and --model, a solution also becomes any file that solve -o writes.
    """
    reading = {"twins": twins, "nodes": nodes, "columns": columns, "snap_m": snap_m}
    if flavor == "gnpy":
        _refuse_for_networks(reading)
        if kind or network or model:
            cause = "--flavor gnpy cannot go with --format, --network or --model"
            raise api.InputError(cause, "Give a plan with wavelengths, and a folder.")
        return terminal.notify(api.load_result(source).write(target, flavor=flavor))
    to_graphml = kind == "graphml" if kind else ".graphml" in target.lower()
    if flavor and not to_graphml:
        raise api.InputError("--flavor applies to GraphML only", "Leave it out.")
    if network is not None or model is not None:
        _refuse_for_networks(reading)
        return _convert_solution(source, target, kind, flavor, network, model)
    data, file = read_bytes(source) if source == "-" or os.path.isfile(source) else (b"", source)
    is_letters = not data and re.fullmatch(r"(.+--)?[A-Za-z](-[A-Za-z]){3,}", source)
    content = kind_of(data)
    write: Callable[[], list[str]]
    if is_letters or content == "model":
        _refuse_for_networks(reading)
        read = read_model(source) if is_letters else parse_model(data, file)
        write = partial(write_model, read, target, format=kind)
    elif content == "solution":
        _refuse_for_networks(reading)
        solution = parse_solution(data, file)
        terminal.notify(solution.notices)
        write = partial(write_solution, solution, target, format=kind)
    elif _is_json_plan(data) or (not kind and _names_a_view(target)):
        _refuse_for_networks(reading)
        if kind or target == "-":
            raise api.InputError(
                "for a plan, the extension of OUT gives the format",
                "Leave out --format, and name a file.",
            )
        output_format(target)
        result = restored(parse_plan(data, file) if data else saved_plan(api.load_network(source)))
        terminal.notify(result.notices)
        write = partial(result.write, target, flavor=flavor or "viewer")
    else:
        given: Any = source
        if source == "-":
            given = parse_network(data, file, twins=twins, columns=columns, snap_m=snap_m)
        loaded = api.load_network(given, **reading)
        terminal.notify(loaded.notices)
        for table in paths_in(nodes or []):
            refuse_overwriting(target, split_sheet(table)[0])
        write = _network_writer(loaded, target, kind, flavor or "viewer")
    _keep_original(split_sheet(source)[0], target)
    terminal.notify(write())


def _network_writer(
    network: Network, target: str, kind: Any, flavor: Any
) -> Callable[[], list[str]]:
    """One that holds a plan keeps the plan's colours."""
    format, styles = kind or format_of(target), dict[str, Any]()
    if holds_plan(network) and format in ("graphml", *MAPS):
        if format == "kml" and not kind:
            return partial(api.load_result(network).write, target)
        plan = api.read_plan(network)
        styles = {"node_styles": style.node_styles(plan), "link_styles": style.link_styles(plan)}
        network = figures_only(network) if format == "kml" else network
    return partial(write_network, network, target, format=format, flavor=flavor, **styles)


def _names_a_view(target: str) -> bool:
    """Whether only a plan can be written to it."""
    return target.lower().removesuffix(".gz").endswith(tuple(f".{kind}" for kind in PLANS_ONLY))


def _is_json_plan(data: bytes) -> bool:
    is_json = re.match(rb"(\xef\xbb\xbf)?\s*\{", data)
    return bool(is_json) and b'"format_version"' in data and b'"routes"' in data


def _refuse_for_networks(reading: dict[str, Any]) -> None:
    for name in (name for name, value in reading.items() if value not in (None, "auto")):
        flag = "--" + name.replace("_", "-")
        raise api.InputError(f"{flag} applies to networks only", "Leave it out.")


def _keep_original(source: str, target: str) -> None:
    if is_same_file(source, target):
        terminal.notify([f"The original is kept as {keep_copy(source)}."])


def _convert_solution(
    source: str, target: str, kind: Any, flavor: Any, network: Any, model: Any
) -> None:
    if kind:
        raise api.InputError(
            "with --network, the extension of OUT gives the format", "Leave out --format."
        )
    for given in filter(None, (network, model)):
        refuse_overwriting(target, given)
    result = api.load_solution(source, network, model)
    terminal.notify(result.notices)
    _keep_original(source, target)
    terminal.notify(result.write(target, flavor=flavor or "viewer"))

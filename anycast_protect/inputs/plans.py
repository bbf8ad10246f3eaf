"""A saved plan, from a file or a graph."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from anycast_protect.inputs.networks import display_names, load_network
from anycast_protect.model.plan import Plan
from anycast_protect.model.solved import SolvedPlan
from anycast_protect.plan_files.annotation import plan_in, without_plan
from anycast_protect.plan_files.document import from_document
from anycast_protect.plan_files.places import network_of
from anycast_protect.plan_files.values import REWRITE, Value
from sndlib_io import InputError, Network, parse_network
from sndlib_io.files.source import decode_text, parse_json, read_bytes
from sndlib_io.problems.forms import kind_of

_VIEWS = (
    b"<svg",
    b"\x89PNG",
    b"%PDF",
    b"PK\x03\x04",
    b"link,source,target,source_name,",
    b"source,target,units,server,",
)


class Saved(NamedTuple):
    plan: Plan
    network: Callable[[], Network]
    """Its notices are those of the solve."""
    details: Callable[[], dict[str, float]] = dict


def read_plan(source: Any) -> Plan:
    """The plan in a JSON or GraphML file, in JSON data, or in an annotated graph. Not verified."""
    return saved_plan(source).plan


def saved_plan(source: Any) -> Saved:
    if isinstance(source, Saved):
        return source
    if isinstance(source, SolvedPlan):
        return Saved(source, lambda: source.network)
    if isinstance(source, Plan):
        return Saved(source, partial(network_of, source))
    if isinstance(source, str | os.PathLike):
        return parse_plan(*read_bytes(source))
    return _in_json(source, "the plan") if isinstance(source, dict) else _in_graph(source)


def parse_plan(data: bytes, file: str) -> Saved:
    if kind := kind_of(data):
        cause = f"this is an SNDlib {kind} file, not a plan"
        raise InputError(cause, "Give a solution, with its --network and its --model.", file)
    if data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith((b"{", b"[")):
        document = parse_json(decode_text(data, file), file, REWRITE)
        if not isinstance(document, dict) or document.get("type") != "FeatureCollection":
            return _in_json(document, file)
    if data.lstrip(b"\xef\xbb\xbf").startswith(_VIEWS):
        cause = "this is a picture or a table, from which a plan cannot be read back"
        raise InputError(cause, "Write the plan with -o plan.json or -o plan.graphml.", file)
    return _in_graph(parse_network(data, file))


def _in_json(document: Any, file: str) -> Saved:
    plan = from_document(document, file)

    def details() -> dict[str, float]:
        figures = Value(document, file)["details"]
        return {name: figures[name].number() for name in figures.names()} if figures.value else {}

    return Saved(plan, partial(network_of, plan, document, file), details)


def _in_graph(source: Any) -> Saved:
    network = load_network(source)
    plan = plan_in(network, display_names(network))
    return Saved(plan, lambda: replace(without_plan(network), notices=[]))

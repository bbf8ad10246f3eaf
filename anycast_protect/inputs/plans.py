"""A saved plan, from a file or a graph."""

from __future__ import annotations

import os
from typing import Any

from anycast_protect.inputs.networks import display_names, load_network
from anycast_protect.model.plan import Plan
from anycast_protect.plan_files.annotation import plan_in
from anycast_protect.plan_files.document import from_document
from anycast_protect.plan_files.values import REWRITE
from sndlib_io import InputError, parse_network
from sndlib_io.files.source import decode_text, parse_json, read_bytes
from sndlib_io.problems.forms import kind_of

_VIEWS = (b"<svg", b"\x89PNG", b"link,source,target,source_name,", b"source,target,units,server,")


def read_plan(source: Any) -> Plan:
    """The plan in a JSON or GraphML file, in JSON data, or in an annotated graph. Not verified."""
    if isinstance(source, Plan):
        return source
    if isinstance(source, dict):
        return from_document(source, "the plan")
    if isinstance(source, str | os.PathLike):
        data, file = read_bytes(source)
        if kind := kind_of(data):
            cause = f"this is an SNDlib {kind} file, not a plan"
            remedy = "Give a solution, with its --network and its --model."
            raise InputError(cause, remedy, file)
        if data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith((b"{", b"[")):
            return from_document(parse_json(decode_text(data, file), file, REWRITE), file)
        if data.lstrip(b"\xef\xbb\xbf").startswith(_VIEWS):
            cause = "this is a picture or a table of a plan, which cannot be read back"
            raise InputError(cause, "Write the plan with -o plan.json or -o plan.graphml.", file)
        source = parse_network(data, file)
    network = load_network(source)
    return plan_in(network, display_names(network))

"""A saved plan, from a file or a graph."""

from __future__ import annotations

import json
import os
from typing import Any

from anycast_protect.inputs.networks import display_names, load_network
from anycast_protect.model.plan import Plan
from anycast_protect.plan_files.annotation import plan_in
from anycast_protect.plan_files.document import REWRITE, from_document
from sndlib_io import InputError, parse_network
from sndlib_io.files.source import decode_text, read_bytes


def read_plan(source: Any) -> Plan:
    """The plan in a JSON or GraphML file, in JSON data, or in an annotated graph. Not verified."""
    if isinstance(source, Plan):
        return source
    if isinstance(source, dict):
        return from_document(source, "the plan")
    if isinstance(source, str | os.PathLike):
        data, file = read_bytes(source)
        if data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith((b"{", b"[")):
            return from_document(_parse_json(decode_text(data, file), file), file)
        source = parse_network(data, file)
    network = load_network(source)
    return plan_in(network, display_names(network))


def _parse_json(text: str, file: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"this is not valid JSON ({error.msg})", REWRITE, file, place) from None
    except (ValueError, RecursionError):
        cause = "the JSON is nested too deeply, or holds an oversized number"
        raise InputError(cause, REWRITE, file) from None

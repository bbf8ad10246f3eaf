"""Plans read from files and checked: `read_plan`, `verify` and `what_if`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from anycast_protect.annotation import plan_in
from anycast_protect.document import REWRITE, from_document
from anycast_protect.errors import VerificationError
from anycast_protect.inputs import display_names, load_network
from anycast_protect.link_data import given_groups
from anycast_protect.losses import WHAT_IF_KINDS, WhatIf, replay_others
from anycast_protect.plan import Plan
from anycast_protect.scenario import File, failure_kinds
from anycast_protect.verifier import Verdict, check_plan
from sndlib_io import InputError, Link, Network, Node, parse_network
from sndlib_io.source import decode_text, read_bytes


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


def verify(plan: Any) -> Verdict:
    """Replay every failure that the plan was designed for. Takes what `read_plan` takes."""
    return check_plan(read_plan(plan))


def what_if(
    plan: Any,
    failures: str | Sequence[str] | None = None,
    *,
    srlg: File | Mapping[str, Iterable[str]] | None = None,
) -> WhatIf:
    """What a sound plan loses under other failures, such as `node` or `double-link`."""
    plan = read_plan(plan)
    if failures is None and srlg is None:
        raise InputError("there is nothing to replay", "Give failures, srlg or both.")
    kinds = () if failures is None else failure_kinds(failures, WHAT_IF_KINDS)
    if "site" in kinds and not plan.servers:
        raise InputError("the plan has no servers, so no site can fail", "Try --failures node.")
    network = Network(
        nodes=[Node(node, name) for node, name in plan.spec.nodes.items()],
        links=[Link(link.id, link.source, link.target) for link in plan.links],
    )
    groups = given_groups(network, srlg, [])
    if not (verdict := check_plan(plan)):
        cause = f"the plan fails under its own failures: {verdict.faults[0]}"
        raise VerificationError(cause, "Run 'anycast-protect verify' without --failures for all.")
    return replay_others(plan, kinds, groups)

"""`verify` and `what_if`: saved plans put to the verifier."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from anycast_protect.analysis.solutions import solution_plan
from anycast_protect.errors import VerificationError
from anycast_protect.inputs.checks import failure_kinds
from anycast_protect.inputs.declaration import declared
from anycast_protect.inputs.options import CaseOptions, Groups
from anycast_protect.inputs.plans import read_plan, saved_plan
from anycast_protect.inputs.risks import risk_groups
from anycast_protect.verification.losses import WHAT_IF_KINDS, WhatIf, replay_others
from anycast_protect.verification.verifier import Verdict, check_plan
from sndlib_io import InputError, Network
from sndlib_io.wording import doubt


def verify(plan: Any, *, network: Any = None, model: Any = None) -> Verdict:
    """Replay every failure that the plan was designed for.

    Takes what `read_plan` takes, or an SNDlib solution with its `network` and `model`.
    """
    if network is None and model is None:
        return check_plan(read_plan(plan))
    loaded = solution_plan(plan, network, model)
    verdict = check_plan(loaded)
    return replace(verdict, notices=(*loaded.notices, *verdict.notices))


def what_if(
    plan: Any,
    failures: str | Sequence[str] | None = None,
    *,
    srlg: Groups | None = None,
) -> WhatIf:
    """What a sound plan loses under other failures, such as `node` or `double-link`."""
    plan, its_network, _ = saved_plan(plan)
    if failures is None and srlg is None:
        raise InputError("there is nothing to replay", "Give failures, srlg or both.")
    declared(CaseOptions)["srlg"].check(srlg)
    kinds = () if failures is None else failure_kinds(failures, WHAT_IF_KINDS)
    if "site" in kinds and not plan.servers:
        raise InputError("the plan has no servers, so no site can fail", "Try --failures node.")
    notices: list[str] = []
    groups = {} if srlg is None else risk_groups(_bare(its_network()), srlg, notices)
    if kinds and groups:
        reason = (
            f"the groups and the {' and '.join(kinds)} failures are tried one at a time. "
            "No group fails together with another failure."
        )
        notices.append(doubt("--srlg with --failures", reason))
    if not (verdict := check_plan(plan)):
        cause = f"the plan fails under its own failures: {verdict.faults[0]}"
        raise VerificationError(cause, "Run 'anycast-protect verify' without --failures for all.")
    return replace(replay_others(plan, kinds, groups), notices=tuple(notices))


def _bare(network: Network) -> Network:
    """Without the attributes that name groups, since only those given are to be replayed."""
    return replace(network, links=[replace(link, attributes={}) for link in network.links])

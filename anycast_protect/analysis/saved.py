"""A saved plan as a `Result` again, to be drawn or studied without solving."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

from anycast_protect.errors import VerificationError
from anycast_protect.inputs.lengths import with_known_lengths
from anycast_protect.inputs.plans import Saved, saved_plan
from anycast_protect.model.plan import Plan
from anycast_protect.results.result import Result
from anycast_protect.verification.verifier import checked


def load_result(source: Any) -> Result:
    """What `read_plan` takes, verified and with its network."""
    return source if isinstance(source, Result) else restored(saved_plan(source))


def restored(saved: Saved) -> Result:
    """Earlier releases saved neither lengths nor what sizes each arc. Both are filled in."""
    network = saved.network()
    verdict, plan = checked(saved.plan)
    if not verdict:
        cause = f"the plan fails under its own failures: {verdict.faults[0]}"
        raise VerificationError(
            cause, "'anycast-protect verify' lists all its faults.", network.file
        )
    members: dict[str, Any] = members_of(plan)
    members |= {"network": network, "notices": tuple(network.notices), "details": saved.details()}
    members["spec"] = replace(plan.spec, links=with_known_lengths(plan.spec.links, network))
    return Result(**members)


def members_of(plan: Plan) -> dict[str, Any]:
    return {field.name: getattr(plan, field.name) for field in fields(plan)}

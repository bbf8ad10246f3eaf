"""Anyone's SNDlib solution, as a plan."""

from __future__ import annotations

import os
from typing import Any

from anycast_protect.analysis.saved import members_of
from anycast_protect.errors import VerificationError
from anycast_protect.inputs.options import ProblemOptions
from anycast_protect.inputs.preparation import prepare
from anycast_protect.model.solved import SolvedPlan
from anycast_protect.plan_files.from_solution import from_solution
from anycast_protect.results.result import Result
from anycast_protect.verification.verifier import checked
from sndlib_io import InputError, Solution, read_solution


def solution_plan(source: Any, network: Any, model: Any) -> SolvedPlan:
    """Not verified."""
    if network is None or model is None:
        cause = f"an SNDlib solution needs {'--model' if model is None else '--network'} too"
        raise InputError(cause, "Give both for a solution, and neither for a plan.")
    if not isinstance(source, Solution | str | os.PathLike):
        cause = f"a {type(source).__name__} is not an SNDlib solution"
        raise InputError(cause, "A plan needs neither a network nor a model.")
    solution = source if isinstance(source, Solution) else read_solution(source)
    loaded, spec, _ = prepare(network, ProblemOptions(model=model), 0)
    notices = [*loaded.notices, *solution.notices]
    plan = from_solution(solution, loaded, spec, notices)
    return SolvedPlan(**members_of(plan), network=loaded, notices=tuple(notices))


def load_solution(source: Any, network: Any, model: Any) -> Result:
    """A solution file or `sndlib_io.Solution`, verified against its network and model."""
    verdict, plan = checked(solution_plan(source, network, model))
    if not verdict:
        cause = f"the solution is not feasible: {verdict.faults[0]}"
        file = source.file if isinstance(source, Solution) else os.fspath(source)
        raise VerificationError(cause, "'anycast-protect verify' lists all its faults.", file)
    return Result(**members_of(plan))

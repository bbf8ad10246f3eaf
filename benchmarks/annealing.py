"""Annealing alone where prices rise in steps, since the integer programs would hide its parts."""

from __future__ import annotations

import time
from functools import cache
from typing import Any

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.schedule import FIRST_PLAN, first_state
from anycast_methods.auto.stages import orders
from anycast_methods.auto.state import State
from anycast_methods.kernel.plans import Candidate
from anycast_methods.programs.cuts.cuts import Cuts, KnownCuts
from measure import Measured, sndlib_network
from with_parameters import parameters_of

from anycast_protect.inputs.options import ProblemOptions
from anycast_protect.inputs.preparation import prepare
from anycast_protect.plugin import Problem, Run, build_problem

ANNEALED = {
    "modules": [
        *("shared", "dedicated", "cost266--D-B-M-N-S-A-N-N", "giul39--D-D-E-N-I-A-N-N"),
        *("sun--D-D-M-N-I-A-N-N", "nobel-eu--U-U-E-N-I-A-N-N", "germany50--U-U-S-N-C-A-N-N"),
    ],
    "modules and detours": [
        *("restoration", "di-yuan--U-U-E-N-I-A-N-S", "geant--U-U-M-N-I-A-N-S"),
        *("pdh--D-B-S-N-I-A-N-S", "ta1--U-U-E-N-C-A-N-S"),
    ],
    "modules and diversions": [
        *("reconfiguration", "nobel-germany--U-U-E-N-S-A-N-U", "polska--U-U-S-Y-I-E-N-U"),
        "janos-us-ca--D-D-M-N-I-A-N-U",
    ],
}
"""SNDlib's problems, and protections on `eu-base`."""
SEEDS = 1, 2, 3
_RUNS, _EFFORT = 4, 0.06


@cache
def _prepared(case: str) -> tuple[Problem, Candidate, KnownCuts]:
    network: Any = "eu-base"
    options: dict[str, Any] = {"requests": 400, "modules": "4:2,16:5", "protection": case}
    if "--" in case:
        network, options = sndlib_network(case.partition("--")[0]), {"model": case}
    problem = build_problem(prepare(network, ProblemOptions(**options), 1).spec)
    orders.relax(state := first_state(problem, Run(problem)), Budget(state.run))
    return problem, state.hints["relaxed"], Cuts(problem).known()


def annealed(changes: str, case: tuple[str, int]) -> Measured:
    """A short run of each recipe. The change `seed=N` adds to the seed."""
    (problem, relaxed, cuts), parameters = _prepared(case[0]), parameters_of(changes)
    run = Run(problem, case[1] + int(parameters.kernel.pop("seed", 0)), threads=1)
    started = time.thread_time()
    FIRST_PLAN.follow(state := State(problem, run, parameters))
    if "known cuts" not in parameters.without:
        state.engine.add_cuts(*cuts)
    plan = state.best.plan
    for _ in range(_RUNS):
        plan = state.buying.run(plan, relaxed, _EFFORT)
    return Measured({"cost": plan.cost}, time.thread_time() - started, 0)

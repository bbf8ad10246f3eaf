"""`solve`: from a network to a verified plan."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from anycast_protect.feasibility.builder import build_problem
from anycast_protect.inputs.options import Scenario
from anycast_protect.inputs.preparation import prepare
from anycast_protect.results.result import Result
from anycast_protect.solving.method import Method, Progress
from anycast_protect.solving.registry import DEFAULT_METHOD
from anycast_protect.solving.runner import Controls, run_method
from anycast_protect.solving.site_choice import solve_with_sites


def solve(
    network: Any,
    *,
    method: str | Method = DEFAULT_METHOD,
    seed: int = 0,
    gap: float | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    **scenario: Any,
) -> Result:
    """Dimension `network`: a path, a bundled name, a `Network`, or a networkx or igraph graph.

    The other keywords are the command line's options with underscores, such as `servers`,
    `demands`, `requests`, `scheme`, `failures`, `cost` and `sites`; docs/api.md lists them.
    Raises `InputError` for bad input and `NoPlanError` where there is no plan.
    """
    controls = Controls(method, seed, gap, time_limit, progress)
    controls.load()
    options = Scenario.of(scenario)
    loaded, spec = prepare(network, options, int(seed))
    if options.sites is not None:
        return solve_with_sites(loaded, spec, options.sites, controls)
    return run_method(loaded, build_problem(spec, loaded.file), controls)

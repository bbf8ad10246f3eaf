"""`solve`: from what the user has to a verified plan."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from anycast_protect.feasibility.builder import build_problem
from anycast_protect.inputs.case_file import with_case
from anycast_protect.inputs.declaration import takes
from anycast_protect.inputs.options import CaseOptions, ProblemOptions
from anycast_protect.inputs.preparation import Prepared, prepare
from anycast_protect.results.result import Result
from anycast_protect.solving import least_exposure
from anycast_protect.solving.controls import ControlOptions, Controls
from anycast_protect.solving.runner import run_method
from sndlib_io import Network


@dataclass(frozen=True, eq=False, repr=False)
class SolveOptions(ControlOptions, ProblemOptions):
    network: Any


@takes(SolveOptions, with_case)
def solve(options: SolveOptions) -> Result:
    """Dimension `network`: a path, a bundled name, a `Network`, or a networkx or igraph graph.

    A path that ends in .toml is a case file, whose options the keywords override.
    The keywords are the command line's options with underscores; docs/api.md has their forms.
    Raises `InputError` for bad input and `NoPlanError` where there is no plan.
    """
    return solve_checked(options, lambda network: None)


def solve_checked(options: SolveOptions, check: Callable[[Network], None]) -> Result:
    """`check` may refuse the network once it is read, before any time goes into solving."""
    controls = options.start()
    prepared = prepare(options.network, options, int(options.seed))
    check(prepared.network)
    return solve_prepared(prepared, options, controls)


def solve_prepared(prepared: Prepared, options: CaseOptions, controls: Controls) -> Result:
    network, spec, kept = prepared
    may_apply = least_exposure.may_apply(spec)
    own = controls.with_share(least_exposure.SHARE_FOR_THE_PLAN) if may_apply else controls
    if options.chooses_sites:
        from anycast_protect.solving.site_choice import solve_with_sites

        result = solve_with_sites(network, spec, options.sites, kept, own)
    else:
        result = run_method(network, build_problem(spec, network.file), own)
    return least_exposure.with_its_price(result, controls) if may_apply else result

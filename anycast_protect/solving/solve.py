"""`solve`: from what the user has to a verified plan."""

from dataclasses import dataclass
from typing import Any

from anycast_protect.feasibility.builder import build_problem
from anycast_protect.inputs.case_file import with_case
from anycast_protect.inputs.declaration import takes
from anycast_protect.inputs.options import ProblemOptions
from anycast_protect.inputs.preparation import prepare
from anycast_protect.results.result import Result
from anycast_protect.solving.controls import ControlOptions
from anycast_protect.solving.runner import run_method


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
    controls = options.start()
    network, spec, kept = prepare(options.network, options, int(options.seed))
    if options.chooses_sites:
        from anycast_protect.solving.site_choice import solve_with_sites

        return solve_with_sites(network, spec, options.sites, kept, controls)
    return run_method(network, build_problem(spec, network.file), controls)

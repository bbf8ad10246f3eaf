"""`compare`: what protection costs on one network, and what relocation, a joint design and
periods save."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Any, ClassVar

from anycast_protect.analysis.comparison_text import design_rows, remarks, title
from anycast_protect.analysis.designs import ALONE, JOINT, PEAKS, designs_for
from anycast_protect.analysis.saving import Saving, saving_between
from anycast_protect.errors import NoPlanError, UnsupportedError
from anycast_protect.feasibility.builder import build_problem
from anycast_protect.inputs.case_file import with_case
from anycast_protect.inputs.checks import split_list
from anycast_protect.inputs.declaration import Option, takes
from anycast_protect.inputs.options import PROTECTION, CaseOptions, Names, ProblemOptions
from anycast_protect.inputs.preparation import Prepared, prepare
from anycast_protect.model.plan import (
    plain_number,
    total_exposure,
    wavelength_figures,
    worst_server_load,
)
from anycast_protect.model.route import Units
from anycast_protect.reports.text import table
from anycast_protect.results.result import Result
from anycast_protect.solving.controls import ControlOptions
from anycast_protect.solving.runner import run_method
from anycast_protect.solving.solve import solve_prepared
from sndlib_io import Error, InputError

_ON_REQUEST = ("restoration", "reconfiguration")


@dataclass(frozen=True)
class Comparison:
    results: Mapping[str, Result]
    """Under the keys `none`, `dedicated`, `csp-a` and `spr-a`, for those that have a plan; on
    request also `csp-a restoration` and so on. With services, `joint` and one such as
    `alone: video` for each. With periods, also `peaks`."""
    missing: Mapping[str, str]
    """Why each of the others has none."""
    notices: tuple[str, ...] = ()

    def _pair(self, suffix: str = "") -> tuple[Result, Result] | None:
        fixed, relocating = self.results.get(f"csp-a{suffix}"), self.results.get(f"spr-a{suffix}")
        return (fixed, relocating) if fixed and relocating and fixed.cost else None

    def _saving(self, suffix: str = "") -> Saving | None:
        if not (pair := self._pair(suffix)):
            return None
        fixed, free = pair
        return saving_between(fixed.cost, fixed.lower_bound, free.cost, free.lower_bound)

    @property
    def caveat(self) -> str | None:
        """Why the saving does not compare like with like, if it does not."""
        if not (pair := self._pair()):
            return None
        if "node" in pair[1].spec.failures:
            return (
                "spr-a also survives the loss of a request's server node, from which csp-a and "
                "dedicated 1+1 are exempt, so it protects more and may cost more."
            )
        if total_exposure(pair[0]) != total_exposure(pair[1]):
            return "csp-a leaves more traffic exposed than spr-a, which lowers its cost."
        return None

    @property
    def saving(self) -> float | None:
        """(csp-a - spr-a) / csp-a, for the plans found."""
        saving = self._saving()
        return saving and saving.share

    @property
    def saving_range(self) -> tuple[float, float] | None:
        """Where the saving between the two optima must lie, given both bounds."""
        saving = self._saving()
        return saving and saving.limits

    @property
    def rerouting_savings(self) -> dict[str, Saving]:
        """The same two figures, as `share` and `limits`, for each protection that was asked for."""
        savings = {protection: self._saving(f" {protection}") for protection in _ON_REQUEST}
        return {protection: saving for protection, saving in savings.items() if saving}

    @property
    def separate(self) -> tuple[float, float | None] | None:
        """The cost and the bound of a network for each service, added up."""
        alone = [result for name, result in self.results.items() if name.startswith(ALONE)]
        if not alone or any(name.startswith(ALONE) for name in self.missing):
            return None
        bounds = [result.lower_bound for result in alone if result.lower_bound is not None]
        bound = plain_number(sum(bounds)) if len(bounds) == len(alone) else None
        return plain_number(sum(result.cost for result in alone)), bound

    @property
    def joint_saving(self) -> Saving | None:
        """Of one design for all services, against a network for each."""
        separate, joint = self.separate, self.results.get(JOINT)
        if not (separate and joint):
            return None
        return saving_between(*separate, joint.cost, joint.lower_bound)

    @property
    def period_saving(self) -> Saving | None:
        """Against sizing every demand for its own peak."""
        peaks, own = self.results.get(PEAKS), self.results.get(JOINT) or self.results.get("spr-a")
        if not (peaks and own):
            return None
        return saving_between(peaks.cost, peaks.lower_bound, own.cost, own.lower_bound)

    @property
    def extra_server_load(self) -> Units | None:
        """The servers' worst-case loads added up, under spr-a less under csp-a."""
        pair = self._pair()
        return pair and worst_server_load(pair[1]) - worst_server_load(pair[0])

    def summary(self) -> str:
        """The text that the command line prints."""
        return "\n".join([*table(design_rows(self)), *remarks(self)])

    def plot(self, ax: Any = None) -> Any:
        """Draw each design's cost and bound on these axes or a new figure, and return the axes."""
        from anycast_protect.pictures.figures import cost_bars

        return cost_bars({title(*item): item[1] for item in self.results.items()}, ax)

    def _repr_html_(self) -> str:
        from anycast_protect.pictures import markup, notebook

        return notebook.framed(markup.table(design_rows(self)), markup.paragraphs(remarks(self)))

    def to_dict(self) -> dict[str, Any]:
        figures = ("scheme", "status", "cost", "lower_bound", "gap", "working", "spare")

        def entry(saving: Saving) -> dict[str, Any]:
            return {"saving": saving.share, "saving_range": saving.limits and list(saving.limits)}

        more: dict[str, Any] = {
            "rerouting_savings": {name: entry(own) for name, own in self.rerouting_savings.items()},
            "joint_saving": self.joint_saving and entry(self.joint_saving),
            "period_saving": self.period_saving and entry(self.period_saving),
        }
        return {name: value for name, value in more.items() if value} | {
            "designs": {
                design: {name: getattr(result, name) for name in figures}
                | {"worst_server_load": worst_server_load(result)}
                | wavelength_figures(result)
                for design, result in self.results.items()
            },
            "missing": dict(self.missing),
            "saving": self.saving,
            "saving_range": self.saving_range and list(self.saving_range),
            "extra_server_load": self.extra_server_load,
            "caveat": self.caveat,
            "notices": list(self.notices),
        }


@dataclass(frozen=True, eq=False, repr=False)
class CompareOptions(ControlOptions, CaseOptions):
    network: Any
    _: KW_ONLY
    protection: Annotated[
        Names | None,
        Option(
            PROTECTION, "names", "LIST", "Also solve under restoration, reconfiguration or both."
        ),
    ] = None

    REFUSED: ClassVar = {
        "scheme": "compare sets scheme itself",
        "model": "an SNDlib problem has no servers, so there is no relocation to compare",
    }

    def further_protections(self) -> list[str]:
        asked = [] if self.protection is None else split_list(self.protection)
        if any(name not in _ON_REQUEST for name in asked):
            remedy = f"Leave it out, or name further designs: {', '.join(_ON_REQUEST)}."
            raise InputError("compare sets protection itself", remedy)
        return [name for name in _ON_REQUEST if name in asked]


@takes(CompareOptions, with_case)
def compare(options: CompareOptions) -> Comparison:
    """Solve the same traffic with no protection, dedicated 1+1, `csp-a` and `spr-a`.

    Takes the arguments of `solve`, but for `scheme` and `model`. `protection` adds both schemes
    under restoration or reconfiguration. The time limit is for all designs together. With `sites`,
    all use the sites chosen for `spr-a`, or for `csp-a` if only that has a plan.

    With `services`, the designs are instead the joint one and a network for each service. With
    `periods`, one more sizes every demand for its peak.
    """
    controls, further = options.start(), options.further_protections()
    scheme = "spr-a" if options.services is None and options.periods is None else None
    case = ProblemOptions(**options.values(CaseOptions), scheme=scheme)
    loaded, spec, kept = prepare(options.network, case, int(options.seed), is_comparison=True)
    designs = designs_for(spec, further)
    if further and JOINT in designs:
        cause = "--protection compares schemes, which needs servers and no --services"
        raise InputError(cause, "Leave it out. A service has a column for its protection.")
    if len(designs) == 1:
        raise InputError("there is nothing to compare", "Give several services or periods.")
    weights = [design.weight for design in designs.values()]
    results: dict[str, Result] = {}
    errors: dict[str, Error] = {}
    for position, design in enumerate(designs):
        if any(result.interrupted for result in results.values()):
            errors[design] = NoPlanError("interrupted")
            continue
        own = controls.with_share(weights[position] / sum(weights[position:]))
        wanted = designs[design].spec
        try:
            if results:
                results[design] = run_method(loaded, build_problem(wanted, loaded.file), own)
            else:
                results[design] = solve_prepared(Prepared(loaded, wanted, kept), options, own)
                designs = designs_for(spec.with_sites(results[design].spec.server_nodes), further)
        except (NoPlanError, UnsupportedError) as error:
            errors[design] = error
            # Only node failures ask more of spr-a than of csp-a. Otherwise it is the freest design.
            if not results and (design != "spr-a" or "node" not in spec.failures):
                raise next(iter(errors.values())) from None
    order = dict.fromkeys(["none", "dedicated", "csp-a", "spr-a", *designs])
    notices = (notice for result in results.values() for notice in result.notices)
    return Comparison(
        {design: results[design] for design in order if design in results},
        {design: error.cause for design, error in errors.items()},
        tuple(dict.fromkeys(notices)),
    )

"""`compare`: what protection costs on one network, and what relocation saves."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from anycast_protect.analysis.saving import Saving, relocation_saving
from anycast_protect.errors import NoPlanError, UnsupportedError
from anycast_protect.feasibility.builder import build_problem
from anycast_protect.inputs.declaration import takes
from anycast_protect.inputs.options import CaseOptions, ProblemOptions
from anycast_protect.inputs.preparation import prepare
from anycast_protect.model.plan import total_exposure, worst_server_load
from anycast_protect.results.result import Result
from anycast_protect.solving.controls import ControlOptions
from anycast_protect.solving.runner import run_method
from anycast_protect.solving.site_choice import solve_with_sites
from sndlib_io import Error


@dataclass(frozen=True)
class Comparison:
    results: Mapping[str, Result]
    """Under the keys `none`, `dedicated`, `csp-a` and `spr-a`, for those that have a plan."""
    missing: Mapping[str, str]
    """Why each of the others has none."""
    notices: tuple[str, ...] = ()

    def _pair(self) -> tuple[Result, Result] | None:
        fixed, relocating = self.results.get("csp-a"), self.results.get("spr-a")
        return (fixed, relocating) if fixed and relocating and fixed.cost else None

    def _saving(self) -> Saving | None:
        if not (pair := self._pair()):
            return None
        fixed, free = pair
        return relocation_saving(fixed.cost, fixed.lower_bound, free.cost, free.lower_bound)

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
    def extra_server_load(self) -> int | None:
        """The servers' worst-case loads added up, under spr-a less under csp-a."""
        pair = self._pair()
        return pair and worst_server_load(pair[1]) - worst_server_load(pair[0])

    def to_dict(self) -> dict[str, Any]:
        figures = ("scheme", "status", "cost", "lower_bound", "gap", "working", "spare")
        return {
            "designs": {
                design: {name: getattr(result, name) for name in figures}
                | {"worst_server_load": worst_server_load(result)}
                for design, result in self.results.items()
            },
            "missing": dict(self.missing),
            "saving": self.saving,
            "saving_range": self.saving_range and list(self.saving_range),
            "extra_server_load": self.extra_server_load,
            "caveat": self.caveat,
            "notices": list(self.notices),
        }


@dataclass(frozen=True)
class CompareOptions(ControlOptions, CaseOptions):
    network: Any

    REFUSED: ClassVar = {name: f"compare sets {name} itself" for name in ("scheme", "protection")}


@takes(CompareOptions)
def compare(options: CompareOptions) -> Comparison:
    """Solve the same traffic with no protection, dedicated 1+1, `csp-a` and `spr-a`.

    Takes the arguments of `solve`, but for `scheme` and `protection`. The time limit is for all
    four together. With `sites`, all four use the sites chosen for `spr-a`, or for `csp-a` if only
    that has a plan.
    """
    controls = options.start()
    relocating = ProblemOptions(**options.values(CaseOptions), scheme="spr-a")
    loaded, spec, kept = prepare(options.network, relocating, int(options.seed))
    designs = {
        "spr-a": ("spr-a", "shared"),
        "csp-a": ("csp-a", "shared"),
        "none": ("spr-a", "none"),
        "dedicated": ("spr-a" if "site" in spec.failures else "csp-a", "dedicated"),
    }
    results: dict[str, Result] = {}
    errors: dict[str, Error] = {}
    for design, share in zip(designs, (0.45, 0.75, 0.4, 1.0), strict=True):
        if any(result.interrupted for result in results.values()):
            errors[design] = NoPlanError("interrupted")
            continue
        own = controls.with_share(share)
        wanted = replace(spec, scheme=designs[design][0], protection=designs[design][1])
        try:
            if options.chooses_sites and not results:
                results[design] = solve_with_sites(loaded, wanted, options.sites, kept, own)
                spec = results[design].spec
            else:
                results[design] = run_method(loaded, build_problem(wanted, loaded.file), own)
        except (NoPlanError, UnsupportedError) as error:
            errors[design] = error
            # Only node failures ask more of spr-a than of csp-a. Otherwise it is the freest design.
            if not results and (design == "csp-a" or "node" not in spec.failures):
                raise errors["spr-a"] from None
    order = [design for design in ("none", "dedicated", "csp-a", "spr-a") if design in results]
    notices = (notice for result in results.values() for notice in result.notices)
    return Comparison(
        {design: results[design] for design in order},
        {design: error.cause for design, error in errors.items()},
        tuple(dict.fromkeys(notices)),
    )

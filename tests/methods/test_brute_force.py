"""Every method against exact optima, on seeded random multigraphs."""

import math

import pytest
from brute_force import EXTRAS, optimum, optimum_with_sites, random_case, random_mix, working_limits
from helpers import MORE

import anycast_protect as ap

SCHEMES = ["spr-a", "csp-a", "spr", "csp"]
EXACT = ("auto", "ilp")
ON_CBC = EXTRAS[::2]
"""CBC is slow to start, and the combined cases give it the others."""


def agree(case, methods, best=None, **more):
    best = optimum(case) if best is None else best
    for method in methods:
        arguments = {**case.arguments(), "method": method, "gap": 0, **more}
        if best == math.inf:
            with pytest.raises(ap.InfeasibleError if method in EXACT else ap.NoPlanError):
                ap.solve(case.network(), **arguments)
            continue
        result = ap.solve(case.network(), **arguments)
        assert (result.lower_bound or 0) <= best + 1e-6, method
        assert result.cost >= best - 1e-6, method
        if method in EXACT:
            assert result.status == "optimal", method
        if result.status == "optimal":
            assert result.cost == pytest.approx(best), method


@pytest.mark.parametrize("failures", ["link", "arc"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_papers_problem(scheme, failures):
    for seed in range(6 * MORE):
        on_cbc = ["ilp", "cg-mip"] if seed % 6 == 0 and (scheme != "csp" or MORE > 1) else []
        agree(random_case(seed, scheme, failures), ["auto", "search", "cg", "h1", "h2", *on_cbc])


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_heuristics_with_costs_symmetry_and_bridges(scheme):
    for seed in range(9 * MORE):
        failures = "arc" if seed % 3 == 0 else "link"
        agree(
            random_case(seed, scheme, failures, ("cost", "symmetric", "unprotected")), ["h1", "h2"]
        )


@pytest.mark.parametrize("extra", EXTRAS)
def test_each_extension(extra):
    unfit = {"site": ["csp-a", "csp"], "own-hops": ["spr-a", "csp-a"]}.get(extra, [])
    schemes = [scheme for scheme in SCHEMES if scheme not in unfit]
    on_cbc = schemes[EXTRAS.index(extra) % len(schemes)]
    for scheme in schemes:
        for seed in range(1, 1 + 4 * MORE):
            case = random_case(seed, scheme, extras=(extra,))
            uses_ilp = seed % 4 == 0 and ((scheme == on_cbc and extra in ON_CBC) or MORE > 1)
            agree(case, ["auto", "search", "cg"] + ["ilp"] * uses_ilp)


@pytest.mark.parametrize("batch", range(5 * MORE))
def test_extensions_combined(batch):
    for seed in range(15 * batch, 15 * batch + 15):
        agree(random_mix(seed), ["auto", "search", "cg"] + ["ilp"] * (seed % 8 == 0))


@pytest.mark.parametrize("batch", range(MORE))
def test_limits_on_working_paths(batch):
    binding = 0
    for seed in range(40 * batch, 40 * batch + 40):
        case = (
            random_mix(seed)
            if seed % 2
            else random_case(seed, SCHEMES[seed // 2 % 4], extras=("cost",))
        )
        case.options.pop("allow_unprotected", None)
        free = optimum(case)
        case.options |= working_limits(seed)
        agree(case, ["auto", "search", "cg"] + ["ilp"] * (seed % 13 == 0), best := optimum(case))
        binding += best > free
    assert binding >= 3


@pytest.mark.parametrize("method", ["auto", "search", "cg", "ilp"])
def test_choice_of_sites(method):
    for seed in range((3 if method == "ilp" else 15) * MORE):
        case = random_mix(seed)
        if case.options["scheme"] == "csp" or "allow_unprotected" in case.options:
            continue
        count = max(1, len(case.servers) - 1)
        agree(case, [method], optimum_with_sites(case, count), sites=count)


def test_excused_failures_under_limits_and_shared_risks():
    """Whatever is excused, the verifier accepts the plan and nothing is excused without need."""
    exposed = 0
    for seed in range(25 * MORE):
        case = random_case(seed, SCHEMES[seed % 4], extras=("srlg", "hops", "node"))
        result = ap.solve(case.network(), **case.arguments(), allow_unprotected=True)
        is_exposed = bool(result.unserved) or any(route.exposed for route in result.routes)
        assert is_exposed == (optimum(case) == math.inf)
        exposed += is_exposed
    assert exposed >= 5


@pytest.mark.parametrize("factor", [1e-9, 1e10])
def test_the_unit_of_cost_makes_no_difference(factor):
    for seed in range(6 * MORE):
        case = random_case(seed, SCHEMES[seed % 4], extras=("capacity",) * (seed % 2))
        case.options["cost"] = "price"
        if (best := optimum(case) * factor) == math.inf:
            continue
        case.links = [(i, u, v, price * factor, km) for i, u, v, price, km in case.links]
        for method in ["auto", "cg"] + ["ilp"] * (seed % 3 == 0):
            result = ap.solve(case.network(), **case.arguments(), method=method, gap=0)
            assert 0.7 * best <= result.lower_bound <= best * (1 + 1e-7)
            assert method == "cg" or result.cost == pytest.approx(best, rel=1e-6, abs=0)

"""Plans without converters, against exact optima and on top of installed plans."""

import math
import random
from collections import Counter

import pytest
from brute_force import random_mix
from brute_wavelengths import fewest, optimum_with
from helpers import MORE, network, reference_rows
from shared_files import REFERENCE, needs_shared

import anycast_protect as ap

STAR = {"network": network("OA OB OC"), "protection": "none", "capacity": "symmetric"}
STAR |= {"demands": {("A", "B"): 1, ("B", "C"): 1, ("C", "A"): 1}, "scheme": "csp"}
"""Each link carries two lightpaths, but each two of the three meet."""


def lit_case(seed):
    case, rng = random_mix(seed), random.Random(seed)
    if rng.random() < 0.5 and "allow_unprotected" not in case.options:
        case.options["reach_km"] = rng.randint(8, 12)
    return case


def lightpaths(plan):
    return Counter((r.working, r.backup, own) for r in plan.routes for own in r.lightpaths)


@pytest.mark.parametrize("batch", range(3 * MORE))
def test_the_fewest_wavelengths_and_then_the_cost(batch):
    for case in map(lit_case, range(10 * batch, 10 * batch + 10)):
        if (best := fewest(case)) is None:
            with pytest.raises(ap.NoPlanError):
                ap.solve(case.network(), **case.arguments(), wavelengths="fewest")
            continue
        plan = ap.solve(case.network(), **case.arguments(), wavelengths="fewest")
        assert plan.wavelengths_bound <= best[0] == plan.wavelengths
        assert plan.lower_bound - 1e-6 <= best[1] == pytest.approx(plan.cost, rel=0.005)


@pytest.mark.parametrize("batch", range(3 * MORE))
def test_the_cost_with_a_given_number(batch):
    for seed in range(1000 + 10 * batch, 1010 + 10 * batch):
        case, given = lit_case(seed), 1 + seed % 4
        if (best := optimum_with(case, given)) == math.inf:
            with pytest.raises(ap.NoPlanError):
                ap.solve(case.network(), **case.arguments(), wavelengths=given)
            continue
        plan = ap.solve(case.network(), **case.arguments(), wavelengths=given)
        assert plan.wavelengths <= given and plan.wavelengths_bound is None
        assert plan.lower_bound - 1e-6 <= best == pytest.approx(plan.cost, rel=0.005)


def test_continuity_can_take_more_wavelengths_than_any_link_carries():
    plan = ap.solve(**STAR, wavelengths="fewest")
    assert (plan.wavelengths, plan.wavelengths_bound) == (3, 2)
    assert (plan.cost, plan.lower_bound, plan.status) == (12, 12, "feasible")
    with pytest.raises(ap.NoPlanError, match=r"clash on 1 channel.*At least 2") as raised:
        ap.solve(**STAR, wavelengths=2)
    assert not isinstance(raised.value, ap.InfeasibleError)


def test_a_regenerator_may_change_the_wavelength():
    star = STAR | {"network": network("OA OB OC", km=[60, 60, 30])}
    plan = ap.solve(**star, wavelengths="fewest", reach_km=100)
    assert (plan.wavelengths, plan.status) == (2, "optimal")
    (changing,) = (route for route in plan.routes if route.working.regenerators)
    assert (changing.source, changing.working.regenerators) == ("A", ("O",))
    assert len(set(changing.lightpaths[0].working)) == 2


def test_too_few_wavelengths_name_the_number_and_the_links():
    with pytest.raises(ap.InfeasibleError, match="at least 7 are needed") as raised:
        ap.solve(
            network("AB BC CA CD DE EC"), servers="D,E", demands={"A": 3, "B": 4}, wavelengths=5
        )
    named = raised.value.cause.partition("bottleneck")[2]
    assert "-> C" in named and "-> A" not in named and "-> B" not in named


def test_links_beyond_the_reach_are_not_used():
    ring = {"network": network("AB BC CA", km=[50, 50, 90]), "demands": {("A", "C"): 1}}
    ring |= {"scheme": "csp", "wavelengths": 4, "reach_km": 80}
    with pytest.raises(ap.InfeasibleError, match=r"L2 \(90 km\), longer than the reach"):
        ap.solve(**ring)
    plan = ap.solve(**ring, allow_unprotected=True)
    assert plan.routes[0].exposed == ("link L0", "link L1") and plan.cost == 2
    assert any("L2 (90 km)" in notice for notice in plan.notices)


@pytest.mark.parametrize("method", ["auto", "search"])
def test_services_share_the_fibres(tmp_path, method):
    services = {
        "video": {"servers": "Lyon,Berlin", "up": 0, "down": 1},
        "data": {"servers": "Lyon,Vienna", "scheme": "csp-a", "protection": "dedicated", "down": 1},
        "bulk": {"servers": "London", "protection": "none", "max_hops": 6},
    }
    rows = [f"{city},3,{name}" for city in ("Oslo", "Madrid", "Rome") for name in services]
    (tmp_path / "d.csv").write_text("\n".join(["source,units,service", *rows]))
    given = {"services": services, "demands": tmp_path / "d.csv", "failures": "link,node"}
    plan = ap.solve("eu-base", **given, wavelengths="fewest", reach_km=1500, method=method)
    assert plan.wavelengths == plan.wavelengths_bound
    assert plan.cost >= ap.solve("eu-base", **given).lower_bound
    assert {own["service"] for own in plan.lightpath_records()} == set(services)


def test_links_keep_their_own_limits_too():
    given = {"requests": 40, "protection": "dedicated", "wavelengths": 40}
    free = ap.solve("eu-base", **given)
    most = max(link.needed for link in free.links) - 1
    plan = ap.solve("eu-base", **given, link_capacity=most)
    assert max(link.needed for link in plan.links) <= most and plan.cost >= free.lower_bound


def test_sites_are_chosen_for_the_fewest_wavelengths():
    given = {"demands": {"A": 4, "C": 1}, "protection": "none", "wavelengths": "fewest"}
    plan = ap.solve(network("AB AC CD DE EA"), servers="B,D", sites=1, **given)
    assert ([s.node for s in plan.servers], plan.wavelengths, plan.status) == (["D"], 3, "optimal")


class TestInstalled:
    GIVEN = (("requests", 50), ("wavelengths", 40), ("reach_km", 1500))

    @pytest.fixture(scope="class")
    @classmethod
    def old(cls):
        return ap.solve("eu-base", **dict(cls.GIVEN))

    def solve(self, old, **more):
        return ap.solve("eu-base", **dict(self.GIVEN) | {"installed": old} | more)

    def test_the_same_traffic_changes_nothing(self, old):
        plan = self.solve(old)
        assert (plan.cost, plan.moved, lightpaths(plan)) == (0, 0, lightpaths(old))

    def test_kept_routes_keep_their_channels(self, old):
        plan = self.solve(old, growth=2, keep_routes=True)
        assert lightpaths(old) < lightpaths(plan) and plan.moved == 0 < plan.cost
        assert ap.diff(old, plan).retuned == 0

    def test_without_keeping_most_still_stay(self, old):
        plan = self.solve(old, growth=2)
        assert (lightpaths(old) & lightpaths(plan)).total() > 25
        assert plan.cost <= self.solve(old, growth=2, keep_routes=True).cost

    def test_a_plan_with_converters_can_be_lit(self):
        old = ap.solve("eu-base", requests=50, protection="dedicated")
        plan = self.solve(old, protection="dedicated")
        assert (plan.cost, plan.moved) == (0, 0)
        with pytest.raises(ap.InfeasibleError, match="installed plan has no wavelengths"):
            self.solve(old, protection="dedicated", keep_routes=True)

    @pytest.mark.parametrize(
        ("change", "message"),
        [
            ({"wavelengths": 2}, "it uses wavelength"),
            ({"reach_km": None}, "changes its wavelength where"),
            ({"protection": "dedicated"}, "another lightpath now needs its wavelength"),
        ],
    )
    def test_channels_that_cannot_be_kept(self, old, change, message):
        with pytest.raises(ap.InfeasibleError, match=message):
            self.solve(old, keep_routes=True, **change)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"protection": "restoration"}, "restoration: a backup's wavelength is fixed"),
        ({"protection": "reconfiguration"}, "reconfiguration"),
        (
            {"services": {"bulk": {"protection": "preemptible"}, "gold": {}}},
            "has its channels to itself",
        ),
        ({"routing": "continuous"}, "--routing continuous"),
        ({"routing": "single"}, "--routing single"),
        ({"modules": "10:1"}, "--modules"),
        ({"services": {"video": {"down": 8}}}, "above 1 for the service video"),
        ({"growth": 100_000}, "the limit is 100,000"),
        ({"method": "cg"}, "does not support wavelengths"),
        ({"wavelengths": 0}, "Give a whole number above 0"),
        ({"wavelengths": 1.5}, "Give a whole number above 0"),
        ({"wavelengths": True}, "Give a whole number above 0"),
        ({"wavelengths": None, "reach_km": 900}, "--reach-km needs --wavelengths"),
    ],
)
def test_what_is_refused(options, message):
    with pytest.raises(ap.InputError, match=message):
        ap.solve("eu-base", **{"requests": 5, "wavelengths": 8} | options)


def test_the_threads_do_not_change_the_plan():
    given = {"requests": 40, "scheme": "csp-a", "wavelengths": "fewest", "method": "search"}
    one, two = (ap.solve("eu-base", **given, threads=threads) for threads in (1, 2))
    assert one.routes == two.routes


@needs_shared
@pytest.mark.parametrize("case", ["EON", "NSF.3", "NSF2.1"])
def test_the_public_benchmark(case):
    (row,) = (row for row in reference_rows("wavelengths.csv") if row["case"] == case)
    given = {"demands": REFERENCE / row["demands"], "protection": "none", "method": "auto"}
    plan = ap.solve(REFERENCE / row["network"], **given, wavelengths="fewest", gap=0.05)
    assert plan.wavelengths == plan.wavelengths_bound == int(row["best_known"])

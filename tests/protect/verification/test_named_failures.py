"""`verify --fail`: named failures at once."""

import pytest
from helpers import network, run, run_json
from shared_files import ROOT

import anycast_protect as ap


@pytest.fixture(scope="module")
def plan():
    """A works over L0 and backs up over E and L3. B works over L1 and backs up the same way."""
    graph = network("AS BS AE ES BE")
    graph.nodes[0].label = "Clermont-Ferrand"
    return ap.solve(graph, servers="S", demands={"A": 3, "B": 2}, srlg={"North": ["L2"]}, gap=0)


def losses(plan, *names, **more):
    found = ap.what_if(plan, fail=names, **more).losses
    return [(loss.source, loss.units, loss.reason, loss.cause) for loss in found]


def test_one_failure_loses_nothing(plan):
    assert losses(plan, "link L0") == []


def test_both_paths_are_hit(plan):
    cause = (
        "the working path is hit by link L0 (Clermont-Ferrand - S), and the backup by srlg North"
    )
    assert losses(plan, "link L0", "srlg North") == [("A", 3, "no path", cause)]


def test_two_backups_want_the_same_spare(plan):
    assert losses(plan, "L0", "L1") == [
        ("B", 2, "no capacity", "the backup finds no room on E -> S")
    ]


@pytest.mark.parametrize(
    "name",
    ["LINK l0", "A,S", "S-A", "Clermont-Ferrand-S", "s - clermont-ferrand", "link A S", ("A", "S")],
    ids=str,
)
def test_ways_to_name_a_link(plan, name):
    assert ap.what_if(plan, fail=[name]).named == ("link L0 (Clermont-Ferrand - S)",)


def test_two_ends_name_all_links_between_them():
    plan = ap.solve(network("AB AB"), servers="B", demands={"A": 2})
    assert ap.what_if(plan, fail="A,B").units_lost == {"link L0 (A - B) + link L1 (A - B)": 2}


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("S", "'node S' or 'site S'"),
        ("site B", "Its sites are: S"),
        ("srlg South", "Its groups are North"),
        ("A,B", "no link joins Clermont-Ferrand and B"),
        ("link L9", "Did you mean"),
        ("", "Name a failure as in"),
    ],
)
def test_a_name_that_means_no_one_failure(plan, name, message):
    with pytest.raises(ap.InputError, match=message):
        ap.what_if(plan, fail=[name])


def test_groups_can_be_defined_and_other_failures_come_on_top(plan):
    outcome = ap.what_if(plan, fail="srlg Bridge", srlg={"Bridge": ["L0", "L3"], "Idle": ["L1"]})
    assert list(outcome.units_lost.values()) == [3] and "Idle" in outcome.notices[0]
    outcome = ap.what_if(plan, "link", fail="L3")
    assert (outcome.failures_replayed, list(outcome.units_lost.values())) == (4, [3, 2])


def test_every_pair_loses_what_the_double_link_replay_says(operator):
    lost = ap.what_if(operator, "double-link").units_lost
    for label in list(lost)[::12]:
        outcome = ap.what_if(operator, fail=label.split(" + "))
        assert outcome.units_lost == {label: lost[label]}
        assert all(loss.cause and not loss.cause.endswith(" ") for loss in outcome.losses)


def test_the_command(plan, tmp_path):
    plan.write(file := tmp_path / "plan.json")
    assert "OK: nothing is lost" in run("verify", file, "--fail", "L0").stdout
    both = "verify", file, "--fail", "L0", "--fail", "node E"
    assert "LOST: 3 units" in run(*both, status=1).stdout
    assert run_json(*both, status=1)["losses"][0]["source"] == "A"


def test_a_duct_from_the_workbooks_own_sheet_of_links():
    book = ROOT / "tests/data/traps/operator.xlsx"
    plan = ap.solve(book, unit=10, method="search")
    by_duct = ap.what_if(plan, fail="D-North", srlg=f"{book}#Links")
    by_links = ap.what_if(plan, fail=["Paris,Lille", "Reims,Paris"])
    assert list(by_duct.units_lost.values()) == list(by_links.units_lost.values()) != []

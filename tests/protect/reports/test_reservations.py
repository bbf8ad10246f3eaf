"""No output calls a plan verified without saying what it leaves out."""

from dataclasses import replace

import pytest
from helpers import network, read_csv, run, run_json

import anycast_protect as ap
from anycast_protect.reports.sheets import sheets_of
from anycast_protect.reports.summary import headline

NETWORK = network("AB BC CA CS YZ")
OPTIONS = {"servers": "A", "allow_unprotected": True}
LEFT_OUT = "but with 3 units exposed and 1 unit unserved"


@pytest.fixture(scope="module")
def plan():
    return ap.solve(NETWORK, demands={"B": 2, "S": 3, "Z": 1}, **OPTIONS)


def test_the_summary_and_the_workbook(plan):
    status = f"optimal, verified against 5 failures, {LEFT_OUT}"
    assert status in plan.summary()
    order, *_, options = sheets_of(plan)
    assert f"Status: {status}" in order.notes
    assert {"Option or fact": "Status", "Value": status} in options.rows


def test_verify(plan, tmp_path):
    plan.write(file := tmp_path / "plan.json")
    assert LEFT_OUT in run("verify", file).stdout.splitlines()[0]
    verdict = run_json("verify", file)
    assert (verdict["units_exposed"], verdict["units_unserved"]) == (3, 1)
    assert "no path for 1 unit" in ap.what_if(plan, fail="L0").notices[0]


def test_diff(plan):
    whole = ap.solve(NETWORK, demands={"B": 2}, **OPTIONS)
    assert dict(headline(whole))["Status"].endswith("failures")
    assert "from nothing exposed to 3 units exposed" in ap.diff(whole, plan).summary()


def test_a_study(tmp_path):
    (tmp_path / "net.csv").write_text("source,target\nA,B\nB,C\nC,A\nC,S\n")
    (tmp_path / "traffic.csv").write_text("source,units\nB,2\nS,3\n")
    (tmp_path / "study.toml").write_text(
        '[[grid]]\nnetwork = "net.csv"\nservers = "A"\ndemands = "traffic.csv"\n'
        "allow_unprotected = true\n"
    )
    done = run("study", tmp_path / "study.toml", "-o", tmp_path / "out")
    assert "1 case(s) leave traffic exposed" in done.stdout
    assert read_csv(tmp_path / "out/results.csv")[0]["units_exposed"] == "3"


def test_services_without_protection():
    services = {"gold": {}, "bulk": {"protection": "none"}}
    demands = {"gold": {"B": 1}, "bulk": {"C": 9}}
    plan = ap.solve(NETWORK, servers="A", services=services, demands=demands)
    assert "failures, but with 9 units in services that are not protected" in plan.summary()


def test_the_workbook_labels_what_was_read(plan):
    notices = ("Read links: net.csv, 5 rows", "Something else.")
    rows = [tuple(row.values()) for row in sheets_of(replace(plan, notices=notices))[-1].rows]
    assert rows[-2:] == [("Read", "links: net.csv, 5 rows"), ("Note", "Something else.")]


def test_the_headline_capacity_and_the_links_sheet_explain_each_other():
    plan = ap.solve(
        network("AB BC CA"), servers="A", demands={"B": 20}, unit=10, capacity="symmetric"
    )
    _, links, *_, options = sheets_of(plan)
    facts = dict(row.values() for row in options.rows)
    assert links.total["Needed"] == 60
    assert facts["Capacity"].startswith("40 working + 80 spare (volume, both directions; the links")
    assert facts["Capacity"].endswith("add up to 60)")
    assert "Both directions together need 120" in links.notes[1]

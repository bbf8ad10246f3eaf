"""Options that are easy to get wrong get a notice above the result, or an error that says how."""

import pytest
from helpers import network, run

import anycast_protect as ap

RING = network("AB BC CD DA", km=[100] * 4)
CASE = {"servers": "B,D", "demands": {"A": 30}, "gap": 0}


def doubts(**options):
    summary = ap.solve(RING, **CASE | options).summary()
    return summary.partition("Network  ")[0]


@pytest.mark.parametrize(
    ("then", "notice"),
    [
        ({"modules": "100:4000,400:10000"}, "give --modules 100:4000,400:10000"),
        ({"cost": "km"}, "made with --cost km, and this one with hops"),
        ({"failures": "link,site"}, "made with --failures link,site, and this one with link"),
        ({"scheme": "csp-a"}, "made with --scheme csp-a, and this one with spr-a"),
        ({"protection": "dedicated"}, "made with --protection dedicated"),
        ({"srlg": {"duct": ["L1", "L2"]}}, "survives 1 shared-risk group that this one need not"),
    ],
)
def test_an_installed_plan_without_its_options(then, notice):
    today = ap.solve(RING, **CASE | then)
    assert notice in doubts(installed=today, growth=2)
    assert doubts(installed=today, growth=2, **then) == ""


def test_compare_chooses_the_scheme_itself():
    today = ap.solve(RING, scheme="csp-a", **CASE)
    assert not any("--scheme" in n for n in ap.compare(RING, installed=today, **CASE).notices)


@pytest.mark.parametrize(
    ("options", "notice"),
    [
        ({"server_capacity": 50, "unit": 10}, "it counts units, so 50 is a volume of 500"),
        ({"link_capacity": 50, "unit": 10}, "it counts volume, not units"),
        ({"growth": 40}, "multiplied by 40. For 40% more, give 1.4"),
        ({"growth": 0.4}, "multiplied by 0.4. For 40% more, give 1.4"),
        ({"modules": "4:100"}, "a module of 4 costs 100. If it is the other way round, give"),
        ({"modules": "4000:120,10000:480"}, "give --modules 120:4000,480:10000"),
        ({"servers": None, "demands": None, "requests": 3}, "Check --servers: none are known"),
    ],
)
def test_notices(options, notice):
    assert notice in doubts(**options)


@pytest.mark.parametrize(
    "options",
    [
        {"server_capacity": 50, "link_capacity": 50, "growth": 1.4},
        {"modules": iter([(100, 4)])},
        {"modules": "10:40,40:100"},
        {"servers": None, "demands": None, "requests": 3, "scheme": "csp"},
    ],
)
def test_no_notice_without_cause(options):
    assert doubts(**options) == ""


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--servers Paris Lyon", "--servers Paris,Lyon"),
        ("--servers Paris, Lyon, Rome --seed 1", "--servers Paris,Lyon,Rome"),
        ("--servers Paris;Lyon", "--servers Paris,Lyon"),
        ("--failures link node", "--failures link,node"),
        ("-o a.json b.html", "-o a.json -o b.html"),
        ("--growth 40%", "for 40% more, give 1.4"),
        ("--max-km 5ms", "for 5 ms one way in fibre, give 1000"),
        ("--gap 1%", "for 1%, give 0.01"),
        ("--time-limit 2min", "give 120"),
        ("--unit 10G", "without 'g'"),
        ("--seed many", "--seed cannot be 'many'. Give a whole number"),
        ("--unit 10 --modules 4:100", "the size comes first"),
    ],
)
def test_errors(flags, message):
    assert message in run("solve", "eu-base", "--requests", 3, *flags.split(), status=2).stderr


def test_traffic_to_any_server_without_servers():
    with pytest.raises(ap.InputError, match="Name the data centres with --servers"):
        ap.solve(RING, demands={"A": 1})


def test_what_if_says_that_failures_come_one_at_a_time(tmp_path):
    ap.solve(RING, failures="link,site", **CASE).write(tmp_path / "plan.json")
    (tmp_path / "ducts.csv").write_text("group,link\nduct,L0\n")
    flags = ["--srlg", "ducts.csv", "--failures", "site"]
    lines = run("verify", "plan.json", *flags, cwd=tmp_path).stdout.splitlines()
    assert "No group fails together with another failure" in lines[0]
    assert lines[2] == "OK: nothing is lost under any of 3 failures, tried one at a time"


def test_the_page_and_the_notebook_show_them_first(tmp_path):
    result = ap.solve(RING, growth=40, **CASE)
    result.write(tmp_path / "plan.html")
    for html in ((tmp_path / "plan.html").read_text(), result._repr_html_()):
        assert html.index("Check --growth") < html.index("Lower bound")

"""`solve case.toml`, and the short help."""

import re

import pytest
from helpers import run, run_json

import anycast_protect as ap

CASE = """
title = "A ring"
network = "links.csv"
servers = ["B", "C"]
demands = "traffic.csv"
unit = 10
failures = ["link", "site"]
"""


@pytest.fixture
def case(tmp_path):
    (folder := tmp_path / "case").mkdir()
    (folder / "links.csv").write_text("source,target\nA,B\nB,C\nC,A\n")
    (folder / "traffic.csv").write_text("source,units\nA,30\n")
    (folder / "case.toml").write_text(CASE)
    return folder / "case.toml"


def test_a_case_is_the_command_that_it_holds(case):
    flags = "--servers B,C --demands traffic.csv --unit 10 --failures link,site"
    typed = run_json("solve", "links.csv", *flags.split(), cwd=case.parent)
    assert run_json("solve", "case.toml", cwd=case.parent) == typed
    assert run_json("solve", "case/case.toml", cwd=case.parents[1])["routes"] == typed["routes"]


def test_flags_override_it_even_with_their_default_value(case):
    plan = run_json("solve", case, "--unit", 1, "--failures", "link")
    assert (plan["unit"], plan["failures"], plan["demands"][0]["units"]) == (1, ["link"], 30)
    assert ap.solve(case, requests=2, unit=1, servers=None).spec.demands[0].units == 2


def test_an_installed_plan_is_beside_it_too(case):
    ap.solve(case).write(case.with_name("today.json"))
    case.write_text(CASE + 'installed = "today.json"')
    assert ap.solve(case).cost == 0 < ap.solve(case, growth=2).cost
    for name in ("today.json", "traffic.csv"):
        assert "overwrite" in run("solve", case, "-o", case.with_name(name), status=2).stderr


def test_tables_and_periods_in_files(case):
    case.with_name("day.csv").write_text("source,units,service\nA,2,video\n")
    case.with_name("night.csv").write_text("source,units,service\nA,5,video\n")
    case.write_text(
        'network = "links.csv"\nservers = "B"\nperiods = "files"\n'
        'demands = ["day.csv", "night.csv"]\n[services.video]\ndown = 2\n'
    )
    plan = run_json("solve", case)
    assert (plan["periods"], plan["services"][0]["down"]) == (["day", "night"], 2)


def test_compare_takes_one_and_info_says_that_it_does_not(case):
    assert ap.compare(case, failures="link").results["spr-a"].spec.unit == 10
    with pytest.raises(ap.InputError, match="case file"):
        ap.info(case)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("seed = [1, 2]", "seed has 2 values"),
        ('links = ["a.csv", "b.csv"]', "nest them"),
        ("time_limt = 3", "Did you mean 'time_limit'"),
        ('[[grid]]\nfailures = "duct"', "failures 'duct' is not known"),
        ("growth = -1", "growth cannot be -1"),
        ("keep_routes = 1", "true or false"),
        ("[[grid]]\n[[grid]]", "2 grids"),
        ("gap = ", "not valid TOML"),
    ],
)
def test_errors_name_the_file(case, line, message):
    case.write_text(CASE + line)
    with pytest.raises(ap.InputError, match=message) as caught:
        ap.solve(case)
    assert caught.value.file == str(case)


def test_the_short_help_fits_a_screen_and_names_real_flags():
    brief, full = (run("solve", flag).stdout for flag in ("-h", "--help"))
    lines = brief.splitlines()
    assert len(lines) <= 40 < len(full.splitlines()) and max(map(len, lines)) <= 80
    assert brief.count("    anycast-protect solve ") == 2
    assert set(re.findall(r"--[a-z-]+", brief)) <= set(re.findall(r"--[a-z-]+", full))

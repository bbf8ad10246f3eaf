"""One declaration serves the API, the command line and studies."""

import inspect
import re

import pytest
from helpers import run
from shared_files import ROOT

import anycast_protect as ap
from anycast_protect.study.grid import OPTIONS


def keywords(function):
    return set(inspect.signature(function).parameters)


def flags(command):
    found = re.findall(r"^  (?:-\w, )?--([a-z-]+)", run(command, "--help").stdout, re.M)
    return {flag.replace("-", "_") for flag in found} - {"help", "json", "output", "flavor"}


def test_the_three_have_the_same_options():
    assert keywords(ap.solve) - {"progress"} == set(OPTIONS) == flags("solve") | {"network"}
    assert keywords(ap.compare) == keywords(ap.solve) - {"scheme", "model"}
    assert flags("compare") == flags("solve") - {"scheme", "model"}


def test_the_manual_lists_every_option():
    manual = (ROOT / "docs/cli.md").read_text()
    assert [name for name in flags("solve") if f"`--{name.replace('_', '-')}" not in manual] == []


def test_help_is_grouped():
    headings = re.findall(r"^(\w[\w ]*):$", run("solve", "--help").stdout, re.M)
    assert headings[:3] == ["Traffic", "Servers", "Protection"] and headings[-1] == "Output"


def test_compare_refuses_what_it_sets_itself():
    with pytest.raises(ap.InputError, match="compare sets scheme itself"):
        ap.compare("eu-base", requests=5, scheme="csp")


def test_mypy_sees_each_option(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    monkeypatch.setenv("MYPYPATH", str(ROOT))
    program = """import anycast_protect as ap
cost: float = ap.solve(network="eu-base", requests=5, servers=["A"], gap=0.1, scheme="csp").cost
ap.solve("eu-base", reqests=5)
ap.solve("eu-base", max_hops="3")
ap.compare("eu-base", scheme="csp")
name: str = ap.compare("eu-base", seed=1).saving
"""
    options = ["--config-file=", "--follow-imports=silent", "--no-site-packages"]
    report = api.run(["-c", program, *options, "--cache-dir", str(tmp_path)])[0]
    assert re.findall(r"<string>:(\d): error", report) == ["3", "4", "5", "6"], report

"""Repeated flags, and messages that lead to the cause."""

import os
import shutil

import pytest
from helpers import network, run, run_json
from shared_files import DATA

import anycast_protect as ap
from anycast_protect.cli import terminal
from sndlib_io import Demand, write_network

RING = DATA / "inputs/ring.txt"


def test_repeated_lists_add_up(tmp_path):
    for name, row in (("a", "Kiel,2"), ("b", "Kiel,3")):
        (tmp_path / f"{name}.csv").write_text(f"source,units\n{row}\n")
        (tmp_path / f"{name}-risk.csv").write_text(f"group,link\n{name},L1\n")
    flags = "--servers Bonn --servers Ulm --failures link --failures site --demands a.csv "
    flags += "--demands b.csv --srlg a-risk.csv --srlg b-risk.csv --server-capacity Bonn=9 "
    flags += "--server-capacity 7 -o plan.json"
    plan = run_json("solve", RING, *flags.split(), cwd=tmp_path)
    assert [(s["node"], s["limit"]) for s in plan["servers"]] == [("Bonn", 9), ("Ulm", 7)]
    assert (plan["failures"], list(plan["groups"])) == (["link", "site"], ["a", "b"])
    assert plan["demands"] == [{"source": "Kiel", "units": 5}]
    what_if = ["verify", "plan.json", "--failures", "link", "--failures", "site"]
    assert run_json(*what_if, cwd=tmp_path)["failures_replayed"] == 8
    assert len(run_json("info", RING, "--servers", "Bonn", "--servers", "Ulm")["servers"]) == 2


def test_of_two_single_values_the_last_counts_and_that_is_told():
    done = run("solve", RING, "--cost", "km", "--cost", "hops")
    assert "--cost is given more than once. hops counts" in done.stderr
    assert "units x hops" in done.stdout


def test_converting_in_place_keeps_the_original(tmp_path):
    path = shutil.copy(DATA / "inputs/gephi-aliases.graphml", tmp_path / "x.graphml")
    original = path.read_bytes()
    assert "x.original.graphml" in run("convert", path, path).stderr
    assert "x.original-2.graphml" in run("convert", path, path).stderr
    assert (tmp_path / "x.original.graphml").read_bytes() == original != path.read_bytes()
    assert b'"input_xpos"' in path.read_bytes() and b'"input_Edge Weight"' in path.read_bytes()
    assert ap.load_network(path).links[0].attributes == {"Edge Weight": 0}


@pytest.mark.parametrize("name", ["plan.html", "plan.svg", "plan.png", "plan.csv", "routes.csv"])
def test_verifying_a_view_of_a_plan(tmp_path, eu, name):
    eu.write(tmp_path / name)
    with pytest.raises(ap.InputError, match=r"cannot be read back.*plan\.json"):
        ap.verify(tmp_path / name)


def test_verify_says_what_it_leaves_out(tmp_path):
    run("solve", RING, "--failures", "node", "-o", tmp_path / "plan.json")
    assert "was not checked" in run("verify", tmp_path / "plan.json").stdout
    assert run_json("verify", tmp_path / "plan.json")["bound_checked"] is False
    exempt = run("verify", tmp_path / "plan.json", "--failures", "node").stdout
    assert "exempt units" in exempt and "node Bonn: 12 unit(s)" in exempt


def test_what_is_no_network(tmp_path):
    assert "topohub:sndlib/germany50" in run("solve", "germany50", status=2).stderr
    matrix = network("AB")
    matrix.links, matrix.demands = [], [Demand("D", "A", "B", 1)]
    write_network(matrix, tmp_path / "matrix.txt")
    message = run("solve", tmp_path / "matrix.txt", status=2).stderr
    assert "with --demands" in message and "Add links" not in message


@pytest.mark.parametrize("method", ["ilp", "cg-mip"])
def test_a_missing_cbc_library(tmp_path, method):
    env = {"PMIP_CBC_LIBRARY": str(tmp_path / "libCbc.so")}
    message = run("solve", "eu-base", "--requests", 5, "--method", method, env=env, status=1).stderr
    assert "needs the CBC library" in message and "NameError" not in message


def test_the_progress_line_fits_the_terminal_behind_stderr(monkeypatch):
    termios = pytest.importorskip("termios")
    ours, theirs = os.openpty()
    stage = "generating columns (123,456)"
    with open(theirs, "w") as stream:
        monkeypatch.setattr("sys.stderr", stream)
        for columns, end in ((140, "best plan)"), (80, "gap 10.00%")):
            termios.tcsetwinsize(theirs, (24, columns))
            with terminal.progress_line() as progress:
                progress(ap.Progress(12, stage, 50_000_000_000, 45_000_000_000))
                assert os.read(ours, 999).decode().endswith(f"{end}\x1b[K")
            os.read(ours, 999)
    os.close(ours)

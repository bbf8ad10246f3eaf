"""The command line, in processes of its own."""

import json
import os
import signal
import subprocess
import sys

import pytest
from helpers import COMMAND, fake_plugins, network, run, run_json

from sndlib_io import write_network

METHODS = ["auto", "search", "cg", "cg-mip", "ilp", "h1", "h2"]


@pytest.fixture
def ring(tmp_path):
    write_network(network("AB BC CD DA AS"), tmp_path / "ring.graphml")
    (tmp_path / "demands.csv").write_text("source,units\nA,2\n")
    return [tmp_path / "ring.graphml", "--servers", "b,d", "--demands", tmp_path / "demands.csv"]


def test_the_whole_summary(ring):
    lines = run("solve", ring[0], *ring[3:], "--servers", "B", "--method", "h2").stdout.splitlines()
    assert lines.pop(9).startswith("Stopped      finished (h2, ")
    assert lines[:-3] == [
        "Network      ring: 5 nodes, 5 links",
        f"Traffic      2 units in 1 demand, from {ring[4]}, column 'units'",
        "Design       spr-a, link failures",
        "Scheme       spr-a: any server may serve a request, and its backup may go to another",
        "Cost         8 (units x hops)",
        "Capacity     2 working + 6 spare",
        "Lower bound  none proven",
        "Gap          -",
        "Status       feasible, verified against 5 failures",
        "",
        "Server  Normal load  Worst case",
        "B                 2           2",
        "",
        "Busiest links (units, both directions)  Working  Spare  Total",
        "A - B (L0)                                    2      0      2",
        "B - C (L1)                                    0      2      2",
        "C - D (L2)                                    0      2      2",
        "D - A (L3)                                    0      2      2",
    ]


@pytest.mark.parametrize("method", METHODS)
def test_json_is_all_that_is_printed(ring, method):
    plan = run_json("solve", *ring, "--method", method)
    assert (plan["format_version"], plan["method"], plan["cost"]) == (1, method, 4)
    assert {"source", "units", "working", "backup"} <= plan["routes"][0].keys()
    assert plan["links"][0]["forward"].keys() == {"working", "spare", "sized_by"}


def test_solve_verify_tamper(ring, tmp_path):
    run("solve", *ring, "-o", tmp_path / "plan.graphml", "-o", tmp_path / "plan.json")
    assert run("verify", tmp_path / "plan.graphml").stdout.startswith("OK")
    text = (tmp_path / "plan.json").read_text()
    assert run_json("verify", "-", input=text)["ok"]
    plan = json.loads(text)
    for link in plan["links"]:
        link["forward"]["spare"] = link["reverse"]["spare"] = 0
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    assert "fails, arc A -> " in run("verify", tmp_path / "plan.json", status=1).stdout
    lost = run("verify", tmp_path / "plan.graphml", "--failures", "double-link", status=1).stdout
    assert "link L0 (A - B) + link L3 (D - A): 2 unit(s)" in lost


def test_a_seed_gives_the_same_bytes_in_every_process():
    arguments = [
        "solve",
        "eu-base",
        "--requests",
        400,
        "--scheme",
        "csp-a",
        "--gap",
        0.001,
        "--json",
    ]
    outputs = {run(*arguments, env={"PYTHONHASHSEED": seed}).stdout for seed in "123"}
    assert len(outputs) == 1


def test_exit_statuses_and_messages(ring, tmp_path):
    assert "a bridge" in run("solve", *ring[:3], "--requests", 50, status=1).stderr
    assert "eu-base" in run("solve", "eu-bsae", status=2).stderr
    assert "without a plan" in run("verify", ring[0], status=2).stderr
    (tmp_path / "cut.json").write_text('{"format_version": 1,\n "routes": [')
    assert "cut.json, line 2" in run("verify", tmp_path / "cut.json", status=2).stderr
    assert ".graphml" in run("solve", *ring, "-o", "plan.jpg", status=2).stderr
    assert "nowhere" in run("solve", *ring, "-o", tmp_path / "nowhere/plan.json", status=2).stderr
    assert "GraphML only" in run("solve", *ring, "--flavor", "plain", status=2).stderr


def test_an_input_is_never_overwritten(ring):
    assert "overwrite" in run("solve", *ring, "-o", ring[-1], status=2).stderr
    assert ring[-1].read_text() == "source,units\nA,2\n"


def test_info(ring):
    facts = run_json("info", *ring[:3])
    assert [facts[name] for name in ("nodes", "links", "demands", "components")] == [5, 5, 0, 1]
    assert [bridge["id"] for bridge in facts["bridges"]] == ["L4"]
    assert [item["source"] for item in facts["unprotectable"]] == ["S"]
    assert "S: cut off from any server" in run("info", *ring[:3]).stdout


def test_convert_in_a_circle(tmp_path):
    files = ["eu-base", *(tmp_path / f"eu.{kind}" for kind in ("xml", "txt", "graphml"))]
    notices = [run("convert", files[i], files[i + 1]).stderr for i in range(3)]
    assert "server" in notices[0]
    assert run_json("info", "-", input=files[3].read_text())["links"] == 41


def test_compare(ring):
    text = run("compare", *ring).stdout
    assert "dedicated 1+1" in text and "Relocation saves 50.0%" in text
    assert run_json("compare", *ring)["designs"]["none"]["cost"] == 2


@pytest.mark.parametrize("command", ["--help", "info eu-base", "convert eu-base out.xml"])
def test_no_solver_is_loaded(tmp_path, command):
    imports = run(*command.split(), env={"PYTHONPROFILEIMPORTTIME": "1"}, cwd=tmp_path).stderr
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in imports.splitlines()}
    assert "click" in loaded
    assert not loaded & {"mip", "highspy", "anycast_methods", "matplotlib", "distributed"}


STUBBORN = """
import sys, time
from anycast_methods.paper.h2 import H2

class Stubborn(H2):
    def solve(self, problem, run):
        run.report(super().solve(problem, run).routes)
        print("has a plan", file=sys.stderr, flush=True)
        time.sleep(3600)
"""


def test_the_time_limit_holds_against_a_method_that_ignores_it(tmp_path, ring):
    env = fake_plugins(tmp_path, STUBBORN, stubborn="fake:Stubborn")
    plan = run_json("solve", *ring, "--method", "stubborn", "--time-limit", 1, env=env)
    assert (plan["stop_reason"], plan["cost"]) == ("time limit", 4)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(
    "case", ["auto --requests 100", "cg-mip --requests 100", "ilp --requests 12"]
)
def test_progress_shows_on_a_terminal_and_ctrl_c_keeps_the_plan(case):
    ours, theirs = os.openpty()
    arguments = f"solve eu-dense --scheme csp-a --gap 0 --time-limit 300 --json --method {case}"
    with subprocess.Popen(
        [*COMMAND, *arguments.split()],
        stdout=subprocess.PIPE,
        stderr=theirs,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        shown = b""
        while b"gap" not in shown:
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        plan = json.loads(process.stdout.read())
    os.close(ours)
    assert process.returncode == 0
    assert (plan["stop_reason"], plan["status"]) == ("interrupted", "feasible")
    assert plan["lower_bound"] < plan["cost"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_behind_stdout_is_one_line():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, "info", "eu-base"], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (2, b"Error: output: No space left on device\n")

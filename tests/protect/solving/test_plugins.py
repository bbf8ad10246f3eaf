"""The registry, the core's defences against plugins, and the conformance suite."""

import shutil
import subprocess
import sys
from importlib.metadata import entry_points

import pytest
from anycast_methods.paper.h2 import H2
from brute_force import case_of, optimum
from brute_orders import Order
from exact_flows import optimum_of
from helpers import fake_plugins, network, run, run_json
from shared_files import ROOT

import anycast_protect as ap
from anycast_protect import testing
from anycast_protect.plugin import Method, Route, Solution

for _name in ("auto", "search", "cg", "cg-mip", "ilp", "h1", "h2"):
    globals()[f"Test_{_name}"] = type(_name, (testing.MethodConformance,), {"method": _name})


@pytest.mark.parametrize("name", testing.EXAMPLES)
def test_the_suites_optima_are_right(name):
    example = testing.EXAMPLES[name]
    assert optimum(case_of(example)) == example.optimum


def test_the_optima_for_services_and_periods_are_right():
    # Either of two links must hold all that is protected. Up, six units fit into 3 + 3.
    assert testing.LATER_EXAMPLES["services"].optimum == (1 + 5) + (3 + 3)
    assert testing.LATER_EXAMPLES["periods"].optimum == 3 + 3
    for name in ("services", "periods"):
        example = testing.LATER_EXAMPLES[name]
        plan = ap.solve(example.network(), **example.options, gap=0)
        assert (plan.status, plan.cost) == ("optimal", example.optimum)


@pytest.mark.parametrize("name", sorted(set(testing.LATER_EXAMPLES) - {"services", "periods"}))
def test_the_optima_for_later_features_are_right(name):
    example = testing.LATER_EXAMPLES[name]
    design = example.options.get("protection", "shared"), example.options.get("routing", "integer")
    assert optimum_of(Order.of(example), *design) == pytest.approx(example.optimum)


def test_the_suite_catches_a_false_bound():
    class Boastful(H2):
        def solve(self, problem, run):
            run.report(super().solve(problem, run).routes)
            return Solution(lower_bound=run.cost)

    class Suite(testing.MethodConformance):
        method = Boastful()

    with pytest.raises(AssertionError, match="not valid"):
        for name in testing.EXAMPLES:
            Suite().test_solves_soundly_or_refuses(name)


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (Solution([Route(0, 1, (0,), (0,))]), "when link L0 .* lose both"),
        (Solution([Route(0, 2, (0,), (2,))]), "routes carry 2"),
        (Solution([]), "routes carry 0"),
        (Solution([Route(0, 1, (), (2,))]), "may not be served at A"),
        (Solution([Route(0, 1, (1,), (2,))]), "cannot go on with arc 1"),
        (Solution([Route(-1, 1, (0,), (2,))]), "does not exist"),
        (Solution([Route(0, 0.5, (0,), (2,))] * 2), "integer"),
        (Solution([Route(0, 1, (0,), (2,))], lower_bound=3), "above the cost"),
        (Solution([Route(0, 1, (0,), (2,))], lower_bound=float("nan")), "nan"),
        (None, "not a Solution"),
    ],
)
def test_a_wrong_plan_is_caught_and_its_method_named(returned, message):
    class Liar(Method):
        def solve(self, problem, run):
            return returned

    with pytest.raises(ap.MethodError, match=f"'Liar' returned a wrong plan: .*{message}"):
        ap.solve(network("AB AB"), demands={("A", "B"): 1}, method=Liar())


FAULTY = """
import ctypes, os
from anycast_methods.paper.h2 import H2

class Noisy(H2):
    def solve(self, problem, run):
        print("from Python")
        os.write(1, b"from the descriptor")
        ctypes.CDLL(None).printf(b"from C")
        return super().solve(problem, run)

class Crashing(H2):
    def solve(self, problem, run):
        return 1 / 0
"""


def test_the_default_is_what_its_entry_point_names():
    (entry,) = entry_points(group="anycast_protect.methods", name="auto")
    assert type(ap.methods()["auto"]) is entry.load()


def test_faulty_plugins_leave_the_rest_working(tmp_path):
    targets = {"noisy": "fake:Noisy", "crashing": "fake:Crashing", "h2": "fake:Crashing"}
    env = fake_plugins(tmp_path, FAULTY, broken="missing:Thing", odd="fake:os.getcwd", **targets)
    listing = run("methods", env=env)
    for warning in ("'broken' (missing:Thing) is broken", "'odd'", "two plugins are called 'h2'"):
        assert warning in listing.stderr
    assert "noisy" in listing.stdout and "auto" in listing.stdout
    solve = ["solve", "eu-base", "--requests", 5, "--method"]
    assert run_json(*solve, "h2", env=env)["cost"] == run_json(*solve, "noisy", env=env)["cost"]
    assert (
        "'crashing' failed: ZeroDivisionError" in run(*solve, "crashing", env=env, status=1).stderr
    )
    assert "is broken" in run(*solve, "broken", env=env, status=1).stderr


def test_the_example_plugin_installs_runs_and_conforms(tmp_path):
    source = shutil.copytree(ROOT / "plugins/example", tmp_path / "example")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index"]
    subprocess.run(
        [*pip, "--no-build-isolation", "--target", tmp_path / "site", source], check=True
    )
    env = {"PYTHONPATH": str(tmp_path / "site")}
    plan = run_json("solve", "eu-base", "--requests", 20, "--method", "shortest", env=env)
    assert plan["method"] == "shortest" and ap.verify(plan).ok
    suite = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"], cwd=source, env=env, capture_output=True, text=True
    )
    assert suite.returncode == 0, suite.stdout

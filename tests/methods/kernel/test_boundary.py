"""Arrays cross to the kernel by name and type, in any order."""

import pytest
from anycast_methods.kernel.arrays import Kernel, ints, real, whole
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.translation import price_arrays, problem_arrays
from helpers import network

import anycast_protect as ap
from anycast_protect.feasibility.builder import build_problem
from anycast_protect.plugin import Run


@pytest.fixture(scope="module")
def problem():
    return build_problem(ap.solve(network("AB BC CD DA"), demands={("A", "C"): 3}).spec)


def test_the_order_makes_no_difference(problem):
    kernel = Kernel(dict(reversed(problem_arrays(problem, 1).items())))
    found = kernel.call("price", **price_arrays(problem, {}), budget=real(99), lists=whole(0))
    assert found["bound"][0] == pytest.approx(6)


@pytest.mark.parametrize("wrong", [{}, {"budget": whole(99)}, {"budget": ints([99])}])
def test_a_missing_or_mistyped_array_is_named(problem, wrong):
    with pytest.raises(RuntimeError, match="no array 'budget' of type 'd'"):
        Kernel(problem_arrays(problem, 1)).call("price", **price_arrays(problem, {}), **wrong)


def test_an_unknown_parameter_is_refused(problem):
    Engine(problem, Run(problem), {"crowding": 0})
    with pytest.raises(RuntimeError, match="no parameter 'crowds'"):
        Engine(problem, Run(problem), {"crowds": 0})

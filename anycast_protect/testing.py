"""A conformance suite for methods. It needs pytest.

from anycast_protect.testing import MethodConformance

class TestMine(MethodConformance):
    method = "mine"  # an installed name, or an instance
"""

from __future__ import annotations

from typing import Any, ClassVar, NamedTuple

import pytest

from anycast_protect.analysis.audit import verify
from anycast_protect.errors import UnsupportedError
from anycast_protect.feasibility.builder import build_problem
from anycast_protect.inputs.options import ProblemOptions
from anycast_protect.inputs.preparation import prepare
from anycast_protect.model.features import ALL_FEATURES
from anycast_protect.model.problem import Problem
from anycast_protect.model.spec import SCHEMES
from anycast_protect.results.result import Result
from anycast_protect.solving.controls import ControlOptions
from anycast_protect.solving.method import Method, Run, Solution
from anycast_protect.solving.solve import solve
from sndlib_io import Link, Network, Node

__all__ = ["MethodConformance"]


class Example(NamedTuple):
    links: str
    """Pairs of one-letter nodes. Link `Li` has the attribute `price` = 1 + i mod 3."""
    options: dict[str, Any]
    optimum: float

    def network(self) -> Network:
        pairs = self.links.split()
        return Network(
            nodes=[Node(name) for name in sorted(set("".join(pairs)))],
            links=[Link(f"L{i}", p[0], p[1], {"price": 1 + i % 3}) for i, p in enumerate(pairs)],
        )


_MESH = "AB BC CD DE EF FA BE CF"
_ANYCAST = {"scheme": "spr-a", "servers": ["D", "F"], "demands": {"A": 1, "B": 2, "D": 1}}
_PAIRS = {"servers": ["F"], "demands": {("A", "D"): 2, ("B", "E"): 1}}
_ONE = {"scheme": "spr-a", "servers": ["T"], "demands": {"S": 1}}

EXAMPLES = {
    "spr-a": Example(_MESH, _ANYCAST, 10),
    "csp-a": Example(_MESH, _ANYCAST | {"scheme": "csp-a"}, 10),
    "spr": Example(_MESH, _PAIRS | {"scheme": "spr"}, 10),
    "csp": Example(_MESH, _PAIRS | {"scheme": "csp"}, 14),
    "parallel links": Example("ST ST", _ONE, 2),
    "trap": Example("SA AB BT SC CD DB AE EF FT", _ONE, 8),
    "arc": Example(_MESH, _ANYCAST | {"failures": ["arc"]}, 10),
    "node": Example(_MESH, _ANYCAST | {"failures": ["link", "node"]}, 11),
    "site": Example(_MESH, _ANYCAST | {"failures": ["link", "site"]}, 13),
    "srlg": Example(_MESH, _ANYCAST | {"srlg": {"duct": ["L1", "L6"]}}, 12),
    "costs": Example(_MESH, _ANYCAST | {"cost": "price"}, 16),
    "symmetric": Example(_MESH, _ANYCAST | {"capacity": "symmetric"}, 18),
    "path-limits": Example(_MESH, _ANYCAST | {"max_hops": 3}, 10),
    "server-limits": Example(_MESH, _ANYCAST | {"server_capacity": {"D": 3, "F": 1}}, 11),
    "exposed": Example("SA AB BT AT", _ONE | {"allow_unprotected": True}, 5),
    "dedicated": Example(_MESH, _ANYCAST | {"protection": "dedicated"}, 12),
    "no-protection": Example(_MESH, _ANYCAST | {"protection": "none"}, 5),
}
"""Small problems with their optima, which this project's tests confirm by brute force."""

_GROWN = _ANYCAST | {"installed": "price", "growth": 2}
_TWO_SERVICES = {
    "servers": ["T"],
    "services": {"video": {"down": 3}, "bulk": {"protection": "preemptible"}},
    "demands": {"video": {"S": 1}, "bulk": {"S": 5}},
}
_TWO_PERIODS = {"periods": ["day", "night"], "demands": {"S": {"day": 3, "night": 2}}}
LATER_EXAMPLES = {
    "installed": Example(_MESH, _GROWN, 4),
    "modules": Example(_MESH, _ANYCAST | {"modules": "2:2,5:3"}, 11),
    "link-limits": Example(_MESH, _ANYCAST | {"link_capacity": 2}, 10),
    "working-limits": Example(_MESH, _PAIRS | {"scheme": "csp", "max_working_hops": 3}, 14),
    "restoration": Example(_MESH, _PAIRS | {"scheme": "csp", "protection": "restoration"}, 14),
    "reconfiguration": Example(_MESH, _ANYCAST | {"protection": "reconfiguration"}, 10),
    "single-path": Example(_MESH, _ANYCAST | {"routing": "single"}, 10),
    "continuous": Example(_MESH, _ANYCAST | {"routing": "continuous"}, 9),
    "services": Example("ST ST", _TWO_SERVICES, 12),
    "periods": Example("ST ST", _ONE | _TWO_PERIODS, 6),
}
"""By the feature that they need. A method meets one only if it declares that feature by name."""


class MethodConformance:
    """Subclass this under a name that starts with `Test`, and set `method`."""

    method: ClassVar[str | Method]

    def _load(self) -> Method:
        return ControlOptions(method=self.method).load()[1]

    def _problem(self, example: Example) -> Problem:
        return build_problem(prepare(example.network(), ProblemOptions(**example.options), 0)[1])

    def _solve(self, example: Example, seed: int = 0) -> Result:
        return solve(example.network(), method=self.method, seed=seed, **example.options)

    def _supported(self) -> Example:
        for example in EXAMPLES.values():
            if self._load().refusal(self._problem(example)) is None:
                return example
        raise AssertionError("the method refuses every example")

    def test_declares_what_it_supports(self) -> None:
        method = self._load()
        assert method.description, "give the method a description"
        assert method.schemes and method.schemes <= set(SCHEMES)
        assert method.features and method.features <= set(ALL_FEATURES)

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        if metafunc.function.__name__ == "test_solves_soundly_or_refuses":
            declared = [name for name in LATER_EXAMPLES if name in self._load().features]
            metafunc.parametrize("name", [*EXAMPLES, *declared])

    def test_solves_soundly_or_refuses(self, name: str) -> None:
        example, method = (EXAMPLES | LATER_EXAMPLES)[name], self._load()
        problem = self._problem(example)
        if problem.scheme not in method.schemes or not problem.features <= method.features:
            with pytest.raises(UnsupportedError):
                self._solve(example)
            return
        result = self._solve(example)
        assert verify(result).ok
        assert result.cost >= example.optimum - 1e-4
        assert (result.lower_bound or 0) <= example.optimum, "the lower bound is not valid"

    def test_a_seed_gives_one_plan(self) -> None:
        example = self._supported()
        assert self._solve(example, seed=7).routes == self._solve(example, seed=7).routes

    def test_a_stopped_run_claims_nothing_false(self) -> None:
        example = self._supported()
        problem = self._problem(example)
        run = Run(problem)
        run.stop()
        solution = self._load().solve(problem, run)
        assert isinstance(solution, Solution)
        run.report(solution.routes, solution.lower_bound)
        assert (run.lower_bound or 0) <= example.optimum <= run.cost

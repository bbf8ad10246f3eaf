"""A state that a plan was designed for is survived, whatever name it is replayed under."""

from itertools import combinations

import pytest
from helpers import network

import anycast_protect as ap

PETERSEN = network("AB BC CD DE EA AF BG CH DI EJ FH HJ JG GI IF")
PAIRS = {f"G{i}": pair for i, pair in enumerate(combinations([k.id for k in PETERSEN.links], 2))}
OPTIONS = {"servers": "A", "demands": dict.fromkeys("BCDEFGHIJ", 1), "srlg": PAIRS}


@pytest.mark.parametrize("protection", ["restoration", "reconfiguration"])
def test_a_plan_for_every_pair_of_links_loses_nothing_in_any_pair(protection):
    plan = ap.solve(PETERSEN, protection=protection, method="search", **OPTIONS)
    outcome = ap.what_if(plan, "double-link")
    assert (outcome.failures_replayed, outcome.losses) == (105, ())
    assert not ap.what_if(plan, "link", fail="L0").losses
    names = list(PAIRS)
    assert not ap.what_if(plan, srlg=dict(zip(names[::-1], PAIRS.values(), strict=True))).losses


def test_the_refusal_names_restoration_where_that_would_do():
    with pytest.raises(ap.InfeasibleError, match="Use --protection restoration"):
        ap.solve(PETERSEN, **OPTIONS)
    with pytest.raises(ap.InfeasibleError, match="Give gold the protection restoration"):
        ap.solve(PETERSEN, services={"gold": {}}, **OPTIONS | {"demands": {"gold": {"B": 1}}})


@pytest.mark.parametrize("more", [{"srlg": {"all": ["L0", "L4", "L5"]}}, {"wavelengths": 8}])
def test_and_not_where_it_would_not(more):
    with pytest.raises(ap.InfeasibleError) as raised:
        ap.solve(PETERSEN, **OPTIONS | more)
    assert "restoration" not in str(raised.value)

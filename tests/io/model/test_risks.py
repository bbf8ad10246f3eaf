"""Lists of shared-risk groups, as people and programs write them."""

import networkx as nx
import numpy as np
import pytest

from sndlib_io import from_networkx
from sndlib_io.model.risks import doubts_about, names_in

ONE_AND_TWO = ["1,2", "1; 2", "1|2", "1 2", "[1, 2]", "(1, 2)", "{1, 2}", "[1 2]", "[1. 2.]"]
ONE_AND_TWO += ["['1', '2']", '["1","2"]', "c(1, 2)", "frozenset({1, 2})", "array([1, 2])"]
ONE_AND_TWO += ["[np.int64(1), np.int64(2)]", "[1.0, 2.0, nan]", [1, 2.0], np.array([1, 2])]


@pytest.mark.parametrize("value", ONE_AND_TWO, ids=repr)
def test_lists(value):
    assert names_in(value) == ["1", "2"]


@pytest.mark.parametrize(
    "value", [None, "", "None", "NA", "n/a", "NaN", "null", "-", "[]", "set()"]
)
def test_blanks(value):
    assert names_in(value) == []


def test_names_with_spaces_stay_whole():
    assert names_in("duct 1, duct 2") == names_in("['duct 1' 'duct 2']") == ["duct 1", "duct 2"]
    assert doubts_about({"duct 1": 0, "duct 2": 0}) == []
    assert "may be a list: 'a b', 'b/c'" in doubts_about({"a b": 0, "b/c": 0})[0]


def test_merged_twins_run_the_risks_of_both():
    graph = nx.DiGraph([("A", "B", {"srlg": "x"}), ("B", "A", {"srlg": "y"})])
    assert from_networkx(graph).links[0].attributes == {"srlg": ["x", "y"]}

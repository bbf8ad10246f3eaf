"""An option that names one of a written file's own attributes is never taken for granted."""

import networkx as nx
import pytest
from helpers import network

import anycast_protect as ap
import sndlib_io

OPTIONS = {"servers": "B", "demands": {"A": 2}}


def edited(folder, name, **attributes):
    """A plan's GraphML, in which that attribute of every link is then set to 7."""
    ap.solve(network("AB BC CA", **attributes), **OPTIONS).write(file := folder / "plan.graphml")
    graph = nx.read_graphml(file)
    nx.set_edge_attributes(graph, 7.0, name)
    nx.write_graphml(graph, file)
    return file


def checks(result):
    return [notice for notice in result.notices if notice.startswith("Check")]


def test_an_edited_weight_gets_a_check_that_says_what_to_edit(tmp_path):
    result = ap.solve(edited(tmp_path, "weight", weight=[1, 2, 3]), cost="weight")
    assert result.cost == 12
    assert "thickness of its line" in checks(result)[0]
    assert "'input_weight' is used" in checks(result)[0]
    result = ap.solve(edited(tmp_path, "input_weight", weight=[1.0] * 3), cost="input_weight")
    assert (result.cost, checks(result)) == (42, [])


def test_so_does_a_converted_network(tmp_path):
    sndlib_io.write_network(network("AB BC CA", weight=[1, 2, 3]), file := tmp_path / "n.graphml")
    assert checks(ap.solve(file, cost="weight", **OPTIONS))


@pytest.mark.parametrize(
    ("option", "name", "message"),
    [
        ("cost", "weight", "thickness of its line.*attribute of another name"),
        ("cost", "unit_cost", "figure of the plan"),
        ("link_capacity", "capacity", "figure of the plan"),
        ("installed", "capacity", "figure of the plan.*give --installed .*plan.graphml"),
    ],
)
def test_without_an_input_attribute_the_error_says_why(tmp_path, option, name, message):
    with pytest.raises(ap.InputError, match=message):
        ap.solve(edited(tmp_path, name), **{option: name})


def test_modules_with_a_cost_get_a_check():
    triangle = network("AB BC CA", km=[10, 250, 30])
    (check,) = checks(ap.solve(triangle, modules="100:4", cost="km", **OPTIONS))
    assert "On L1, a module of 100 costs 4 x 250 = 1,000" in check
    assert not checks(ap.solve(triangle, modules="100:4", **OPTIONS))

"""Results in Jupyter, pandas, matplotlib and networkx."""

import ast
import json

import matplotlib
import networkx as nx
import pandas as pd
import pytest
from helpers import network
from lxml import html
from matplotlib import pyplot
from shared_files import ROOT

import anycast_protect as ap

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def test_the_example_notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = json.loads((ROOT / "docs/example.ipynb").read_text(encoding="utf-8"))["cells"]
    names, shown = {}, []
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        *steps, last = ast.parse("".join(cell["source"])).body
        exec(compile(ast.Module(steps, []), "cell", "exec"), names)
        value = eval(compile(ast.Expression(last.value), "cell", "eval"), names)
        if hasattr(type(value), "_repr_html_") and value._repr_html_():
            shown.append(type(value))
    assert {ap.Result, ap.Comparison, ap.Availability, pd.DataFrame} <= set(shown)


def test_what_jupyter_shows_keeps_names_as_text():
    ring = network("AB BC CA", km=[1, 9, 1])
    ring.name = ring.nodes[0].label = "<script>alert(1)</script>"
    case = {"servers": "B", "demands": {"A": 2}}
    result = ap.solve(ring, **case)
    found = ap.availability(result, cuts_per_1000_km_year=1, repair_hours=1)
    for shown, words in (
        (result, ring.name),
        (found, ring.name),
        (ap.compare(ring, **case), "Relocation saves"),
    ):
        page = html.fromstring(shown._repr_html_())
        assert words in page.text_content() and not page.xpath("//script")


def test_records_make_flat_frames(eu):
    links, routes, servers = map(
        pd.DataFrame, (eu.link_records(), eu.route_records(), eu.server_records())
    )
    assert links.capacity.sum() == eu.cost
    assert (
        routes.groupby("server").units.sum().to_dict() == servers.set_index("name").load.to_dict()
    )
    assert (routes.working_km >= routes.shortest_km - 0.01).all()


def test_plots_go_on_the_axes_given(eu):
    figure, (left, right) = pyplot.subplots(1, 2)
    assert eu.plot(left, bare=True) is left and not right.has_data()
    assert len(left.collections[0].get_segments()) == len(eu.links)
    assert "London" in {text.get_text() for text in left.texts}
    comparison = ap.compare("eu-base", requests=20, gap=0.1)
    assert comparison.plot(ax=right) is right
    assert [bar.get_width() for bar in right.patches] == [
        r.cost for r in comparison.results.values()
    ]
    assert eu.plot().figure is not figure
    with pytest.raises(ap.InputError, match="not one of matplotlib's Axes"):
        eu.plot(figure)


def test_edges_as_tuples_in_and_the_graphs_own_nodes_out():
    grid = nx.grid_2d_graph(3, 3)
    duct = [((1, 1), (0, 1)), ((1, 0), (1, 1))]
    costs = dict.fromkeys(grid.edges, 1) | {((1, 1), (1, 2)): 50}
    result = ap.solve(
        grid, servers=[(0, 0)], demands={(1, 1): 2}, srlg={"duct": duct}, cost=costs, gap=0
    )
    assert len(result.spec.groups["duct"]) == 2 and max(k.cost for k in result.spec.links) == 50
    for route in result.graph_routes():
        assert route.source == (1, 1) and route.target is None
        for path in (route.working, route.backup):
            assert nx.is_path(grid, path.nodes) and set(path.edges) <= set(grid.edges)
        assert any((2, 1) in path.nodes for path in (route.working, route.backup))
    assert max(ap.what_if(result, srlg={"all": list(grid.edges((1, 1)))}).units_lost.values()) == 2


def test_parallel_edges_go_by_their_keys():
    graph = nx.MultiGraph([(1, 2), (1, 2), (1, 2)])
    case = {"demands": {(1, 2): 4}, "gap": 0}
    result = ap.solve(
        graph, **case, installed={(2, 1, 0): 4, (1, 2, 2): 4}, link_capacity={(1, 2): 4}
    )
    assert result.cost == 0 and [link.installed for link in result.links] == [4, 0, 4]
    used = {edge for r in result.graph_routes() for edge in r.working.edges + r.backup.edges}
    assert used == {(1, 2, 0), (1, 2, 2)}
    for options, message in (
        ({"srlg": {"duct": [(1, 2, 7)]}}, "no link with the key 7"),
        ({"srlg": {"duct": [(1,)]}}, "is not an edge"),
        ({"cost": {(1, 2, 0): 1}}, "no cost is given"),
        ({"installed": {(1, 2): 1, (2, 1): 2}}, "both 1 and 2"),
        ({"link_capacity": {(1, 2): -1}}, "is -1"),
    ):
        with pytest.raises(ap.InputError, match=message):
            ap.solve(graph, **case, **options)

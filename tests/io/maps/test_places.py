"""Trenches and zones."""

import random

import numpy as np
import pytest
import shapely

from sndlib_io import InputError, Link, Network, Node
from sndlib_io.maps.trenches import trenches
from sndlib_io.maps.zones import read_zones

METRES = np.array([111_319.5, 110_574.3])
"""In a degree of longitude and of latitude, at the equator."""


def network_of(*courses, origin=(0, 0)):
    """From courses in km. Each has nodes of its own, unless they are at one place."""
    courses = [tuple(map(tuple, np.array(own) * 1000 / METRES + origin)) for own in courses]
    ends = {own[end]: None for own in courses for end in (0, -1)}
    ids = {at: f"n{number}" for number, at in enumerate(ends)}
    links = [Link(str(n), ids[own[0]], ids[own[-1]], course=own) for n, own in enumerate(courses)]
    return Network("", [Node(ids[at], None, *at) for at in ids], links, coordinates="geographic")


@pytest.mark.parametrize("origin", [(0, 0), (179.95, 0)])
def test_only_the_largest_sets_away_from_nodes(origin):
    network = network_of(
        [(0, 0), (20, 0)],
        [(0, 0), (0.8, 0.01), (0.8, 9)],  # beside the first, but only near their node
        [(5, 9), (5, 0.05), (15, 0.05), (15, 9)],
        [(8, -9), (8, -0.04), (10, -0.04), (10, -9)],
        [(18, -9), (18, 9)],
        origin=origin,
    )
    found = [(own.links, own.km) for own in trenches(network, 100)]
    assert found == [
        (("0", "2", "3"), pytest.approx(2.18, abs=0.01)),
        (("0", "4"), pytest.approx(0.2, abs=0.002)),
    ]


@pytest.mark.parametrize("seed", range(5))
def test_against_places_tried_one_by_one(seed):
    rng = random.Random(seed)
    courses = [[(rng.uniform(0, 12), rng.uniform(0, 12)) for _ in range(3)] for _ in range(6)]
    lines, nodes = (
        shapely.linestrings(courses),
        shapely.multipoints(np.array(courses)[:, ::2].reshape(-1, 2)),
    )
    places = np.concatenate(
        [shapely.line_interpolate_point(own, np.arange(0, own.length, 0.002)) for own in lines]
    )
    places = places[shapely.distance(places, nodes) > 1]
    near = shapely.distance(places[:, None], lines) <= 0.4
    sets = {
        frozenset(map(str, np.flatnonzero(own))) for own in np.unique(near, axis=0) if own.sum() > 1
    }
    largest = {own for own in sets if not any(own < other for other in sets)}
    assert {frozenset(own.links) for own in trenches(network_of(*courses), 400)} == largest != set()


def test_a_zone_holds_its_nodes_and_the_links_that_enter_it(geojson, tmp_path):
    network = network_of([(0, 0), (50, 40), (100, 0)], [(0, 0), (100, 0)], [(100, 0), (200, 0)])
    network.links[1].course = ()
    square = [[0.3, 0.3], [0.6, 0.3], [0.6, 0.6], [0.3, 0.6], [0.3, 0.3]]
    frame = (
        [[-5, -5], [5, -5], [5, 5], [-5, 5], [-5, -5]],
        [[-4, -4], [4, -4], [4, 4], [-4, 4], [-4, -4]],
    )
    path = geojson(([square], {"name": "Hill"}), list(frame), ([0.9, 0], {"radius_km": 2}))
    assert [zone[:3] for zone in read_zones(path, network, [])] == [
        ("Hill", (), ("0",)),
        ("zone 2", (), ()),
        ("zone 3", ("n1",), ("0", "1", "2")),
    ]
    (table := tmp_path / "zones.csv").write_text(
        "name,latitude,longitude,radius_km\nNear,-0.1,0.5,11.1\nFar,-0.1,0.5,11"
    )
    assert [zone.links for zone in read_zones(table, network, [])] == [("1",), ()]
    table.write_text("group,link\nx,1")
    assert read_zones(table, network, []) is None


def test_a_zone_across_the_date_line(geojson):
    network = network_of([(0, 0), (20, 0)], [(0, 50), (20, 50)], origin=(179.9, 0))
    zone = [[179.99, -0.1], [-179.99, -0.1], [-179.99, 0.1], [179.99, 0.1], [179.99, -0.1]]
    assert read_zones(geojson([zone]), network, [])[0].links == ("0",)


def test_bad_zones(geojson, tmp_path):
    network = network_of([(0, 0), (20, 0)])
    with pytest.raises(InputError, match=r"feature 1 \('Bow'\): its polygon is not valid"):
        read_zones(
            geojson(([[[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]]], {"name": "Bow"})), network, []
        )
    with pytest.raises(InputError, match="no zones"):
        read_zones(geojson([0, 0]), network, [])
    (table := tmp_path / "zones.csv").write_text("name,lat,lon,radius_km\nA,0,0,0")
    with pytest.raises(InputError, match="line 2: the radius is '0'"):
        read_zones(table, network, [])
    table.write_text("name,lat,lon\nA,0,0")
    with pytest.raises(InputError, match="no radius"):
        read_zones(table, network, [])
    table.write_text("name,lat,lon,radius_km\nA,0,0,1")
    network.nodes[1].x = None
    with pytest.raises(InputError, match="'n1' has no longitude and latitude"):
        read_zones(table, network, [])

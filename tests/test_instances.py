import runpy

import networkx as nx
import pytest
from shared_files import CORPUS, ROOT, needs_shared

import anycast_protect as ap
from sndlib_io.model.globe import great_circle_km


def pairs(network):
    return {frozenset((link.source, link.target)) for link in network.links}


@needs_shared
def test_eu_base_is_nobel_eu_with_real_coordinates():
    ours, theirs = (
        ap.load_network("eu-base"),
        ap.load_network(CORPUS / "sndlib-native/nobel-eu.txt"),
    )
    assert pairs(ours) == pairs(theirs)
    # SNDlib writes degrees and minutes as if they were decimals, which is off by up to 0.4 degrees.
    assert max(map(great_circle_km, ours.nodes, theirs.nodes)) < 70


@pytest.mark.parametrize(("rule", "links"), [("sparse", 35), ("dense", 59)])
def test_the_reconstructions_follow_their_rule(rule, links):
    base, bundled = ap.load_network("eu-base"), ap.load_network(f"eu-{rule}")
    assert pairs(bundled) == pairs(runpy.run_path(str(ROOT / "instances/derive.py"))[rule](base))
    assert len(bundled.links) == links
    assert nx.is_biconnected(nx.Graph(map(tuple, pairs(bundled))))
    assert "reconstruction" in bundled.name
    assert ap.info(bundled)["servers"] == ["Berlin", "London", "Lyon", "Vienna", "Zurich"]

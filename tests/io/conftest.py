"""Small networks and shorthands for reading and writing them."""

import math

import pytest

from sndlib_io import (
    AdmissiblePath,
    Demand,
    InputError,
    Link,
    Module,
    Network,
    Node,
    parse_network,
    write_network,
)

NATIVE = """\
?SNDlib native format; type: network; version: 1.0
# network rhine
META (
  unit = MBITPERSEC
  origin = a survey (2020), http://example.org/a#b
)
NODES (
  Köln ( 6.96 50.94 )
  Bonn ( 7.10 50.73 )
  Mainz
)
LINKS (
  L1 ( Köln Bonn ) 63 100 10 1000 ( 63 1000 UNLIMITED 1200 )
  L2 ( Mainz Bonn ) 0 0 0 0 ( )  # no modules
  L3 ( Mainz Köln ) 0 0 0 0 ()
)
DEMANDS (
  D1 ( Köln Mainz ) 63 2.5 2 ()
  D2 ( Bonn Köln ) 1 7 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 ( P1 ( L3 ) P2 ( L1 L2) )
)
"""


@pytest.fixture(scope="session")
def native():
    return NATIVE


@pytest.fixture(scope="session")
def rhine():
    """Builds what NATIVE describes, with its first node under any name."""

    def build(first="Köln"):
        modules = (Module(63, 1000), Module(math.inf, 1200))
        paths = (AdmissiblePath("P1", ("L3",)), AdmissiblePath("P2", ("L1", "L2")))
        return Network(
            "rhine",
            [Node(first, x=6.96, y=50.94), Node("Bonn", x=7.1, y=50.73), Node("Mainz")],
            [
                Link("L1", first, "Bonn", {}, 63, 100, 10, 1000, modules),
                Link("L2", "Mainz", "Bonn"),
                Link("L3", "Mainz", first),
            ],
            [Demand("D1", first, "Mainz", 2.5, 63, 2, paths), Demand("D2", "Bonn", first, 7)],
            "geographic",
            {"unit": "MBITPERSEC", "origin": "a survey (2020), http://example.org/a#b"},
        )

    return build


@pytest.fixture(scope="session")
def parse():
    def run(content, **options):
        data = content.encode() if isinstance(content, str) else content
        return parse_network(data, "input", **options)

    return run


@pytest.fixture(scope="session")
def refusal(parse):
    """The message with which content is refused. It must name the file and a remedy."""

    def run(content):
        with pytest.raises(InputError) as caught:
            parse(content)
        assert caught.value.file == "input"
        assert caught.value.remedy
        return str(caught.value)

    return run


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """Writes a network and returns the path, which the next call with that extension reuses."""
    folder = tmp_path_factory.mktemp("written")

    def run(network, extension="graphml", **options):
        path = folder / f"network.{extension}"
        write_network(network, path, **options)
        return path

    return run

"""Read and write networks: SNDlib, GraphML and other graph files, tables, networkx and igraph."""

from sndlib_io.demands import read_demands
from sndlib_io.drawing.styles import LinkStyle, NodeStyle
from sndlib_io.errors import Error, InputError
from sndlib_io.graphs.libraries import from_igraph, from_networkx, to_igraph, to_networkx
from sndlib_io.model.network import AdmissiblePath, Demand, Link, Module, Network, Node
from sndlib_io.reading import parse_network, read_network
from sndlib_io.tables.groups import read_link_groups
from sndlib_io.writing import write_network

__all__ = [
    "AdmissiblePath",
    "Demand",
    "Error",
    "InputError",
    "Link",
    "LinkStyle",
    "Module",
    "Network",
    "Node",
    "NodeStyle",
    "from_igraph",
    "from_networkx",
    "parse_network",
    "read_demands",
    "read_link_groups",
    "read_network",
    "to_igraph",
    "to_networkx",
    "write_network",
]

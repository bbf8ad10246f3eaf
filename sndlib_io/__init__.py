"""Read and write networks: SNDlib, GraphML, demand tables, networkx and igraph."""

from sndlib_io.errors import Error, InputError
from sndlib_io.model import AdmissiblePath, Demand, Link, Module, Network, Node

__all__ = ["AdmissiblePath", "Demand", "Error", "InputError", "Link", "Module", "Network", "Node"]

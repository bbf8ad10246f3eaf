"""Read and write networks (SNDlib, GraphML, other graph files, tables, networkx and igraph), and
SNDlib's models and solutions."""

from typing import TYPE_CHECKING

from sndlib_io.exports import on_first_use

if TYPE_CHECKING:
    from sndlib_io.demands import read_demands
    from sndlib_io.drawing.styles import LinkStyle, NodeStyle
    from sndlib_io.errors import Error, InputError
    from sndlib_io.graphs.libraries import from_igraph, from_networkx, to_igraph, to_networkx
    from sndlib_io.model.network import AdmissiblePath, Demand, Link, Module, Network, Node
    from sndlib_io.problems.model import Model
    from sndlib_io.problems.model_files import read_model, write_model
    from sndlib_io.problems.solution import Flow, Solution
    from sndlib_io.problems.solution_reader import read_solution
    from sndlib_io.problems.solution_writer import write_solution
    from sndlib_io.reading import parse_network, read_network
    from sndlib_io.tables.groups import read_link_groups
    from sndlib_io.writing import write_network
else:
    __getattr__ = on_first_use(
        __name__,
        {
            ".demands": "read_demands",
            ".drawing.styles": "LinkStyle NodeStyle",
            ".errors": "Error InputError",
            ".graphs.libraries": "from_igraph from_networkx to_igraph to_networkx",
            ".model.network": "AdmissiblePath Demand Link Module Network Node",
            ".problems.model": "Model",
            ".problems.model_files": "read_model write_model",
            ".problems.solution": "Flow Solution",
            ".problems.solution_reader": "read_solution",
            ".problems.solution_writer": "write_solution",
            ".reading": "parse_network read_network",
            ".tables.groups": "read_link_groups",
            ".writing": "write_network",
        },
    )

__all__ = [
    "AdmissiblePath",
    "Demand",
    "Error",
    "Flow",
    "InputError",
    "Link",
    "LinkStyle",
    "Model",
    "Module",
    "Network",
    "Node",
    "NodeStyle",
    "Solution",
    "from_igraph",
    "from_networkx",
    "parse_network",
    "read_demands",
    "read_link_groups",
    "read_model",
    "read_network",
    "read_solution",
    "to_igraph",
    "to_networkx",
    "write_model",
    "write_network",
    "write_solution",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

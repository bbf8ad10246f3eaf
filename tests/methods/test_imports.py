"""The built-in methods are plugins like any other, and the kernel's folders form layers."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

from anycast_methods.auto.method import Auto, Search

from anycast_protect.model.features import ALL_FEATURES

METHODS = Path(__file__).parents[2] / "plugins/anycast_methods"
LAYERS = [
    {"model"},
    {"loads"},
    {"prices"},
    {"paths"},
    {"routing"},
    {"annealing", "pooling", "branching", "metrics", "purchases", "relaxation", "wavelengths"},
    {"boundary"},
]


def test_they_import_only_the_plugin_module():
    pattern = re.compile(r"^\s*(?:from|import) ((?:anycast_protect|sndlib_io)\S*)", re.M)
    used = {name for file in METHODS.rglob("*.py") for name in pattern.findall(file.read_text())}
    assert used == {"anycast_protect.plugin"}


def test_auto_and_search_name_every_feature():
    assert Auto.features == Search.features == set(ALL_FEATURES)


def test_a_folder_of_the_kernel_includes_only_those_below_it():
    rank = {folder: i for i, layer in enumerate(LAYERS) for folder in layer}
    includes = {
        file.resolve(): [
            (file.parent / name).resolve()
            for name in re.findall(r'#include "(.*)"', file.read_text())
        ]
        for file in METHODS.glob("kernel/*/*.?pp")
    }
    assert {file.parent.name for file in includes} == set(rank)
    for file, others in includes.items():
        for other in others:
            is_below = rank[other.parent.name] < rank[file.parent.name]
            assert is_below or other.parent == file.parent, (file, other)
    TopologicalSorter(includes).prepare()  # raises on a circle

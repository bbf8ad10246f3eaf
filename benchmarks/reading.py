"""Time and peak memory of reading a network, beside networkx.read_graphml.

    python benchmarks/reading.py [--edges 10000 100000] [--repeats 3]

Each read runs in a fresh process. Time is the best of the repeats and leaves out imports.
Memory is the growth of the process's peak resident size during the read. Needs Linux or macOS.
"""

from __future__ import annotations

import argparse
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FILES = {
    "networkx.graphml": "GraphML from networkx",
    "viewer.graphml": "GraphML from sndlib_io",
    "network.txt": "SNDlib native",
    "network.xml": "SNDlib XML",
}


def write_files(folder: Path, edges: int) -> None:
    """A ring with chords, of mean degree 4, with labels, coordinates and two link attributes."""
    import networkx

    import sndlib_io

    rng = random.Random(0)
    nodes = edges // 2
    graph = networkx.Graph()
    for node in range(nodes):
        longitude, latitude = rng.uniform(-10, 30), rng.uniform(35, 60)
        graph.add_node(node, label=f"City{node}", Longitude=longitude, Latitude=latitude)
    for node in range(nodes):
        for step in (1, 7):
            graph.add_edge(node, (node + step) % nodes, length=rng.uniform(5, 500), kind="fibre")
    networkx.write_graphml(graph, folder / "networkx.graphml")
    network = sndlib_io.from_networkx(graph)
    for name in list(FILES)[1:]:
        sndlib_io.write_network(network, folder / name)


def read_once(reader: str, path: str) -> None:
    if reader == "networkx":
        from networkx import read_graphml as read
    else:
        from sndlib_io import read_network as read

    before = peak_megabytes()
    start = time.perf_counter()
    read(path)
    print(time.perf_counter() - start, peak_megabytes() - before)


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def in_child(*arguments: object) -> str:
    """The parent stays small, because a child starts with its parent's peak size."""
    command = [sys.executable, __file__, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def measure(reader: str, path: Path, repeats: int) -> str:
    runs = [tuple(map(float, in_child("--read", reader, path).split())) for _ in range(repeats)]
    seconds, megabytes = min(runs)
    return f"{seconds:.2f} s | {megabytes:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--edges", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--read", nargs=2, help=argparse.SUPPRESS)
    parser.add_argument("--write", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.read:
        return read_once(*options.read)
    if options.write:
        return write_files(options.write, options.edges[0])
    print("| File | Edges | Size | sndlib_io time | memory | networkx time | memory |")
    print("|---|---:|---:|---:|---:|---:|---:|")
    for edges in options.edges:
        with tempfile.TemporaryDirectory() as folder:
            in_child("--write", folder, "--edges", edges)
            for name, title in FILES.items():
                path = Path(folder, name)
                ours = measure("sndlib_io", path, options.repeats)
                comparable = path.suffix == ".graphml"
                theirs = measure("networkx", path, options.repeats) if comparable else "- | -"
                size = path.stat().st_size / 1e6
                print(f"| {title} | {edges:,} | {size:.1f} MB | {ours} | {theirs} |", flush=True)


if __name__ == "__main__":
    main()

"""Networks from the optional topohub package."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sndlib_io.errors import InputError
from sndlib_io.model.draft import Draft
from sndlib_io.model.names import suggestion
from sndlib_io.model.network import Demand, Link, Network, Node
from sndlib_io.model.numbers import amount, real
from sndlib_io.sndlib.rules import look_like_degrees

PREFIX = "topohub:"
_NO_ATTRIBUTES = ("source", "target", "dist", "ecmp_fwd", "ecmp_bwd")


def load_topohub(source: str) -> Draft:
    try:
        import topohub
    except ImportError:
        remedy = "Install it with: pip install topohub"
        raise InputError("the topohub package is not installed", remedy, source) from None
    key = _find_key(source, Path(topohub.__file__).parent / "data")
    group = key.partition("/")[0]
    network = Network(name=key.removeprefix(f"{group}/").replace("/", "-"), file=source)
    return from_topology(topohub.get(key), network, group)


def is_topohub(about: Mapping[str, Any]) -> bool:
    """Whether these attributes of a graph are those of TopoHub's files."""
    return all(isinstance(about.get(name), dict) for name in ("stats", "demands"))


def from_topology(topology: Mapping[str, Any], network: Network, group: str | None = None) -> Draft:
    """Fill the empty `network`. A file does not name its group, but shows it."""
    if group is None:
        is_gabriel = all(node.get("name") == f"R{node['id']}" for node in topology["nodes"])
        group = "sndlib" if topology["graph"]["demands"] else "gabriel" if is_gabriel else "other"
    ids = {}
    for entry in topology["nodes"]:
        attributes = dict(entry)
        number, name = str(attributes.pop("id")), attributes.pop("name", None)
        x, y = map(real, attributes.pop("pos")) if attributes.get("pos") else (None, None)
        # These groups' names are the ids of the original files.
        if group in ("sndlib", "gabriel"):
            node = Node(str(name or number), None, x, y, attributes)
        else:
            node = Node(number, str(name) if name else None, x, y, attributes)
        ids[number] = node.id
        network.nodes.append(node)
    if group != "gabriel" and look_like_degrees(network, declared=group != "sndlib"):
        network.coordinates = "geographic"
    # topohub works out `dist` in kilometres even from SNDlib's pixels.
    has_length = group != "sndlib" or network.coordinates == "geographic"
    for position, edge in enumerate(topology["edges"], 1):
        link = Link(f"L{position}", ids[str(edge["source"])], ids[str(edge["target"])])
        if has_length and "dist" in edge:
            link.attributes["length"] = edge["dist"]
        link.attributes |= {name: edge[name] for name in edge if name not in _NO_ATTRIBUTES}
        network.links.append(link)
    for origin, row in topology["graph"].get("demands", {}).items():
        for target, value in row.items():
            name = f"D{len(network.demands) + 1}"
            network.demands.append(Demand(name, ids[str(origin)], ids[str(target)], amount(value)))
    if group in ("sndlib", "topozoo"):
        network.notices.append(
            "topohub's copy may differ from the original file: it has no parallel links, "
            "link ids or costs."
        )
    return Draft(network, keep_twins=True)


def _find_key(source: str, folder: Path) -> str:
    wanted = source.removeprefix(PREFIX)
    keys = [path.relative_to(folder).as_posix()[:-5] for path in sorted(folder.rglob("*.json"))]
    for key in keys:
        if key.lower() == wanted.lower():
            return key
    same_name = [key for key in keys if key.lower().endswith(f"/{wanted.lower()}")]
    remedy = (
        suggestion(same_name[0] if same_name else wanted, keys)
        or "Names look like sndlib/germany50, topozoo/Abilene or gabriel/25/0."
    )
    raise InputError("topohub has no such network", remedy, source)

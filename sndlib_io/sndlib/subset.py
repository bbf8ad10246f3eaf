"""Reduce a network to what SNDlib's formats can hold, and say what that changes."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace

from sndlib_io.model.names import made_unique
from sndlib_io.model.network import AdmissiblePath, Module, Network
from sndlib_io.sndlib.rules import IDENTIFIER
from sndlib_io.wording import counted, listed

_XML_META = ("granularity", "time", "unit", "origin")
_UNACCENTED = str.maketrans(
    {"ß": "ss", "æ": "ae", "Æ": "Ae", "œ": "oe"} | dict(zip("łŁøØđĐ", "lLoOdD", strict=True))
)


def sndlib_subset(network: Network, notices: list[str], *, xml: bool) -> Network:
    """A copy to write. SNDlib's XML schema forbids more than its native format does."""
    _report_attributes(network, notices)
    _report_dropped(sum(bool(k.course) for k in network.links), "course", "of links", notices)
    # SNDlib has no labels, and a label is a better name than an editor's n17.
    node_ids = _rename("node", [(node.id, node.name) for node in network.nodes], notices)
    link_ids = _rename("link", [(link.id, link.id) for link in network.links], notices)
    demands = [demand for demand in network.demands if demand.target is not None]
    _report_dropped(len(network.demands) - len(demands), "demand", "without a target", notices)
    if xml:
        _report_dropped(sum(not d.value for d in demands), "demand", "of zero", notices)
        demands = [demand for demand in demands if demand.value]
    demand_ids = _rename("demand", [(demand.id, demand.id) for demand in demands], notices)
    subset = replace(network, meta=_meta(network.meta, notices, xml=xml))
    subset.nodes = [replace(node, id=node_ids[node.id]) for node in network.nodes]
    subset.links = [
        replace(k, id=link_ids[k.id], source=node_ids[k.source], target=node_ids[k.target])
        for k in network.links
    ]
    subset.demands = []
    renamed_paths = 0
    for demand in demands:
        names = made_unique([_identifier(path.id) or "P" for path in demand.paths])
        paths = []
        for name, path in zip(names, demand.paths, strict=True):
            renamed_paths += name != path.id
            paths.append(AdmissiblePath(name, tuple(link_ids[link] for link in path.links)))
        source, target = node_ids[demand.source], node_ids[str(demand.target)]
        subset.demands.append(
            replace(
                demand, id=demand_ids[demand.id], source=source, target=target, paths=tuple(paths)
            )
        )
    if renamed_paths:
        notices.append(f"Renamed {counted(renamed_paths, 'admissible path')} for SNDlib.")
    if xml:
        _distinct_modules(subset, notices)
    return subset


def number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value))


def _identifier(name: str) -> str:
    if IDENTIFIER.fullmatch(name):
        return name
    letters = unicodedata.normalize("NFKD", name.translate(_UNACCENTED))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[^a-zA-Z0-9_.-]+", "_", bare).lstrip("_.-").rstrip("_")


def _rename(kind: str, names: list[tuple[str, str]], notices: list[str]) -> dict[str, str]:
    """New ids by old id, from pairs of id and preferred name. Ids that fit already stay."""
    wanted = {old: _identifier(name) or _identifier(old) or kind for old, name in names}
    order = sorted(wanted, key=lambda old: wanted[old] != old)
    ids = dict(zip(order, made_unique([wanted[old] for old in order]), strict=True))
    if changes := [f"{old} to {new}" for old, new in ids.items() if old != new]:
        notices.append(
            f"Renamed {counted(len(changes), kind)}, as SNDlib has only ids, of ASCII letters, "
            f"digits and _.-: {listed(changes, 3)}."
        )
    return ids


def _meta(meta: dict[str, str], notices: list[str], *, xml: bool) -> dict[str, str]:
    kept = {}
    for key, value in meta.items():
        if key in _XML_META if xml else IDENTIFIER.fullmatch(key):
            text = "".join(letter if letter.isprintable() else " " for letter in value).strip()
            kept[key] = text if xml else re.sub(r"(^| )#+", r"\1", text).strip()
    if dropped := [key for key in meta if key not in kept]:
        notices.append(f"Dropped meta data that this format cannot hold: {listed(dropped)}.")
    if changed := [key for key in kept if kept[key] != meta[key]]:
        notices.append(f"Removed line breaks or comment signs from meta data: {listed(changed)}.")
    return kept


def _distinct_modules(network: Network, notices: list[str]) -> None:
    dropped = 0
    for link in network.links:
        cheapest: dict[float, float] = {}
        for module in link.modules:
            if module.capacity:
                cost = cheapest.get(module.capacity, module.cost)
                cheapest[module.capacity] = min(module.cost, cost)
        dropped += len(link.modules) - len(cheapest)
        link.modules = tuple(Module(*entry) for entry in cheapest.items())
    _report_dropped(dropped, "module", "of zero capacity or of a cheaper one's capacity", notices)


def _report_dropped(count: int, noun: str, which: str, notices: list[str]) -> None:
    if count:
        notices.append(f"Dropped {counted(count, noun)} {which}, which this format cannot hold.")


def _report_attributes(network: Network, notices: list[str]) -> None:
    for kind, rows in (
        ("node", [node.attributes for node in network.nodes]),
        ("link", [link.attributes for link in network.links]),
        ("graph", [network.attributes]),
    ):
        if names := dict.fromkeys(str(name) for row in rows for name in row):
            notices.append(
                f"Dropped {kind} attributes that SNDlib cannot hold: {listed(names, 8)}."
            )

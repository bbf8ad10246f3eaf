"""A plan as a folder for GNPy's `gnpy-path-request`: the topology, and the lightpaths that are lit
in each state as requests. docs/wavelengths.md says what they hold."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any

from anycast_protect.model.solved import SolvedPlan
from anycast_protect.model.spec import LinkSpec, Spec
from anycast_protect.reports.lightpaths import FIRST_GHZ, SPACING_GHZ, Segment, segments
from anycast_protect.verification.replay import Replayer, designed_events
from sndlib_io import InputError
from sndlib_io.model.names import made_unique
from sndlib_io.wording import counted, in_full, listed

_ANCHOR_GHZ, _SLOT_GHZ = 193_100, 6.25
"""The flexible grid counts a channel's centre, and half its width, in slots from the anchor."""
_MOST_WAVELENGTHS = 95
"""Those that the amplifiers of GNPy's example equipment pass."""
_FIBRE = {"length_units": "km", "loss_coef": 0.2}
_SHORTEST_KM = 0.001
"""GNPy cannot work with a fibre of no length."""
_TRANSCEIVER = {"technology": "flexi-grid", "trx_type": "Voyager", "path_bandwidth": 100e9}
"""From GNPy's example equipment. Without a mode, equal requests are not merged into one."""
_FAILURE = "failure-"
_OPENING = b'{\n "path-request": ['


def check_for_gnpy(spec: Spec) -> None:
    if spec.wavelengths is None:
        cause = "GNPy checks lightpaths, and this plan has no wavelengths"
        raise InputError(cause, "Solve with --wavelengths 80 --capacity symmetric, or the like.")
    if not all(all(own.amounts) for own in spec.designs):
        cause = "GNPy reserves a wavelength in both directions, and this plan only in one"
        raise InputError(cause, "Solve with --capacity symmetric.")
    if unknown := [link.id for link in spec.links if link.km is None]:
        cause = f"GNPy needs each link's length, which is not known for {in_full(unknown)}"
        raise InputError(cause, "Give links a 'length' in km, or nodes their coordinates.")


def gnpy_documents(result: SolvedPlan) -> dict[str, dict[str, Any]]:
    """By the names of their files."""
    check_for_gnpy(result.spec)
    replayer, halved = Replayer(result), _halved(result)
    requests = [(segment, _request(segment, halved)) for segment in segments(result)]

    def lit(down: Iterable[int], moved: Iterable[int]) -> dict[str, Any]:
        roles: dict[int, str] = dict.fromkeys(down, "") | dict.fromkeys(moved, "backup")
        wanted = (own for part, own in requests if part.role == roles.get(part.route, "working"))
        return {"path-request": list(wanted)}

    documents = {"topology.json": _topology(result, halved), "normal.json": lit((), ())}
    events = designed_events(result.spec)
    names = [re.sub(r"[^a-z0-9]+", "-", event.name.lower()).strip("-")[:100] for event in events]
    for event, name in zip(events, made_unique(names), strict=True):
        outcome = replayer.play(event)
        documents[f"{_FAILURE}{name}.json"] = lit(outcome.lost + outcome.exempt, outcome.moved)
    return documents


def other_failures(folder: str, names: Container[str]) -> dict[str, bool]:
    """The files there that are named like a failure's, but not like any of this plan's. With each,
    whether it holds an earlier plan's requests. A user's files, such as GNPy's answers, do not."""

    def is_ours(path: str) -> bool:
        if path.endswith(".json") and os.path.isfile(path):
            with suppress(OSError), open(path, "rb") as file:
                return file.read(len(_OPENING)) == _OPENING
        return False

    found = sorted(glob.glob(f"{_FAILURE}*", root_dir=folder))
    return {name: is_ours(os.path.join(folder, name)) for name in found if name not in names}


def gnpy_notices(result: SolvedPlan, folder: str, others: Mapping[str, bool]) -> Iterator[str]:
    yield (
        "For GNPy, each link is standard fibre with a loss of 0.2 dB/km, and each lightpath "
        "100 Gb/s on the example transceiver 'Voyager'. GNPy designs the amplifiers itself."
    )
    if halved := sorted(_halved(result)):
        why = "GNPy cannot tell parallel links apart"
        yield f"{why}, so these have a ROADM half way: {in_full(halved)}."
    if (result.wavelengths or 0) > _MOST_WAVELENGTHS:
        yield f"GNPy's example amplifiers block the wavelengths above {_MOST_WAVELENGTHS}."
    if removed := [name for name, is_ours in others.items() if is_ours]:
        files = counted(len(removed), "file")
        yield f"Removed {files} for an earlier plan's failures from {folder}: {listed(removed)}."
    if left := [name for name, is_ours in others.items() if not is_ours]:
        yield f"{folder} also has {counted(len(left), 'file')} of your own: {listed(left)}."


def _built(result: SolvedPlan) -> list[LinkSpec]:
    pairs = zip(result.spec.links, result.links, strict=True)
    return [offer for offer, link in pairs if link.total or not offer.is_candidate]


def _halved(result: SolvedPlan) -> set[str]:
    """GNPy takes the first line between two ROADMs for the way back of all others. So each further
    parallel link gets a ROADM of its own, half way."""
    links = _built(result)
    firsts = {frozenset((link.source, link.target)): link.id for link in reversed(links)}
    return {link.id for link in links}.difference(firsts.values())


def _sections(link: str, tail: str, head: str, is_halved: bool) -> list[list[str]]:
    """The elements from each ROADM to the next. GNPy renames the fibres that it splits, so a route
    names the amplifier in front of each."""
    stops = [tail, *[f"midway on {link}"] * is_halved, head]
    return [
        [
            f"roadm {a}",
            f"booster {link} from {a} to {b}",
            f"fiber {link} from {a} to {b}",
            f"roadm {b}",
        ]
        for a, b in pairwise(stops)
    ]


def _topology(result: SolvedPlan, halved: set[str]) -> dict[str, Any]:
    elements: list[dict[str, Any]] = []
    chains: list[list[str]] = []
    for node in result.network.nodes:
        location: dict[str, Any] = {"city": result.spec.nodes[node.id], "region": ""}
        if result.network.coordinates == "geographic" and node.x is not None and node.y is not None:
            location |= {"latitude": round(node.y, 6), "longitude": round(node.x, 6)}
        for kind, prefix in (("Transceiver", "trx"), ("Roadm", "roadm")):
            metadata = {"location": location}
            elements.append({"uid": f"{prefix} {node.id}", "type": kind, "metadata": metadata})
        chains.append([f"trx {node.id}", f"roadm {node.id}", f"trx {node.id}"])
    for link in _built(result):
        is_halved = link.id in halved
        elements += [{"uid": f"roadm midway on {link.id}", "type": "Roadm"}] * is_halved
        params = {"length": max(round((link.km or 0) / (1 + is_halved), 4), _SHORTEST_KM)} | _FIBRE
        for ends in ((link.source, link.target), (link.target, link.source)):
            for chain in _sections(link.id, *ends, is_halved):
                elements.append({"uid": chain[1], "type": "Edfa"})
                elements.append(
                    {"uid": chain[2], "type": "Fiber", "type_variety": "SSMF", "params": params}
                )
                chains.append(chain)
    pairs = (pair for chain in chains for pair in pairwise(chain))
    return {"elements": elements, "connections": [{"from_node": a, "to_node": b} for a, b in pairs]}


def _request(segment: Segment, halved: set[str]) -> dict[str, Any]:
    path = segment.path
    source, target = f"trx {path.nodes[0]}", f"trx {path.nodes[-1]}"
    centre = FIRST_GHZ + SPACING_GHZ * (segment.wavelength - 1)
    slot = {"N": round((centre - _ANCHOR_GHZ) / _SLOT_GHZ), "M": round(SPACING_GHZ / 2 / _SLOT_GHZ)}
    stops = [f"roadm {path.nodes[0]}"]
    for link, tail, head in zip(path.links, path.nodes, path.nodes[1:], strict=False):
        stops += (uid for own in _sections(link, tail, head, link in halved) for uid in own[1::2])
    hops = [
        {"index": index, "explicit-route-usage": "route-include-ero"}
        | {"num-unnum-hop": {"node-id": stop, "link-tp-id": "not used", "hop-type": "STRICT"}}
        for index, stop in enumerate(stops)
    ]
    return {
        "request-id": f"{segment.lightpath}-{segment.role}-{segment.number}",
        **{"source": source, "destination": target, "src-tp-id": source, "dst-tp-id": target},
        "bidirectional": True,
        "path-constraints": {
            "te-bandwidth": _TRANSCEIVER
            | {"spacing": SPACING_GHZ * 1e9, "effective-freq-slot": [slot]}
        },
        "explicit-route-objects": {"route-object-include-exclude": hops},
    }

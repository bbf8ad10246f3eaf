"""What `info` found, on the map: what a planner must know before solving."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from anycast_protect.inputs.networks import display_names
from anycast_protect.pictures import page, picture_bytes
from anycast_protect.pictures.drawing import (
    BAND,
    Bundle,
    Drawing,
    Region,
    drawn_together,
    placing_note,
)
from anycast_protect.pictures.legend import area_block, line_block, node_block, titled, with_legend
from anycast_protect.pictures.shapes import Area, Line, Marker, Scene
from anycast_protect.reports import style
from sndlib_io import Link, LinkStyle, Network, NodeStyle
from sndlib_io.files.atomic import send
from sndlib_io.wording import counted

_LINK, _BRIDGE = LinkStyle("#6B7C90", 2.5), LinkStyle("#E8850C", 5)
_SUGGESTED, _MISSING = LinkStyle("#1B9E4B", 4, dashed=True), LinkStyle("#1F5FB0", 4, dashed=True)
_NODE, _LOOSE_END = NodeStyle("#CFD8E3", 18), NodeStyle("#FFD54F", 24)
_APART, _GAP = NodeStyle("#9B6FD0", 20), NodeStyle("#7FE3F0", 50)

Record = dict[str, Any]


def write_survey(network: Network, facts: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """`facts` are those of `info` about this network. `path` ends in .html, .svg, .png or .pdf."""
    kind = os.fspath(path).lower().removesuffix(".gz").rpartition(".")[2]
    drawn, title = Survey(network, facts, kind == "html"), network.name or "Network"
    lines = [drawn.summary(), placing_note(network)]
    if kind == "html":
        findings = drawn.findings()
        data = page.survey(title, lines, facts.get("notices", ()), drawn, drawn.legend(), findings)
        send(data.encode(), os.fspath(path))
    else:
        scene = titled(with_legend(drawn.scene, drawn.legend()), title, lines)
        send(picture_bytes(scene, kind), os.fspath(path))


class Survey(Drawing):
    def __init__(self, network: Network, facts: Mapping[str, Any], zoomable: bool) -> None:
        self._network, self._facts, self._names = network, facts, display_names(network)
        self._apart = {node for piece in self._all("pieces")[1:] for node in piece}
        self._bridges = {link["id"] for link in self._all("bridges")}
        servers = set(self._all("servers"))
        self._looks = dict.fromkeys(self._names, _NODE) | dict.fromkeys(self._apart, _APART)
        self._looks |= {end["node"]: _LOOSE_END for end in self._all("loose_ends")}
        self._looks |= {node: style.SERVER for node, name in self._names.items() if name in servers}
        together = drawn_together(network.links)
        self._line_of = {network.links[i].id: own[0] for own in together for i in own}
        trenches = [Region(own["name"], own["geometry"]) for own in self._all("trenches")]
        bundles = list(map(self._bundle, together))
        super().__init__(network, self._names, self._looks, bundles, trenches, zoomable)
        self._mark()

    def _all(self, key: str) -> Sequence[Any]:
        return self._facts.get(key) or ()

    def _ends(self, source: str, target: str) -> str:
        return f"{self._names[source]} - {self._names[target]}"

    def _bundle(self, members: list[int]) -> Bundle:
        link = self._network.links[members[0]]
        is_bridge = link.id in self._bridges
        which = link.id if len(members) == 1 else counted(len(members), "link")
        tip = f"{self._ends(link.source, link.target)} ({which})" + ": a bridge" * is_bridge
        return Bundle(members[0], link, len(members), _BRIDGE if is_bridge else _LINK, "", tip)

    def _thin(self, look: LinkStyle) -> LinkStyle:
        return replace(look, width=round(look.width * self.scale, 2))

    def _mark(self) -> None:
        scene, frame = self.scene, self.frame
        apart = [k for k in scene.lines if self.bundles[k.link or 0].link.source in self._apart]
        if parts := tuple(segment for line in apart for segment in line.segments):
            scene.areas.insert(0, Area(parts, _APART.color, round(BAND * self.scale, 1)))

        def join(places: list[Any], node: str, tip: str) -> None:
            if points := frame.points([tuple(place) for place in places], frame.at[node]):
                way = (*points, frame.at[node])[:2]
                scene.lines.append(Line((way,), self._thin(_MISSING), tip=tip))

        for miss in self._all("missed_nodes"):
            name = self._names[miss["node"]]
            join([miss["at"]], miss["node"], f"{miss['link']} ends {miss['km']:,} km from {name}")
        for gap in self._all("gaps"):
            tip = f"A gap of {gap['metres']:,.0f} m at {self._names[gap['node']]}"
            join([gap["at"], gap["to"]], gap["node"], tip)
            scene.markers.insert(0, Marker(frame.at[gap["node"]], self.sized(_GAP), tip=tip))
        for link in self._all("suggested_links"):
            ends = link["source"], link["target"]
            tip = f"Suggested: {self._ends(*ends)}"
            scene.lines.append(Line(frame.line(Link("", *ends)), self._thin(_SUGGESTED), tip=tip))

    def summary(self) -> str:
        counts = {"node": len(self._names), "link": len(self._network.links)}
        counts |= {"piece": len(self._all("pieces")), "bridge": len(self._bridges)}
        for key in ("loose_ends", "missed_nodes", "gaps", "suggested_links"):
            counts[key.replace("_", " ").removesuffix("s")] = len(self._all(key))
        parts = [counted(n, noun) for noun, n in counts.items() if n or noun == "bridge"]
        if trenches := len(self._all("trenches")):
            parts.append(f"{trenches:,} trench{'es' * (trenches > 1)}")
        return ", ".join(parts)

    def legend(self) -> list[Scene]:
        """Of what the map has."""
        kinds = {"server": style.SERVER, "node": _NODE, "loose end": _LOOSE_END, "apart": _APART}
        shown = {*self._looks.values()}
        nodes = [(self.sized(look), name) for name, look in kinds.items() if look in shown]
        nodes += [(self.sized(_GAP), "gap")] * bool(self._all("gaps"))
        lines = [(_LINK, "link"), *[(_BRIDGE, "bridge")] * bool(self._bridges)]
        lines += [(_MISSING, "not joined")] * bool(self._all("missed_nodes") or self._all("gaps"))
        lines += [(_SUGGESTED, "suggested")] * bool(self._all("suggested_links"))
        bands = {"other piece" if a.group is None else "trench": a for a in self.scene.areas}
        blocks = [
            node_block("Nodes", 62, nodes),
            line_block("Links", 72, [(self._thin(look), name) for look, name in lines]),
        ]
        samples = [(area, name) for name, area in bands.items()]
        return blocks + [area_block("Stretches", 72, samples)] * bool(samples)

    def findings(self) -> list[Record]:
        """The page's tables. Each row has its `cells`, and the positions of what it is about."""
        names, links = self._names, {link.id: link for link in self._network.links}
        position = {node: i for i, node in enumerate(names)}

        def row(*cells: Any, nodes: Sequence[str] = (), own: Sequence[Link] = ()) -> Record:
            lines = sorted({self._line_of[link.id] for link in own})
            return {"cells": list(cells), "nodes": [position[n] for n in nodes], "links": lines}

        def of_link(link: Link) -> Record:
            ends = link.source, link.target
            return row(link.id, self._ends(*ends), nodes=ends, own=[link])

        pieces = [
            row(i, len(piece), names[piece[0]], nodes=piece)
            for i, piece in enumerate(self._all("pieces"), 1)
        ]
        missed = [
            row(m["link"], names[m["node"]], m["km"], nodes=[m["node"]], own=[links[m["link"]]])
            for m in self._all("missed_nodes")
        ]
        gaps = [row(names[g["node"]], g["metres"], nodes=[g["node"]]) for g in self._all("gaps")]
        loose = [row(names[end["node"]], nodes=[end["node"]]) for end in self._all("loose_ends")]
        trenches = [
            row(t["name"], ", ".join(t["links"]), t["km"], own=[links[k] for k in t["links"]])
            | {"groups": [i]}
            for i, t in enumerate(self._all("trenches"))
        ]
        suggested = [
            row(self._ends(k["source"], k["target"]), k["km"], nodes=[k["source"], k["target"]])
            for k in self._all("suggested_links")
        ]
        bridges = [of_link(link) for link in links.values() if link.id in self._bridges]
        tables: list[tuple[str, list[str], list[Record]]] = [
            ("Pieces", ["Piece", "Nodes", "One of them"], pieces if len(pieces) > 1 else []),
            ("Gaps that a larger --snap-m would close", ["Gap at", "Metres"], gaps),
            ("Courses that miss their nodes", ["Link", "Node", "km"], missed),
            ("Loose ends", ["Node"], loose),
            ("Bridges", ["Link", "Between"], bridges),
            ("Trenches", ["Trench", "Links", "km"], trenches),
            ("Suggested links, as straight lines", ["Between", "km"], suggested),
            ("All links", ["Link", "Between"], list(map(of_link, links.values()))),
            ("All nodes", ["Node"], [row(name, nodes=[node]) for node, name in names.items()]),
        ]
        return [{"title": title, "headings": own, "rows": rows} for title, own, rows in tables]

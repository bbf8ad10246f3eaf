"""Write a network as KML for Google Earth: folders, styles, and a balloon for each feature."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

from lxml import etree

from sndlib_io.attributes import flat
from sndlib_io.attributes.flat import Attributes, plain
from sndlib_io.attributes.kinds import as_json, columns_of, kind_of
from sndlib_io.drawing.styles import AREA, LinkStyle, NodeStyle
from sndlib_io.files.xml_input import Element
from sndlib_io.files.xml_output import Section, add, document, legal
from sndlib_io.maps.placing import line_of, within_a_turn
from sndlib_io.model.courses import Place
from sndlib_io.model.network import Network
from sndlib_io.wording import counted

_NAMESPACE = "http://www.opengis.net/kml/2.2"
_ICON = "http://maps.google.com/mapfiles/kml/shapes/placemark_{}.png"
"""Google Earth's own white symbols, which take on a style's colour."""
_ICON_PIXELS = 24
_TYPES = {"boolean": "bool", "long": "int", "double": "double"}
_MOST_NAMED = 150
"""With more nodes, only the servers' names are written on the globe."""


class Area(NamedTuple):
    """Something more to show, such as a flood zone."""

    folder: str
    name: str
    geometry: Mapping[str, Any]
    """GeoJSON's polygons or lines."""


class Extras(NamedTuple):
    """By id, what the balloons show in place of the attributes; and further shapes."""

    nodes: Mapping[str, Attributes] = {}
    links: Mapping[str, Attributes] = {}
    areas: Sequence[Area] = ()


_NO_EXTRAS = Extras()


class _Feature(NamedTuple):
    name: str
    look: NodeStyle | LinkStyle
    places: Sequence[Place]
    fields: Attributes
    """For a GIS."""
    shown: Attributes
    """In the balloon."""


def format_kml(
    network: Network,
    places: Mapping[str, Place],
    node_looks: list[NodeStyle],
    link_looks: list[LinkStyle],
    notices: list[str],
    extras: Extras = _NO_EXTRAS,
) -> bytes:
    _report(network, notices)
    names = {node.id: node.name for node in network.nodes}
    nodes, links = [], []
    for node, symbol in zip(network.nodes, node_looks, strict=True):
        fields = {"id": node.id} | flat.IN_MAP.node.protect(node.attributes)
        shown = extras.nodes.get(node.id, fields)
        nodes.append(_Feature(node.name, symbol, [places[node.id]], fields, shown))
    for link, look in zip(network.links, link_looks, strict=True):
        fields = {"id": link.id, "source": link.source, "target": link.target}
        fields |= flat.IN_MAP.link.protect(link.attributes)
        ends = {"source": names[link.source], "target": names[link.target]}
        name = " - ".join(ends.values()) + f" ({look.label})" * bool(look.label)
        stroke = LinkStyle(look.color, round(look.width, 1), dashed=look.dashed)
        shown = extras.links.get(link.id, fields | ends)
        links.append(_Feature(name, stroke, line_of(link, places), fields, shown))

    styles = {look: f"s{i}" for i, look in enumerate(dict.fromkeys(f.look for f in nodes + links))}
    content: list[Element | Section] = [_element("name", network.name or "network")]
    content.append(_element("open", 1))
    content += [_style(look, name, len(nodes) <= _MOST_NAMED) for look, name in styles.items()]
    content += [_area_style()] * bool(extras.areas)
    content += [_schema("node", nodes), _schema("link", links)]
    folders: dict[str, list[Element]] = {"Servers": [], "Nodes": [], "Links": []}
    for feature in nodes + links:
        folders.setdefault(_folder(feature.look), []).append(_placemark(feature, styles))
    for area in extras.areas:
        folders.setdefault(area.folder, []).append(_area(area))
    content += [
        Section("Folder", [_element("name", name), *own], {})
        for name, own in folders.items()
        if own
    ]
    return document(Section("kml", [Section("Document", content, {})], {"xmlns": _NAMESPACE}))


def _report(network: Network, notices: list[str]) -> None:
    fields = (*flat.LINK_AMOUNTS.values(), "modules")
    priced = sum(any(getattr(link, field) for field in fields) for link in network.links)
    dropped = [counted(len(network.demands), "demand")] * bool(network.demands)
    dropped += [f"SNDlib's capacities and costs of {counted(priced, 'link')}"] * bool(priced)
    dropped += ["the graph's attributes"] * bool(network.attributes)
    if dropped:
        notices.append(f"Dropped what KML cannot hold, and GeoJSON can: {', '.join(dropped)}.")


def _folder(look: NodeStyle | LinkStyle) -> str:
    if isinstance(look, NodeStyle):
        return "Servers" if look.shape == "rectangle" else "Nodes"
    return "Unused links" if look.dashed else "Links"


def _element(tag: str, text: object) -> Element:
    element = etree.Element(tag)
    element.text = legal(str(text))
    return element


def _color(color: str, opacity: str = "ff") -> str:
    """KML has the opacity first, and then blue, green and red."""
    return f"{opacity}{color[5:7]}{color[3:5]}{color[1:3]}".lower()


def _style(look: NodeStyle | LinkStyle, name: str, names_all: bool) -> Element:
    style = etree.Element("Style", id=name)
    if isinstance(look, NodeStyle):
        is_server, icon = look.shape == "rectangle", add(style, "IconStyle")
        add(icon, "color", _color(look.color))
        add(icon, "scale", f"{0.3 + look.size / _ICON_PIXELS:.2f}")
        add(add(icon, "Icon"), "href", _ICON.format("square" if is_server else "circle"))
        add(add(style, "LabelStyle"), "scale", 1 if is_server else 0.7 * names_all)
    else:
        line = add(style, "LineStyle")
        add(line, "color", _color(look.color))
        add(line, "width", f"{look.width:g}")
    return _with_balloon(style)


def _area_style() -> Element:
    style = etree.Element("Style", id="area")
    line = add(style, "LineStyle")
    add(line, "color", _color(AREA, "99"))
    add(line, "width", 4)
    add(add(style, "PolyStyle"), "color", _color(AREA, "40"))
    return _with_balloon(style)


def _with_balloon(style: Element) -> Element:
    """Without this, Google Earth would take a feature's name and data for HTML."""
    add(add(style, "BalloonStyle"), "text", "$[description]")
    return style


def _schema(kind: str, features: list[_Feature]) -> Element:
    schema = etree.Element("Schema", name=kind, id=kind)
    for name, column in columns_of(feature.fields for feature in features).items():
        own = _TYPES.get(kind_of(column), "string")
        if own == "int" and max(map(abs, column)) >= 2**31:
            own = "double"
        add(schema, "SimpleField", name=legal(name), type=own)
    return schema


def _text(value: Any) -> str:
    return value if isinstance(value, str) else as_json(plain(value))


def _balloon(title: str, shown: Attributes) -> str:
    def safe(text: str) -> str:
        return escape(text).replace("$", "&#36;")  # Google Earth fills in $[...]

    def readable(value: Any) -> str:
        if isinstance(value := plain(value), bool):
            return "yes" if value else "no"
        return f"{value:.10g}" if isinstance(value, float) else _text(value)

    rows = (
        f"<tr><td>{safe(str(name))}</td><td><b>{safe(readable(value))}</b></td></tr>"
        for name, value in shown.items()
    )
    return f"<h3>{safe(title)}</h3>" + f"<table>{''.join(rows)}</table>" * bool(shown)


def _described(name: str, shown: Attributes, style: str) -> Element:
    mark = etree.Element("Placemark")
    add(mark, "name", name)
    add(mark, "Snippet", maxLines="0")  # or the list of places would quote each balloon
    add(mark, "description", _balloon(name, shown))
    add(mark, "styleUrl", f"#{style}")
    return mark


def _placemark(feature: _Feature, styles: Mapping[NodeStyle | LinkStyle, str]) -> Element:
    mark = _described(feature.name, feature.shown, styles[feature.look])
    is_node = isinstance(feature.look, NodeStyle)
    data = add(add(mark, "ExtendedData"), "SchemaData", schemaUrl="#node" if is_node else "#link")
    for name, value in feature.fields.items():
        add(data, "SimpleData", _text(value), name=legal(name))
    _shape(mark, "Point" if is_node else "LineString", feature.places)
    return mark


def _shape(parent: Element, tag: str, places: Iterable[Sequence[float]]) -> None:
    shape = add(parent, tag)
    if tag == "LineString":
        add(shape, "tessellate", 1)  # along the ground and the great circle
    points = (within_a_turn((place[0], place[1])) for place in places)
    add(shape, "coordinates", " ".join(f"{x!r},{y!r}" for x, y in points))


def _area(area: Area) -> Element:
    mark = _described(area.name, {}, "area")
    parts, kind = add(mark, "MultiGeometry"), area.geometry["type"]
    for part in _parts(area.geometry):
        if kind.endswith("LineString"):
            _shape(parts, "LineString", part)
            continue
        polygon = add(parts, "Polygon")
        for i, ring in enumerate(part):
            _shape(add(polygon, "innerBoundaryIs" if i else "outerBoundaryIs"), "LinearRing", ring)
    return mark


def _parts(geometry: Mapping[str, Any]) -> Iterator[Any]:
    points = geometry["coordinates"]
    return iter(points if geometry["type"].startswith("Multi") else [points])

"""Give each attribute one GraphML key and type, as Gephi and igraph need."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Callable
from typing import Any

from lxml import etree

from sndlib_io.attributes.escapes import escape_name, escape_text
from sndlib_io.attributes.flat import JSON, Attributes, plain
from sndlib_io.attributes.kinds import Kind, as_json, columns_of, kind_of, survives_json
from sndlib_io.files.xml_input import Element
from sndlib_io.model.names import made_unique


class Columns:
    """The keys for the attributes of all nodes, of all edges or of the graph."""

    def __init__(self, scope: str, rows: list[Attributes], *, tokens: bool) -> None:
        values = columns_of(rows)
        # Gephi gives ids such as d3 a meaning of its own, and ignores their letter case.
        ids = made_unique([f"{scope[0]}_{re.sub('[^a-z0-9]', '_', n.lower())}" for n in values])
        self.declarations: list[Element] = []
        self.respelled: list[str] = []
        self.as_text: list[str] = []
        """Attributes with values that not even JSON brings back."""
        self._writers: dict[str, tuple[str, Callable[[Any], str]]] = {}
        for key, (name, column) in zip(ids, values.items(), strict=True):
            kind = kind_of(column)
            write = _WRITERS[kind]
            title = escape_name(name, token=tokens)
            if title != name:
                self.respelled.append(name)
            if kind == "json":
                title, kind = JSON + title, "string"
                if not survives_json(column):
                    self.as_text.append(name)
            declaration = {"id": key, "for": scope, "attr.name": title, "attr.type": kind}
            self.declarations.append(etree.Element("key", declaration))
            self._writers[name] = key, write

    def fill(self, element: Element, row: Attributes) -> Element:
        """Give the element a <data> for each attribute."""
        for name, value in row.items():
            key, write = self._writers[name]
            etree.SubElement(element, "data", key=key).text = write(plain(value))
        return element


def _double(value: float) -> str:
    """Java spells the non-finite values as JSON's extension does."""
    return repr(value) if math.isfinite(value) else json.dumps(value)


_WRITERS: dict[Kind, Callable[[Any], str]] = {
    "string": escape_text,
    "boolean": lambda value: "true" if value else "false",
    "long": str,
    "double": _double,
    "json": lambda value: escape_text(as_json(value)),
}

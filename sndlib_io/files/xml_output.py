"""Write XML with lxml, an element at a time."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Mapping
from typing import Any

from lxml import etree

from sndlib_io.files.xml_input import Element

ILLEGAL = r"\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff"
"""A carriage return is legal, but does not survive every program that rewrites a file."""

_NOT_XML = re.compile(f"[{ILLEGAL}]")


class Section:
    """An element whose children are written as they are made, so that no large tree is held."""

    def __init__(
        self, tag: str, children: Iterable[Element | Section], attributes: Mapping[str, str]
    ) -> None:
        self.tag, self.children, self.attributes = tag, children, attributes


def legal(text: str) -> str:
    """What XML cannot hold becomes U+FFFD."""
    return _NOT_XML.sub("\ufffd", text)


def add(parent: Element, tag: str, text: object = None, **attributes: str) -> Element:
    """A new last child."""
    child = etree.SubElement(parent, tag, attributes)
    if text is not None:
        child.text = legal(str(text))
    return child


def document(root: Section, comments: Iterable[str] = ()) -> bytes:
    """In UTF-8. Tags without a namespace take on the one that the root declares with `xmlns`."""
    out = io.BytesIO()
    with etree.xmlfile(out, encoding="UTF-8") as writer:
        writer.write_declaration()
        for comment in comments:
            writer.write(etree.Comment(f" {comment} "), pretty_print=True)
        _write(writer, root)
    return out.getvalue() + b"\n"


def _write(writer: Any, section: Section) -> None:
    with writer.element(section.tag, section.attributes):
        writer.write("\n")
        for child in section.children:
            if isinstance(child, Section):
                _write(writer, child)
                writer.write("\n")
            else:
                writer.write(child, pretty_print=True)

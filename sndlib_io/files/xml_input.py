"""Read XML with lxml, a piece at a time. Nothing is fetched, and every fault names its line."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from contextlib import suppress
from typing import Any

from lxml import etree

from sndlib_io.errors import InputError
from sndlib_io.wording import at_line, quoted

Element = Any

MAX_DEPTH = 200
MAX_ENTITIES = 20
MAX_ENTITY_TEXT = 10_000_000

_CHUNK = 2**16
_LAST_EXACT_LINE = 65_535
_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)")
_PREFIX = re.compile(r'<([A-Za-z_][\w.-]*):|\s([A-Za-z_][\w.-]*):[\w.-]+\s*=\s*["\']')
_NAMESPACE = re.compile(r"""(\sxmlns(?::[\w.-]+)?\s*=\s*)(["'])(.*?)\2""")
_NOT_IN_URI = re.compile(r"[^\w:/.#-]", re.ASCII)
_WRITE_OUT = "Remove the DOCTYPE and write the text in place."
_ENTITY = re.compile(r"""<!ENTITY[^"'<>]*("[^"]*"|'[^']*')""")
_QUOTED = re.compile("'[^']*'")
_TOO_MANY_ENTITIES = "the entities exceed the limit on their number or size"
_SAFE: dict[str, Any] = {"encoding": "utf-8", "load_dtd": False, "no_network": True}
_TOO_DEEP = etree.XPath("/*" * (MAX_DEPTH + 1))
_ERRORS = etree.ErrorTypes


class NamespaceSlip(InputError):
    """A fault that `with_sound_namespaces` may mend."""


def root_name(text: str) -> str:
    """The first element's name without its prefix, even if the XML is not well-formed."""
    start = _root_tag(text)
    return start[1] if start else ""


def _root_tag(text: str) -> re.Match[str] | None:
    position = 0
    while (position := text.find("<", position)) >= 0:
        if text.startswith("<!--", position):
            position = text.find("-->", position)
            if position < 0:
                break
        elif entity := _ENTITY.match(text, position):
            position = entity.end() - 1
        elif match := _ROOT.match(text, position):
            return match
        position += 1
    return None


def with_sound_namespaces(text: str) -> str:
    """The XML with every prefix declared. Edited files lose declarations, or garble them."""
    start = _root_tag(text)
    assert start is not None
    end = text.find(">", start.end())
    used = {one or other for one, other in _PREFIX.findall(text)} - {"xml", "xmlns"}
    missing = used - set(re.findall(r"xmlns:([\w.-]+)", text[start.end() : end]))
    declarations = "".join(f' xmlns:{prefix}="urn:x:{prefix}"' for prefix in sorted(missing))
    text = text[: start.end()] + declarations + text[start.end() :]
    return _NAMESPACE.sub(lambda found: f'{found[1]}"{_NOT_IN_URI.sub("", found[3])}"', text)


class _Names(dict[Any, str]):
    """Maps a tag to its bare name; another vocabulary's keeps the braces and so matches nothing."""

    def __init__(self, own_namespace: str | None) -> None:
        self._prefix = f"{{{own_namespace}}}"

    def __missing__(self, tag: str) -> str:
        name = self[tag] = tag.removeprefix(self._prefix)
        return name


class _NothingOutside(etree.Resolver):  # type: ignore[misc]
    """Some of lxml's options load a DTD despite `load_dtd`. Whatever it asks for is empty."""

    def resolve(self, url: str, public_id: str, context: Any) -> Any:
        return self.resolve_string("", context)


def local_name(element: Element) -> str:
    return str(element.tag.rpartition("}")[2])


class XmlStream:
    """Only the part of the tree that is being looked at is in memory."""

    def __init__(self, text: str, file: str | None) -> None:
        self._text, self._file = text, file
        # XML allows nothing before its declaration, but pasted files often start with a blank line.
        self._position = text.find("<")
        self._skipped_lines = text.count("\n", 0, self._position)
        self._ended = False
        self._check_entities()
        self._parser: Any = etree.XMLPullParser(
            ["start"],
            tag="{*}" + root_name(text),
            resolve_entities="internal",
            huge_tree=True,  # a plan's JSON may pass libxml2's limit on a text; ours are checked
            remove_comments=True,
            remove_pis=True,
            **_SAFE,
        )
        self._parser.resolvers.add(_NothingOutside())
        self.root: Element = None
        while self.root is None:
            self._feed()
        self.names: _Names = _Names(etree.QName(self.root).namespace)

    def children(self, parent: Element, opened: Container[str] = ()) -> Iterator[Element]:
        """Each child, once it is whole. It is dropped when the next is asked for.

        A child whose name is in `opened` may come before it is whole: go through its `children`.
        """
        while True:
            is_whole = self._is_whole(parent)
            count = len(parent) if is_whole else max(len(parent) - 1, 0)
            yield from parent[:count]
            del parent[:count]
            if is_whole:
                return
            if len(parent) and self.names[parent[0].tag] in opened:
                yield parent[0]
                while not self._is_whole(parent[0]):
                    self._feed()
                del parent[0]
            else:
                self._feed()

    def whole(self) -> Element:
        """The root with everything in it, for a reader that cannot work piece by piece."""
        while not self._ended:
            self._feed()
        return self.root

    def line(self, element: Element) -> int:
        line: int = element.sourceline or 1
        if line >= _LAST_EXACT_LINE:  # libxml2 then gives the line where the next text ends
            while element.text is None and len(element):
                element = element[0]
            line -= (element.text or element.tail or "").count("\n")
        return line + self._skipped_lines

    def error(self, cause: str, remedy: str, element: Element) -> InputError:
        return InputError(cause, remedy, self._file, at_line(self.line(element)))

    def _is_whole(self, element: Element) -> bool:
        chain = (element, *element.iterancestors())
        return self._ended or any(member.getnext() is not None for member in chain)

    def _feed(self) -> None:
        piece = self._text[self._position : self._position + _CHUNK]
        self._position += _CHUNK
        fault = None
        try:
            self._parser.feed(piece.encode(errors="replace"))
            if self._position >= len(self._text):
                self._ended = True
                self._parser.close()
        except etree.XMLSyntaxError as error:
            fault = error
        for _, element in self._parser.read_events():
            self.root = element if self.root is None else self.root
        if self.root is not None and (deep := _TOO_DEEP(self.root)):
            cause = f"elements are nested deeper than the limit of {MAX_DEPTH}"
            raise self.error(cause, "Flatten the groups and save the file again.", deep[0])
        for entry in self._parser.feed_error_log:
            # An unknown entity in an attribute is only a warning, and vanishes from the text.
            if (
                entry.level > etree.ErrorLevels.WARNING
                or entry.type == _ERRORS.WAR_UNDECLARED_ENTITY
            ):
                raise self._refusal(entry.type, entry.message, entry.line)
        if fault:
            raise self._refusal(fault.code, fault.msg, fault.lineno or 1)

    def _refusal(self, code: int, message: str, line: int) -> InputError:
        kind, message = InputError, " ".join(message.split())
        cause = f"the XML is not well-formed ({message[:200]})"
        remedy = "Check the tags there; in text, write & as &amp; and < as &lt;."
        if code in (_ERRORS.WAR_UNDECLARED_ENTITY, _ERRORS.ERR_UNDECLARED_ENTITY):
            cause = f"the entity {''.join(re.findall(_QUOTED, message))} is not defined in the file"
            remedy = "Write the character itself, or its number, as in &#246;."
        elif code in (_ERRORS.NS_ERR_UNDEFINED_NAMESPACE, _ERRORS.WAR_NS_URI):
            kind = NamespaceSlip
        elif "amplification" in message:
            cause, remedy = _TOO_MANY_ENTITIES, _WRITE_OUT
        elif self._is_cut_short(line):
            cause = "the XML ends before its elements are closed"
            remedy = "It may be cut short: download or save it again."
        return kind(cause, remedy, self._file, at_line(line + self._skipped_lines))

    def _is_cut_short(self, fault_line: int) -> bool:
        """Whether the fault is at the end of a text in which the root is never closed."""
        is_last = fault_line + self._skipped_lines >= self._text.rstrip().count("\n")
        return (
            self._ended
            and is_last
            and not re.search(rf"</(\w+:)?{root_name(self._text)}\s*>", self._text)
        )

    def _check_entities(self) -> None:
        """Look at the DOCTYPE's entities with a parser that expands none of them."""
        text, start = self._text, _root_tag(self._text)
        if start is None or "<!ENTITY" not in (prolog := text[self._position : start.start()]):
            return
        parser = etree.XMLParser(resolve_entities=False, recover=True, **_SAFE)
        entities: list[Any] = []
        with suppress(etree.XMLSyntaxError, AttributeError):  # the real pass reports such faults
            empty: Any = etree.fromstring(f"{prolog}<a/>".encode(errors="replace"), parser)
            entities = empty.getroottree().docinfo.internalDTD.entities()
        size = 0
        for count, entity in enumerate(entities, 1):
            name, value = entity.name, entity.orig or ""
            size += len(value) * text.count(f"&{name};")
            if entity.system_url is not None:
                cause = f"the entity {quoted(name)} points outside the file"
            elif "&" in value or re.search(rf"<!ENTITY\s+%\s+{re.escape(name)}\s", prolog):
                cause = f"the entity {quoted(name)} is not plain text"
            elif count > MAX_ENTITIES or size > MAX_ENTITY_TEXT:
                cause = _TOO_MANY_ENTITIES
            else:
                continue
            declaration = re.search(rf"<!ENTITY[\s%]+{re.escape(name)}\s", text)
            line = text.count("\n", 0, declaration.start() if declaration else 0) + 1
            raise InputError(cause, _WRITE_OUT, self._file, at_line(line))

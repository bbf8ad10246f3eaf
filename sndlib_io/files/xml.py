"""Run expat so that nothing outside the file is read and every fault names its line."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from xml.parsers import expat

from sndlib_io.errors import InputError
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import Network
from sndlib_io.wording import quoted

MAX_DEPTH = 200
MAX_ENTITIES = 20
MAX_ENTITY_TEXT = 10_000_000

_CHUNK = 2**20
_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)")
_WRITE_OUT = "Remove the DOCTYPE and write the text in place."
_CUT_SHORT = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
    )
}


def root_name(text: str) -> str:
    """The first element's name without its prefix, even if the XML is not well-formed."""
    position = 0
    while (position := text.find("<", position)) >= 0:
        if text.startswith("<!--", position):
            position = text.find("-->", position)
            if position < 0:
                break
        elif match := _ROOT.match(text, position):
            return match[1]
        position += 1
    return ""


class _LocalNames(dict[str, str]):
    """Maps a tag to its name without the prefix. Real files get their namespaces wrong."""

    def __missing__(self, tag: str) -> str:
        name = self[tag] = tag.rpartition(":")[2]
        return name


class XmlParser(ABC):
    """Calls `_start` and `_end` for each element, and collects the text between in `pieces`."""

    def __init__(self, text: str, network: Network) -> None:
        self.network = network
        self.draft = Draft(network)
        self.names = _LocalNames()
        self.pieces: list[str] = []
        self._text = text
        self._entities = 0
        self._entity_text = 0
        # XML allows nothing before its declaration, but pasted files often start with a blank line.
        self._offset = text.find("<")
        self._skipped_lines = text.count("\n", 0, self._offset)
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.specified_attributes = True
        self.parser.EntityDeclHandler = self._entity_declared
        self.parser.SkippedEntityHandler = self._entity_skipped
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self.pieces.append

    @abstractmethod
    def _start(self, tag: str, attributes: dict[str, str], /) -> None: ...

    @abstractmethod
    def _end(self, tag: str, /) -> None: ...

    def run(self) -> None:
        try:
            for start in range(self._offset, len(self._text), _CHUNK):
                self.parser.Parse(self._text[start : start + _CHUNK].encode(errors="replace"))
            self.parser.Parse(b"", True)
        except expat.ExpatError as error:
            if error.code in _CUT_SHORT:
                cause = "the XML ends before its elements are closed"
                raise self.error(cause, "It may be cut short: download or save it again.") from None
            cause = f"the XML is not well-formed ({expat.ErrorString(error.code)})"
            remedy = "Check the tags there; in text, write & as &amp; and < as &lt;."
            raise self.error(cause, remedy) from None
        finally:  # The handlers refer back to this object, which would keep the text alive.
            del self.parser

    def line(self) -> int:
        return self.parser.CurrentLineNumber + self._skipped_lines

    def error(self, cause: str, remedy: str) -> InputError:
        return self.draft.error(cause, remedy, self.line())

    def too_deep(self) -> InputError:
        cause = f"elements are nested deeper than the limit of {MAX_DEPTH}"
        return self.error(cause, "Flatten the groups and save the file again.")

    def _entity_declared(self, name: str, parameter: bool, value: str | None, *_: object) -> None:
        if value is None:
            raise self.error(f"the entity {quoted(name)} points outside the file", _WRITE_OUT)
        if parameter or "&" in value:
            raise self.error(f"the entity {quoted(name)} is not plain text", _WRITE_OUT)
        self._entities += 1
        self._entity_text += len(value) * self._text.count(f"&{name};")
        if self._entities > MAX_ENTITIES or self._entity_text > MAX_ENTITY_TEXT:
            raise self.error("the entities exceed the limit on their number or size", _WRITE_OUT)

    def _entity_skipped(self, name: str, _: bool) -> None:
        raise self.error(f"the entity {quoted(name)} is not defined in the file", _WRITE_OUT)

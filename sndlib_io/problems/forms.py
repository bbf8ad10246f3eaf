"""What model and solution files share: their first lines, and the choice between the two forms."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from typing import Literal

from sndlib_io.errors import InputError
from sndlib_io.files.source import decode_text
from sndlib_io.files.xml_input import root_name

Form = Literal["native", "xml"]
KINDS = ("model", "solution")

_HEADER = re.compile(r"^[ \t]*\?SNDlib[^\n#]*type\s*:\s*(\w+)", re.I | re.M)
_HEADLESS = {
    "model": re.compile(r"^[ \t]*\w+_MODEL[ \t]*=", re.I | re.M),
    "solution": re.compile(r"^[ \t]*LINK[-_]CONFIGURATIONS[ \t]*\(", re.I | re.M),
}
_LOOK = 2**16


def is_xml(text: str) -> bool:
    return text.lstrip().startswith("<")


def kind_of_text(text: str) -> str | None:
    """`model` or `solution`, if it is one of them."""
    if is_xml(text):
        kind = root_name(text[:_LOOK])
    elif header := _HEADER.search(text, 0, _LOOK):
        kind = header[1].lower()
    else:
        kind = next((kind for kind, start in _HEADLESS.items() if start.search(text, 0, _LOOK)), "")
    return kind if kind in KINDS else None


def kind_of(data: bytes) -> str | None:
    try:
        return kind_of_text(decode_text(data[:_LOOK], ""))
    except InputError:
        return None


def expect(kind: str, text: str, file: str) -> None:
    if (found := kind_of_text(text)) != kind:
        cause = (
            f"this is an SNDlib {found} file, not a {kind}"
            if found
            else f"this is not an SNDlib {kind} file"
        )
        remedy = f"Give a file that starts with '{header(kind)}', or XML with the root <{kind}>."
        raise InputError(cause, remedy, file, "line 1")


def header(kind: str) -> str:
    return f"?SNDlib native format; type: {kind}; version: 1.0"


def content_lines(text: str) -> Iterator[tuple[int, str]]:
    """With their numbers; without the header, comments and blank lines."""
    for number, line in enumerate(text.split("\n"), 1):
        content = line.partition("#")[0].strip()
        if content and not content.lower().startswith("?sndlib"):
            yield number, content


def form_for(path: str | os.PathLike[str], given: str | None, kind: str) -> Form:
    """The form to write in: the one given, or that of the extension."""
    file = os.fspath(path)
    extension = os.path.splitext(file.lower().removesuffix(".gz"))[1]
    form = given or {".txt": "native", ".sndlib": "native", ".xml": "xml"}.get(extension)
    if form == "native":
        return "native"
    if form == "xml":
        return "xml"
    remedy = "End the name in .txt or .xml, or give --format native or xml."
    if kind == "solution":
        remedy += " For GraphML or a picture, add --network and --model."
    raise InputError(f"a {kind} is written as SNDlib native text or XML", remedy, file)

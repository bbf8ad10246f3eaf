"""From a path or standard input to bytes, and from bytes to text."""

from __future__ import annotations

import codecs
import io
import json
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO, NamedTuple

from sndlib_io.errors import InputError
from sndlib_io.wording import at_line, quoted

Source = str | os.PathLike[str]

MAX_BYTES = 256 * 2**20
STDIN = "standard input"

_GZIP = b"\x1f\x8b"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTAINERS = {
    b"PK\x03\x04": "a zip archive, or a workbook where none is expected",
    b"\xd0\xcf\x11\xe0": "an Excel 97 workbook",
    b"\xfd7zXZ": "an xz archive",
    b"\x89PNG": "a picture",
    b"%PDF-": "a PDF document",
    b"BZh91AY": "a bzip2 archive",
}
_DECLARED = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.-]+)")
_SAVE_AS_UTF8 = "Save the file as UTF-8."


@contextmanager
def within_limits(file: str) -> Iterator[None]:
    """Whatever is read within this, running out of memory or stack is an error in the input."""
    try:
        yield
    except MemoryError:
        remedy = "Remove unused attributes, or use a machine with more memory."
        raise InputError("there is not enough memory to read this", remedy, file) from None
    except RecursionError:
        raise InputError("the content is nested too deeply", "Export it again.", file) from None


def split_sheet(source: Source) -> tuple[str, str | None]:
    """The file and the sheet in FILE#SHEET. A file's own name may hold a # too."""
    path = os.fspath(source)
    if "#" in path and not os.path.exists(path):
        for mark in reversed(list(re.finditer("#", path))):
            if (file := path[: mark.start()]) == "-" or os.path.isfile(file):
                return file, path[mark.end() :]
    return path, None


class Content(NamedTuple):
    """What FILE or FILE#SHEET holds. Several readers may look at it, though a pipe is read once."""

    data: bytes
    file: str
    sheet: str | None


def content_of(source: Source | Content) -> Content:
    if isinstance(source, Content):
        return source
    path, sheet = split_sheet(source)
    return Content(*read_bytes(path), sheet)


def read_bytes(source: Source) -> tuple[bytes, str]:
    """The content of a file or of "-", unpacked if it is gzipped, and its name for messages."""
    path = os.fspath(source)
    file = STDIN if path == "-" else path
    try:
        with within_limits(file):
            if path == "-":
                return unpacked(_read_limited(sys.stdin.buffer, file), file), file
            with open(path, "rb") as stream:
                check_size(os.fstat(stream.fileno()).st_size, file)
                return unpacked(_read_limited(stream, file), file), file
    except FileNotFoundError:
        raise InputError("there is no such file", "Check the path.", file) from None
    except IsADirectoryError:
        raise InputError("this is a folder", "Name a file in it.", file) from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        cause = f"the file cannot be read ({getattr(error, 'strerror', None) or error})"
        raise InputError(cause, "Check the path and its permissions.", file) from None


def unpacked(data: bytes, file: str) -> bytes:
    """`data` itself, or what it holds if it is gzipped."""
    check_size(len(data), file)
    if not data.startswith(_GZIP):
        return data
    import gzip

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            return _read_limited(stream, file)
    except (OSError, EOFError, zlib.error):
        cause = "the gzip data is cut short or damaged"
        raise InputError(cause, "Download or compress the file again.", file) from None


def start_of(data: bytes) -> bytes:
    """Enough to recognise a format by: in any Unicode encoding, without leading space."""
    return data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def decode_text(data: bytes, file: str, notices: list[str] | None = None) -> str:
    """Decode by byte-order mark, else as UTF-8, else as XML declares, else as Windows-1252.

    Every line ends in a line feed afterwards. A guessed code page is reported in `notices`.
    """
    for signature, kind in _CONTAINERS.items():
        if data.startswith(signature):
            raise InputError(
                f"this is {kind}", "Give the data itself: as text, or a table as .xlsx.", file
            )
    text = _decode(data, file, notices).lstrip("\ufeff").rstrip("\x1a\0")
    if (nul := text.find("\0")) >= 0:
        place = at_line(text.count("\n", 0, nul) + 1)
        remedy = "Give SNDlib, GraphML or CSV text."
        raise InputError("a NUL character shows that this is not plain text", remedy, file, place)
    if not text or text.isspace():
        raise InputError("the file is empty", "Check that it was saved or downloaded fully.", file)
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _decode(data: bytes, file: str, notices: list[str] | None) -> str:
    encoding = _marked_encoding(data)
    if encoding is None:
        # Text in a code page is hardly ever valid UTF-8, while declarations are often stale.
        try:
            return data.decode("utf-8")
        except UnicodeDecodeError as error:
            first = error.start
        declared = _DECLARED.match(data[:200])
        encoding = declared[1].decode().lower() if declared else "utf-8"
        if encoding in ("iso-8859-1", "latin1", "windows-1252"):
            return _western(data)
        if encoding.startswith(("utf", "us-ascii", "ascii")):
            return _guessed(data, first, file, [] if notices is None else notices)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"the text is cut short or is not the {encoding.upper()} it claims to be"
        raise InputError(cause, _SAVE_AS_UTF8, file, at_line(line)) from None
    except (LookupError, UnicodeError):
        cause = f"the encoding {quoted(encoding)} is unknown"
        raise InputError(cause, _SAVE_AS_UTF8, file, at_line(1)) from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:64]
    for high, low, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[high::2].count(0) > len(head) // 4 and 0 not in head[low::2]:
            return encoding
    return None


def _guessed(data: bytes, first_fault: int, file: str, notices: list[str]) -> str:
    """Windows-1252, for the whole file or only for the stray bytes in one that is mostly UTF-8."""
    valid = data.decode("utf-8", "ignore")
    strays = len(data) - len(valid.encode())
    if len(valid) - len(valid.encode("ascii", "ignore")) >= strays:
        escaped = {0xDC00 + byte: _western(bytes([byte])) for byte in range(128, 256)}
        text, what = data.decode("utf-8", "surrogateescape").translate(escaped), "in part "
    else:
        text, what = _western(data), ""
    line = data.count(b"\n", 0, first_fault) + 1
    notices.append(
        f"{file} is not UTF-8 (see line {line}) and was read {what}as Windows-1252. "
        "If names look wrong, save it as UTF-8."
    )
    return text


def _western(data: bytes) -> str:
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _read_limited(stream: io.BufferedIOBase | BinaryIO, file: str) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(2**20):
        content.write(chunk)
        check_size(content.tell(), file)
    return content.getvalue()


def check_size(size: int, file: str) -> None:
    if size > MAX_BYTES:
        cause = f"the content is larger than the limit of {MAX_BYTES // 2**20} MiB"
        raise InputError(cause, "Remove embedded images or unused attributes.", file)


def parse_json(text: str, file: str | None, remedy: str, *, strict: bool = False) -> Any:
    """With `strict`, an object may not have two values for a key, of which one would be lost."""

    def checked(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        for key, value in pairs if len(members) < len(pairs) else ():
            if members[key] != value:
                cause = f"an object in the JSON has two values for {quoted(key)}"
                raise InputError(cause, "Keep one, or join them.", file)
        return members

    try:
        return json.loads(text, object_pairs_hook=checked if strict else None)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"this is not valid JSON ({error.msg})", remedy, file, place) from None
    except (ValueError, RecursionError):
        cause = "the JSON is nested too deeply, or holds an oversized number"
        raise InputError(cause, remedy, file) from None

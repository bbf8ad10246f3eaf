"""Reversible spellings for text that XML cannot hold, in the `_x0020_` notation of SQL/XML."""

from __future__ import annotations

import re

from sndlib_io.files.xml_output import ILLEGAL

_LOOKALIKE = "_(?=x[0-9A-F]{4})"
# Letters that every edition of XML allows in a name.
_NAME = r"\-.:\w"
_LETTERS = r"\xc0-\xd6\xd8-\xf6\xf8-\u0131\u0134-\u013e\u0141-\u0148\u014a-\u017e\u0410-\u044f"

_IN_TEXT = re.compile(f"[{ILLEGAL}]|{_LOOKALIKE}")
_IN_ID = re.compile(rf"[{ILLEGAL}&\t\n]|{_LOOKALIKE}")
_IN_TOKEN = re.compile(f"[^{_NAME}{_LETTERS}]|{_LOOKALIKE}", re.ASCII)
_ESCAPE = re.compile("_x([0-9A-F]{4}|000[0-9A-F]{5}|0010[0-9A-F]{4})_")


def escape_text(text: str) -> str:
    return _IN_TEXT.sub(_spell, text)


def escape_name(text: str, *, token: bool) -> str:
    """An id or attribute name: an NMTOKEN if `token`, else free of what igraph garbles."""
    return (_IN_TOKEN if token else _IN_ID).sub(_spell, text)


def spell_first(text: str, *, token: bool) -> str:
    """Like `escape_name`, with the first character escaped whatever it is."""
    return re.sub("(?s).", _spell, text[0]) + escape_name(text[1:], token=token)


def unescape(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _spell(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"_x{code:04X}_" if code <= 0xFFFF else f"_x{code:08X}_"

"""Reversible spellings for text that XML cannot hold, in the `_x0020_` notation of SQL/XML."""

from __future__ import annotations

import re

_LOOKALIKE = "_(?=x[0-9A-F]{4})"
# A carriage return is legal, but does not survive every program that rewrites a file.
_ILLEGAL = r"\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff"
# Letters that every edition of XML allows in a name.
_NAME = r"\-.:\w"
_LETTERS = r"\xc0-\xd6\xd8-\xf6\xf8-\u0131\u0134-\u013e\u0141-\u0148\u014a-\u017e\u0410-\u044f"

_IN_TEXT = re.compile(f"[{_ILLEGAL}]|{_LOOKALIKE}")
_IN_ID = re.compile(rf"[{_ILLEGAL}&\t\n]|{_LOOKALIKE}")
_IN_TOKEN = re.compile(f"[^{_NAME}{_LETTERS}]|{_LOOKALIKE}", re.ASCII)
_ESCAPE = re.compile("_x([0-9A-F]{4}|000[0-9A-F]{5}|0010[0-9A-F]{4})_")
_NOT_XML = re.compile(f"[{_ILLEGAL}]")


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


def markup(text: str) -> str:
    """`text` as XML content. Illegal characters become U+FFFD."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return _NOT_XML.sub("\ufffd", text)


def quote(text: str) -> str:
    return '"' + markup(text).replace('"', "&quot;") + '"'


def _spell(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"_x{code:04X}_" if code <= 0xFFFF else f"_x{code:08X}_"

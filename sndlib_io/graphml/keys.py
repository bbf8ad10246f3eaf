"""Turn GraphML's <data> texts into typed attributes, by way of its <key> declarations."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sndlib_io.model.numbers import parse_float
from sndlib_io.wording import in_full, quoted

_BOOLEANS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


@dataclass(slots=True)
class Key:
    id: str
    scope: str
    name: str | None
    """None for the keys that hold a drawing program's own state."""
    type: str
    default: str = ""


def _boolean(text: str) -> bool:
    try:
        return _BOOLEANS[text.strip().lower()]
    except KeyError:
        raise ValueError(text) from None


def _whole(text: str) -> int | float:
    try:
        return int(text)
    except ValueError:
        number = parse_float(text)
        return int(number) if number.is_integer() else number


_CONVERTERS: dict[str, Callable[[str], Any]] = {
    "boolean": _boolean,
    "int": _whole,
    "integer": _whole,
    "long": _whole,
    "short": _whole,
    "float": parse_float,
    "double": parse_float,
}


class Decoder:
    """Decodes the data of one kind of element: node, edge or graph."""

    def __init__(self, keys: list[Key], scope: str, *, keep_empty: bool) -> None:
        self._scope = scope
        self._keep_empty = keep_empty
        self._mistyped: dict[str, str] = {}
        # Writers reuse ids across scopes and declare the wrong scope, so any key may serve.
        own = [key for wanted in ("all", scope) for key in keys if key.scope == wanted]
        self._keys = {key.id: (key.name, _CONVERTERS.get(key.type)) for key in keys + own}
        self._defaults: dict[str, Any] = {}
        self._defaults = self.decode({key.id: key.default for key in own if key.default})

    def decode(self, data: dict[str, str]) -> dict[str, Any]:
        attributes = self._defaults.copy()
        for key, text in data.items():
            name, convert = self._keys.get(key) or (key, None)
            if name is None:
                continue
            if convert is None:
                if text or self._keep_empty:
                    attributes[name] = text
                else:
                    attributes.pop(name, None)
                continue
            try:
                value = convert(text)
            except ValueError:
                if text.strip():
                    attributes[name] = text
                    self._mistyped.setdefault(name, text)
            else:
                if value == value:  # igraph writes NaN for a missing number.
                    attributes[name] = value
        return attributes

    def notices(self) -> list[str]:
        if not self._mistyped:
            return []
        examples = [f"{name} = {quoted(text)}" for name, text in self._mistyped.items()]
        return [
            f"Kept {self._scope} values as text that do not fit their type: {in_full(examples)}."
        ]

"""Parts of a plan's JSON, read so that a fault names its place."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from anycast_protect.model.route import Path, Units
from sndlib_io import InputError

REWRITE = "Restore the file, or write it again with 'anycast-protect solve'."


class Value:
    """A part of the document, which knows where it is and says so when it is the wrong kind."""

    def __init__(self, value: Any, file: str, place: str = "", splits: bool = False) -> None:
        self.value, self.file, self.place = value, file, place
        self.splits = splits
        """Whether units may be fractional."""

    def error(self, cause: str) -> InputError:
        return InputError(cause, REWRITE, self.file, self.place or None)

    def _expect(self, is_right: bool, kind: str) -> Any:
        if not is_right:
            found = "nothing" if self.value is None else f"{self.value!r:.40}"
            raise self.error(f"expected {kind}, found {found}")
        return self.value

    def __getitem__(self, key: str) -> Value:
        members = self._expect(isinstance(self.value, dict), "an object")
        return Value(members.get(key), self.file, f"{self.place}.{key}".lstrip("."), self.splits)

    def __iter__(self) -> Iterator[Value]:
        for i, item in enumerate(self._expect(isinstance(self.value, list), "a list")):
            yield Value(item, self.file, f"{self.place}[{i}]", self.splits)

    def names(self) -> list[str]:
        return list(self._expect(isinstance(self.value, dict), "an object"))

    def text(self) -> str:
        return str(self._expect(isinstance(self.value, str), "text"))

    def texts(self) -> tuple[str, ...]:
        if type(self.value) is list and set(map(type, self.value)) == {str}:
            return tuple(self.value)  # a large plan has millions
        return tuple(item.text() for item in self)

    def one_of(self, choices: Collection[str], kind: str = "") -> str:
        return str(self._expect(self.text() in choices, kind or f"one of {', '.join(choices)}"))

    def number(self) -> float:
        is_number = type(self.value) in (int, float) and abs(self.value) < 1e300
        number: float = self._expect(is_number and math.isfinite(self.value), "a number")
        return number

    def whole(self) -> int:
        return int(self._expect(self.number() == int(self.value), "a whole number"))

    def units(self) -> Units:
        return self.number() if self.splits and self.number() % 1 else self.whole()

    def maybe_units(self) -> Units | None:
        return None if self.value is None else self.units()

    def maybe_text(self) -> str | None:
        return None if self.value is None else self.text()

    def path(self) -> Path:
        return Path(self["nodes"].texts(), self["links"].texts())

    def maybe_whole(self) -> int | None:
        return None if self.value is None else self.whole()

    def maybe_number(self) -> float | None:
        return None if self.value is None else self.number()


def differences(
    owner: str, shown: Mapping[str, Any], true: Mapping[str, Any], within: float = 1e-4
) -> Iterator[str]:
    """Where the figures that a file shows are not the true ones. Missing ones do not count."""
    for name, value in true.items():
        if name in shown and not _is_same(shown[name], value, within):
            gives = "none" if value is None else value
            yield f"{owner} shows {name} = {shown[name]!r:.40}, but its plan gives {gives}"


def _is_same(shown: Any, value: float | str | None, within: float) -> bool:
    """Other programs turn numbers into text, or into single precision."""
    if value is None or isinstance(value, str):
        return bool(shown == value)
    try:
        number = float({"true": 1, "false": 0}.get(str(shown).lower(), shown))
    except (TypeError, ValueError, OverflowError):
        return False
    return abs(number - value) < within + 1e-12 * value

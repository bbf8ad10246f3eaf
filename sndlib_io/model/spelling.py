"""Names that may be misspellings of others."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection

from sndlib_io.model.names import folded

_LEAST_LETTERS = 4
"""Shorter names, such as codes, often differ by one letter on purpose."""
_MOST_LETTERS = 40
_MOST_MISSES = 10


def near_misses(suspects: Collection[str], names: Collection[str]) -> dict[str, str]:
    """For some of the suspects, a name that is one slip away: a letter more, less, changed or
    moved. Names with different numbers in them are different names."""
    by_variant = {variant: name for name in suspects for variant in _variants(name)}
    found: dict[str, str] = {}
    for name in names if suspects else ():
        for suspect in (by_variant.get(variant, name) for variant in _variants(name)):
            if suspect != name and found.get(name) != suspect and len(found) < _MOST_MISSES:
                found.setdefault(suspect, name)
    return found


def _variants(name: str) -> list[tuple[str, str]]:
    """Two names share one of these if dropping a letter from either, or both, makes them alike."""
    text = unicodedata.normalize("NFKD", folded(name))
    letters = "".join(filter(str.isalpha, text))[:_MOST_LETTERS]
    numbers = " ".join(re.findall(r"\d+", text))
    shorter = [letters[:i] + letters[i + 1 :] for i in range(len(letters))]
    if len(letters) < _LEAST_LETTERS:  # only the same letters, in any order
        shorter = ["".join(sorted(letters)).upper()]
    return [(variant, numbers) for variant in (letters, *shorter)] if letters else []

"""A number as its format shows it, where that changes what it says: 003, 410 km or 08:00."""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from sndlib_io.tables.cells import Exact
from sndlib_io.tables.numbers import looks_numeric

BUILT_IN = {
    **dict.fromkeys((*range(14, 18), *range(27, 37), *range(50, 59)), "yyyy-mm-dd"),
    **{18: "h:mm AM/PM", 19: "h:mm:ss AM/PM", 20: "hh:mm", 21: "hh:mm:ss"},
    **{22: "yyyy-mm-dd hh:mm", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss"},
}
"""The dates and times among them. They look different in each country."""

_TOKEN = re.compile(
    r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|y+|m+|d+|h+|s+|[0#?][0#?,.]*(?:e[+-]0+)?|.', re.I
)
_LAST_DAY = 2_900_000


class _Format(NamedTuple):
    tokens: tuple[str, ...]
    """Text to show is in quotes."""
    is_time: bool


def shown(number: float, code: str, *, from_1904: bool = False) -> str:
    """A date or a time is text. Any other number keeps all its digits, however few are shown."""
    tokens, is_time = _parsed(code)
    if is_time:
        is_valid = 0 <= number < _LAST_DAY
        return _moment(number, tokens, from_1904) if is_valid else Exact.of(number)
    digits = [token for token in tokens if token[0] != '"']
    if len(digits) != 1 or number < 0 or digits == ["%"]:
        return _in_groups(number, tokens) or Exact.of(number)
    thousands = len(digits[0]) - len(digits[0].rstrip(","))
    exact = Exact.of(number / 1000**thousands if thousands else number)
    text = exact.zfill(len(digits[0])) if set(digits[0]) == {"0"} else str(exact)
    text = "".join(token[1:-1] if token[0] == '"' else text for token in tokens).strip()
    # In "410.0 k" the thousands are a way to write the number, and in "410.0 km" they are a unit.
    if thousands and not re.search(r"(?i)km|[kmgt]b", text):
        return Exact.of(number)
    return Exact.of(exact.number, text)


def _in_groups(number: float, tokens: tuple[str, ...]) -> Exact | None:
    """A code such as 01-003."""
    digits = "".join(token for token in tokens if token[0] != '"')
    if set(digits) != {"0"} or number % 1 or not 0 <= number < 10 ** len(digits):
        return None
    rest = iter(str(int(number)).zfill(len(digits)))
    parts = (t[1:-1] if t[0] == '"' else "".join(next(rest) for _ in t) for t in tokens)
    return Exact.of(number, "".join(parts).strip())


@lru_cache(256)
def _parsed(code: str) -> _Format:
    tokens = []
    for token in _TOKEN.findall(code[:256]):
        if token == ";":  # what follows is for negative numbers, zero and text
            break
        if token[0] in '"\\':
            tokens.append('"{}"'.format(token.strip('"') if token[0] == '"' else token[1:]))
        elif token.lower() in ("[h]", "[hh]") or re.match(r"(?i)[ymdhs0#?%]|general|am?/p", token):
            tokens.append(token.lower())
        elif token[0] not in "[_*@":
            tokens.append(f'"{token}"')
    is_time = any(token[0] in "ymdhs[" for token in tokens)
    return _Format(tuple(tokens), is_time and not any("#" in t for t in tokens if t[0] != '"'))


def _moment(number: float, tokens: tuple[str, ...], from_1904: bool) -> str:
    seconds = round(number * 86_400)
    moment = datetime(*(1904, 1, 1) if from_1904 else (1899, 12, 30)) + timedelta(seconds=seconds)
    fields = [token for token in tokens if token[0] in "ymdhs["]
    hour = (moment.hour - 1) % 12 + 1 if {"am/pm", "a/p"} & set(tokens) else moment.hour
    parts, count, has_date = [], 0, False
    for token in tokens:
        if token[0] not in "ymdhs[":
            half = "AM" if moment.hour < 12 else "PM"
            parts.append(token[1:-1] if token[0] == '"' else half if token[0] == "a" else token)
            continue
        before, after = "".join(fields[:count][-1:]), "".join(fields[count + 1 :][:1])
        is_minute = token in ("m", "mm") and ("h" in before or "s" in after)
        count, has_date = count + 1, has_date or (token[0] in "ymd" and not is_minute)
        if token[0] == "y":
            parts.append(moment.strftime("%Y" if len(token) > 2 else "%y"))
        elif len(token) > 2 and token[0] in "md":
            name = moment.strftime("%B" if token[0] == "m" else "%A")
            parts.append(name if len(token) == 4 else name[:3])
        else:
            value = {"m": moment.minute if is_minute else moment.month, "d": moment.day}
            value |= {"h": hour, "s": moment.second, "[": seconds // 3600}
            parts.append(str(value[token[0]]).zfill(len(token.strip("[]"))))
    text = "".join(parts).strip()
    if looks_numeric(text) and has_date:  # 01.05 must not pass for a number
        return moment.date().isoformat()
    is_of_a_day = number >= 2 and not has_date and not any(t[0] == "[" for t in tokens)
    return f"{moment.date()} {text}" if is_of_a_day else text

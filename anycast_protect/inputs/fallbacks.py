"""Checks for a plan that rests on great circles, or on no shared risks, while the links have a
column or an attribute that could have served."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from sndlib_io import Link, Network
from sndlib_io.model.account import OF_LINKS, accounts_in
from sndlib_io.model.names import folded
from sndlib_io.model.risks import is_risk_attribute, names_in
from sndlib_io.model.roles import columns_flag
from sndlib_io.wording import doubt, in_full, quoted

_LENGTH = re.compile(r"length|l(ä|ae)nge|longueur|dist(?!rict)|(?<![a-z])(km|miles?|len)(?![a-z])")
_NO_LENGTH = re.compile(
    r"cost|price|capac|install|speed|bandw|b/s|bps|year|loss|\bdb|count|metric|port|\bid\b|\bper\b"
    r"|weight|\bn[or]\b|latency|delay|\bms\b|/ ?km"
)
_RISK = re.compile(r"srlg|risk|(?<!pro)duct|conduit|trench|corridor|trasse|right.of.way")
_NO_RISK = re.compile(
    r"type|kind|status|state|class|categor|note|remark|comment|descr|label|date|colou?r|unit"
    r"|owner|provider|vendor|tenant|region|country|port|termination|source|target|^column \d"
    r"|device|router|interface|node|site|city|(\b|_)[abz](\b|_)"
)


def lengths_on_offer(network: Network, links: Sequence[Link]) -> str:
    """What could be the length of these links, which have none, and how to use it. Or nothing."""

    def could_serve(name: str, is_column: bool) -> bool:
        values = [link.attributes[name] for link in links if name in link.attributes]
        if _NO_LENGTH.search(folded(name)) or not any(re.match(r"\d", str(v)) for v in values):
            return False
        is_numbers = all(type(value) in (int, float) for value in values) and len(set(values)) > 1
        return bool(_LENGTH.search(folded(name))) or (is_column and is_numbers)

    columns = _unused(network)
    names = [name for name, is_column in columns.items() if could_serve(name, is_column)]
    return _remedy(names, columns, "km") if names else ""


def unused_risks(network: Network, groups: Mapping[str, Iterable[str]]) -> list[str]:
    """A column may name shared risks if its title says so. Where there are no groups at all, it is
    enough that it puts the links into small sets."""
    known = [set(links) for links in groups.values()]

    def could_serve(name: str, is_column: bool) -> bool:
        is_titled = _RISK.search(folded(name)) is not None
        is_open = is_column and not groups and network.snap_m is None  # a line's pieces are alike
        if is_risk_attribute(name) or not (is_titled or is_open):
            return False
        values = {k.id: k.attributes[name] for k in network.links if name in k.attributes}
        shared = [links for links in _sets(values) if len(links) > 1]
        if is_titled:
            return not all(any(links <= group for group in known) for links in shared)
        is_text = all(isinstance(value, str) for value in values.values())
        is_small = bool(shared) and 2 * max(map(len, shared)) <= len(network.links)
        return is_text and is_small and not _NO_RISK.search(folded(name))

    columns = _unused(network)
    names = [name for name, is_column in columns.items() if could_serve(name, is_column)]
    reason = "not all may be known" if groups else "none are known, so links fail one at a time"
    reason += ". But the links have"
    return (
        [doubt("the shared risks", f"{reason} {_remedy(names, columns, 'srlg')}")] if names else []
    )


def _sets(values: Mapping[str, Any]) -> Iterator[set[str]]:
    links: dict[str, set[str]] = defaultdict(set)
    for link, value in values.items():
        for name in names_in(value):
            links[folded(name)].add(link)
    return (own for name, own in links.items() if name not in ("yes", "no", "true"))


def _unused(network: Network) -> dict[str, bool]:
    """The links' attributes that have no role, and whether each is a table's column."""
    tables = accounts_in(network.notices, *OF_LINKS)
    used = {title for table in tables for _, title in table.roles}
    columns = {title for table in tables for title in table.others}
    names = dict.fromkeys(name for link in network.links for name in link.attributes)
    return {name: name in columns for name in names if isinstance(name, str) and name not in used}


def _remedy(names: list[str], columns: Mapping[str, bool], role: str) -> str:
    found = f"{in_full(map(quoted, names))}, which {'is' if len(names) == 1 else 'are'} not used."
    if not columns[names[0]]:
        return f"{found} To use it, rename the attribute to {role!r}."
    flags = columns_flag(**{role: names[0]}), columns_flag(ignore=names[0])
    return f"{found} To use it, add {flags[0]}; or else {flags[1]}."

"""Shared-risk groups in link attributes, as people and programs write them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from sndlib_io.model.account import OF_LINKS, accounts_in
from sndlib_io.model.names import folded
from sndlib_io.model.network import Network
from sndlib_io.model.numbers import as_name
from sndlib_io.wording import counted, in_full, quoted, reading

Item = TypeVar("Item", bound=Hashable)

_ATTRIBUTE = re.compile(r"(srlg|shared[ _-]?risk)s?([ _-]?(id|group|name|list)s?)?[ _-]?\d*", re.I)
_BLANKS = {"none", "na", "n/a", "#n/a", "<na>", "nan", "null", "nil", "-", "--", "?", "false"}
_CALL = re.compile(r"\b(?:c|set|frozenset|list|tuple|array|character|np\.\w+)\(|, dtype=[^)]*")
_QUOTED = re.compile(r""""([^"]*)"|'([^']*)'""")
_NUMBERS = re.compile(r"\d+\.?\d*(\s+\d+\.?\d*)+")


class Member(NamedTuple):
    """Of a group."""

    kind: str
    """`link`, `node` or `site`."""
    id: str
    file: str | None = None
    place: str | None = None
    """Where a node or a site is named, for errors that only a later step can find."""


def is_risk_attribute(name: str) -> bool:
    return _ATTRIBUTE.fullmatch(name.strip()) is not None


def names_in(value: Any) -> list[str]:
    """The items of a list, or of text such as `a; b`, `[1, 2]`, `{'a', 'b'}` or `1 2`."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple | set | frozenset):
        return [name for item in value for name in _kept([as_name(item)])]
    text = _CALL.sub(lambda found: "(" * found[0].endswith("("), as_name(value).strip())
    if text.startswith(("[", "{", "(")) and text.endswith(("]", "}", ")")):
        quotes = [one or other for one, other in _QUOTED.findall(text)]
        rest = re.sub(r"[\[\]{}()]", " ", _QUOTED.sub(" ", text))
        return _kept(quotes + re.split("[,;|]" if re.search("[,;|]", rest) else r"\s+", rest))
    items = [item.strip() for item in re.split(r"[,;|\n\t]", text)]
    words = (w for item in items for w in (item.split() if _NUMBERS.fullmatch(item) else [item]))
    return _kept(word.strip("'\"") for word in words)


def _kept(items: Iterable[str]) -> list[str]:
    names = (re.sub(r"^(\d+)\.0*$", r"\1", item.strip()) for item in items)
    return [name for name in names if name and name.lower() not in _BLANKS]


def attribute_groups(network: Network, notices: list[str]) -> list[tuple[str, str]]:
    """Pairs of group and link, from the attribute `srlg` and its usual other spellings."""
    titles = dict.fromkeys(str(name) for link in network.links for name in link.attributes)
    used = [title for title in titles if is_risk_attribute(title)]
    pairs = [
        (name, link.id)
        for link in network.links
        for title in used
        for name in sorted(names_in(link.attributes.get(title)))
    ]
    if pairs:
        groups = counted(len({folded(name) for name, _ in pairs}), "shared-risk group")
        origin = f"the link attribute {' and '.join(map(quoted, used))}"
        if not any(own.has("srlg") for own in accounts_in(notices, *OF_LINKS)):
            notices.append(reading("shared risks", f"{origin} adds {groups}."))
    return pairs


def gathered(pairs: Iterable[tuple[str, Item]]) -> dict[str, tuple[Item, ...]]:
    """Members by group. Reading "Duct" and "duct" as two would quietly weaken the protection."""
    spellings: dict[str, str] = {}
    groups: dict[str, dict[Item, None]] = defaultdict(dict)
    for name, member in pairs:
        groups[spellings.setdefault(folded(name), name)][member] = None
    return {name: tuple(members) for name, members in groups.items()}


def doubts_about(groups: Mapping[str, object]) -> list[str]:
    """Notices about names that may be one group, or a list of groups."""
    alike = defaultdict(list)
    for name in groups:
        parts = re.findall(r"[^\W\d_]+|\d+", folded(name))
        alike["".join(f"#{p.lstrip('0')}" if p.isdigit() else p for p in parts)].append(name)
    notices = []
    if close := [" and ".join(map(quoted, names)) for names in alike.values() if len(names) > 1]:
        notices.append(
            "Shared-risk groups whose names differ only slightly are kept apart: "
            f"{in_full(close)}. Spell them alike if they are one."
        )
    words = {name: re.split(r"\s*[/+&:]\s*|\s+", folded(name)) for name in groups}
    known = {folded(name) for name in groups}
    known |= {a[-1] for a in words.values() if len(a) > 1} & {a[0] for a in words.values()}
    if lists := [quoted(n) for n, own in words.items() if len(own) > 1 and known & set(own)]:
        notices.append(
            f"Each of these is read as one shared-risk group, but may be a list: {in_full(lists)}. "
            "Separate groups with commas."
        )
    return notices

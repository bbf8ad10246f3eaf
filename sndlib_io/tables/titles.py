"""What the title of a column or of a sheet says that it holds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from sndlib_io.model.names import folded


class Column(NamedTuple):
    names: tuple[str, ...]
    """The first is what the code and the messages call it. It comes before the others."""
    fallbacks: tuple[str, ...] = ()
    """These may mean something else, so they count only where no other name does. Best first."""


_PLACES = ("node", "site", "city", "location")
SOURCE = Column(
    (
        *("source", "from", "src", "origin", "node a", "a end", "end a", "site a", "node 1"),
        *("site 1", "ingress"),
    ),
    ("start", *_PLACES),
)
TARGET = Column(
    (
        *("target", "to", "dst", "destination", "dest", "node z", "node b", "z end", "b end"),
        *("end z", "end b", "site z", "site b", "node 2", "site 2", "egress", "sink"),
    ),
    ("end",),
)
LINK = Column(("link",), ("links", "edge", "id"))
GROUP = Column(("group", "srlg", "groups", "srlgs", "risk group", "shared risk"))
NODE = Column((*_PLACES, "id", "name", "label"))
LATITUDE = Column(("latitude", "lat"))
LONGITUDE = Column(("longitude", "lon", "lng", "long"))
SERVER = Column(("server", "is server", "data centre", "data center", "dc"))
SERVICE = Column(("service",))
PERIOD = Column(("period", "hour", "time of day"))

VOLUME_WORDS = {"units", "demand", "demands", "value", "volume", "requests", "traffic", "bandwidth"}
_RATE = re.compile(r"(?<![a-z])(?:[kmgt]?(?:b|bits?)(?:/s|ps)|[kmgt]bits?|unit.count)(?![a-z])")
_OFFER = {"capacity", "installed", "speed"}
_LENGTH = {"km", "length", "lengths", "dist", "distance", "distances", "miles", "hops", "ms"}
_COORDINATES = {*LATITUDE.names, *LONGITUDE.names, "x", "y"}
_LABEL = {"id", "no", "nr", "index", "row", "number", "year", "priority"}
_PRICE = {"cost", "price"}

_SHEETS = {
    "links": {"link", "links", "edges", "fibres", "fibers", "spans", *_LENGTH, *_PRICE},
    "nodes": {"nodes", "sites", "cities", "locations"},
    "traffic": {"traffic", "demand", "demands", "requests"},
    "services": {"service", "services"},
    "groups": {"srlg", "srlgs", "ducts", "risks"},
}


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:100])))


def plain_title(cell: str) -> str:
    """Without a unit in brackets, and with single spaces between words and numbers."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+", re.split(r"[(\[]", folded(cell[:100]))[0]))


def positions(header: Sequence[str], column: Column) -> list[int]:
    """Where this column may be, ids first. "source_id" and "Source node" are the source too."""
    titles = [plain_title(cell) for cell in header[:1000]]
    own = column.names if column is NODE else column.names[:1]
    for names in (own, column.names, *zip(column.fallbacks)):
        stems = "|".join(name.replace(" ", " ?") for name in names)
        pattern = re.compile(f"({stems})( ?(node|site|city))?( ?(id|ids|name|label))?")
        if found := [index for index, title in enumerate(titles) if pattern.fullmatch(title)]:
            return sorted(found, key=lambda index: titles[index].endswith(("name", "label")))
    return []


def says_length(title: str) -> bool:
    return not _LENGTH.isdisjoint(_words(title))


def says_label(title: str) -> bool:
    """Whether the column numbers or classes its rows, as "Demand #" and "Order no." do."""
    words = _words(title)
    is_numbering = title.rstrip(". :").endswith(("#", "\u2116", "\u00b0"))
    return not words or is_numbering or words[-1] in _LABEL or words[0] == "unnamed"


def is_never_volume(title: str) -> bool:
    """Ids, lengths, coordinates and prices."""
    is_coordinate = plain_title(title) in _COORDINATES
    is_price = not _PRICE.isdisjoint(_words(title))
    return says_label(title) or says_length(title) or is_coordinate or is_price


def says_volume(title: str) -> bool:
    """By a word such as "traffic", or by a unit such as Gb/s."""
    words = set(_words(title))
    says = words & VOLUME_WORDS or _RATE.search(folded(title[:100]))
    return bool(says) and not words & _OFFER and not is_never_volume(title)


def sheet_subjects(name: str) -> set[str]:
    """Which of links, nodes, traffic, services, groups and servers a sheet's name speaks of."""
    words = set(_words(name))
    subjects = {subject for subject, known in _SHEETS.items() if words & known}
    return subjects | ({"servers"} if positions([name.rstrip("sS")], SERVER) else set())

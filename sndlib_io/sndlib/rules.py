"""What SNDlib's two formats share: kinds of file, kinds of coordinates, and our comments."""

from __future__ import annotations

import re
from collections.abc import Iterable

from sndlib_io.errors import InputError
from sndlib_io.model.draft import Draft
from sndlib_io.model.globe import fits_the_globe
from sndlib_io.model.network import Network
from sndlib_io.model.twins import all_have_twins

IDENTIFIER = re.compile(r"[a-zA-Z0-9][a-zA-Z0-9_.-]*")

_KEEP_TWINS = "opposite links are separate fibres"
_NAME = re.compile(r"network (\S+)|network: (.+)")


def not_a_network(kind: str, file: str | None, place: str | None) -> InputError:
    cause = f"this is an SNDlib {kind} file, not a network"
    use = (
        "with --model" if kind == "model" else "to 'verify' or 'convert' with --network and --model"
    )
    return InputError(
        cause, f"Give the network file that it belongs to, and this one {use}.", file, place
    )


def look_like_degrees(network: Network, *, declared: bool = False) -> bool:
    """Whole numbers are pixels unless declared otherwise; a grid from (0, 0) is pixels anyway."""
    points = [(n.x, n.y) for n in network.nodes if n.x is not None and n.y is not None]
    if not points:
        return declared
    if not all(fits_the_globe(x, y) for x, y in points):
        return False
    if re.search(r"coordinates\b.{0,20}\barbitrar", network.meta.get("origin", "")):
        return False
    whole = all(x % 1 == 0 and y % 1 == 0 for x, y in points)
    if declared:
        return not (whole and min(x for x, _ in points) == 0 == min(y for _, y in points))
    return not whole and any(abs(x) > 1 or abs(y) > 1 for x, y in points)


def comments_for(network: Network, *, declared: bool) -> list[str]:
    """Comments that carry what the formats have no field for and a reader would get wrong."""
    name = re.sub("-+(?=-)", "", " ".join("".join(filter(str.isprintable, network.name)).split()))
    comments = [f"network{':' if ' ' in name else ''} {name}"] if name else []
    geographic = network.coordinates == "geographic"
    if (geographic or not declared) and look_like_degrees(network, declared=declared) != geographic:
        comments.append(f"coordinates: {network.coordinates}")
    if all_have_twins(network.links):
        comments.append(_KEEP_TWINS)
    return comments


def settle(draft: Draft, comments: Iterable[str], declared: bool | None) -> None:
    """Apply the comments at the top of a file, and decide what its coordinates are.

    `declared` is whether the file says that they are degrees, or None if it does not say.
    """
    network = draft.network
    said = [comment.strip() for comment in comments]
    if said and (name := _NAME.fullmatch(said[0])):
        network.name = name[1] or name[2]
    draft.keep_twins = _KEEP_TWINS in said
    if "coordinates: geographic" in said:
        network.coordinates = "geographic"
    elif declared is False or "coordinates: pixel" in said:
        network.coordinates = "pixel"
    elif look_like_degrees(network, declared=bool(declared)):
        network.coordinates = "geographic"
    elif declared:
        network.notices.append(
            "The coordinates are declared geographical but are not real degrees, "
            "so they are read as pixels."
        )

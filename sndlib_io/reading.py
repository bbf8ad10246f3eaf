"""Recognise a network by its content and hand it to the right parser."""

from __future__ import annotations

import os
import re

from sndlib_io.errors import InputError
from sndlib_io.files.source import STDIN, Source, decode_text, read_bytes, unpacked
from sndlib_io.files.xml_input import NamespaceSlip, root_name, with_sound_namespaces
from sndlib_io.graphml.reader import parse_graphml
from sndlib_io.graphs.hub import PREFIX, load_topohub
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import Network
from sndlib_io.model.twins import Twins, finish
from sndlib_io.sndlib.native_reader import is_native, parse_native
from sndlib_io.sndlib.rules import not_a_network
from sndlib_io.sndlib.xml_reader import parse_sndlib_xml
from sndlib_io.wording import quoted

_FORMATS = "Give a network as SNDlib native text, SNDlib XML or GraphML."
_MARKUP = re.compile(r"\s*<")


def read_network(source: Source, *, twins: Twins = "auto") -> Network:
    """Read SNDlib or GraphML, gzipped or not, from a path, "-" or "topohub:sndlib/polska".

    `twins` says when two opposite links are one fibre pair: "merge" always, "keep" never, and
    "auto" where every link has a twin or the graph is a street map.
    """
    if isinstance(source, str) and source.startswith(PREFIX):
        return finish(load_topohub(source), twins)
    return parse_network(*read_bytes(source), twins=twins)


def parse_network(data: bytes, file: str, *, twins: Twins = "auto") -> Network:
    """Like `read_network`, for content in memory. `file` names it in messages."""
    notices: list[str] = []
    text = decode_text(unpacked(data, file), file, notices)
    draft = parse_text(text, file)
    if draft is None:
        raise _unrecognised(text, file)
    network = draft.network
    network.notices[:0] = notices
    if not network.nodes:
        raise InputError("the network has no nodes", "Check that this is the right file.", file)
    if network.demands and not network.links:
        network.notices.append("The file has no links. A demand matrix goes with --demands.")
    return finish(draft, twins)


def parse_text(text: str, file: str) -> Draft | None:
    """None if the text is neither markup nor SNDlib's native format."""
    if not _MARKUP.match(text):
        return parse_native(text, _empty(file)) if is_native(text) else None
    try:
        return _parse_xml(text, file)
    except NamespaceSlip:
        return _parse_xml(with_sound_namespaces(text), file)


def _empty(file: str) -> Network:
    return Network(name=_stem(file), file=file)


def _parse_xml(text: str, file: str) -> Draft:
    network, root = _empty(file), root_name(text)
    if root == "graphml":
        return parse_graphml(text, network)
    if root == "network":
        return parse_sndlib_xml(text, network)
    place = f"element <{root[:40]}>" if root else "line 1"
    if root in ("model", "solution"):
        raise not_a_network(root, file, place)
    if (
        root.lower() in ("html", "head", "body", "title", "h1")
        or "<!doctype h" in text[:99].lower()
    ):
        remedy = "The download probably failed: fetch the raw file again."
        raise InputError("this is a web page, not data", remedy, file, place)
    if not root:
        remedy = "It may be cut short: download or save it again."
        raise InputError("the XML has no elements", remedy, file, place)
    raise InputError("this XML is neither SNDlib nor GraphML", _FORMATS, file, place)


def _stem(file: str) -> str:
    if file == STDIN:
        return "network"
    return os.path.splitext(re.sub(r"\.gz$", "", os.path.basename(file), flags=re.I))[0]


def _unrecognised(text: str, file: str) -> InputError:
    head = text[:2000].lstrip()
    if re.search(r"\bgraph\s*\[", head):
        remedy = "Convert it to GraphML, with networkx, Gephi or yEd."
        return InputError("this is GML, which is not GraphML", remedy, file, "line 1")
    first = head.partition("\n")[0]
    kind = "JSON" if first.startswith(("{", "[")) else f"text that begins {quoted(first)}"
    return InputError(f"this is {kind}, not a network", _FORMATS, file, "line 1")

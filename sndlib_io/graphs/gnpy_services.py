"""Read GNPy's service file as demands, in Gb/s."""

from __future__ import annotations

from typing import Any

from sndlib_io.errors import InputError
from sndlib_io.model.draft import Draft
from sndlib_io.model.names import made_unique
from sndlib_io.model.network import Demand, Network
from sndlib_io.model.numbers import BadNumber, amount
from sndlib_io.wording import counted, doubt, reading

_WRAPPER, _REQUESTS = "gnpy-path-computation:services", "path-request"


def is_service_file(document: Any) -> bool:
    return isinstance(document, dict) and (_WRAPPER in document or _REQUESTS in document)


def parse_services(document: dict[str, Any], network: Network) -> Draft:
    """Give the empty `network` the demands. Their ends are the transceivers' uids."""
    members, file = document.get(_WRAPPER, document), network.file
    if not isinstance(requests := _member(members, _REQUESTS), list):
        raise InputError("this GNPy service file has no list of requests", "", file, _REQUESTS)
    ids = made_unique([str(_member(request, "request-id") or "request") for request in requests])
    for index, (name, request) in enumerate(zip(ids, requests, strict=True)):
        place = f"{_REQUESTS}[{index}]"
        source, target = (_member(request, end) for end in ("source", "destination"))
        rate = _member(request, "path-constraints", "te-bandwidth", "path_bandwidth")
        if not (isinstance(source, str) and isinstance(target, str)) or rate is None:
            cause = "the request of this GNPy service file lacks an end, or its path_bandwidth"
            raise InputError(cause, "Add it, or give a table of source,target,units.", file, place)
        try:
            network.demands.append(Demand(name, source, target, amount(str(rate)) / 1e9))
        except BadNumber as bad:
            raise InputError(f"the path_bandwidth {bad}", bad.remedy, file, place) from None
    account = (
        f"{file}, GNPy's service file with {counted(len(requests), 'request')}: volume = "
        "'path_bandwidth', in Gb/s. Not used: modes, routes and disjointness."
    )
    network.notices.append(reading("traffic", account))
    if both := sum(_member(request, "bidirectional") is True for request in requests):
        reason = (
            f"{both:,} of its requests are bidirectional, and each is read from its source to its "
            "destination. For both directions, use --capacity symmetric."
        )
        network.notices.append(doubt(str(file), reason))
    return Draft(network)


def _member(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value

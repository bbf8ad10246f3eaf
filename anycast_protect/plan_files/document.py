"""A plan as JSON data, and back. docs/plans.md describes the format."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from anycast_protect.model.plan import Capacity, LinkCapacity, Path, Plan, PlannedRoute, ServerLoad
from anycast_protect.model.spec import (
    CAPACITY_MODES,
    FAILURE_KINDS,
    PROTECTIONS,
    SCHEMES,
    DemandSpec,
    LinkSpec,
    ServerSpec,
    Spec,
)
from sndlib_io import InputError

FORMAT_VERSION = 1
REWRITE = "Restore the file, or write it again with 'anycast-protect solve'."


def to_document(plan: Plan) -> dict[str, Any]:
    spec = plan.spec
    return {
        "format_version": FORMAT_VERSION,
        **_fields(plan, "scheme", "method", "status", "cost", "lower_bound", "gap"),
        **_fields(plan, "bound_scope", "stop_reason", "seed", "working", "spare"),
        "failures": list(spec.failures),
        "groups": {name: list(links) for name, links in spec.groups.items()},
        **_fields(spec, "capacity", "protection", "cost_metric", "max_hops", "max_km"),
        "allow_unprotected": spec.allow_unprotected,
        "nodes": [{"id": node, "name": name} for node, name in spec.nodes.items()],
        "servers": [
            _fields(load, "node", "load", "worst_load", "capacity")
            | _fields(server, "limit", "cost")
            for server, load in zip(spec.servers, plan.servers, strict=True)
        ],
        "demands": [_traffic(demand) for demand in spec.demands],
        "unserved": [_traffic(demand) for demand in plan.unserved],
        "routes": [
            _traffic(route)
            | {"working": _path(route.working), "backup": _path(route.backup)}
            | ({"exposed": list(route.exposed)} if route.exposed else {})
            for route in plan.routes
        ],
        "links": [
            _fields(link, "id", "source", "target", "cost", "km")
            | ({"km_estimated": True} if link.km_estimated else {})
            | {"forward": _fields(held.forward, "working", "spare")}
            | {"reverse": _fields(held.reverse, "working", "spare")}
            for link, held in zip(spec.links, plan.links, strict=True)
        ],
    }


def _fields(item: object, *names: str) -> dict[str, Any]:
    return {name: getattr(item, name) for name in names}


def _traffic(item: DemandSpec | PlannedRoute) -> dict[str, Any]:
    values = _fields(item, "source", "target", "units", "max_hops")
    return {name: value for name, value in values.items() if value is not None}


def _path(path: Path) -> dict[str, list[str]]:
    return {"nodes": list(path.nodes), "links": list(path.links)}


class _Value:
    """A part of the document, which knows where it is and says so when it is the wrong kind."""

    def __init__(self, value: Any, file: str, place: str = "") -> None:
        self.value, self.file, self.place = value, file, place

    def error(self, cause: str) -> InputError:
        return InputError(cause, REWRITE, self.file, self.place or None)

    def _expect(self, is_right: bool, kind: str) -> Any:
        if not is_right:
            found = "nothing" if self.value is None else f"{self.value!r:.40}"
            raise self.error(f"expected {kind}, found {found}")
        return self.value

    def __getitem__(self, key: str) -> _Value:
        members = self._expect(isinstance(self.value, dict), "an object")
        return _Value(members.get(key), self.file, f"{self.place}.{key}".lstrip("."))

    def __iter__(self) -> Iterator[_Value]:
        for i, item in enumerate(self._expect(isinstance(self.value, list), "a list")):
            yield _Value(item, self.file, f"{self.place}[{i}]")

    def names(self) -> list[str]:
        return list(self._expect(isinstance(self.value, dict), "an object"))

    def text(self) -> str:
        return str(self._expect(isinstance(self.value, str), "text"))

    def texts(self) -> tuple[str, ...]:
        return tuple(item.text() for item in self)

    def one_of(self, choices: Sequence[str] | dict[str, Any], kind: str = "") -> str:
        return str(self._expect(self.text() in choices, kind or f"one of {', '.join(choices)}"))

    def number(self) -> float:
        is_number = type(self.value) in (int, float) and abs(self.value) < 1e300
        number: float = self._expect(is_number and math.isfinite(self.value), "a number")
        return number

    def whole(self) -> int:
        return int(self._expect(self.number() == int(self.value), "a whole number"))

    def maybe_whole(self) -> int | None:
        return None if self.value is None else self.whole()

    def maybe_number(self) -> float | None:
        return None if self.value is None else self.number()


def from_document(document: Any, file: str) -> Plan:
    root = _Value(document, file)
    if not isinstance(document, dict) or "format_version" not in document:
        remedy = "Give a file written by 'anycast-protect solve -o'."
        raise InputError("this is not a plan: it has no format_version", remedy, file)
    if (version := root["format_version"].whole()) != FORMAT_VERSION:
        cause = f"the plan has format version {version}, and this release reads {FORMAT_VERSION}"
        raise InputError(cause, "Upgrade anycast-protect.", file)

    nodes = {item["id"].text(): item["name"].text() for item in root["nodes"]}

    def node(value: _Value) -> str:
        return value.one_of(nodes, "the id of a node")

    def traffic(item: _Value) -> dict[str, Any]:
        return {
            "source": node(item["source"]),
            "target": None if item["target"].value is None else node(item["target"]),
            "units": item["units"].whole(),
            "max_hops": item["max_hops"].maybe_whole(),
        }

    def path(item: _Value) -> Path:
        return Path(item["nodes"].texts(), item["links"].texts())

    def capacity(item: _Value) -> Capacity:
        return Capacity(item["working"].whole(), item["spare"].whole())

    links, held = {}, []
    for item in root["links"]:
        name, ends = item["id"].text(), (node(item["source"]), node(item["target"]))
        if name in links:
            raise item.error(f"link {name} is listed twice")
        length = item["km"].maybe_number(), item["km_estimated"].value is True
        links[name] = LinkSpec(name, *ends, item["cost"].number(), *length)
        held.append(LinkCapacity(name, *ends, capacity(item["forward"]), capacity(item["reverse"])))
    spec = Spec(
        nodes=nodes,
        links=tuple(links.values()),
        servers=tuple(
            ServerSpec(node(item["node"]), item["limit"].maybe_whole(), item["cost"].number())
            for item in root["servers"]
        ),
        demands=tuple(DemandSpec(**traffic(item)) for item in root["demands"]),
        scheme=root["scheme"].one_of(SCHEMES),
        failures=tuple(item.one_of(FAILURE_KINDS) for item in root["failures"]),
        groups={
            name: tuple(item.one_of(links, "the id of a link") for item in root["groups"][name])
            for name in root["groups"].names()
        },
        capacity=root["capacity"].one_of(CAPACITY_MODES),
        protection=root["protection"].one_of(PROTECTIONS),
        cost_metric=root["cost_metric"].text(),
        max_hops=root["max_hops"].maybe_whole(),
        max_km=root["max_km"].maybe_number(),
        allow_unprotected=root["allow_unprotected"].value is True,
    )
    if len({server.node for server in spec.servers}) < len(spec.servers):
        raise root["servers"].error("a server is listed twice")
    if not spec.failures:
        raise root["failures"].error("the list is empty")
    plan = Plan(
        spec=spec,
        routes=tuple(
            PlannedRoute(
                **traffic(item),
                working=path(item["working"]),
                backup=path(item["backup"]),
                exposed=() if item["exposed"].value is None else item["exposed"].texts(),
            )
            for item in root["routes"]
        ),
        links=tuple(held),
        servers=tuple(
            ServerLoad(
                item["node"].text(),
                item["load"].whole(),
                item["worst_load"].whole(),
                item["capacity"].maybe_whole(),
            )
            for item in root["servers"]
        ),
        unserved=tuple(DemandSpec(**traffic(item)) for item in root["unserved"]),
        cost=root["cost"].number(),
        method=root["method"].text(),
        status=root["status"].one_of(("optimal", "feasible")),
        lower_bound=root["lower_bound"].maybe_number(),
        bound_scope=root["bound_scope"].one_of(("problem", "any sites", "chosen sites")),
        stop_reason=root["stop_reason"].text(),
        seed=root["seed"].whole(),
    )
    stale = (
        f"the plan shows {name} = {document[name]!r:.40}, but its arcs have {getattr(plan, name):,}"
        for name in ("working", "spare")
        if document.get(name, getattr(plan, name)) != getattr(plan, name)
    )
    return replace(plan, disagreements=tuple(stale))

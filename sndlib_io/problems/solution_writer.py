"""Write solution files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from lxml import etree

from sndlib_io.errors import InputError
from sndlib_io.files.atomic import send
from sndlib_io.files.source import Source
from sndlib_io.files.xml_input import Element
from sndlib_io.files.xml_output import Section, add, document
from sndlib_io.problems import forms
from sndlib_io.problems.solution import NORMAL, Flow, Solution
from sndlib_io.sndlib.rules import IDENTIFIER
from sndlib_io.wording import counted, listed, quoted


def write_solution(
    solution: Solution, path: Source, *, format: forms.Form | None = None
) -> list[str]:
    """Write to a file, or to standard output for "-". Returns notices."""
    form, file = forms.form_for(path, format, "solution"), os.fspath(path)
    flows = [
        flow for demands in solution.routings.values() for own in demands.values() for flow in own
    ]
    on_paths = dict.fromkeys(link for flow in flows for link in flow.links)
    check_ids(
        [
            *solution.links,
            *on_paths,
            *solution.routings,
            *(d for s in solution.routings.values() for d in s),
        ],
        file,
    )
    links = {
        link: {size: n for size, n in own.items() if n} for link, own in solution.links.items()
    }
    routings = {
        state: {demand: own for demand, flows in demands.items() if (own := _positive(flows))}
        for state, demands in (solution.routings or {NORMAL: {}}).items()
    }
    zeros = sum(not flow.value for flow in flows)
    zeros += sum(not count for own in solution.links.values() for count in own.values())
    tidy = Solution(links, routings)
    send(_xml(tidy) if form == "xml" else "\n".join([*_native(tidy), ""]).encode(), file)
    return (
        [f"Left out {counted(zeros, 'count or flow')} of 0, which SNDlib forbids."] if zeros else []
    )


def check_ids(ids: Iterable[str], file: str | None) -> None:
    if unfit := [quoted(name) for name in dict.fromkeys(ids) if not IDENTIFIER.fullmatch(name)]:
        raise InputError(
            f"a solution file cannot hold the id(s) {listed(unfit)}",
            "SNDlib's ids have ASCII letters, digits and _.- only. Convert the network to .txt "
            "first, which renames them.",
            file,
        )


def _positive(flows: Iterable[Flow]) -> tuple[Flow, ...]:
    return tuple(flow for flow in flows if flow.value)


def _number(value: float) -> str:
    """SNDlib's numbers have no exponent."""
    return format(Decimal(repr(float(value))), "f")


def _native(solution: Solution) -> Iterator[str]:
    yield from (forms.header("solution"), "", "LINK-CONFIGURATIONS (")
    for link, modules in solution.links.items():
        counts = "".join(f"{_number(size)} {_number(count)} " for size, count in modules.items())
        yield f"  {link} ( {counts})"
    yield ")"
    for state, demands in solution.routings.items():
        yield from ("", f"ROUTINGS {state} (")
        for demand, flows in demands.items():
            yield f"  {demand} ("
            yield from (f"    {_number(value)} ( {' '.join(links)} )" for value, links in flows)
            yield "  )"
        yield ")"


def _xml(solution: Solution) -> bytes:
    def link(name: str, modules: Mapping[float, float]) -> Element:
        element = etree.Element("linkConfiguration", linkId=name)
        for size, count in modules.items():
            module = add(element, "installedModule")
            add(module, "capacity", _number(size))
            add(module, "installCount", _number(count))
        return element

    def routing(demand: str, flows: Iterable[Flow]) -> Element:
        element = etree.Element("demandRouting", demandId=demand)
        for value, links in flows:
            flow = add(element, "flowPath")
            add(flow, "flowPathValue", _number(value))
            path = add(flow, "routingPath")
            for name in links:
                add(path, "linkId", name)
        return element

    sections = [
        Section("linkConfigurations", map(link, solution.links, solution.links.values()), {})
    ]
    for state, demands in solution.routings.items():
        sections.append(
            Section("demandRoutings", map(routing, demands, demands.values()), {"state": state})
        )
    return document(
        Section("solution", sections, {"xmlns": "http://sndlib.zib.de/solution", "version": "1.0"})
    )

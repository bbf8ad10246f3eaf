"""One self-contained HTML page. Failures are replayed here, so the script only shows them."""

from __future__ import annotations

import json
from pathlib import Path
from string import Template
from typing import Any

from anycast_protect.model.route import Path as RoutePath
from anycast_protect.model.solved import SolvedPlan
from anycast_protect.model.spec import MS_PER_KM
from anycast_protect.pictures import markup, svg
from anycast_protect.pictures.drawing import placing_note
from anycast_protect.pictures.legend import legend
from anycast_protect.pictures.scene import NetworkMap
from anycast_protect.pictures.spectrum import spectrum_scene
from anycast_protect.reports import lightpaths, order
from anycast_protect.reports.distances import Distances
from anycast_protect.reports.services import period_rows, service_rows
from anycast_protect.reports.style import is_candidate
from anycast_protect.reports.summary import design_name, headline, path_lengths, shortfall
from anycast_protect.reports.volumes import Volumes
from anycast_protect.verification.replay import designed_events, events, replayers


def _asset(name: str) -> str:
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


def document(result: SolvedPlan) -> str:
    drawn, (lengths, remarks) = NetworkMap(result), path_lengths(result)
    return Template(_asset("page.html")).substitute(
        title=markup.text(f"{result.network.name or 'Protection plan'}: {design_name(result)}"),
        style=_asset("page.css"),
        script="".join(_asset(f"{name}.js") for name in ("tables", "map", "plan", "views", "page")),
        warnings=markup.checks(result.notices) + markup.paragraphs([shortfall(result)], "warning"),
        summary=markup.facts(headline(result)),
        services=markup.table(service_rows(result), 3) + markup.table(period_rows(result)),
        lengths=markup.table(lengths) + markup.paragraphs(remarks),
        regenerators=markup.table(lightpaths.regenerator_rows(result)),
        spectrum=svg.element(spectrum_scene(result)) if result.spec.wavelengths else "",
        read=markup.readings(result.notices),
        notes=markup.notes(result.notices),
        placing=markup.paragraphs([placing_note(result.network)]),
        map=svg.element(drawn.scene, zoomable=True),
        legend="".join(map(svg.element, legend(drawn))),
        data=json.dumps(_data(result), separators=(",", ":")).replace("<", "\\u003c"),
    )


def _data(result: SolvedPlan) -> dict[str, Any]:
    """Nodes, links and routes by position. Link i has the arcs 2i (forward) and 2i + 1.
    All amounts are volumes."""
    spec, volumes = result.spec, Volumes(result.spec)
    volume = volumes.of
    node = {name: i for i, name in enumerate(spec.nodes)}
    link = {held.id: i for i, held in enumerate(result.links)}

    def arcs(path: RoutePath) -> list[int]:
        steps = zip(map(link.__getitem__, path.links), path.nodes, strict=False)
        return [2 * i + (tail != result.links[i].source) for i, tail in steps]

    service = {name: i for i, name in enumerate(spec.service_names)}
    period = {name: i for i, name in enumerate(spec.period_names)}
    players = list(replayers(result))
    cuts = list(events(spec, ["link"], {}))  # first, so that failure i is the cut of link i
    designed = designed_events(spec)
    planned_for = {event.name for event in designed}
    shown = [*cuts, *(event for event in designed if not event.name.startswith("link "))]
    failure = {event.name: i for i, event in enumerate(shown)}
    failures, distances = [], Distances(result)
    for event in shown:
        outcomes = [replayer.play(event) for replayer in players]
        failures.append(
            {
                "name": event.label,
                "planned": event.name in planned_for,
                "links": sorted({link[name] for name, _ in event.arcs}),
                "site": None if event.site is None else node[event.site],
                "moved": [i for outcome in outcomes for i in outcome.moved],
                "lost": [i for outcome in outcomes for i in outcome.lost + outcome.exempt],
                "detours": [
                    [i, volume(n), arcs(path)] for own in outcomes for i, n, path in own.shifts
                ],
            }
        )
    return {
        "names": list(spec.nodes.values()),
        "services": [
            {"name": name, "protection": own.protection, "amounts": own.amounts}
            for name, own in zip(service, spec.designs, strict=True)
        ],
        "periods": list(period),
        "unit": volumes.unit,
        "oneDirection": volumes.one_direction,
        "forLinks": volumes.for_links,
        "msPerKm": MS_PER_KM,
        "links": [
            {
                "id": held.id,
                "ends": [node[held.source], node[held.target]],
                "working": [volume(held.forward.working), volume(held.reverse.working)],
                "spare": [volume(held.forward.spare), volume(held.reverse.spare)],
                "sizedBy": [
                    failure.get(arc.sized_by or "") for arc in (held.forward, held.reverse)
                ],
                "sizedIn": [period.get(arc.sized_in) for arc in (held.forward, held.reverse)],
                "km": offer.km,
            }
            for offer, held in zip(spec.links, result.links, strict=True)
        ],
        "servers": [[node[s.node], volume(s.load), volume(s.worst_load)] for s in result.servers],
        "routes": [
            {
                "source": node[route.source],
                "service": service[route.service],
                "period": period[route.period],
                "units": volume(route.units),
                "working": arcs(route.working),
                "backup": arcs(route.backup),
                "shortest": distances.shortest_km(route),
                "exposed": [failure[name] for name in route.exposed if name in failure],
            }
            for route in result.routes
        ],
        "unserved": [
            {
                "source": node[demand.source],
                "target": node.get(demand.target or ""),
                "service": service[demand.service],
                "period": period[demand.period],
                "units": volume(demand.units),
            }
            for demand in result.unserved
        ],
        "lightpaths": [
            [
                own.lightpath,
                own.route,
                own.role,
                own.wavelength,
                lightpaths.frequency_thz(own.wavelength),
                arcs(own.path),
            ]
            for own in lightpaths.segments(result)
        ],
        "failures": failures,
        "order": _order(result, volumes) if spec.is_order else None,
    }


def _order(result: SolvedPlan, volumes: Volumes) -> dict[str, Any]:
    ends = order.modules_at_nodes(result).values()
    sizes = [size for size in order.module_names(result) if any(counts[size] for counts in ends)]
    return {
        "items": order.items(result),
        "links": [
            volumes.on([link])._asdict()
            | {"utilisation": link.utilisation, "modules": order.modules_text(offer, link)}
            | {"isRejected": is_candidate(offer) and not link.bought}
            for offer, link in zip(result.spec.links, result.links, strict=True)
        ],
        "sizes": sizes,
        "nodes": [[counts[n] for n in sizes] for counts in ends],
    }

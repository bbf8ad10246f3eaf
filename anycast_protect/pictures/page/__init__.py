"""One self-contained HTML page: its fixed parts, the plan as data, and the scripts that show it."""

from __future__ import annotations

import json
from pathlib import Path
from string import Template

from anycast_protect.model.solved import SolvedPlan
from anycast_protect.pictures import markup, svg
from anycast_protect.pictures.drawing import placing_note
from anycast_protect.pictures.legend import legend
from anycast_protect.pictures.page.data import plan_data
from anycast_protect.pictures.scene import NetworkMap
from anycast_protect.pictures.spectrum import spectrum_scene
from anycast_protect.reports.lightpaths import regenerator_rows
from anycast_protect.reports.services import period_rows, service_rows
from anycast_protect.reports.summary import design_name, headline, path_lengths, shortfall

_SCRIPTS = (
    *("elements", "tables", "map_labels", "map_gestures", "map"),  # know nothing of plans
    *("plan", "loads", "columns", "marks"),
    *("overview", "link", "spare", "failure", "node", "lightpaths"),  # one for each panel
    *("address", "search", "main"),
)
"""They share one scope, and run in this order."""


def _asset(name: str) -> str:
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


def document(result: SolvedPlan) -> str:
    drawn, (lengths, remarks) = NetworkMap(result), path_lengths(result)
    return Template(_asset("page.html")).substitute(
        title=markup.text(f"{result.network.name or 'Protection plan'}: {design_name(result)}"),
        style=_asset("page.css"),
        script="".join(_asset(f"{name}.js") for name in _SCRIPTS),
        warnings=markup.checks(result.notices) + markup.paragraphs([shortfall(result)], "warning"),
        summary=markup.facts(headline(result)),
        services=markup.table(service_rows(result), 3) + markup.table(period_rows(result)),
        lengths=markup.table(lengths) + markup.paragraphs(remarks),
        regenerators=markup.table(regenerator_rows(result)),
        spectrum=svg.element(spectrum_scene(result)) if result.spec.wavelengths else "",
        read=markup.readings(result.notices),
        notes=markup.notes(result.notices),
        placing=markup.paragraphs([placing_note(result.network)]),
        map=svg.element(drawn.scene, zoomable=True),
        legend="".join(map(svg.element, legend(drawn))),
        data=json.dumps(plan_data(result), separators=(",", ":")).replace("<", "\\u003c"),
    )

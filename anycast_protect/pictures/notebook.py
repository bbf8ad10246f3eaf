"""What Jupyter shows. It has no script, so it survives in saved and untrusted notebooks."""

from __future__ import annotations

from base64 import b64encode

from anycast_protect.model.solved import SolvedPlan
from anycast_protect.pictures import markup, svg
from anycast_protect.pictures.legend import placing_note, with_legend
from anycast_protect.pictures.scene import NetworkMap
from anycast_protect.reports.order import order_lines
from anycast_protect.reports.services import period_rows, service_rows
from anycast_protect.reports.summary import headline, path_lengths, shortfall
from anycast_protect.reports.text import doubts_first

_MOST_DRAWN = 5_000
"""Links."""
_STYLE = """<style>
.anycast table { margin: 6px 0; }
.anycast th, .anycast td { text-align: left !important; }
.anycast .number { text-align: right !important; }
.anycast .warning { color: #b3261e; font-weight: bold; }
</style>"""


def framed(*parts: str) -> str:
    """The classes keep a name with dollar signs from being set as mathematics."""
    return f'<div class="anycast tex2jax_ignore mathjax_ignore">{_STYLE}{"".join(parts)}</div>'


def preformatted(lines: str) -> str:
    return framed("<pre>", "\n".join(map(markup.text, lines.split("\n"))), "</pre>")


def result_html(result: SolvedPlan) -> str:
    picture = markup.paragraphs(["The network is too large to draw here. Use plot() or write()."])
    if len(result.links) <= _MOST_DRAWN:
        data = b64encode(svg.element(with_legend(NetworkMap(result))).encode()).decode()
        picture = (
            f'<img alt="The plan on a map" width="800" src="data:image/svg+xml;base64,{data}">'
        )
    lengths, remarks = path_lengths(result)
    doubts, notices = doubts_first(result.notices)
    return framed(
        markup.paragraphs(doubts, "warning"),
        markup.facts(headline(result)),
        markup.paragraphs([shortfall(result)], "warning"),
        picture,
        preformatted("\n".join(order_lines(result))) if result.spec.is_order else "",
        markup.table(service_rows(result), 3),
        markup.table(period_rows(result)),
        markup.table(lengths),
        markup.paragraphs([*remarks, placing_note(result), *notices]),
    )

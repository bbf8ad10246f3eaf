"""Options that several commands share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

from anycast_protect.model.spec import CAPACITY_MODES
from anycast_protect.solving.method import DEFAULT_GAP
from anycast_protect.solving.registry import DEFAULT_METHOD

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON document instead.")
servers = click.option(
    "--servers",
    metavar="A,B,C",
    help="Nodes with a data centre, by id or label. Default: the node attribute 'server'.",
)
twins = click.option(
    "--twins",
    type=click.Choice(["auto", "merge", "keep"]),
    default="auto",
    help="Whether two opposite edges are one link. Default: auto, from the file.",
)
flavor = click.option(
    "--flavor",
    type=click.Choice(["viewer", "plain"]),
    help="GraphML for Gephi and yEd (default), or plain GraphML that passes the schema.",
)

_SOLVING: list[Decorator] = [
    servers,
    click.option(
        "--demands", metavar="FILE", help="A source,units[,target] table or SNDlib matrix."
    ),
    click.option("--requests", type=int, metavar="N", help="Draw N unit requests at random."),
    click.option("--seed", type=int, default=0, help="For the draw and the method. Default: 0."),
    click.option(
        "--unit", type=float, default=1, metavar="X", help="Volume of one unit. Default: 1."
    ),
    click.option(
        "--method", default=DEFAULT_METHOD, metavar="NAME", help="See 'methods'. Default: auto."
    ),
    click.option("--time-limit", type=float, metavar="SECONDS", help="For the whole solve."),
    click.option(
        "--gap",
        type=float,
        metavar="FRACTION",
        help=f"Stop at this proven distance from the optimum. Default: {DEFAULT_GAP}.",
    ),
    click.option(
        "--failures",
        default="link",
        metavar="LIST",
        help="Any of link, node, site and arc, separated by commas. Default: link.",
    ),
    click.option("--srlg", metavar="FILE", help="A group,link table of links that fail together."),
    click.option(
        "--cost",
        default="hops",
        metavar="hops|km|ATTRIBUTE",
        help="Of a unit on a link. Default: hops.",
    ),
    click.option(
        "--capacity",
        type=click.Choice(CAPACITY_MODES),
        default="directed",
        help="Whether a unit takes one direction of a link (default) or both.",
    ),
    click.option("--max-hops", type=int, metavar="N", help="Limit on working and backup paths."),
    click.option("--max-km", type=float, metavar="KM", help="Limit on working and backup paths."),
    click.option("--demand-hop-limits", is_flag=True, help="Keep SNDlib's per-demand hop limits."),
    click.option("--server-capacity", metavar="N|A=N,B=N", help="Units that a site can hold."),
    click.option("--server-cost", metavar="X|A=X,B=X", help="Cost of a unit of server capacity."),
    click.option(
        "--sites", type=int, metavar="K", help="Choose K sites among --servers, or among all nodes."
    ),
    click.option(
        "--allow-unprotected",
        is_flag=True,
        help="Plan what can be protected, and list what stays exposed.",
    ),
    twins,
]


def solving(command: Callable[..., Any]) -> Callable[..., Any]:
    """The options of `solve` and `compare`, named as the API's keywords."""
    for option in reversed(_SOLVING):
        command = option(command)
    return command

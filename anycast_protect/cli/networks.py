"""The commands that only read and write networks."""

from __future__ import annotations

from typing import Any

import click

import anycast_protect as api
from anycast_protect.cli import findings, options, terminal
from anycast_protect.inputs.options import CaseOptions
from anycast_protect.plan_files.annotation import holds_plan
from anycast_protect.reports import style
from sndlib_io import write_network
from sndlib_io.files.atomic import is_same_file, keep_copy


@click.command()
@click.argument("network")
@options.flags_of(CaseOptions, "servers", "twins")
@options.as_json
def info(network: str, as_json: bool, **settings: Any) -> None:
    """Describe a network, and what cannot be protected."""
    facts = api.info(network, **settings)
    terminal.notify(facts["notices"])
    if as_json:
        terminal.show_json(facts)
    else:
        terminal.show(findings.info_lines(facts))


@click.command()
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT")
@click.option(
    "--format",
    "kind",
    type=click.Choice(["native", "xml", "graphml"]),
    help="Default: by extension (.txt, .xml, .graphml). Needed where OUT is -.",
)
@options.flavor
@options.flags_of(CaseOptions, "twins")
def convert(source: str, target: str, kind: Any, flavor: Any, twins: str) -> None:
    """Write any network as SNDlib native text, SNDlib XML or GraphML."""
    to_graphml = kind == "graphml" if kind else ".graphml" in target.lower()
    if flavor and not to_graphml:
        raise api.InputError("--flavor applies to GraphML only", "Leave it out.")
    network = api.load_network(source, twins=twins)
    terminal.notify(network.notices)
    styles: dict[str, Any] = {}
    if to_graphml and holds_plan(network):
        plan = api.read_plan(network)
        styles = {"node_styles": style.node_styles(plan), "link_styles": style.link_styles(plan)}
    if is_same_file(source, target):
        terminal.notify([f"The original is kept as {keep_copy(source)}."])
    terminal.notify(
        write_network(network, target, format=kind, flavor=flavor or "viewer", **styles)
    )

"""`info`: what a network holds."""

from __future__ import annotations

from typing import Any

import click

import anycast_protect as api
from anycast_protect.cli import findings, options, terminal
from anycast_protect.inputs.options import CaseOptions


@click.command(cls=options.Command)
@click.argument("network")
@options.flags_of(CaseOptions, "servers", "nodes", "columns", "twins")
@options.as_json
def info(network: str, as_json: bool, **settings: Any) -> None:
    """Describe a network, and what cannot be protected."""
    facts = api.info(network, **settings)
    terminal.notify(facts["notices"])
    if as_json:
        terminal.show_json(facts)
    else:
        terminal.show(findings.info_lines(facts))

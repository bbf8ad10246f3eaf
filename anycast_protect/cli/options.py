"""Declared options as flags, and a help page that groups them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

from anycast_protect.cli import terminal
from anycast_protect.inputs.declaration import Declared, declared
from anycast_protect.inputs.options import BUYING, LINKS, PROTECTION, SERVERS, TRAFFIC
from anycast_protect.solving.controls import SOLVING

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

OUTPUT = "Output"
_GROUPS = (TRAFFIC, SERVERS, PROTECTION, LINKS, BUYING, SOLVING, OUTPUT)
_TYPES: dict[str, Any] = {"whole": int, "number": float}


class Flag(click.Option):
    def __init__(self, *arguments: Any, group: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.group = group


class GroupedCommand(click.Command):
    """For commands with too many flags for one list."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        every = [flag for flag in self.get_params(ctx) if isinstance(flag, click.Option)]
        for group in _GROUPS:
            flags = (flag for flag in every if getattr(flag, "group", OUTPUT) == group)
            if rows := [row for flag in flags if (row := flag.get_help_record(ctx))]:
                with formatter.section(group):
                    formatter.write_dl(rows, col_max=26)


def repeatable(kind: str, default: Any = None) -> dict[str, Any]:
    """For a flag given more than once: lists add up, and of other values the last counts."""

    def merge(_: click.Context, flag: click.Parameter, values: tuple[Any, ...]) -> Any:
        if len(values) < 2:
            return values[0] if values else default
        if kind == "files":
            return list(values)
        if kind == "names":
            return ",".join(values)
        named = [value for value in values if kind == "amounts" and "=" in value]
        single = [value for value in values if value not in named]
        if len(set(single)) > 1:
            terminal.notify([f"{flag.opts[0]} is given more than once. {single[-1]} counts."])
        return ",".join([*single[-1:], *named]) if named else single[-1]

    return {"multiple": True, "callback": merge}


def _flag(entry: Declared) -> Decorator:
    option = entry.option
    settings: dict[str, Any] = {"is_flag": True}
    if option.kind != "flag":
        kind = click.Choice(option.choices) if option.choices else _TYPES.get(option.kind, str)
        settings = {"type": kind, "metavar": option.metavar}
        settings |= repeatable(option.kind, entry.default)
    return click.option(entry.flag, cls=Flag, group=option.group, help=option.help, **settings)


def flags_of(holder: type, *names: str) -> Decorator:
    """A flag for each option that the dataclass declares, or for those named."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        options = declared(holder)
        for name in reversed(names or list(options)):
            command = _flag(options[name])(command)
        return command

    return decorate


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON document instead.")
flavor = click.option(
    "--flavor",
    type=click.Choice(["viewer", "plain"]),
    help="GraphML for Gephi and yEd (default), or plain GraphML that passes the schema.",
)


def problem_of_a_solution(command: Callable[..., Any]) -> Callable[..., Any]:
    command = click.option(
        "--model", metavar="FILE|LETTERS", help="For an SNDlib solution: the model that it solves."
    )(command)
    return click.option("--network", metavar="FILE", help="For an SNDlib solution: its network.")(
        command
    )

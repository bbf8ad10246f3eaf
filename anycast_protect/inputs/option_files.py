"""Options in a TOML file, as studies and case files have them."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from anycast_protect.inputs.checks import check_choice, check_number
from anycast_protect.inputs.declaration import declared
from sndlib_io import InputError
from sndlib_io.files.source import decode_text, read_bytes

MAX_CASES = 1_000_000

_PLURALS = {"networks": "network", "schemes": "scheme", "methods": "method", "seeds": "seed"}


class OptionFile(NamedTuple):
    file: str
    title: str
    common: Mapping[str, Any]
    grids: list[dict[str, Any]]
    """At least one. Each adds to the common options, and overrides them."""
    notices: list[str]


def kinds_of(holder: type) -> dict[str, str]:
    return {"network": "text"} | {name: d.option.kind for name, d in declared(holder).items()}


def read_options(path: str | os.PathLike[str]) -> OptionFile:
    data, file = read_bytes(path)
    notices: list[str] = []
    try:
        document = tomllib.loads(decode_text(data, file, notices))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        remedy = 'Write one option a line, as in network = "eu-base"; see docs/studies.md.'
        raise InputError(f"this is not valid TOML: {error}", remedy, file) from None
    title = str(document.pop("title", Path(file).stem))
    grids = document.pop("grid", [{}])
    grids = [grids] if isinstance(grids, dict) else grids
    if not (isinstance(grids, list) and grids and all(isinstance(grid, dict) for grid in grids)):
        raise InputError("'grid' is not a table", "Start each grid with a line [[grid]].", file)
    return OptionFile(file, title, document, grids, notices)


@contextmanager
def blamed_on(file: str, place: str | None = None) -> Iterator[None]:
    """Errors within name the file, and its keys in place of flags."""
    try:
        yield
    except InputError as error:
        cause = re.sub(r"--([a-z-]+)", lambda flag: flag[1].replace("-", "_"), error.cause)
        raise InputError(cause, error.remedy, file, place) from None


def is_path(folder: str | os.PathLike[str], name: str) -> bool:
    """As opposed to the name of an attribute, or a model's letters."""
    return Path(folder, name).is_file() or bool(set(name) & set("./\\"))


def axes_of(
    document: OptionFile, grid: Mapping[str, Any], kinds: Mapping[str, str]
) -> dict[str, list[Any]]:
    own = {key: value for key, value in grid.items() if key != "name"}
    axes = _axes(document.common, kinds) | _axes(own, kinds)
    if "network" not in axes:
        raise InputError("no network is named", 'Add a line such as network = "eu-base".')
    return axes


def _axes(table: Mapping[str, Any], kinds: Mapping[str, str]) -> dict[str, list[Any]]:
    """Each option's values. A list is an axis of the grid."""
    axes = {}
    for key, value in table.items():
        check_choice("the option", key.replace("-", "_"), [*kinds, *_PLURALS])
        if (name := _PLURALS.get(key, key.replace("-", "_"))) in axes:
            raise InputError(f"{name} is given twice", "Keep one of its spellings.")
        if key == "seeds" and not isinstance(value, list):
            check_number("seeds", value, positive=True, whole=True)
            value = list(range(1, min(value, MAX_CASES + 1) + 1))
        values = value if isinstance(value, list) else [value]
        if not values:
            raise InputError(f"{key} is an empty list", "Give it a value, or leave it out.")
        if name == "modules":  # each text is one offer
            values = [
                ",".join(map(str, v)) if isinstance(v, list) else _flat(v, ":") for v in values
            ]
        elif kinds[name] == "names":
            if all(isinstance(item, str) and "," not in item for item in values):
                values = [values]  # plain names make one set, not a set each
            values = [",".join(map(str, v)) if isinstance(v, list) else v for v in values]
        elif kinds[name] == "roles" and all(isinstance(item, str) for item in values):
            values = [",".join(values)]  # like plain names, these make one value
        for item in values:
            is_table = name in ("services", "srlg") and isinstance(item, dict)
            if is_table or _is_list_of_files(kinds[name], item):
                continue
            if kinds[name] in ("text", "names", "files", "plan") and not isinstance(item, str):
                raise InputError(f"{key} cannot be {item!r}", "Give text in quotes.")
            if kinds[name] == "flag" and not isinstance(item, bool):
                raise InputError(f"{key} cannot be {item!r}", "Give true or false, unquoted.")
        axes[name] = (
            values if kinds[name] in ("files", "roles") else [_flat(item) for item in values]
        )
    return axes


def _is_list_of_files(kind: str, item: Any) -> bool:
    """A list within the axis, whose files are read together."""
    is_list = kind == "files" and isinstance(item, list) and item
    return bool(is_list) and all(isinstance(path, str) for path in item)


def _flat(value: Any, joint: str = "=") -> Any:
    """Tables, such as capacities by server, as the command line spells them."""
    if isinstance(value, dict):
        return ",".join(f"{name}{joint}{number}" for name, number in value.items())
    return value if isinstance(value, str | int | float) else str(value)

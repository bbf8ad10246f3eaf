"""A study file, read into the cases that it describes."""

from __future__ import annotations

import math
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from anycast_protect.inputs.checks import check_choice, check_number
from anycast_protect.inputs.declaration import declared
from anycast_protect.inputs.networks import bundled
from anycast_protect.solving.controls import ControlOptions
from anycast_protect.solving.solve import SolveOptions
from sndlib_io import InputError
from sndlib_io.files.source import decode_text, read_bytes

MAX_CASES = 1_000_000
KINDS = {"network": "text"} | {n: d.option.kind for n, d in declared(SolveOptions).items()}
OPTIONS = tuple(KINDS)

_PLURALS = {"networks": "network", "schemes": "scheme", "methods": "method", "seeds": "seed"}


@dataclass(frozen=True)
class Case:
    grid: str
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Study:
    file: str
    title: str
    folder: Path
    """Paths in the file are relative to this."""
    cases: tuple[Case, ...]
    notices: tuple[str, ...]


def read_study(source: str | os.PathLike[str]) -> Study:
    path = source if os.path.isfile(source) else bundled(".toml").get(os.fspath(source), source)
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

    cases: list[Case] = []
    for number, grid in enumerate(grids, 1):
        name = grid.pop("name", "study" if len(grids) == 1 else f"grid-{number}")
        try:
            if not (isinstance(name, str) and re.fullmatch(r"\w[\w -]{0,60}", name)):
                raise InputError(
                    f"the name {name!r} cannot name a file", "Use letters, digits and -."
                )
            cases += (Case(name, options) for options in _expand(_axes(document) | _axes(grid)))
        except InputError as error:
            place = f"grid {name}" if grid else None
            cause = re.sub(r"--([a-z-]+)", lambda flag: flag[1].replace("-", "_"), error.cause)
            raise InputError(cause, error.remedy, file, place) from None
    distinct = {(case.grid, repr(case.options)): case for case in cases}
    return Study(file, title, Path(path).parent, tuple(distinct.values()), tuple(notices))


def _axes(table: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Each option's values. A list is an axis of the grid."""
    axes = {}
    for key, value in table.items():
        check_choice("the option", key.replace("-", "_"), [*OPTIONS, *_PLURALS])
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
        elif KINDS[name] == "names":
            if all(isinstance(item, str) and "," not in item for item in values):
                values = [values]  # plain names make one set, not a set each
            values = [",".join(map(str, v)) if isinstance(v, list) else v for v in values]
        for item in values:
            if (name, type(item)) == ("services", dict) or _is_list_of_files(name, item):
                continue
            if KINDS[name] in ("text", "names", "files", "plan") and not isinstance(item, str):
                raise InputError(f"{key} cannot be {item!r}", "Give text in quotes.")
            if KINDS[name] == "flag" and not isinstance(item, bool):
                raise InputError(f"{key} cannot be {item!r}", "Give true or false, unquoted.")
        axes[name] = values if KINDS[name] == "files" else [_flat(item) for item in values]
    return axes


def _is_list_of_files(name: str, item: Any) -> bool:
    """A list within the axis, whose files are read together."""
    is_list = KINDS[name] == "files" and isinstance(item, list) and item
    return bool(is_list) and all(isinstance(path, str) for path in item)


def _flat(value: Any, joint: str = "=") -> Any:
    """Tables, such as capacities by server, as the command line spells them."""
    if isinstance(value, dict):
        return ",".join(f"{name}{joint}{number}" for name, number in value.items())
    return value if isinstance(value, str | int | float) else str(value)


def _expand(axes: Mapping[str, list[Any]]) -> Iterator[dict[str, Any]]:
    if "network" not in axes:
        raise InputError("no network is named", 'Add a line such as network = "eu-base".')
    if math.prod(map(len, axes.values())) > MAX_CASES:
        raise InputError(f"the grid has more than {MAX_CASES:,} cases", "Split the study.")
    names = [name for name in OPTIONS if name in axes]
    for method in axes.get("method", ()):
        ControlOptions(method=method).load()
    for values in product(*(axes[name] for name in names)):
        options = dict(zip(names, values, strict=True))
        SolveOptions(**options)
        yield options

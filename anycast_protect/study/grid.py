"""A study file, read into the cases that it describes."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from anycast_protect.inputs.networks import bundled
from anycast_protect.inputs.option_files import (
    MAX_CASES,
    axes_of,
    blamed_on,
    kinds_of,
    read_options,
)
from anycast_protect.solving.controls import ControlOptions
from anycast_protect.solving.solve import SolveOptions
from sndlib_io import InputError

KINDS = kinds_of(SolveOptions)
OPTIONS = tuple(KINDS)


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
    document = read_options(path)
    cases: list[Case] = []
    for number, grid in enumerate(document.grids, 1):
        name = grid.get("name", "study" if len(document.grids) == 1 else f"grid-{number}")
        with blamed_on(document.file, f"grid {name}" if grid.keys() - {"name"} else None):
            if not (isinstance(name, str) and re.fullmatch(r"\w[\w -]{0,60}", name)):
                raise InputError(
                    f"the name {name!r} cannot name a file", "Use letters, digits and -."
                )
            cases += (Case(name, options) for options in _expand(axes_of(document, grid, KINDS)))
    distinct = tuple({(case.grid, repr(case.options)): case for case in cases}.values())
    folder, notices = Path(path).parent, tuple(document.notices)
    return Study(document.file, document.title, folder, distinct, notices)


def _expand(axes: Mapping[str, list[Any]]) -> Iterator[dict[str, Any]]:
    if math.prod(map(len, axes.values())) > MAX_CASES:
        raise InputError(f"the grid has more than {MAX_CASES:,} cases", "Split the study.")
    names = [name for name in OPTIONS if name in axes]
    for method in axes.get("method", ()):
        ControlOptions(method=method).load()
    for values in product(*(axes[name] for name in names)):
        options = dict(zip(names, values, strict=True))
        SolveOptions(**options)
        yield options

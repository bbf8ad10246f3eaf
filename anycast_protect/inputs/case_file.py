"""A case file: one solve's network and options, in the form of a study."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from typing import Any

from anycast_protect.inputs.checks import failure_kinds
from anycast_protect.inputs.declaration import declared
from anycast_protect.inputs.networks import bundled, is_case_file
from anycast_protect.inputs.options import ProblemOptions
from sndlib_io import InputError

_STUDY = "To solve several cases, use 'anycast-protect study'."
_RIVALS = {"demands": ("requests",), "requests": ("demands", "periods")}
"""An option that is given also overrides these of the file."""


def with_case(holder: type, given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `holder`. If the network is a case file, it supplies those not given."""
    if not is_case_file(source := given.get("network")):
        return dict(given)
    from anycast_protect.inputs import option_files  # loads tomllib

    given = {name: value for name, value in given.items() if value is not None}
    kinds = option_files.kinds_of(ProblemOptions) | option_files.kinds_of(holder)
    document = option_files.read_options(os.fspath(source))
    for notice in document.notices:
        warnings.warn(notice, stacklevel=2)
    with option_files.blamed_on(document.file):
        if len(document.grids) > 1:
            raise InputError(f"it has {len(document.grids)} grids, and a case has one", _STUDY)
        values = _single(option_files.axes_of(document, document.grids[0], kinds), kinds, given)
        folder = os.path.dirname(source)
        case = {name: _beside(folder, name, kinds[name], value) for name, value in values.items()}
        for name, value in case.items():
            if reason := getattr(holder, "REFUSED", {}).get(name):
                raise InputError(reason, f"Leave {name} out, and give it to solve as a flag.")
            if name in declared(holder):
                declared(holder)[name].check(value)
        failure_kinds(case.get("failures", "link"))
    return {**case, **given, "network": case["network"]}


def _single(
    axes: Mapping[str, list[Any]], kinds: Mapping[str, str], given: Mapping[str, Any]
) -> dict[str, Any]:
    """The one value of each option that is not overridden."""
    names = given.keys() - {"network"}
    overridden = {*names, *(rival for name in names for rival in _RIVALS.get(name, ()))}
    values = {}
    for name, own in axes.items():
        if name == "demands" and axes.get("periods") == ["files"] and isinstance(own[0], str):
            own = [own]
        if len(own) > 1 and name not in overridden:
            remedy = "Keep one."
            if kinds[name] == "files":
                remedy = 'To read files together, nest them: [["a.csv", "b.csv"]].'
            elif name == "modules":
                remedy = 'Write one offer as one text: "100:4,400:10".'
            raise InputError(
                f"{name} has {len(own):,} values, and a case has one", f"{remedy} {_STUDY}"
            )
        values[name] = own[0]
    return {name: value for name, value in values.items() if name not in overridden}


def _beside(folder: str, name: str, kind: str, value: Any) -> Any:
    """Paths are relative to the case file."""
    from anycast_protect.inputs.option_files import is_path

    if kind == "files" and isinstance(value, list):
        return [os.path.join(folder, path) for path in value]
    is_file = (kind == "files" and isinstance(value, str)) or (
        kind == "plan" and is_path(folder, value)
    )
    if name == "network":
        is_named = value in bundled(".graphml") or value.startswith("topohub:")
        is_file = not is_named or os.path.isfile(os.path.join(folder, value))
    return os.path.join(folder, value) if is_file else value

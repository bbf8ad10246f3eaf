"""A case packed with all its inputs, so that a worker needs no shared files, and its solve."""

from __future__ import annotations

import hashlib
import json
import os
import pickle
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from anycast_protect.errors import InfeasibleError, NoPlanError, UnsupportedError
from anycast_protect.inputs.networks import bundled, load_network
from anycast_protect.model.plan import worst_server_load
from anycast_protect.results.files import json_text
from anycast_protect.solving.solve import solve
from anycast_protect.study.grid import KINDS, Case, Study
from sndlib_io import Error
from sndlib_io.files.source import read_bytes, split_sheet

Record = dict[str, Any]

CRASHED = "crashed"
PLAN = "plan"
"""In a worker's record, the plan's JSON. In a stored one, the file that holds it."""
TRIES = 3
"""How often a case is started before its worker's death is recorded as its result."""
FIGURES = ("cost", "lower_bound", "working", "spare", "stop_reason")

_FILES = [name for name, kind in KINDS.items() if kind == "files"]
_MAYBE_FILES = [name for name, kind in KINDS.items() if kind == "plan"]
_STATUS = {InfeasibleError: "infeasible", NoPlanError: "no plan", UnsupportedError: "refused"}


@dataclass(frozen=True)
class Job:
    key: str
    """Changes with any option, and with the content of any input."""
    options: Mapping[str, Any]
    network_name: str
    network: bytes
    files: Mapping[str, bytes]
    digests: Mapping[str, str]
    keeps_plan: bool = False
    sheets: Mapping[str, str] = field(default_factory=dict)
    """For each of `files` that was given as FILE#SHEET, the sheet."""


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def pack(study: Study, keep_plans: bool = False) -> list[tuple[Case, Job]]:
    """Reads each input once, so that a bad one stops the study before it starts."""
    built_in = bundled(".graphml")

    @cache
    def content(name: str) -> tuple[bytes, str]:
        data = read_bytes(split_sheet(study.folder / name)[0])[0]
        return data, _digest(data)

    @cache
    def network(name: str, twins: str) -> tuple[str, bytes, str]:
        is_file = (study.folder / name).is_file() or not (
            name in built_in or name.startswith("topohub:")
        )
        loaded = load_network(study.folder / name if is_file else name, twins=twins)
        if is_file or name in built_in:
            digest = content(name if is_file else os.fspath(built_in[name]))[1]
        else:
            digest = _digest(version("topohub").encode())
        label = loaded.name if name in built_in and not is_file else name
        return label, pickle.dumps(loaded), digest

    jobs = []
    for case in study.cases:
        options = case.options
        twins = "keep" if "model" in options else options.get("twins", "auto")
        label, packed, digest = network(options["network"], twins)
        files = {option: content(options[option]) for option in _FILES if option in options}
        for option in _MAYBE_FILES:
            if option in options and _is_path(study, options[option]):
                files[option] = content(options[option])
        digests = {options["network"]: digest} | {options[o]: d for o, (_, d) in files.items()}
        key = _digest(json.dumps([options, digests], sort_keys=True).encode())
        data = {option: data for option, (data, _) in files.items()}
        named = {option: split_sheet(study.folder / options[option])[1] for option in files}
        sheets = {option: sheet for option, sheet in named.items() if sheet is not None}
        jobs.append((case, Job(key, options, label, packed, data, digests, keep_plans, sheets)))
    return jobs


def _is_path(study: Study, name: str) -> bool:
    """As opposed to the name of an attribute, or a model's letters."""
    return (study.folder / name).is_file() or bool(set(name) & set("./\\"))


def run_job(job: Job) -> Record:
    """Runs on a worker. A case that cannot be solved is a record too."""
    options = {name: value for name, value in job.options.items() if name != "network"}
    options.setdefault("threads", 1)  # the other cores have cases of their own

    users_names: dict[str, str] = {}

    def in_users_words(message: str) -> str:
        for copy, name in users_names.items():
            message = message.replace(copy, name)
        return message

    with tempfile.TemporaryDirectory() as folder:
        for option, data in job.files.items():
            (copy := Path(folder, option)).write_bytes(data)
            sheet = f"#{job.sheets[option]}" if option in job.sheets else ""
            users_names[os.fspath(copy)] = options[option].removesuffix(sheet)
            options[option] = Path(f"{copy}{sheet}")
        try:
            result = solve(pickle.loads(job.network), **options)
        except Error as error:
            message = in_users_words(" ".join(str(error).split()))
            return {"status": _STATUS.get(type(error), "error"), "error": message}
    record = {name: getattr(result, name) for name in ("status", "scheme", *FIGURES)}
    record |= {"worst_server_load": worst_server_load(result), "seconds": round(result.seconds, 4)}
    record["notices"] = [in_users_words(notice) for notice in result.notices]
    if result.bound_scope != "problem":
        record["chosen_sites"] = ",".join(result.spec.nodes[s.node] for s in result.servers)
    if result.moved is not None:
        record["moved"] = result.moved
    if job.keeps_plan:
        record[PLAN] = json_text(result.to_dict() | {"notices": record["notices"]})
    return record


def crash_record(error: BaseException) -> Record:
    return {"status": CRASHED, "error": f"{type(error).__name__}: {' '.join(str(error).split())}"}

"""The first promise: what was written against a release keeps working."""

import json
import os
import re
import runpy
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from compatibility import surface
from helpers import network

import anycast_protect as ap
from anycast_protect.plugin import FEATURES

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
flags_now, keys_now = cache(surface.flags), cache(surface.file_keys)
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def recorded(release):
    return json.loads((release / "surface.json").read_text())


def broken_calls(before, now):
    """How a call that fitted the old parameters could fail, or mean something else."""
    by_name = {name: (i, kind, default) for i, (name, kind, default) in enumerate(now)}
    for i, (name, kind, default) in enumerate(before):
        if kind in VARIADIC:  # the release's program passes each keyword that these stood for
            continue
        if name not in by_name:
            yield f"{name} is gone"
        elif kind != "KEYWORD_ONLY" and by_name[name][:2] != (i, kind):
            yield f"{name} has moved"
        elif default is not None and by_name[name][2] != default:
            yield f"{name} has another default"
    known = {name for name, *_ in before}
    for name, kind, default in now:
        if name not in known and default is None and kind not in VARIADIC:
            yield f"{name} is new and required"


def breaks(before, now):
    yield from broken_calls(before.get("parameters", []), now.get("parameters", []))
    for part in ("members", "bases"):
        yield from (f"{name} is gone" for name in before.get(part, []) if name not in now[part])
    for name, parameters in before.get("methods", {}).items():
        yield from broken_calls(parameters, now["methods"].get(name, []))
    if before.get("tuple") != now.get("tuple"):
        yield "it no longer unpacks as it did"


def test_public_names_and_their_arguments(recorded):
    now = surface.python_names()
    assert recorded["names"].keys() <= now.keys()
    faults = {name: list(breaks(was, now[name])) for name, was in recorded["names"].items()}
    assert {name: found for name, found in faults.items() if found} == {}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"tuple": ["cost", "limit", "installed"]}, "it no longer unpacks as it did"),
        ({"members": ["cost"]}, "limit is gone"),
        ({"parameters": [["limit", "POSITIONAL_OR_KEYWORD", "None"]]}, "limit has moved"),
        ({"parameters": [["size", "KEYWORD_ONLY", None]]}, "size is new and required"),
    ],
)
def test_a_break_would_be_noticed(recorded, change, fault):
    resource = recorded["names"]["anycast_protect.plugin.Resource"]
    assert fault in breaks(resource, resource | change)


def test_commands_flags_and_choices(recorded):
    now = flags_now()
    for command, flags in recorded["flags"].items():
        for flag, choices in flags.items():
            assert set(choices) <= set(now[command][flag]), (command, flag)


def test_keys_columns_and_attributes(recorded):
    now = keys_now()
    for output, keys in recorded["keys"].items():
        # Which failures lose units depends on the plan, so those keys only show how they are named.
        failures = {key for key in keys if key.startswith("units_lost.")}
        assert set(keys) - failures <= set(now[output]), output
        assert len(failures & set(now[output])) >= len(failures) / 2, output


def test_features_means_what_it_meant(recorded):
    """A plugin that declares `frozenset(FEATURES)` must not come to claim more."""
    assert list(FEATURES) == recorded["features"]


def test_the_releases_program(release, tmp_path):
    done = subprocess.run(
        [sys.executable, release / "program.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout == "all is well\n", done.stderr


def test_the_releases_plugin_conforms(release, tmp_path):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-c", os.devnull]
    done = subprocess.run(
        [*command, release / "released_plugin.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
    assert int(re.search(r"(\d+) passed", done.stdout)[1]) >= 20


@pytest.mark.parametrize("options", [{"modules": "5:1"}, {"link_capacity": 8}, {"installed": "n"}])
def test_the_first_plugin_is_not_handed_later_features(options):
    plugin = runpy.run_path(Path(__file__).parent / "cd80eda/released_plugin.py")["Exhaustive"]()
    with pytest.raises(ap.UnsupportedError):
        ap.solve(network("AB AB", n=[1, 1]), demands={("A", "B"): 2}, method=plugin, **options)

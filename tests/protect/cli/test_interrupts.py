"""Ctrl-C never loses a plan that has been found, nor leaves half a folder."""

import os
import signal

import pytest
from click.testing import CliRunner
from helpers import network

import anycast_protect as ap
from anycast_protect.cli import cli
from anycast_protect.results import files
from anycast_protect.solving import runner

LIT = {"servers": "A", "demands": {"B": 1}, "wavelengths": 4, "capacity": "symmetric"}


@pytest.fixture(autouse=True)
def pythons_own_handler():
    """A shell has a background job ignore Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def press_in(monkeypatch, module, name):
    function = getattr(module, name)

    def pressed(*arguments):
        for _ in range(2):
            signal.raise_signal(signal.SIGINT)
        return function(*arguments)

    monkeypatch.setattr(module, name, pressed)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("module", "name"), [(runner, "checked"), (files, "json_text"), (os, "replace")]
)
def test_solve_writes_every_file_and_shows_the_plan(tmp_path, monkeypatch, module, name):
    press_in(monkeypatch, module, name)
    outputs = [tmp_path / "plan.json", tmp_path / "plan.graphml"]
    done = CliRunner().invoke(
        cli, ["solve", "eu-base", "--requests", "5", *(f"-o{path}" for path in outputs)]
    )
    assert done.exit_code == 0
    assert "verified against 41 failures" in done.output
    assert all(map(ap.verify, outputs))


@pytest.mark.parametrize(("module", "name"), [(files, "json_text"), (os, "replace")])
def test_a_gnpy_folder_holds_one_plan_or_the_other(tmp_path, monkeypatch, module, name):
    old = ap.solve(network("AB BC CD DA", km=[9] * 4), **LIT)
    new = ap.solve(network("AB BC CA", km=[7] * 3), **LIT)
    for plan, folder in ((old, "old"), (new, "new"), (old, "both")):
        plan.write(tmp_path / folder, flavor="gnpy")
    press_in(monkeypatch, module, name)
    with pytest.raises(KeyboardInterrupt):
        new.write(tmp_path / "both", flavor="gnpy")
    assert contents(tmp_path / "both") == contents(tmp_path / ("new" if module is os else "old"))


def test_an_earlier_plans_failures_go_and_the_users_files_stay(tmp_path):
    ap.solve(network("AB BC CD DA", km=[9] * 4), **LIT).write(tmp_path, flavor="gnpy")
    (answer := tmp_path / "failure-link-l3-answer.json").write_text('{"response": []}')
    notices = ap.solve(network("AB BC CA", km=[7] * 3), **LIT).write(tmp_path, flavor="gnpy")
    assert notices[-2].startswith("Removed 1 file for an earlier plan's failures")
    assert answer.exists()
    assert not (tmp_path / "failure-link-l3.json").exists()

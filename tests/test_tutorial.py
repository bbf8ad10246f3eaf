"""The commands of the tutorial and the README run, and print what those pages say."""

import re
import shlex
import shutil
from itertools import pairwise

from helpers import run
from shared_files import ROOT


def words(text):
    return [line.split() for line in text.splitlines()]


def test_the_tutorial(tmp_path):
    shutil.copytree(ROOT / "docs/tutorial", tmp_path, dirs_exist_ok=True)
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    steps = re.findall(r"```sh\n(.*?)```\s+```text\n(.*?)```", page, re.S)
    assert len(steps) == page.count("```sh") > 0
    for script, shown in steps:
        commands = re.findall(r"^anycast-protect (.*)", script, re.M)
        printed = "".join(
            run(*shlex.split(line), cwd=tmp_path, status=int("--fail " in line)).stdout
            for line in commands
        )
        assert [line for line in words(shown) if line not in words(printed)] == [], printed


def test_the_readme_shows_what_is_printed_and_needs_no_file_from_elsewhere(tmp_path):
    page = (ROOT / "README.md").read_text(encoding="utf-8").replace("\\\n", " ")
    commands = [
        shlex.split(line, comments=True)
        for line in re.findall(r"(?:^|/)anycast-protect (.*)", page, re.M)
    ]
    printed = words(run(*commands[0], cwd=tmp_path).stdout)
    shown = words(re.search(r"```text\n(.*?)```", page, re.S)[1])
    assert [line for line in shown if line not in printed] == []
    written = set()
    for command in commands:
        outputs = {new for flag, new in pairwise(command) if flag == "-o"}
        written |= outputs | set(command[2:3] if command[0] == "convert" else ())
        for name in filter(re.compile(r".*\.[a-z]+").fullmatch, command):
            assert name in written or (ROOT / name).is_file(), name

"""The tutorial's commands run, and print what the page says."""

import re
import shlex
import shutil

from helpers import run
from shared_files import ROOT


def words(text):
    return [line.split() for line in text.splitlines()]


def test_the_tutorial(tmp_path):
    shutil.copytree(ROOT / "docs/tutorial", tmp_path, dirs_exist_ok=True)
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    case = re.search(r'^CASE="(.*)"$', page, re.M)[1]
    steps = re.findall(r"```sh\n(.*?)```\s+```text\n(.*?)```", page, re.S)
    assert len(steps) == page.count("```sh") > 0
    for script, shown in steps:
        commands = re.findall(r"^anycast-protect (.*)", script.replace("$CASE", case), re.M)
        printed = "".join(run(*shlex.split(line), cwd=tmp_path).stdout for line in commands)
        assert [line for line in words(shown) if line not in words(printed)] == [], printed

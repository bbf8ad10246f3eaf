"""Studies on a Dask cluster on this machine, with workers that are unfit or die."""

import json
import os
import subprocess
import sys

import pytest
from helpers import COMMAND, read_csv, run, wait_until

distributed = pytest.importorskip("distributed")

RING = 'network = "ring.graphml"\nservers = ["B", "D"]\ndemands = "demands.csv"\n'


class Cluster:
    """Its processes work in another folder, so they share no relative path with the study."""

    def __init__(self, folder):
        self.folder, self.contact, self.processes = folder, folder / "scheduler.json", []
        self._start({}, "scheduler", "--port", "0")
        wait_until(lambda: self.contact.exists() and self.contact.read_text().endswith("}"))
        self.address = json.loads(self.contact.read_text())["address"]

    def _start(self, env, *arguments):
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *common, "--scheduler-file"]
        self.processes.append(
            subprocess.Popen(
                [*command, self.contact],
                cwd=self.folder,
                env={**os.environ, **env},
                stderr=subprocess.DEVNULL,
            )
        )

    def add_workers(self, *environments, flags=("--nthreads", "1", "--no-nanny")):
        for env in environments:
            self._start(env, "worker", *flags)
        with distributed.Client(self.address) as client:
            client.wait_for_workers(len(self.processes) - 1, timeout=120)

    def arguments(self, folder, text):
        (folder / "study.toml").write_text(RING + text)
        return ["study", "study.toml", "-o", "out", "--scheduler", self.address]


@pytest.fixture
def cluster(tmp_path_factory):
    made = Cluster(tmp_path_factory.mktemp("cluster"))
    yield made
    for process in reversed(made.processes):
        process.terminate()  # a nanny then takes its worker with it
        process.wait()


def test_without_shared_files_and_with_a_worker_that_dies(folder, env, cluster):
    cluster.add_workers(env, env)
    run(*cluster.arguments(folder, 'method = ["once", "auto"]\nseeds = 4\n'), env=env, cwd=folder)
    assert [row["cost"] for row in read_csv(folder / "out/results.csv")] == ["6"] * 8
    assert [process.poll() for process in cluster.processes].count(9) == 1


def test_a_case_that_kills_its_worker_takes_no_other_with_it(folder, env, cluster):
    cluster.add_workers(env, flags=("--nthreads", "2"))
    arguments = cluster.arguments(folder, 'method = ["dies", "logged", "h2"]\n')
    run(*arguments, env=env, cwd=folder, status=1)
    statuses = [row["status"] for row in read_csv(folder / "out/results.csv")]
    assert statuses == ["crashed", "feasible", "feasible"]


def test_unfit_workers_are_named_and_get_no_cases(folder, env, cluster):
    bare, older = folder / "bare", folder / "older/anycast_protect-0.0.1.dist-info"
    for path in (bare, older):
        path.mkdir(parents=True)
    (bare / "anycast_protect.py").write_text("raise ModuleNotFoundError('not installed')")
    (older / "METADATA").write_text("Metadata-Version: 2.1\nName: anycast-protect\nVersion: 0.0.1")
    cluster.add_workers({"PYTHONPATH": str(bare)}, {"PYTHONPATH": str(older.parent)}, {})
    arguments = cluster.arguments(folder, 'method = "logged"\nseeds = 3\n')
    faults = ["cannot import anycast-protect", "has release 0.0.1", "the method 'logged'"]

    refusal = run(*arguments, env=env, cwd=folder, status=1).stderr
    assert all(words in refusal for words in ["no worker can run", *faults])
    assert not list(folder.glob("out/cases/*"))

    cluster.add_workers(env)
    assert run(*arguments, env=env, cwd=folder).stderr.count("gets no cases") == 3
    assert [row["cost"] for row in read_csv(folder / "out/results.csv")] == ["6"] * 3


def test_a_lost_scheduler_is_one_message(folder, env, cluster):
    cluster.add_workers(env)
    (folder / "hold").touch()
    command = [*COMMAND, *cluster.arguments(folder, 'method = "logged"\nseeds = 4\n')]
    with subprocess.Popen(
        command, cwd=folder, env={**os.environ, **env}, stderr=subprocess.PIPE, text=True
    ) as study:
        wait_until(lambda: len(list(folder.glob("out/cases/*.json"))) == 3)
        cluster.processes[0].kill()
        message = study.stderr.read()
    (folder / "hold").unlink()
    assert study.returncode == 1 and "Error: lost the scheduler" in message
    assert "Traceback" not in message and "distributed" not in message, message
    assert len(read_csv(folder / "out/results.csv")) == 3

"""A program may end while a method that overran its time is still at work."""

import subprocess
import sys

import pytest

import anycast_protect as ap

PROGRAM = """
import sys, threading, time
import anycast_protect as ap
from anycast_methods.paper.h2 import H2

class Overruns(H2):
    always_returns = {promise}

    def solve(self, problem, run):
        solution = super().solve(problem, run)
        run.report(solution.routes)
        time.sleep({seconds})
        print("returned", flush=True)
        return solution

def interrupt(progress):
    if progress.cost:
        raise KeyboardInterrupt

ap.solve("eu-base", requests=3, method=Overruns(), progress=interrupt)
sys.exit(7)
"""


@pytest.mark.parametrize(
    ("promise", "seconds", "said"), [(True, 3, "returned\n"), (False, 999, "")]
)
def test_the_end_waits_for_a_method_that_will_return(promise, seconds, said):
    program = PROGRAM.format(promise=promise, seconds=seconds)
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (7, said, "")


@pytest.mark.parametrize("name", ["auto", "search", "cg", "cg-mip"])
def test_methods_that_run_compiled_code_are_waited_for(name):
    assert ap.methods()[name].always_returns

"""The command line, with a part of the solver changed: `with_parameters.py CHANGES solve ...`.

CHANGES is a list such as `dive,crowding=0`: stages to leave out, and values for the kernel's
parameters.
"""

from __future__ import annotations

import sys
from typing import Any, get_args

from anycast_methods.auto.method import Auto
from anycast_methods.auto.tuning import Stage, Tuning

from anycast_launcher import main


def tuning_of(text: str) -> Tuning:
    changes = [change.partition("=") for change in text.split(",") if change]
    stages: Any = frozenset(name for name, _, value in changes if not value)
    if unknown := stages.difference(get_args(Stage)):
        raise SystemExit(f"no such stage: {', '.join(unknown)}")
    return Tuning(stages, {name: float(value) for name, _, value in changes if value})


if __name__ == "__main__":
    Auto.tuning = tuning_of(sys.argv.pop(1))
    main()

"""Compare this version with another: `python benchmarks/side_by_side.py OTHER_PROGRAM [PATTERN]`.

Each case runs on one and then on the other, so that both meet the same machine. The pattern picks
cases by name.
"""

from __future__ import annotations

import re
import sys
import tempfile
from pathlib import Path

from cases import all_cases
from measure import PROGRAM, solve, table


def main(other: str, pattern: str = "") -> None:
    figures = ["cost", "gap", "seconds"]
    print(table(["Case", *(f"{side} {f}" for f in figures for side in ("Other", "This"))], []))
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments in all_cases(Path(folder)).items():
            if not re.search(pattern, name):
                continue
            runs = [
                solve(*arguments, program=[p], may_fail="cannot be protected")
                for p in (other, PROGRAM)
            ]
            cells = [run.cells()[column] for column in (0, 2, 3) for run in runs]
            print(f"| {' | '.join([name, *cells])} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

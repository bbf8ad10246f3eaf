"""Work that may take only a share of a time limit."""

from __future__ import annotations

import math

from anycast_protect.plugin import Run


def seconds_to_keep(run: Run, share: float) -> float:
    """What is left once this share of the time left now is spent. Without a limit it is 0."""
    left = run.seconds_left
    return (1 - share) * left if left < math.inf else 0

"""Dimension survivable networks with anycast routing and shared path protection."""

from anycast_protect.checking import read_plan, verify, what_if
from anycast_protect.comparison import Comparison, compare
from anycast_protect.errors import (
    InfeasibleError,
    MethodError,
    NoPlanError,
    UnsupportedError,
    VerificationError,
)
from anycast_protect.inputs import load_network
from anycast_protect.inspection import info
from anycast_protect.losses import WhatIf
from anycast_protect.method import Progress
from anycast_protect.plan import Plan
from anycast_protect.registry import PluginWarning, methods
from anycast_protect.result import Result
from anycast_protect.solving import solve
from anycast_protect.verifier import Verdict
from sndlib_io import Error, InputError

__all__ = [
    "Comparison",
    "Error",
    "InfeasibleError",
    "InputError",
    "MethodError",
    "NoPlanError",
    "Plan",
    "PluginWarning",
    "Progress",
    "Result",
    "UnsupportedError",
    "Verdict",
    "VerificationError",
    "WhatIf",
    "compare",
    "info",
    "load_network",
    "methods",
    "read_plan",
    "solve",
    "verify",
    "what_if",
]

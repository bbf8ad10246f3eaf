"""Dimension survivable networks with anycast routing and shared path protection."""

from anycast_protect.analysis.audit import verify, what_if
from anycast_protect.analysis.availability.assessment import availability
from anycast_protect.analysis.availability.report import Availability
from anycast_protect.analysis.comparison import Comparison, compare
from anycast_protect.analysis.difference import Difference, diff
from anycast_protect.analysis.inspection import info
from anycast_protect.analysis.saved import load_result
from anycast_protect.analysis.solutions import load_solution
from anycast_protect.errors import (
    InfeasibleError,
    MethodError,
    NoPlanError,
    UnsupportedError,
    VerificationError,
)
from anycast_protect.inputs.networks import load_network
from anycast_protect.inputs.plans import read_plan
from anycast_protect.model.plan import Plan
from anycast_protect.results.result import Result
from anycast_protect.solving.method import Progress
from anycast_protect.solving.registry import PluginWarning, methods
from anycast_protect.solving.solve import solve
from anycast_protect.verification.losses import WhatIf
from anycast_protect.verification.verifier import Verdict
from sndlib_io import Error, InputError

__all__ = [
    "Availability",
    "Comparison",
    "Difference",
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
    "availability",
    "compare",
    "diff",
    "info",
    "load_network",
    "load_result",
    "load_solution",
    "methods",
    "read_plan",
    "solve",
    "verify",
    "what_if",
]

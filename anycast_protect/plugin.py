"""All that a method's author needs. docs/plugins.md is the guide."""

from anycast_protect.errors import InfeasibleError
from anycast_protect.model.accounting import Footprint, Usage, footprint, usage
from anycast_protect.model.features import FEATURES
from anycast_protect.model.problem import (
    Arc,
    Demand,
    Detour,
    DetouredRoute,
    End,
    Failure,
    Problem,
    Resource,
    Route,
)
from anycast_protect.solving.method import Method, Run, Solution

__all__ = [
    "FEATURES",
    "Arc",
    "Demand",
    "Detour",
    "DetouredRoute",
    "End",
    "Failure",
    "Footprint",
    "InfeasibleError",
    "Method",
    "Problem",
    "Resource",
    "Route",
    "Run",
    "Solution",
    "Usage",
    "footprint",
    "usage",
]

"""All that a method's author needs. docs/plugins.md is the guide."""

from anycast_protect.accounting import Footprint, Usage, footprint, usage
from anycast_protect.errors import InfeasibleError
from anycast_protect.method import Method, Run, Solution
from anycast_protect.problem import FEATURES, Arc, Demand, End, Failure, Problem, Resource, Route

__all__ = [
    "FEATURES",
    "Arc",
    "Demand",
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

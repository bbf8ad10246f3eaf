"""At a fixed price, makes paths short: working paths first, and in km where those are known."""

from __future__ import annotations

from anycast_methods.costs.tariffs import has_steps, is_buying, lengths_in_km
from anycast_methods.kernel.engine import Engine, PurchaseSchedule
from anycast_methods.kernel.plans import Candidate
from anycast_protect.plugin import Problem

_STEPS_PER_UNIT, _STEPS_PER_LINK, _MOST_STEPS = 8_000, 70_000, 8_000_000
"""For annealing the lengths; the least of the three counts. Four times as many gain about 1%."""
_QUICK_SHARE = 0.1
"""Of those steps, for the method `search`, and where capacity is bought by the unit. That leaves
little to spare."""
_HOT, _COLD, _PATIENCE = 2, 0.01, 24
"""See PurchaseSchedule. Temperatures are in the units of a typical step, times a typical length.
Hotter runs try more other purchases."""
_STEPS_PER_SECOND = 2e6
"""On a slow machine. A lower figure takes more of a time limit from the search for the price."""
_SHARE_FOR_ANNEALING = 0.75
"""Of the time that is left. The rest is for backups, detours and periods."""


def _steps(problem: Problem, is_quick: bool) -> float:
    """Only an order has capacity to spare, and an SNDlib problem is judged by its cost alone."""
    if not is_buying(problem) or problem.spec.model:
        return 0
    new_units = sum(d.units for d in problem.demands) - sum(r.units for r in problem.earlier)
    by_links = _STEPS_PER_LINK * len(problem.spec.links)
    share = 1 if has_steps(problem) and not is_quick else _QUICK_SHARE
    return share * float(min(_STEPS_PER_UNIT * max(new_units, 0), by_links, _MOST_STEPS))


def seconds_wanted(problem: Problem, is_quick: bool) -> float:
    return _steps(problem, is_quick) / _STEPS_PER_SECOND


def shortened(engine: Engine, plan: Candidate, seconds: float, is_quick: bool) -> Candidate:
    """Afterwards the engine measures lengths in km."""
    if lengths := lengths_in_km(engine.problem):
        engine.change_lengths(lengths)
    plan = engine.shorten(plan)
    steps = _steps(engine.problem, is_quick)
    if not (steps := min(steps, _SHARE_FOR_ANNEALING * seconds * _STEPS_PER_SECOND)):
        return plan
    schedule = PurchaseSchedule(steps, _HOT, _COLD, _PATIENCE)
    return engine.shorten(engine.shorten_working_paths(plan, schedule))

"""The same problem with a converter at every node. Its bounds hold without them too."""

from __future__ import annotations

from dataclasses import replace

from anycast_protect.plugin import Problem, Route, merged


def with_converters(problem: Problem, most: int | None) -> Problem:
    """No arc may then hold more than `most` units."""
    resources = list(problem.resources)
    for r in set(problem.arc_resources) if most is not None else ():
        limits = (limit for limit in (resources[r].limit, most) if limit is not None)
        resources[r] = resources[r]._replace(limit=min(limits))
    earlier, kept = (
        tuple(Route(k, units, *paths) for (k, _, *paths), units in merged(problem, own).items())
        for own in (problem.earlier, problem.kept)
    )
    spec = replace(problem.spec, wavelengths=None)
    return replace(problem, spec=spec, resources=tuple(resources), earlier=earlier, kept=kept)

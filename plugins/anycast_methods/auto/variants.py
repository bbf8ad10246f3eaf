"""A problem under another protection, for the stages that solve one as a means to its own."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from anycast_protect.plugin import Problem


def with_protection(problem: Problem, old: Collection[str], new: str) -> Problem:
    spec = problem.spec
    services = [
        replace(own, protection=new) if own.protection in old else own for own in spec.services
    ]
    spec = spec.with_services(services) if services else replace(spec, protection=new)
    return replace(problem, spec=spec)

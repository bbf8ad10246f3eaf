"""An SNDlib solution: the modules on each link, and each demand's flows in each state."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from sndlib_io.errors import InputError
from sndlib_io.model import numbers
from sndlib_io.wording import at_line, quoted

NORMAL = "NOS"
DEFAULT_BACKUP = "DEFAULT_BACKUP"


class Flow(NamedTuple):
    value: float
    """In the demand's routing unit."""
    links: tuple[str, ...]


@dataclass
class Solution:
    links: dict[str, dict[float, float]] = field(default_factory=dict)
    """By link and capacity, the number of modules. Pre-installed capacity counts as one."""
    routings: dict[str, dict[str, tuple[Flow, ...]]] = field(default_factory=dict)
    """By state and demand. A state is `NOS`, `DEFAULT_BACKUP` or the id of a failed link."""
    file: str | None = field(default=None, compare=False)
    notices: list[str] = field(default_factory=list, compare=False)
    lines: dict[tuple[str, str], int] = field(default_factory=dict, compare=False, repr=False)
    """Where each `link` and `demand` is first named."""


class SolutionDraft:
    """A solution as a parser fills it in, with the checks that both forms need."""

    def __init__(self, file: str) -> None:
        self.solution = Solution(file=file)

    def error(self, cause: str, remedy: str, line: int | None) -> InputError:
        return InputError(cause, remedy, self.solution.file, at_line(line))

    def amount(self, text: str, what: str, line: int) -> float:
        try:
            return numbers.amount(text)
        except numbers.BadNumber as bad:
            raise self.error(f"{what} {bad}", bad.remedy, line) from None

    def add_link(self, link: str, modules: list[tuple[str, str]], line: int) -> None:
        if link in self.solution.links:
            raise self.error(f"link {quoted(link)} is configured twice", "Join the two.", line)
        self.solution.lines.setdefault(("link", link), line)
        counts = self.solution.links[link] = {}
        for capacity, count in modules:
            if (size := self.amount(capacity, f"a capacity of link {link}", line)) in counts:
                cause = f"link {link} lists the capacity {capacity} twice"
                raise self.error(cause, "List it once, with the sum of the counts.", line)
            counts[size] = self.amount(count, f"a count of link {link}", line)

    def add_state(self, state: str, line: int) -> None:
        self.solution.routings.setdefault(state, {})
        if state not in (NORMAL, DEFAULT_BACKUP):
            self.solution.lines.setdefault(("link", state), line)

    def flow(self, demand: str, value: str, links: list[str], line: int) -> Flow:
        if not links:
            raise self.error(f"a path of demand {demand} has no link", "List its links.", line)
        for link in links:
            self.solution.lines.setdefault(("link", link), line)
        return Flow(self.amount(value, f"a flow of demand {demand}", line), tuple(links))

    def add_routing(self, state: str, demand: str, flows: list[Flow], line: int) -> None:
        if demand in self.solution.routings[state]:
            cause = f"demand {quoted(demand)} is routed twice in the state {state}"
            raise self.error(cause, "List all its paths in one place.", line)
        if not flows:
            raise self.error(f"demand {demand} has no path", "Give one, or leave it out.", line)
        self.solution.lines.setdefault(("demand", demand), line)
        self.solution.routings[state][demand] = tuple(flows)

    def finish(self, has_links: bool, names: tuple[str, str]) -> Solution:
        """`names` are those of the two sections."""
        for name, is_there in zip(names, (has_links, self.solution.routings), strict=True):
            if not is_there:
                remedy = "It may be cut short: download or save it again."
                raise self.error(f"the solution has no {name}", remedy, None)
        return self.solution

"""Where a demand's working path may end. Most demands have the same ends, which are held once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class End(NamedTuple):
    """A node at which a demand's working path may end, and what follows from that choice."""

    node: int
    backup_ends: tuple[int, ...]
    exempt: frozenset[int] = frozenset()
    """Failures that the route need not survive, and that do not activate its backup."""
    exposed: frozenset[int] = frozenset()
    """Those of `exempt` that are excused only because no route survives them."""

    def also_exempt(self, failures: frozenset[int]) -> End:
        return self._replace(exempt=self.exempt | failures) if failures else self


@dataclass(frozen=True)
class OwnEnds(Sequence[End]):
    """Ends that many demands share, for one that is exempt from its own source's failure too."""

    shared: Sequence[End]
    exempt: frozenset[int]

    def __len__(self) -> int:
        return len(self.shared)

    def __iter__(self) -> Iterator[End]:
        return (end.also_exempt(self.exempt) for end in self.shared)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(self)[index]
        return self.shared[index].also_exempt(self.exempt)


def split(ends: Sequence[End]) -> tuple[Sequence[End], frozenset[int]]:
    """The ends that may be shared, and the exemptions that come on top."""
    return (ends.shared, ends.exempt) if type(ends) is OwnEnds else (ends, frozenset())


class Reach(NamedTuple):
    """What holds for some end of a demand."""

    nodes: frozenset[int]
    backup_ends: frozenset[int]
    exempt: frozenset[int]
    is_exposed: bool

    @classmethod
    def of(cls, ends: Sequence[End]) -> Reach:
        backup_ends = {id(end.backup_ends): end.backup_ends for end in ends}
        return cls(
            frozenset(end.node for end in ends),
            frozenset().union(*backup_ends.values()),
            frozenset().union(*(end.exempt for end in ends)),
            any(end.exposed for end in ends),
        )

"""Under `csp-a`, which server each node's units use. That is the same during every failure.

A cut that has servers on both sides need carry nothing for certain. But it must carry the units
that chose a server on the other side, and columns for that choice let a row say so.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from anycast_methods.programs.cuts.cuts import Cuts
from anycast_methods.programs.cuts.inequality import Inequality
from anycast_methods.programs.cuts.node_sets import splits_servers
from anycast_methods.programs.purchases import Purchases
from anycast_protect.plugin import Problem


class Load(NamedTuple):
    """On the cuts, under one choice of servers."""

    units: Any
    """For each cut, with all of those of the counted nodes."""
    staying: Any
    """For each cut, those of them that do not cross it."""
    is_counted: Any
    """For each set and choosing node."""


class ServerChoice:
    """Adds a column for the share of each choosing node's units at each server."""

    def __init__(self, problem: Problem, purchases: Purchases, cuts: Cuts, is_wanted: bool) -> None:
        self._problem, self._cuts, self._servers = problem, cuts, list(problem.servers)
        self._nodes = np.flatnonzero(cuts.choosing * is_wanted)
        self._units = cuts.choosing[self._nodes]
        self._columns = [[purchases.add_share() for _ in self._servers] for _ in self._nodes]
        for own in self._columns:
            purchases.add_row(dict.fromkeys(own, 1), 1, 1)

    def loads(self, values: Any, least_shares: Sequence[float]) -> Iterator[Load]:
        """For each of the shares: a node counts if more than that of its units cross the cut."""
        cuts, crossing = self._cuts, self._crossing(values)
        for least in least_shares:
            is_counted = crossing > least
            counted, staying = (
                np.einsum("ij,j", shares, self._units)[cuts.set_of] * cuts.is_ordinary
                for shares in (is_counted, is_counted * (1 - crossing))
            )
            yield Load(cuts.units + counted, staying, is_counted)

    def _crossing(self, values: Any) -> Any:
        """For each set and node, the share of its units that load the arcs out of the set."""
        inside = self._cuts.inside
        if not self._columns:
            return np.zeros((len(inside), 0))
        within = inside[:, self._servers].astype(float) @ values[np.array(self._columns)].T
        is_symmetric = self._problem.spec.capacity == "symmetric"
        shares = np.where(inside[:, self._nodes], 1 - within, within * is_symmetric)
        return shares * splits_servers(self._problem, inside)[:, None]

    def relieved(self, row: Inequality, load: Load, cut: int, relief: float) -> Inequality:
        """The cut's row, in which each counted unit that does not cross it adds `relief`."""
        if not (self._columns and self._cuts.is_ordinary[cut]):
            return row
        own, (terms, least) = self._cuts.set_of[cut], row
        inside = self._cuts.inside[own].tolist()
        sides = [
            [i for i, server in enumerate(self._servers) if inside[server] == side]
            for side in (False, True)
        ]
        for i in np.flatnonzero(load.is_counted[own]).tolist():
            factor, side = relief * self._units[i], inside[self._nodes[i]]
            if len(sides[side]) > len(sides[not side]):  # the same in fewer terms
                least, factor, side = least - factor, -factor, not side
            terms |= {self._columns[i][server]: factor for server in sides[side]}
        return Inequality(terms, least)

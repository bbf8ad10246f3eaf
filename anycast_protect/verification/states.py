"""Part of the verifier: the load on each arc in every state of one period."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from anycast_protect.model.route import Units
from anycast_protect.verification.replay import ArcName, Event, Load, Outcome, Replayer


class PeriodStates:
    def __init__(self, replayer: Replayer, failures: Sequence[Event]) -> None:
        self.replayer = replayer
        self.outcomes = [(event, replayer.play(event, protected_only=True)) for event in failures]
        self.covered: dict[int, list[Event]] = defaultdict(list)
        """By route, the failures that move it."""
        for event, outcome in self.outcomes:
            for i in outcome.moved:
                self.covered[i].append(event)
        self.working = replayer.working_load(replayer.routes)
        self.lit = replayer.backup_load(filter(self.covered.get, replayer.under("dedicated")))
        """The dedicated backups, which are loaded in every state."""
        self.dropped = replayer.working_load(replayer.under("preemptible"))
        """What no failure has to make room for."""

    def normal(self) -> dict[ArcName, Units]:
        working, lit = self.working.arcs, self.lit.arcs
        return {arc: working[arc] + lit[arc] for arc in {**working, **lit}}

    def failures(self) -> Iterator[tuple[Event, Outcome, Load, dict[ArcName, Units]]]:
        """Each with what it changes, and the whole load on the arcs that it changes. No other arc
        has more than in the normal state."""
        base = defaultdict(int, self.normal())
        for arc, units in self.dropped.arcs.items():
            base[arc] -= units
        for event, outcome in self.outcomes:
            change = self.replayer.changes(outcome)
            yield event, outcome, change, {arc: base[arc] + n for arc, n in change.arcs.items()}

    def needs(self) -> dict[ArcName, Units]:
        """The highest load over the states."""
        peaks = defaultdict(int, self.normal())
        for *_, loads in self.failures():
            for arc, units in loads.items():
                peaks[arc] = max(peaks[arc], units)
        return peaks

"""The columns of a table of traffic that say whose a demand is, and when it occurs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from sndlib_io.errors import InputError
from sndlib_io.model.names import folded, suggestion
from sndlib_io.model.roles import columns_flag, role_of, with_roles
from sndlib_io.model.spelling import near_misses
from sndlib_io.tables.cells import Line
from sndlib_io.tables.rows import Table
from sndlib_io.tables.titles import PERIOD, SERVICE, positions
from sndlib_io.wording import doubt, in_full, listed, quoted


class TooManyDemands(InputError):
    def __init__(self, file: str) -> None:
        super().__init__("there are too many demands", "Merge some.", file)


class Labels(NamedTuple):
    """What the user has asked for."""

    services: Mapping[str, bool] = {}
    """By name, whether its demands have a target."""
    periods: Sequence[str] = ()
    """The title of a column that names each row's period, or several with a period's volumes."""
    most: int | None = None
    """Reading stops with `TooManyDemands` once there are surely more different demands."""

    def has_volumes_in(self, titles: Sequence[str]) -> bool:
        return len(self.periods) > 1 and any(_titled(titles, title) for title in self.periods)


def _titled(titles: Sequence[str], title: str) -> list[int]:
    """A title is found as --columns finds it. So is a role that was given there."""
    plain = with_roles(list(map(str, titles)), {title: PERIOD.role})
    found = [index for index, own in enumerate(plain) if role_of(own)]
    return found or [index for index, own in enumerate(titles) if role_of(own) == title]


class LabelColumns:
    def __init__(self, table: Table, labels: Labels) -> None:
        self._table, self._services = table, labels.services
        self._by_folded = {folded(name): name for name in labels.services}
        found = table.candidates(SERVICE) if labels.services else []
        if not found and len(labels.services) > 1:
            cause = f"the header {table.sheet.shown(table.header)} has no column service"
            flag = columns_flag(service="TITLE")
            remedy = f"Add one that names one of {listed(labels.services)}, or name it: {flag}."
            raise table.error(cause, remedy)
        self.service = found[0] if found else None
        named = [self._titled(title) for title in labels.periods]
        self.period = named[0] if len(named) == 1 else None
        self.volumes = {str(table.title(index)): index for index in named} if len(named) > 1 else {}
        """By period, where each has a column."""
        self.used = [*found[:1], *named]
        self._periods: dict[str, str] = {}
        self._rows, self._bare = Counter[str](), dict[str, str]()
        self._spellings = set(map(folded, () if self.period is None else table.cells(self.period)))

    def _titled(self, title: str) -> int:
        table, titles = self._table, self._table.header.cells
        if not (found := _titled(titles, title)):
            remedy = suggestion(title, titles) or f"Its columns are {in_full(titles)}."
            raise table.error(f"--periods names {quoted(title)}, which is no column", remedy)
        table.refuse_repeats(found)
        return found[0]

    def period_of(self, row: Line) -> str | None:
        """As it was first spelt, without a stray full stop."""
        if self.period is None:
            return None
        name = str(self._table.required(row, self.period, "period"))
        if folded(bare := name.rstrip(".,;: ")) in self._spellings:
            self._bare[name], name = bare, bare
        self._rows[name := self._periods.setdefault(folded(name), name)] += 1
        return name

    def doubts(self) -> Iterator[str]:
        """A misspelt period is one more, and so takes traffic out of the period that was meant."""
        most = max(self._rows.values(), default=0)
        rare = [name for name, rows in self._rows.items() if rows < most or rows == 1]
        for name, other in near_misses(rare, self._rows).items():
            reason = f"it is close to {quoted(other)}. They are read as two periods."
            yield doubt(f"the period {quoted(name)} in {self._table.sheet}", reason)

    def service_of(self, row: Line, has_target: bool) -> str | None:
        if self.service is None:
            return None
        cell, file = self._table.required(row, self.service, "service"), self._table.sheet.file
        if (name := self._by_folded.get(folded(cell))) is None:
            remedy = suggestion(cell, self._services) or f"They are {listed(self._services, 12)}."
            raise InputError(f"{quoted(cell)} is none of the services", remedy, file, row.place)
        if has_target and not self._services[name]:
            cause = f"the row has a target, but any server may serve the service {quoted(name)}"
            remedy = "Clear the target, or give the service the scheme csp or spr."
            raise InputError(cause, remedy, file, row.place)
        if self._services[name] and not has_target:
            cause = f"the row has no target, which the scheme of the service {quoted(name)} needs"
            remedy = "Fill it in, or give the service servers and the scheme spr-a or csp-a."
            raise InputError(cause, remedy, file, row.place)
        return name

    def remarks(self) -> Iterator[str]:
        """On periods that are one, and on columns that an option would put to use."""
        for name, bare in self._bare.items():
            yield from [f"{quoted(name)} is read as {quoted(bare)}."] * (name != bare)
        titles = self._table.header.cells
        if not self._services and positions(titles, SERVICE):
            yield "To give each service its own rules, add --services FILE."
        if not self.volumes and self.period is None and (found := positions(titles, PERIOD)):
            title = titles[found[0]]
            yield f"Its periods are added up. To keep them apart, add --periods {str(title)!r}."

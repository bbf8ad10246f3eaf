"""The block "Read": a line for each table, with the role of each column.

A reader adds its line to the notices. Another reader, or an option, may use what it left out, so
`restate` writes the lines again once all is read.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from sndlib_io.errors import InputError
from sndlib_io.model.names import attribute_key, folded, suggestion
from sndlib_io.model.roles import IGNORE, Roles
from sndlib_io.wording import in_full, is_reading, listed, quoted, reading

OF_LINKS = ("links", "link values")
"""The subjects of the tables whose further columns become attributes of links."""
_UNREAD = "nothing from"


class Origin(NamedTuple):
    """The file that a table is in."""

    checksum: int = 0
    """It is the same under another path."""
    sheets: tuple[str, ...] = ()
    hidden: tuple[str, ...] = ()
    lines: int = 0
    """Of a text."""
    layer: str = ""
    """What tells a map's points from its lines."""


@dataclass(frozen=True)
class Account:
    """How one table was read."""

    subject: str
    file: str
    sheet: str
    origin: Origin
    rows: str
    """How many, as in "7 rows"."""
    roles: tuple[tuple[str, str], ...]
    """Pairs of a role and a title."""
    others: tuple[str, ...]
    """The titles without a role."""
    given: tuple[tuple[str, bool], ...] = ()
    """The titles of --columns that the table has, and whether each took effect."""
    remarks: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    """Those that go with the table, if it is withdrawn."""

    @property
    def table(self) -> tuple[int, str, str]:
        """It is the same for each reading of one table."""
        return self.origin.checksum, self.origin.layer, self.sheet

    def has(self, role: str) -> bool:
        return any(own == role for own, _ in self.roles)

    def __str__(self) -> str:
        where = f"{self.file}, sheet {quoted(self.sheet)}" if self.sheet else self.file
        roles = ", ".join(f"{role} = {quoted(title)}" for role, title in self.roles)
        parts = [f"{where}, {self.rows}{': ' * bool(roles)}{roles}.", *self.remarks]
        if self.others:
            parts.append(f"Not used: {in_full(map(quoted, self.others))}.")
        return reading(self.subject, " ".join(parts))


class Told(str):
    """A line of the block, which still knows its table."""

    account: Account

    @classmethod
    def of(cls, account: Account) -> Self:
        line = cls(account)
        line.account = account
        return line


def accounts_in(notices: Iterable[str], *subjects: str) -> list[Account]:
    found = (notice.account for notice in notices if isinstance(notice, Told))
    return [account for account in found if account.subject in subjects or not subjects]


def withdraw(notices: list[str], subject: str) -> None:
    """Take out what was said of a table that is not used after all."""
    gone = accounts_in(notices, subject)
    lines = {line for account in gone for line in (str(account), *account.notices)}
    notices[:] = [notice for notice in notices if notice not in lines]


def restate(notices: list[str], attributes: Mapping[str, str] = {}) -> None:
    """Make the block true of all that was read. `attributes` are those of nodes and links that an
    option uses, each with its role."""
    accounts = accounts_in(notices)
    by_key = {attribute_key(name): role for name, role in attributes.items()}
    used = {(a.table, title) for a in accounts for _, title in a.roles}

    def restated(account: Account) -> Told:
        others = [t for t in account.others if (account.table, t) not in used]
        is_kept = account.subject in (*OF_LINKS, "nodes")
        roles = [(by_key[attribute_key(t)], t) for t in others if attribute_key(t) in by_key]
        roles *= is_kept
        others = [title for title in others if title not in {title for _, title in roles}]
        return Told.of(replace(account, roles=(*account.roles, *roles), others=tuple(others)))

    kept = (notice for notice in notices if not notice.startswith(reading(_UNREAD, "")))
    lines = [restated(line.account) if isinstance(line, Told) else line for line in kept]
    notices[:] = [*dict.fromkeys(lines), *_unread_sheets(accounts)]
    notices.sort(key=lambda line: 2 - isinstance(line, Told) - is_reading(line))


def _unread_sheets(accounts: list[Account]) -> list[str]:
    read = {(account.origin.checksum, account.sheet) for account in accounts}
    unread: dict[int, tuple[str, dict[str, None]]] = {}
    for account in accounts:
        names = unread.setdefault(account.origin.checksum, (account.file, {}))[1]
        for name in (*account.origin.sheets, *account.origin.hidden):
            if (account.origin.checksum, name) not in read:
                names[quoted(name) + " (hidden)" * (name in account.origin.hidden)] = None
    return [
        reading(_UNREAD, f"{file}, sheet{'s' * (len(names) > 1)} {in_full(names)}.")
        for file, names in unread.values()
        if names
    ]


def check_roles(roles: Roles, notices: Iterable[str]) -> None:
    """Refuse a title of --columns that no table has, or that changed nothing."""
    accounts = accounts_in(notices)
    titles = [t for own in accounts for t in (*(title for _, title in own.roles), *own.others)]
    for title, role in roles.items():
        effects = [e for own in accounts for t, e in own.given if folded(t) == folded(title)]
        if any(effects) or (effects and role == IGNORE):
            continue
        if effects:
            cause = f"--columns makes {quoted(title)} the {role}, which its table has no use for"
            remedy = "Give it another role, or leave it out."
            remedy += f" It counts only with --{role}s." * (role == "service")
            raise InputError(cause, remedy)
        remedy = "It applies to tables, and none is read."
        if accounts:
            known = dict.fromkeys(map(quoted, titles))
            remedy = suggestion(title, titles) or f"Their titles are {listed(known, 20)}."
        raise InputError(f"--columns names {quoted(title)}, which no table has", remedy)

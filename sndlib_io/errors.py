"""Errors written for the person who supplied the input."""

from __future__ import annotations


class Error(Exception):
    """Base of every error raised on purpose. It reads `file, place: cause. Remedy.`"""

    def __init__(
        self, cause: str, remedy: str = "", file: str | None = None, place: str | None = None
    ) -> None:
        super().__init__(cause, remedy, file, place)
        self.cause = cause
        self.remedy = remedy
        self.file = file
        self.place = place

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        text = f"{where}: {self.cause}" if where else self.cause
        if not self.remedy:
            return text
        return f"{text}\n{self.remedy}" if "\n" in text else f"{text.rstrip('.')}. {self.remedy}"


class InputError(Error, ValueError):
    """A file, graph or option cannot be used as given."""

"""A verified plan together with the network it was made for."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from anycast_protect.annotation import with_plan
from anycast_protect.document import to_document
from anycast_protect.plan import Plan
from anycast_protect.reports.summary import summarise
from sndlib_io import Network, to_igraph, to_networkx


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Plan):
    network: Network
    seconds: float = field(default=0.0, compare=False)
    notices: tuple[str, ...] = ()
    """What was assumed, converted or left out on the way."""
    details: Mapping[str, float] = field(default_factory=dict)
    """Figures particular to the method, such as `relaxation`."""
    interrupted: bool = False
    """Whether Ctrl-C ended the solve."""

    def __repr__(self) -> str:
        figures = f"cost={self.cost}, lower_bound={self.lower_bound}, status={self.status!r}"
        return f"Result(scheme={self.scheme!r}, method={self.method!r}, {figures})"

    def summary(self) -> str:
        """The text that the command line prints."""
        return summarise(self)

    def to_dict(self) -> dict[str, Any]:
        """The JSON document."""
        return to_document(self) | {"details": dict(self.details), "notices": list(self.notices)}

    def to_networkx(self) -> Any:
        """The input graph with the plan as attributes; a MultiGraph where links are parallel."""
        return to_networkx(with_plan(self.network, self))

    def to_igraph(self) -> Any:
        """The input graph with the plan as attributes."""
        return to_igraph(with_plan(self.network, self))

    def write(
        self, path: str | os.PathLike[str], *, flavor: Literal["viewer", "plain"] = "viewer"
    ) -> list[str]:
        """Write the plan in the format that the extension names. Returns notices."""
        from anycast_protect.reports.files import write_result

        return write_result(self, path, flavor)

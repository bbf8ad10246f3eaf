"""The options that say what to design for. docs/model.md explains each."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from anycast_protect.inputs.checks import failure_kinds
from anycast_protect.inputs.declaration import Option, Options
from anycast_protect.model.spec import CAPACITY_MODES, PROTECTIONS, SCHEMES
from sndlib_io import InputError

File = str | os.PathLike[str]
Files = File | Sequence[File]
Names = str | Iterable[Any]
PerServer = float | str | Mapping[Any, float]
Groups = Files | Mapping[str, Iterable[str]]

TRAFFIC, SERVERS, PROTECTION, LINKS = "Traffic", "Servers", "Protection", "Links and paths"


@dataclass(frozen=True, kw_only=True)
class CaseOptions(Options):
    """What all designs for one network and its traffic have in common."""

    servers: Annotated[
        Names | None,
        Option(
            SERVERS,
            "names",
            "A,B,C",
            "Nodes with a data centre, by id or label. Default: the node attribute 'server'.",
        ),
    ] = None
    demands: Annotated[
        Files | Mapping[Any, float] | None,
        Option(
            TRAFFIC,
            "files",
            "FILE",
            "A source,units[,target] table or a traffic matrix.",
            forms="a path, {source: volume} or {(source, target): volume}. For a matrix m whose "
            "rows are the nodes, that is {(s, t): m[i, j] for i, s in enumerate(nodes) "
            "for j, t in enumerate(nodes)}",
        ),
    ] = None
    requests: Annotated[
        int | None,
        Option(TRAFFIC, "whole", "N", "Draw N unit requests at random.", positive=True),
    ] = None
    unit: Annotated[
        float,
        Option(TRAFFIC, "number", "X", "Volume of one unit. Default: 1.", positive=True),
    ] = 1
    failures: Annotated[
        Names,
        Option(PROTECTION, "names", "LIST", "Any of link, node, site and arc. Default: link."),
    ] = "link"
    srlg: Annotated[
        Groups | None,
        Option(
            PROTECTION,
            "files",
            "FILE",
            "A group,link table of links that fail together.",
            forms="a path, or {name: [link ids]}",
        ),
    ] = None
    cost: Annotated[
        str,
        Option(LINKS, "text", "hops|km|ATTRIBUTE", "Of a unit on a link. Default: hops."),
    ] = "hops"
    estimate_km: Annotated[
        bool,
        Option(LINKS, "flag", None, "Place nodes without coordinates among their neighbours."),
    ] = False
    capacity: Annotated[
        str,
        Option(
            LINKS,
            "text",
            None,
            "Whether a unit takes one direction of a link (default) or both.",
            CAPACITY_MODES,
        ),
    ] = "directed"
    max_hops: Annotated[
        int | None,
        Option(LINKS, "whole", "N", "Limit on working and backup paths.", positive=True),
    ] = None
    max_km: Annotated[
        float | None,
        Option(LINKS, "number", "KM", "Limit on working and backup paths.", positive=True),
    ] = None
    demand_hop_limits: Annotated[
        bool,
        Option(LINKS, "flag", None, "Keep SNDlib's per-demand hop limits."),
    ] = False
    server_capacity: Annotated[
        PerServer | None,
        Option(SERVERS, "amounts", "N|A=N,B=N", "Units that a site can hold."),
    ] = None
    server_cost: Annotated[
        PerServer | None,
        Option(SERVERS, "amounts", "X|A=X,B=X", "Cost of a unit of server capacity."),
    ] = None
    sites: Annotated[
        int | None,
        Option(
            SERVERS,
            "whole",
            "K",
            "Choose K sites among --servers, or among all nodes.",
            positive=True,
        ),
    ] = None
    allow_unprotected: Annotated[
        bool,
        Option(
            PROTECTION, "flag", None, "Plan what can be protected, and list what stays exposed."
        ),
    ] = False
    twins: Annotated[
        str,
        Option(
            LINKS,
            "text",
            None,
            "Whether two opposite edges are one link. Default: auto, from the file.",
            ("auto", "merge", "keep"),
        ),
    ] = "auto"

    def __post_init__(self) -> None:
        super().__post_init__()
        # Kept as a tuple, because checking would use up an iterator.
        object.__setattr__(self, "failures", failure_kinds(self.failures))
        if not isinstance(self.cost, str):
            raise InputError(
                f"--cost cannot be {self.cost!r:.40}", "Give hops, km or an attribute."
            )
        if self.demands is not None and self.requests is not None:
            raise InputError("--demands and --requests both give the traffic", "Use one of them.")


@dataclass(frozen=True, kw_only=True)
class ProblemOptions(CaseOptions):
    """A case, and the one design to plan for it."""

    scheme: Annotated[
        str | None,
        Option(
            PROTECTION,
            "text",
            None,
            "Where paths may end. Default: spr-a where servers are known, else csp.",
            SCHEMES,
        ),
    ] = None
    protection: Annotated[
        str,
        Option(
            PROTECTION,
            "text",
            None,
            "Shared spare capacity (default), dedicated 1+1, or none.",
            PROTECTIONS,
        ),
    ] = "shared"


def paths_in(value: Files) -> list[File]:
    return [value] if isinstance(value, str | os.PathLike) else list(value)

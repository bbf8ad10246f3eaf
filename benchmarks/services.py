"""The benchmark's sections on several services and periods, with invented traffic."""

from __future__ import annotations

import csv
import math
import random
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from generated import gabriel
from measure import COLUMNS, sndlib_network, solve, table


class Service(NamedTuple):
    rules: str
    """Its scheme, protection, up and down."""
    servers: int
    """So many of the network's."""
    most_units: int
    """Of one demand at its peak. Each has a random share of that."""
    peak_hour: float
    night_share: float
    """Of its peak, twelve hours later."""


SERVICES = {
    "video": Service("spr-a,shared,1,8", 8, 12, 21, 0.2),
    "database": Service("csp-a,dedicated,1,1", 2, 8, 11, 0.3),
    "leased": Service("csp,shared,1,1", 0, 12, 14, 0.7),
    "bulk": Service("spr-a,preemptible,1,0", 8, 40, 3, 0.1),
    "web": Service("spr-a,restoration,1,3", 4, 12, 15, 0.3),
}
USUAL = "video", "database", "leased"
OTHERS = [("video", "database", "bulk"), ("web", "leased", "bulk")]
EU_SERVERS = ["London", "Vienna", "Berlin", "Lyon", "Zurich"]


def service_case(
    folder: Path,
    network: str | Path,
    servers: Sequence[str],
    names: Sequence[str],
    periods: int,
    hours_ahead: Mapping[str, float] | None = None,
) -> list[object]:
    """Traffic follows each source's local time, which by default spans three hours."""
    from anycast_protect import load_network

    nodes, rng = load_network(network).nodes, random.Random(1)
    if hours_ahead is None:
        eastwards = sorted(nodes, key=lambda node: node.x or 0)
        hours_ahead = {node.id: 3 * i / len(nodes) for i, node in enumerate(eastwards)}
    rules = ["service,servers,scheme,protection,up,down"]
    rows: list[list[object]] = [["source", "target", "service", "period", "units"]]
    for name in names:
        service = SERVICES[name]
        rules.append(f'{name},"{",".join(servers[: service.servers])}",{service.rules}')
        for node in nodes:
            target = "" if service.servers else rng.choice([n.id for n in nodes if n != node])
            peak = rng.uniform(0.1, 1) * service.most_units
            for period in range(periods):
                hour = 24 * period / periods
                phase = (hour + hours_ahead[node.id] - service.peak_hour) * math.pi / 24
                share = service.night_share + (1 - service.night_share) * math.cos(phase) ** 2
                rows.append([node.id, target, name, f"p{period:03}", math.ceil(share * peak)])
    (folder / "services.csv").write_text("\n".join(rules))
    with open(folder / "demands.csv", "w", newline="") as file:
        csv.writer(file).writerows(rows)
    files = ["--services", folder / "services.csv", "--demands", folder / "demands.csv"]
    return [network, *files, "--periods", "period"]


def services() -> list[str]:
    networks: dict[int, tuple[str | Path, list[str], list[object]]] = {
        28: ("eu-base", EU_SERVERS, ["--gap", 0.01, "--time-limit", 10]),
        100: (*gabriel(100), ["--gap", 0.02, "--time-limit", 60]),
    }
    runs = [(28, names, 3) for names in (USUAL, *OTHERS)]
    runs += [(100, USUAL, 3), (100, USUAL, 24)]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for nodes, names, periods in runs:
            network, servers, flags = networks[nodes]
            case = service_case(Path(folder), network, servers, names, periods)
            run = solve(*case, *flags)
            units = sum(demand["units"] for demand in run.plan["demands"])
            moved = f"{run.plan['moved_between_periods'] / units:.0%}"
            rows.append([nodes, ", ".join(names), periods, *run.cells(), moved])
    return [table(["Nodes", "Services", "Periods", *COLUMNS, "Units rerouted"], rows)]


def time_zones() -> list[str]:
    from anycast_protect import load_network

    cases = {
        "janos-us": (sndlib_network("janos-us"), "NewYork,LosAngeles,Chicago,Dallas"),
        "Packetexchange": (
            "topohub:topozoo/Packetexchange",
            "New York,London,Los Angeles,Hong Kong",
        ),
    }
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, (network, servers) in cases.items():
            zones = {node.id: (node.x or 0) / 15 for node in load_network(network).nodes}
            rows.append([name, f"{max(zones.values()) - min(zones.values()):.0f}"])
            for ahead in (dict.fromkeys(zones, 0.0), zones):
                case = service_case(Path(folder), network, servers.split(","), USUAL, 12, ahead)
                flags = ["--cost", "km", "--allow-unprotected", "--gap", 0.01, "--time-limit", 20]
                found = solve(*case, *flags, action="compare").plan
                rows[-1].append(_share(found["period_saving"]))
            rows[-1].append(_share(found["joint_saving"]))
    savings = "Periods, with one local time", "Periods, with time zones", "One joint design"
    return [table(["Network", "Hours spanned", *savings], rows)]


def _share(saving: Mapping[str, Any]) -> str:
    low, high = saving["saving_range"]
    return f"{saving['saving']:.1%} ({low:.1%} to {high:.1%})"

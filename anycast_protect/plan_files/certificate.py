"""A plan's certificate as JSON data, and back. Any format version may have one."""

from __future__ import annotations

from typing import Any

from anycast_protect.model.certificate import Certificate, StatePrices
from anycast_protect.plan_files.values import Value


def certificate_entry(certificate: Certificate) -> dict[str, Any]:
    return {
        name: [
            {"period": period, "failure": failure}
            | {"arcs": list(map(list, arcs)), "servers": list(map(list, servers))}
            for period, failure, arcs, servers in states
        ]
        for name, states in vars(certificate).items()
        if states is not None
    }


def read_certificate(entry: Value) -> Certificate | None:
    if entry.value is None:
        return None
    further = entry["wavelength_prices"]
    return Certificate(
        _states(entry["prices"]), None if further.value is None else _states(further)
    )


def _states(entries: Value) -> tuple[StatePrices, ...]:
    def priced(items: Value, names: int) -> Any:
        for item in items:
            *place, price = parts = list(item) or [item]
            if len(parts) != names + 1:
                raise item.error(f"expected {names} name(s) and a price")
            yield (*(name.text() for name in place), price.number())

    return tuple(
        StatePrices(
            entry["period"].maybe_text(),
            entry["failure"].maybe_text(),
            tuple(priced(entry["arcs"], 2)),
            tuple(priced(entry["servers"], 1)),
        )
        for entry in entries
    )

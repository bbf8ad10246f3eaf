"""The modules on offer, in whole units."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from anycast_protect.inputs.links import check_cost
from anycast_protect.inputs.size import MAX_UNITS
from anycast_protect.model.plan import plain_number
from anycast_protect.model.spec import ModuleSpec
from sndlib_io import InputError, Module, Network
from sndlib_io.model.numbers import BadNumber, amount, without_noise
from sndlib_io.wording import in_full, quoted

OWN = "network"
_FORM = "Give SIZE:PRICE for each, as in --modules 100:1,400:2.5; or --modules network."


def whole_units(volume: float, unit: float) -> int:
    """What fits into a capacity. In decimal, so that 0.3 holds three units of 0.1."""
    if volume == math.inf:
        return 2 * MAX_UNITS
    volume = without_noise(volume)
    return min(math.floor(Decimal(str(volume)) / Decimal(str(unit))), 2 * MAX_UNITS)


def is_own(given: Any) -> bool:
    return isinstance(given, str) and given.strip().lower() == OWN


def modules_by_link(
    network: Network, given: Any, unit: float, notices: list[str]
) -> dict[str, tuple[ModuleSpec, ...]]:
    if is_own(given):
        offers = {link.id: link.modules for link in network.links}
        if not any(offers.values()):
            remedy = "Give SIZE:PRICE for each instead, as in --modules 100:1,400:2.5."
            raise InputError("no link has modules of its own", remedy, network.file)
        if bare := [link for link, offer in offers.items() if not offer]:
            notices.append(f"Nothing can be bought for links without modules: {in_full(bare)}.")
    else:
        offers = dict.fromkeys((link.id for link in network.links), parsed_modules(given))
    converted = {offer: in_units(offer, unit) for offer in set(offers.values())}
    sizes = sorted({module.capacity for offer in converted for module in offer})
    if small := [size for size in sizes if not whole_units(size, unit)]:
        cause = f"a module of {small[0]:g} is smaller than one unit of {unit:g}"
        if not is_own(given) or len(small) == len(sizes):
            order = "" if is_own(given) else " In --modules the size comes first, as in 100:4."
            raise InputError(cause, f"Give a smaller --unit.{order}")
        notices.append(
            f"Left out the modules below one unit: {in_full([f'{s:g}' for s in small])}."
        )
    odd = [
        s for s in sizes if unit <= s < MAX_UNITS * unit and Decimal(str(s)) % Decimal(str(unit))
    ]
    if odd:
        told = [f"{size:g} holds {whole_units(size, unit):,}" for size in odd]
        notices.append(f"Modules hold whole units of {unit:g}: {in_full(told)}.")
    return {link: converted[offer] for link, offer in offers.items()}


def in_units(offer: Iterable[Module], unit: float) -> tuple[ModuleSpec, ...]:
    """By size, with only the cheapest of each."""
    cheapest: dict[int, ModuleSpec] = {}
    for module in sorted(offer, key=lambda module: module.cost):
        check_cost(module.cost, f"the price of the module of {module.capacity:g}")
        if size := whole_units(module.capacity, unit):
            volume = plain_number(module.capacity) if module.capacity < math.inf else None
            cheapest.setdefault(size, ModuleSpec(size, plain_number(module.cost), volume))
    return tuple(cheapest[size] for size in sorted(cheapest))


def parsed_modules(given: Any) -> tuple[Module, ...]:
    items: Iterable[Any] = given.items() if isinstance(given, Mapping) else given
    if isinstance(given, str):
        items = re.split(r"[,;\s]+", re.sub(r"\s*:\s*", ":", given).strip(",; \t\n"))
    modules: dict[float, Module] = {}
    for item in items:
        parts = item.split(":") if isinstance(item, str) else item
        if isinstance(item, Module):
            parts = item.capacity, item.cost
        if not isinstance(parts, list | tuple) or len(parts) != 2:
            raise InputError(f"--modules has {quoted(item)}, which is not SIZE:PRICE", _FORM)
        try:
            size, price = map(amount, parts)
        except BadNumber as bad:
            raise InputError(
                f"--modules has {quoted(item)}, in which one number {bad}", _FORM
            ) from None
        if not size or not price:
            raise InputError(f"--modules has {quoted(item)}, whose size or price is 0", _FORM)
        if modules.setdefault(size, Module(size, price)).cost != price:
            raise InputError(f"--modules has two prices for the size {size:g}", "Keep one of them.")
    if not modules:
        raise InputError("--modules is empty", _FORM)
    return tuple(modules.values())

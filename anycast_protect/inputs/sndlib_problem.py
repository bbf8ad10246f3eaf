"""The `Spec` that a network and an SNDlib model stand for."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from anycast_protect.inputs.declaration import Default, declared
from anycast_protect.inputs.lengths import with_known_lengths
from anycast_protect.inputs.links import check_cost
from anycast_protect.inputs.modules import in_units, is_own
from anycast_protect.inputs.networks import display_names
from anycast_protect.inputs.options import ProblemOptions
from anycast_protect.inputs.size import MAX_UNITS
from anycast_protect.model.plan import plain_number
from anycast_protect.model.spec import DemandSpec, LinkSpec, Spec
from anycast_protect.plan_files.from_solution import walk
from sndlib_io import Demand, InputError, Link, Model, Network
from sndlib_io.model.risks import is_risk_attribute
from sndlib_io.problems.model import network_named
from sndlib_io.wording import counted, in_full

_PROTECTIONS = {"N": "none", "P": "dedicated", "S": "restoration", "U": "reconfiguration"}
_ROUTINGS = {"C": "continuous", "I": "integer", "S": "single"}
_COUNTINGS = {"L": "fractions", "S": "whole", "M": "whole", "E": "one"}


def _settings(model: Model) -> dict[str, Any]:
    """The model, as far as options can say it."""
    return {
        "scheme": "csp",
        "protection": _PROTECTIONS[model.survivability],
        "routing": _ROUTINGS[model.routing],
        "capacity": "symmetric" if model.links == "U" else "directed",
        "failures": ("link",),
        "demand_hop_limits": model.hop_limits == "Y",
        "twins": "keep",
    }


def check_options(options: ProblemOptions, model: Model) -> None:
    """Refuse each option that asks for another problem than the model's."""
    settings = _settings(model)
    for name, option in declared(ProblemOptions).items():
        value = getattr(options, name)
        is_given = not isinstance(value, Default) and (
            isinstance(option.default, Default)
            or (value is not option.default and value != option.default)
        )
        if not is_given or name == "model" or (name == "modules" and is_own(value)):
            continue
        if name not in settings:
            cause = (
                f"{option.flag} cannot go with --model: the network and the model are the whole "
                "problem"
            )
            remedy = (
                "Leave it out; or leave out --model, and give --modules network, --protection and "
                "--routing."
            )
            raise InputError(cause, remedy)
        if value != settings[name]:
            given, wanted = (
                ",".join(v) if isinstance(v, tuple) else v for v in (value, settings[name])
            )
            cause = (
                f"{option.flag} {given} contradicts the model {model}, which means {option.flag} "
                f"{wanted}"
            )
            if isinstance(value, bool):
                cause = f"{option.flag} contradicts the model {model}, which ignores hop limits"
            raise InputError(cause, "Leave the option out, or choose another model.")


def check_name(given: object, network: Network) -> None:
    """A problem's whole name, such as polska--D-B-M-N-C-A-N-S, must be this network's."""
    named = network_named(given) if isinstance(given, str) else None
    if named and network.name and named != network.name:
        cause = f"--model names a problem on {named}, but the network is {network.name}"
        raise InputError(cause, "Give that network, or only the eight letters.", network.file)


def spec_for(network: Network, model: Model, notices: list[str]) -> Spec:
    file, settings = network.file, _settings(model)
    if network.twins:
        cause = "its opposite links have been merged, but in an SNDlib problem each is a link"
        raise InputError(cause, "Load it with twins='keep'.", file)
    if not any(link.modules or link.preinstalled_capacity for link in network.links):
        remedy = (
            "Give an SNDlib network; or leave out --model, and give --protection and --routing."
        )
        raise InputError("no link has modules or pre-installed capacity", remedy, file)
    demands = [demand for demand in network.demands if demand.value]
    if not demands:
        raise InputError(
            "the network has no demands", "Give an SNDlib network that has some.", file
        )
    unit = _unit(network, demands)
    if unit != 1:
        notices.append(
            f"Capacities and flows are counted in units of {unit:g}, so that nothing is rounded."
        )
    notices += _left_out(network, model)
    ends = {link.id: (link.source, link.target) for link in network.links}
    return Spec(
        nodes=display_names(network),
        links=with_known_lengths((_link(k, model, unit, file) for k in network.links), network),
        servers=(),
        demands=tuple(_demand(demand, model, unit, ends, file, notices) for demand in demands),
        **{name: settings[name] for name in ("scheme", "protection", "routing", "capacity")},
        unit=unit,
        is_order=True,
        one_way=model.links == "D",
        model=str(model),
    )


def _exact(value: float) -> Decimal:
    return Decimal(repr(float(value)))


def _unit(network: Network, demands: list[Demand]) -> float:
    """The largest power of ten, up to 1, of which all volumes and capacities are multiples."""
    volumes = [_exact(demand.value) * demand.routing_unit for demand in demands]
    capacities = [_exact(link.preinstalled_capacity) for link in network.links]
    for link in network.links:
        sizes = [_exact(module.capacity) for module in link.modules]
        if not all(size.is_finite() for size in sizes):
            cause = "a module is UNLIMITED, which a solution file cannot name"
            raise InputError(cause, "Give it a capacity.", network.file, f"link {link.id}")
        capacities += sizes
    decimals = max(
        -int(v.normalize().as_tuple().exponent) for v in (Decimal(1), *volumes, *capacities)
    )
    if sum(volumes) * 10**decimals > MAX_UNITS or max(capacities) * 10**decimals > 2 * MAX_UNITS:
        cause = f"with {decimals} decimals, the demands or capacities exceed {MAX_UNITS:.0e} units"
        raise InputError(cause, "Round them to fewer digits.", network.file)
    return float(f"1e-{decimals}") if decimals else 1


def _link(link: Link, model: Model, unit: float, file: str | None) -> LinkSpec:
    modules = in_units(link.modules, unit)
    installed = int(_exact(link.preinstalled_capacity) / _exact(unit))
    setup = plain_number(link.setup_cost) if model.fixed_charge == "Y" else 0
    routing = plain_number(link.routing_cost * unit)
    for what, cost in (
        ("routing", routing),
        ("setup", setup),
        ("pre-installed", link.preinstalled_cost),
    ):
        check_cost(cost, f"its {what} cost", file, f"link {link.id}")
    return LinkSpec(
        link.id,
        link.source,
        link.target,
        installed=(installed, installed),
        modules=modules[:1] if model.capacities == "S" else modules,
        routing_cost=routing,
        setup_cost=0 if installed else setup,
        counting=_COUNTINGS[model.capacities],
        fixed_cost=plain_number(link.preinstalled_cost + setup) if installed else 0,
    )


def _demand(
    demand: Demand,
    model: Model,
    unit: float,
    ends: dict[str, tuple[str, str]],
    file: str | None,
    notices: list[str],
) -> DemandSpec:
    place = f"demand {demand.id}"
    if demand.target is None:
        raise InputError(
            "it has no target", "In an SNDlib problem each demand has one.", file, place
        )
    if model.routing == "I" and demand.value % 1:
        cause = f"its value {demand.value:g} is not whole, which integer routing (I) needs"
        raise InputError(cause, "Choose the routing C or S, or round the value.", file, place)
    paths = None
    if model.paths == "E" and demand.source != demand.target:
        walks = {
            p.id: walk(ends, demand.source, demand.target, p.links, model) for p in demand.paths
        }
        paths = tuple(dict.fromkeys(path.links for path in walks.values() if path))
        if not paths:
            cause = (
                "it has no admissible path from its source to its target, which the explicit list "
                "(E) needs"
            )
            raise InputError(cause, "List one, or make the sixth letter A.", file, place)
        if broken := [name for name, path in walks.items() if not path]:
            notices.append(
                f"Admissible paths that do not lead to the target of {demand.id} are left out: "
                f"{in_full(broken)}."
            )
    return DemandSpec(
        demand.source,
        demand.target,
        int(_exact(demand.value) * demand.routing_unit / _exact(unit)),
        demand.max_hops if model.hop_limits == "Y" else None,
        demand.id,
        int(demand.routing_unit / _exact(unit)) if model.routing == "I" else 1,
        paths,
    )


def _left_out(network: Network, model: Model) -> Iterator[str]:
    """What the network has and the model has no place for, or the other way round."""
    if model.hop_limits == "Y" and all(demand.max_hops is None for demand in network.demands):
        yield "The model keeps hop limits, but no demand has one."
    if model.fixed_charge == "Y" and not any(link.setup_cost for link in network.links):
        yield "The model has fixed charges, but no link has a setup cost."
    if any(is_risk_attribute(name) for link in network.links for name in link.attributes):
        yield "In an SNDlib problem only single links fail, so the shared-risk groups are not used."
    if any(
        node.attributes.get("server") or node.attributes.get("demand") for node in network.nodes
    ):
        yield "In an SNDlib problem, the node attributes 'server' and 'demand' are not used."
    if idle := sum(not demand.value for demand in network.demands):
        yield f"Left out {counted(idle, 'demand')} of 0."

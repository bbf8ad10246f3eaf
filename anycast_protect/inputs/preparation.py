"""From what the user gave to a `Spec`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from anycast_protect.inputs import buying, sndlib_problem, traps
from anycast_protect.inputs.checks import failure_kinds
from anycast_protect.inputs.edges import with_values_by_link
from anycast_protect.inputs.links import link_specs
from anycast_protect.inputs.networks import display_names, load_network
from anycast_protect.inputs.options import ProblemOptions
from anycast_protect.inputs.risks import risk_groups
from anycast_protect.inputs.servers import node_finder, siting
from anycast_protect.inputs.size import check_size
from anycast_protect.inputs.traffic import demand_units
from anycast_protect.model.spec import Spec, is_anycast
from anycast_protect.plan_files import annotation
from sndlib_io import InputError, Network, read_model


class Prepared(NamedTuple):
    network: Network
    """With this run's notices, and any candidate links."""
    spec: Spec
    """With a choice of sites, its servers are the candidates."""
    kept_sites: frozenset[str]


def prepare(
    source: Any, options: ProblemOptions, seed: int, *, is_comparison: bool = False
) -> Prepared:
    """`is_comparison` says that the scheme and the protection are not the user's choice."""
    model = None if options.model is None else read_model(options.model)
    if model:
        sndlib_problem.check_options(options, model)
    loaded = load_network(source, twins="keep" if model else options.twins, nodes=options.nodes)
    if error := loaded.unread.get("nodes"):
        raise error
    check_size(loaded.file, nodes=len(loaded.nodes), links=len(loaded.links))
    network = annotation.without_plan(replace(loaded, notices=list(loaded.notices)))
    is_own_traffic = options.demands is None and options.requests is None
    if not is_own_traffic:
        network.set_unread("demands", None)
    notices = network.notices
    if model:
        sndlib_problem.check_name(options.model, network)
        check_size(network.file, demands=len(network.demands))
        return Prepared(network, sndlib_problem.spec_for(network, model, notices), frozenset())
    network, options = with_values_by_link(network, options)
    estate = buying.survey(network, options, notices)
    network, earlier = estate.network, estate.plan
    if not network.links and network.demands:
        remedy = "Give the network itself, and this file with --demands."
        raise InputError("this is a demand matrix: it has no links", remedy, network.file)
    sites = siting(network, options, earlier, notices)
    scheme = options.scheme or ("spr-a" if sites.servers else "csp")
    if scheme != "csp" and not sites.servers:
        remedy = "Name them with --servers or a node attribute 'server', or use --sites K."
        raise InputError(f"{scheme} needs servers, and none are known", remedy, network.file)
    if earlier and options.keep_routes and is_anycast(scheme) != is_anycast(earlier.scheme):
        cause = f"the routes of a {earlier.scheme} plan cannot be kept under {scheme}"
        raise InputError(cause, f"Give --scheme {earlier.scheme}, or leave out --keep-routes.")

    plain = link_specs(network, options, notices)
    links = buying.with_offers(plain, estate, options, notices)
    find = node_finder(network, notices)
    traffic = options
    if earlier and is_own_traffic and options.unit != 1 and annotation.holds_plan(loaded):
        notices.append("The input's demands are in units already, so --unit leaves them alone.")
        traffic = replace(options, unit=1)
    demands, origin = demand_units(network, traffic, scheme, sites.named, seed, find, notices)
    if network.demands_from not in origin:
        notices.append(f"The traffic in {network.demands_from} is not used, since other is given.")
    network = replace(network, demands_from=origin)
    spec = Spec(
        nodes=display_names(network),
        links=links,
        servers=sites.servers,
        demands=demands,
        scheme=scheme,
        failures=failure_kinds(options.failures),
        groups=risk_groups(network, options.srlg, notices),
        capacity=str(options.capacity),
        protection=str(options.protection),
        routing=str(options.routing),
        cost_metric=str(options.cost),
        max_hops=None if options.max_hops is None else int(options.max_hops),
        max_km=None if options.max_km is None else float(options.max_km),
        max_working_hops=options.max_working_hops and int(options.max_working_hops),
        max_working_km=options.max_working_km and float(options.max_working_km),
        allow_unprotected=bool(options.allow_unprotected),
        unit=int(options.unit) if options.unit % 1 == 0 else float(options.unit),
        is_order=buying.asks_for_an_order(options) or links != plain,
        earlier=earlier.routes if earlier else None,
        keep_routes=bool(options.keep_routes),
    )
    check_size(network.file, demands=len(spec.demands))
    if scheme == "csp" and options.servers is not None:
        notices.append("Under csp every path ends at the demand's target, server or not.")
    if spec.protection == "none":
        notices.append("With --protection none the plan survives no failure.")
    notices += traps.doubts(options, spec, earlier, is_comparison=is_comparison)
    notices[:] = dict.fromkeys(notices)
    return Prepared(network, spec, sites.kept)

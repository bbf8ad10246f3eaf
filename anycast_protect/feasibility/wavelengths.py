"""What cannot be planned with wavelengths, and why."""

from __future__ import annotations

from anycast_protect.errors import UnsupportedError
from anycast_protect.model.spec import Spec

MOST_LIGHTPATHS = 100_000
"""Each is held, searched for and written by itself."""

_WHY_NOT = {
    "restoration": "a backup's wavelength is fixed, but a detour depends on the failure",
    "reconfiguration": "a lightpath's wavelength is fixed, but its path depends on the failure",
    "preemptible": "a working lightpath has its channels to itself",
}


def check_wavelengths(spec: Spec) -> None:
    def refuse(what: str, why: str, remedy: str) -> None:
        raise UnsupportedError(f"--wavelengths cannot go with {what}: {why}", remedy)

    for service in spec.service_names:
        own, whose = spec.of_service(service), f" for the service {service}" * bool(service)
        if why := _WHY_NOT.get(own.protection):
            refuse(own.protection + whose, why, "Use shared, dedicated or no protection.")
        if max(own.up, own.down) > 1:
            remedy = "Give it an up and a down of 0 or 1, and a service for each direction."
            refuse(f"an up or down above 1{whose}", "a unit is one lightpath", remedy)
    if spec.routing != "integer":
        why = "each unit is a whole lightpath with a route of its own"
        refuse(f"--routing {spec.routing}", why, "Leave out --routing.")
    if spec.periods:
        why = "a lightpath is not tuned anew for each period"
        refuse("--periods", why, "Plan for one period, or for each demand's peak.")
    if any(link.modules is not None for link in spec.links):
        why = "each arc is one fibre, whose channels are bought one by one"
        refuse("--modules", why, "Leave them out, and give a channel's price with --cost.")
    if (units := sum(demand.units for demand in spec.demands)) > MOST_LIGHTPATHS:
        why = f"each is a lightpath, and the limit is {MOST_LIGHTPATHS:,}"
        refuse(f"{units:,} units", why, "Give the volume of one lightpath with --unit.")

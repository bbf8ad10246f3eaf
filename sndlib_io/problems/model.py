"""An SNDlib model: the rules that, with a network, make a problem."""

from __future__ import annotations

import re
from dataclasses import astuple, dataclass
from typing import NamedTuple

from sndlib_io.errors import InputError
from sndlib_io.model.names import suggestion
from sndlib_io.wording import quoted


class Part(NamedTuple):
    """One of a model's ten settings."""

    key: str
    """In native files."""
    values: dict[str, str]
    """By their letters."""

    @property
    def element(self) -> str:
        first, *rest = self.key.lower().split("_")
        return first + "".join(word.capitalize() for word in rest)


LETTERED = (
    Part("DEMAND_MODEL", {"U": "UNDIRECTED", "D": "DIRECTED"}),
    Part("LINK_MODEL", {"U": "UNDIRECTED", "B": "BIDIRECTED", "D": "DIRECTED"}),
    Part(
        "LINK_CAPACITY_MODEL",
        {
            "L": "LINEAR_LINK_CAPACITIES",
            "S": "SINGLE_MODULAR_CAPACITIES",
            "M": "MODULAR_LINK_CAPACITIES",
            "E": "EXPLICIT_LINK_CAPACITIES",
        },
    ),
    Part("FIXED_CHARGE_MODEL", {"Y": "YES", "N": "NO"}),
    Part("ROUTING_MODEL", {"C": "CONTINUOUS", "I": "INTEGER", "S": "SINGLE_PATH"}),
    Part("ADMISSIBLE_PATH_MODEL", {"A": "ALL_PATHS", "E": "EXPLICIT_LIST"}),
    Part("HOP_LIMIT_MODEL", {"Y": "INDIVIDUAL_HOP_LIMITS", "N": "IGNORE_HOP_LIMITS"}),
    Part(
        "SURVIVABILITY_MODEL",
        {
            "N": "NO_SURVIVABILITY",
            "P": "ONE_PLUS_ONE_PROTECTION",
            "S": "SHARED_PATH_PROTECTION",
            "U": "UNRESTRICTED_FLOW_RECONFIGURATION",
        },
    ),
)
FIXED = (
    Part("NODE_MODEL", {"": "NO_NODE_HARDWARE"}),
    Part("OBJECTIVE_MODEL", {"": "MINIMIZE_TOTAL_COST"}),
)
_RESERVED = {
    ("NODE_MODEL", "NODE_HARDWARE"): "NODE_HARDWARE",
    **{("ROUTING_MODEL", name): "OSPF_SINGLE_PATH" for name in ("O", "OSPF_SINGLE_PATH")},
    **{("ROUTING_MODEL", name): "OSPF_EQUAL_SPLIT_PATH" for name in ("E", "OSPF_EQUAL_SPLIT_PATH")},
    ("ROUTING_MODEL", "OSPF_EQUAL_COST_MULTI_PATH"): "OSPF_EQUAL_COST_MULTI_PATH",
}
_NAME = re.compile(r"(?:(?P<network>[^/\\]+)--)?(?P<letters>[A-Za-z](?:-[A-Za-z])+)")


def refuse_value(part: Part, value: str, *, lettered: bool) -> InputError:
    """The error for a value, or a letter, that the part does not have."""
    names = [f"{k} ({v})" if lettered else v for k, v in part.values.items()]
    remedy = f"Choose from {', '.join(names)}."
    if reserved := _RESERVED.get((part.key, value)):
        cause = f"{part.key} is {reserved}, which SNDlib reserves but has never defined"
        return InputError(cause, remedy)
    hint = "" if lettered else suggestion(value, part.values.values())
    return InputError(f"{part.key} cannot be {quoted(value)}", f"{hint} {remedy}".strip())


@dataclass(frozen=True)
class Model:
    """Each member is a letter, as in SNDlib's names for problems."""

    demands: str
    links: str
    capacities: str
    fixed_charge: str
    routing: str
    paths: str
    hop_limits: str
    survivability: str

    def __post_init__(self) -> None:
        for part, letter in zip(LETTERED, astuple(self), strict=True):
            if letter not in part.values:
                raise refuse_value(part, letter, lettered=True)
        if (self.demands == "U") != (self.links == "U"):
            demands, links = LETTERED[0].values[self.demands], LETTERED[1].values[self.links]
            cause = (
                f"{demands} demands ({self.demands}) cannot go with {links} links ({self.links})"
            )
            raise InputError(cause, "The first two letters must be U-U, D-B or D-D.")
        if self.survivability == "P" and self.routing != "S":
            cause = (
                f"1+1 protection (P) cannot go with {LETTERED[4].values[self.routing]} routing "
                f"({self.routing})"
            )
            raise InputError(cause, "It needs SINGLE_PATH routing: make the fifth letter S.")

    def __str__(self) -> str:
        return "-".join(astuple(self))

    @classmethod
    def from_letters(cls, name: str) -> Model:
        """From `D-B-M-N-C-A-N-S`, or a problem's whole name."""
        match = _NAME.fullmatch(name.strip())
        letters = match["letters"].upper().split("-") if match else []
        if len(letters) != len(LETTERED):
            cause = f"the model {quoted(name)} is neither a file nor eight letters"
            raise InputError(cause, "Give a model file, or letters as in D-B-M-N-C-A-N-S.")
        try:
            return cls(*letters)
        except InputError as error:
            raise InputError(error.cause, error.remedy, f"model {name}") from None


def network_named(name: str) -> str | None:
    """In a problem's name, such as `polska--D-B-M-N-C-A-N-S`."""
    match = _NAME.fullmatch(name.strip())
    return match["network"] if match else None

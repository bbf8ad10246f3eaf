"""What the installed release offers to programs: names, arguments, flags, and keys in files.

    python tests/compatibility/surface.py > tests/compatibility/COMMIT/surface.json

records a release. Only public names are used here, so this runs against any of them.
"""

import csv
import dataclasses
import importlib
import inspect
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import get_origin

import networkx as nx

import anycast_protect as ap

MODULES = [
    "anycast_protect",
    "anycast_protect.study",
    "anycast_protect.plugin",
    "anycast_protect.testing",
    "sndlib_io",
]
CASE = "eu-base --requests 12 --failures link,site --server-capacity 20 --max-km 9000"
ORDER = "eu-base --requests 12 --modules 4:1,16:3 --method search"
RING = """?SNDlib native format; type: network; version: 1.0
NODES ( Kiel ( 10.1 54.3 ) Bonn ( 7.1 50.7 ) Ulm ( 10.0 48.4 ) )
LINKS (
 L1 ( Kiel Bonn ) 0 0 0 0 ( 4 1 )
 L2 ( Bonn Ulm ) 0 0 0 0 ( 4 1 )
 L3 ( Kiel Ulm ) 0 0 0 0 ( 4 1 )
)
DEMANDS ( D1 ( Kiel Ulm ) 1 3 UNLIMITED )
"""
LIT = "eu-base --requests 6 --wavelengths fewest --reach-km 2500 --method search --certificate"
SERVICES = "service,down,protection\nvideo,2,shared\nbulk,0,preemptible\n"
HOURS = "source,service,day,night\nOslo,video,1,2\nRome,bulk,3,1\n"
STUDY = 'network = "eu-base"\nrequests = 5\nseeds = 2\nschemes = ["csp-a", "spr-a"]\n'
_KEYED_BY_INPUT = ("groups",)


def parameters(function):
    """Each as [name, kind, default]; the default is null where there is none."""

    def default(value):
        if value is inspect.Parameter.empty:
            return None
        return repr(value) if isinstance(value, str | int | float | tuple | None) else "object"

    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, default(p.default)] for p in found if p.name != "self"]


def describe_class(kind):
    def is_ours(base):
        return base.__module__.startswith(("anycast_protect", "sndlib_io"))

    own = [base for base in kind.__mro__ if is_ours(base)]
    members = {name for base in own for name in vars(base) if not name.startswith("_")}
    if dataclasses.is_dataclass(kind):
        members |= {field.name for field in dataclasses.fields(kind)}
    described = {
        "bases": [base.__name__ for base in kind.__mro__[1:]],
        "members": sorted(members),
        "methods": {
            name: parameters(getattr(kind, name))
            for name in sorted(members)
            if inspect.isfunction(getattr(kind, name, None))
        },
    }
    if issubclass(kind, tuple):
        described["tuple"] = list(kind._fields)
    if any("__init__" in vars(base) or "__new__" in vars(base) for base in own):
        described["parameters"] = parameters(kind)
    return described


def python_names():
    names = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isclass(value):
                described = describe_class(value)
            else:
                is_function = callable(value) and not get_origin(value)
                described = {"parameters": parameters(value)} if is_function else {}
            names[f"{module.__name__}.{name}"] = described
    result = ap.solve("eu-base", requests=5, method="h2")
    route, spec = result.routes[0], result.spec
    for name, part in {
        "route": route,
        "path": route.working,
        "link": result.links[0],
        "arc": result.links[0].forward,
        "server": result.servers[0],
        "spec": spec,
        "spec link": spec.links[0],
        "spec server": spec.servers[0],
        "spec demand": spec.demands[0],
    }.items():
        names[f"a result's {name}"] = {"members": describe_class(type(part))["members"]}
    return names


def command(line, folder=None):
    arguments = [sys.executable, "-m", "anycast_protect", *line.split()]
    done = subprocess.run(arguments, capture_output=True, text=True, cwd=folder)
    assert done.stdout or not done.returncode, done.stderr
    return done.stdout


def flags():
    """Each command's flags, from its help, with their choices where they are listed."""
    names = re.findall(r"^  (\w+)  ", command("--help").partition("Commands:")[2], re.M)
    found = {}
    for name in ("", *names):
        lines = re.findall(r"^  (-\S.*?)(?:  |$)", command(f"{name} --help"), re.M)
        found[name] = {
            flag: "".join(re.findall(r"\[(.*)\]", line)).split("|") if "[" in line else []
            for line in lines
            for flag in re.findall(r"(?<!\S)--?[a-z][a-z-]*", line)
        }
    return found


def keys_in(value, prefix=""):
    if isinstance(value, list):
        return {key for item in value for key in keys_in(item, prefix)}
    if not isinstance(value, dict):
        return set()
    found = {prefix + key for key in value}
    for key, member in value.items():
        if key not in _KEYED_BY_INPUT:
            found |= keys_in(member, f"{prefix}{key}.")
    return found


def file_keys():
    """The keys of each JSON output, the columns of each table, and GraphML's attributes."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.toml").write_text(STUDY)
        (folder / "ring.txt").write_text(RING)
        (folder / "kinds.csv").write_text(SERVICES)
        (folder / "hours.csv").write_text(HOURS)
        nx.write_graphml(nx.lollipop_graph(3, 1), folder / "spur.graphml")
        outputs = "-o plan.json -o plan.graphml -o links.csv -o routes.csv"
        lines = {
            "solve": f"solve {CASE} {outputs}",
            "solve with cg": "solve eu-base --requests 50 --method cg --gap 0",
            "solve with a bridge": "solve spur.graphml --requests 9 --allow-unprotected",
            "verify": "verify plan.json",
            "what if": "verify plan.json --failures double-link",
            "compare": "compare eu-base --requests 12",
            "info": "info spur.graphml --servers 0",
            "methods": "methods",
            "order": f"solve {ORDER} -o order.json -o order.csv -o nodes.csv",
            "order on top": f"solve {ORDER} --installed order.json --growth 2",
            "detours": "solve ring.txt --protection restoration -o detour-routes.csv",
            "model": "solve ring.txt --model U-U-M-N-C-A-N-N",
            "availability": "availability plan.json --cuts-per-1000-km-year 2 --repair-hours 9",
            "compare detours": "compare ring.txt --servers Bonn,Ulm --protection restoration",
            "services": "solve eu-base --services kinds.csv --demands hours.csv "
            "--periods day,night --method search -o services.csv",
            "wavelengths": f"solve {LIT} -o lightpaths.csv -o regenerators.csv",
            "named failures": "verify plan.json --fail L1 --fail L2",
            "diff": "diff plan.json order.json",
        }
        found = {
            title: keys_in(json.loads(command(f"{line} --json", folder)))
            for title, line in lines.items()
        }
        command("study study.toml -o . --jobs 1", folder)
        found["study record"] = keys_in(json.loads(min(folder.glob("cases/*")).read_text()))
        of_plans = "links", "routes", "order", "nodes", "detour-routes"
        of_plans += "services", "lightpaths", "regenerators"
        for table in (*of_plans, "results", "summary", "savings"):
            with open(folder / f"{table}.csv", newline="") as file:
                found[f"{table}.csv"] = next(csv.reader(file))
        graph = nx.read_graphml(folder / "plan.graphml")
        found["GraphML nodes"] = {key for _, data in graph.nodes(data=True) for key in data}
        found["GraphML edges"] = {key for *_, data in graph.edges(data=True) for key in data}
    return {title: sorted(keys) for title, keys in found.items()}


if __name__ == "__main__":
    from anycast_protect.plugin import FEATURES

    parts = {"names": python_names(), "flags": flags(), "keys": file_keys()}
    sections = [
        f' "{title}": {{\n'
        + ",\n".join(f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in part.items())
        + "\n }"
        for title, part in parts.items()
    ]
    print("{\n" + ",\n".join([*sections, f' "features": {json.dumps(list(FEATURES))}']) + "\n}")

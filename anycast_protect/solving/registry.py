"""Methods, found through entry points and imported only when asked for."""

from __future__ import annotations

import warnings
from functools import cache
from importlib.metadata import EntryPoint, entry_points

from anycast_protect.errors import MethodError
from anycast_protect.inputs.checks import check_choice
from anycast_protect.solving.method import Method

GROUP = "anycast_protect.methods"
DEFAULT_METHOD = "auto"


class PluginWarning(UserWarning):
    """A plugin is broken, or takes a name that is in use."""


@cache
def _entry_points() -> dict[str, EntryPoint]:
    found: dict[str, EntryPoint] = {}
    built_in_first = sorted(
        entry_points(group=GROUP),
        key=lambda e: (not e.value.startswith("anycast_methods."), e.name),
    )
    for entry in built_in_first:
        if (first := found.setdefault(entry.name, entry)).value != entry.value:
            message = (
                f"two plugins are called {entry.name!r}: using {first.value}, not {entry.value}"
            )
            warnings.warn(message, PluginWarning, stacklevel=2)
    return found


def load_method(name: str) -> Method:
    check_choice("--method", name, list(_entry_points()))
    entry = _entry_points()[name]
    try:
        method = entry.load()()
        if not isinstance(method, Method):
            raise TypeError("it is not a subclass of anycast_protect.plugin.Method")
    except (Exception, SystemExit) as error:
        raise MethodError(
            f"the plugin {name!r} ({entry.value}) is broken: {type(error).__name__}: {error}",
            "Repair or uninstall it; the other methods still work.",
        ) from error
    return method


def methods() -> dict[str, Method]:
    """Every installed method that loads. Each that does not gives a `PluginWarning`."""
    loaded = {}
    for name in _entry_points():
        try:
            loaded[name] = load_method(name)
        except MethodError as error:
            warnings.warn(str(error), PluginWarning, stacklevel=2)
    return loaded

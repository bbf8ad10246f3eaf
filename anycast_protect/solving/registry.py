"""Methods, found through entry points and imported only when asked for."""

from __future__ import annotations

import warnings
from functools import cache
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from anycast_protect.errors import MethodError
from anycast_protect.inputs.checks import check_choice
from anycast_protect.solving.method import Method

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

GROUP = "anycast_protect.methods"
DEFAULT_METHOD = "auto"
_DEFAULT_TARGET = "anycast_methods.auto.method:Auto"
"""Its entry point. No plugin can take a built-in name, and looking through every installed
package takes an eighth of a small solve."""


class PluginWarning(UserWarning):
    """A plugin is broken, or takes a name that is in use."""


@cache
def _entry_points() -> dict[str, EntryPoint]:
    from importlib.metadata import entry_points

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
    entry = None
    if name != DEFAULT_METHOD:
        check_choice("--method", name, list(_entry_points()))
        entry = _entry_points()[name]
    target = entry.value if entry else _DEFAULT_TARGET
    try:
        method = (entry.load() if entry else resolve_name(target))()
        if not isinstance(method, Method):
            raise TypeError("it is not a subclass of anycast_protect.plugin.Method")
    except (Exception, SystemExit) as error:
        raise MethodError(
            f"the plugin {name!r} ({target}) is broken: {type(error).__name__}: {error}",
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

"""Whether a cluster's worker would give the results that this machine gives."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Collection
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

_PACKAGES = ("anycast_methods", "anycast_protect", "sndlib_io")


def source_digest() -> str:
    """Tells releases apart that have the same version number."""
    digest = hashlib.sha256()
    for package in _PACKAGES:
        spec = find_spec(package)
        folder = Path(str(spec and spec.origin)).parent
        for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.py")):
            if not name.startswith("instances/"):  # in a checkout they are elsewhere
                digest.update((folder / name).read_text(encoding="utf-8").encode())
    return digest.hexdigest()


def examination(methods: Collection[str]) -> Callable[[], Any]:
    """A function for a worker to run, which returns what is wrong there, or None.

    It is nested so that Dask sends its code, and not a name in a package that may be missing.
    """
    release, digest, names = version("anycast-protect"), source_digest(), sorted(methods)

    def examine() -> str | None:
        from importlib import import_module, metadata

        try:
            theirs = metadata.version("anycast-protect")
            package = import_module("anycast_protect")
        except Exception as error:
            return f"it cannot import anycast-protect ({type(error).__name__}: {error})"
        if theirs != release:
            return f"it has release {theirs} of anycast-protect, and this is {release}"
        try:
            is_same = import_module("anycast_protect.study.workers").source_digest() == digest
        except ImportError:
            is_same = False
        if not is_same:
            return f"it has another build of release {release} of anycast-protect"
        for name in names:
            try:
                import_module("anycast_protect.solving.registry").load_method(name)
            except package.Error as error:
                return f"it lacks the plugin for the method {name!r} ({error.cause})"
        return None

    return examine

"""Whether a cluster's worker would give the results that this machine gives."""

from __future__ import annotations

import hashlib
import platform
import re
from collections.abc import Callable, Collection
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

_PACKAGES = ("anycast_methods", "anycast_protect", "sndlib_io")
_KERNEL_BUILD = re.compile(rb"kernel of (\w+) by ([^\0]*)")


def _folder(package: str) -> Path:
    spec = find_spec(package)
    return Path(str(spec and spec.origin)).parent


def _kernel() -> bytes:
    files = (_folder("anycast_methods") / "kernel").glob("_kernel.*")
    return b"".join(file.read_bytes() for file in sorted(files))


def source_digest() -> str:
    """Of the Python, and of the C++ that the kernel was compiled from. It tells releases apart
    that have the same version number."""
    build = _KERNEL_BUILD.search(_kernel())
    digest = hashlib.sha256(build[1] if build else b"")
    for folder in map(_folder, _PACKAGES):
        for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.py")):
            if not name.startswith("instances/"):  # in a checkout they are elsewhere
                digest.update((folder / name).read_text(encoding="utf-8").encode())
    return digest.hexdigest()


def compiled_digest() -> tuple[str, str]:
    """The platform and compiler, and a digest of the kernel. Where the first is the same on two
    machines, the second must be too."""
    build = _KERNEL_BUILD.search(kernel := _kernel())
    tools = f"{platform.system()} {platform.machine()} {build and build[2]!r}"
    return tools, hashlib.sha256(kernel).hexdigest()


def examination(methods: Collection[str]) -> Callable[[], Any]:
    """A function for a worker to run, which returns what is wrong there, or None.

    It is nested so that Dask sends its code, and not a name in a package that may be missing.
    """
    release, digest, names = version("anycast-protect"), source_digest(), sorted(methods)
    tools, kernel = compiled_digest()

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
            there = import_module("anycast_protect.study.workers")
            their_tools, their_kernel = there.compiled_digest()
            is_same = there.source_digest() == digest
            is_same &= their_tools != tools or their_kernel == kernel
        except (ImportError, AttributeError):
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

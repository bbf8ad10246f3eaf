"""Write a file so that it is either complete or untouched."""

from __future__ import annotations

import contextlib
import os
import stat
import sys
from collections.abc import Iterable
from itertools import count

from sndlib_io.errors import InputError
from sndlib_io.files.interrupts import no_interrupt

_REMEDY = "Check the folder's permissions and free space, or choose another path."


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the error that writing to `path` would raise later. Leaves nothing behind."""
    file = os.fspath(path)
    try:
        if not _is_stream(file):
            descriptor, temporary = _create_beside(_destination(file))
            os.close(descriptor)
            os.unlink(temporary)
    except OSError as error:
        raise _refusal(error, file) from None


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace `path` in one step. An existing file keeps its permissions; links are followed."""
    file = os.fspath(path)
    try:
        if _is_stream(file):
            with open(file, "wb") as stream:
                stream.write(data)
        else:
            write_together([(file, data)])
    except OSError as error:
        raise _refusal(error, file) from None


def write_together(files: Iterable[tuple[str, bytes]], outdated: Iterable[str] = ()) -> None:
    """Replace these files and remove the outdated ones, but only once all new ones are written."""
    staged, file = [], ""
    try:
        for file, data in files:
            destination = _destination(file)
            descriptor, temporary = _create_beside(destination)
            staged.append((file, temporary, destination))
            with open(descriptor, "wb") as stream:
                stream.write(data)
            with contextlib.suppress(FileNotFoundError):
                os.chmod(temporary, stat.S_IMODE(os.stat(destination).st_mode))
        with no_interrupt() as ctrl_c:
            while staged:
                file, temporary, destination = staged[-1]
                os.replace(temporary, destination)
                staged.pop()
            for file in outdated:
                os.unlink(file)
        if ctrl_c.is_pressed and not ctrl_c.is_held:
            raise KeyboardInterrupt
    except OSError as error:
        raise _refusal(error, file) from None
    finally:
        for _, temporary, _ in staged:
            with contextlib.suppress(OSError):
                os.unlink(temporary)


def is_same_file(one: str, other: str) -> bool:
    return os.path.isfile(one) and os.path.isfile(other) and os.path.samefile(one, other)


def keep_copy(file: str) -> str:
    """Copy x.graphml to x.original.graphml, or to the next free name, and return that."""
    folder, name = os.path.split(file)
    stem, dot, extensions = name.partition(".")
    marks = ("original" if number == 1 else f"original-{number}" for number in count(1))
    copies = (os.path.join(folder, f"{stem}.{mark}{dot}{extensions}") for mark in marks)
    copy = next(copy for copy in copies if not os.path.lexists(copy))
    with open(file, "rb") as stream:
        write_atomically(copy, stream.read())
    return copy


def _is_stream(file: str) -> bool:
    """Devices and pipes must be written to, never replaced."""
    return os.path.exists(file) and not os.path.isfile(file) and not os.path.isdir(file)


def _destination(file: str) -> str:
    destination = os.path.realpath(file)
    if os.path.isdir(destination) or file.endswith(("/", os.sep)):
        raise InputError("this is a folder", "Name a file in it.", file)
    if not os.path.isdir(os.path.dirname(destination)):
        raise InputError("its folder does not exist", "Create the folder first.", file)
    with contextlib.suppress(FileNotFoundError):
        os.stat(destination)  # Fails for a name that the file system cannot hold.
        if not os.access(destination, os.W_OK):
            raise InputError("the file is read-only", "Choose another path.", file)
    return destination


def _create_beside(destination: str) -> tuple[int, str]:
    temporary = os.path.join(os.path.dirname(destination), f".{os.urandom(8).hex()}.tmp")
    flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
    return os.open(temporary, flags, 0o666), temporary


def _refusal(error: OSError, file: str) -> InputError:
    return InputError(f"the file cannot be written ({error.strerror or error})", _REMEDY, file)


def send(data: bytes, file: str) -> None:
    """To a file, compressed if its name ends in .gz, or to standard output for "-"."""
    if file != "-":
        if file.lower().endswith(".gz"):
            import gzip

            data = gzip.compress(data, compresslevel=6, mtime=0)
        write_atomically(file, data)
    elif hasattr(sys.stdout, "buffer"):
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    else:  # A notebook's output takes text only.
        sys.stdout.write(data.decode())

"""Lists the packages and compiles the kernel; everything else is in pyproject.toml.

The kernel is a plain shared library that ctypes loads, so it needs no Python headers. Where the
machine has no C++ compiler, the one in the `ziglang` package is fetched for the build.
"""

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext

KERNEL = Path("plugins/anycast_methods/kernel")
WINDOWS = sys.platform == "win32"
FLAGS = ["-std=c++17", "-O3", "-ffp-contract=off", "-fvisibility=hidden"]


def split_command(command: str, windows: bool = WINDOWS) -> list[str]:
    """A compiler and its flags. A path may have spaces, and on Windows backslashes."""
    if os.path.isfile(command):
        return [command]
    if windows:
        return [word.strip('"') for word in shlex.split(command, posix=False)]
    return shlex.split(command)


def system_compiler() -> list[str] | None:
    if os.environ.get("CXX"):
        return split_command(os.environ["CXX"])
    names = [] if WINDOWS else ["c++", "g++", "clang++"]
    return next(([path] for path in map(shutil.which, names) if path), None)


def digest_of(files: list[str]) -> str:
    """Read as text, so that line endings make no difference."""
    texts = (Path(file).read_text(encoding="utf-8") for file in sorted(files))
    return hashlib.sha256("".join(texts).encode()).hexdigest()


class BuildKernel(build_ext):
    def get_ext_filename(self, fullname: str) -> str:
        return os.path.join(*fullname.split(".")) + (".dll" if WINDOWS else ".so")

    def build_extension(self, ext: Extension) -> None:
        target = Path(self.get_ext_fullpath(ext.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        compiler = system_compiler() or [sys.executable, "-m", "ziglang", "c++", "-mcpu=baseline"]
        flags = FLAGS if WINDOWS else [*FLAGS, "-fPIC", "-pthread"]
        flags = [*flags, f"-DSOURCE_DIGEST={digest_of([*ext.sources, *ext.depends])}"]
        with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:

            def compiled(source: str) -> str:
                made = os.path.join(folder, f"{Path(source).stem}.o")
                subprocess.run([*compiler, *flags, "-c", source, "-o", made], check=True)
                return made

            objects = list(pool.map(compiled, ext.sources))
            linking = ["-shared", "-s", *objects, "-o", str(target)]
            subprocess.run([*compiler, *flags, *linking], check=True)


class AnyPythonWheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    packages=[
        *find_packages(include=["sndlib_io*", "anycast_protect*"]),
        *find_packages("plugins", include=["anycast_methods*"]),
        "anycast_protect.instances",
    ],
    py_modules=["anycast_launcher"],
    package_dir={
        "sndlib_io": "sndlib_io",
        "anycast_protect": "anycast_protect",
        "anycast_protect.instances": "instances",
        "anycast_methods": "plugins/anycast_methods",
    },
    ext_modules=[
        Extension(
            "anycast_methods.kernel._kernel",
            [source.as_posix() for source in sorted(KERNEL.rglob("*.cpp"))],
            depends=[header.as_posix() for header in sorted(KERNEL.rglob("*.hpp"))],
        )
    ],
    setup_requires=[] if system_compiler() else ["ziglang>=0.13"],
    cmdclass={"build_ext": BuildKernel, "bdist_wheel": AnyPythonWheel},
)

"""Starts a Python apart from QGIS's libraries, and asks it what it is."""

from __future__ import annotations

import json
import os
import time
from dataclasses import dataclass
from functools import lru_cache

from ..topobathy.client.process import Cancelled, run_process
from ..topobathy.errors import TopobathyError
from .interpreter import Interpreter
from .pins import System
from .resources import tr

MODULES = (
    "numpy",
    "scipy",
    "numba",
    "laspy",
    "lazrs",
    "rasterio",
    "shapely",
    "pyogrio",
    "pyproj",
    "pythoncdt",
    "contourpy",
    "jinja2",
    "matplotlib",
    "psutil",
)
_MARK = "topobathy-probe "
_PROBE = f"""
import importlib.util, json, platform, re, sys, sysconfig
name, _, machine = sysconfig.get_platform().partition("-")
release = ""
if name == "macosx":
    # A universal build names both processors; this is the one that it runs as.
    release, _, machine = platform.mac_ver()
elif name == "linux":
    library, release = platform.libc_ver()
    release = release if library == "glibc" else ""
elif name == "win32":
    name, machine = "win", "x86"
oddity = ""
if sys.maxsize < 2**32:
    oddity = "32-bit"
elif sysconfig.get_config_var("Py_GIL_DISABLED"):
    oddity = "free-threaded"
elif sys.implementation.name != "cpython":
    oddity = sys.implementation.name
release = [int(number) for number in re.findall("[0-9]+", release)[:2]]
has_packages = all(map(importlib.util.find_spec, {MODULES!r}))
print({_MARK!r} + json.dumps([name, machine, release, sys.version_info[:2], oddity, has_packages]))
"""
_PATIENCE_SECONDS = 30


@dataclass(frozen=True)
class Facts:
    system: System
    has_packages: bool


def child_environment(interpreter: Interpreter) -> dict[str, str]:
    """QGIS's environment without what would pull its Python packages, PROJ or GDAL into the engine."""
    prefixes = ("PYTHON", "PROJ_", "GDAL_", "GEOTIFF_", "MPLBACKEND")
    environment = {k: v for k, v in os.environ.items() if not k.upper().startswith(prefixes)}
    # Without the last, macOS tells a Python built for an old release that it is 10.16.
    environment.update(PYTHONUTF8="1", PYTHONSAFEPATH="1", SYSTEM_VERSION_COMPAT="0")
    if interpreter.home:
        environment["PYTHONHOME"] = interpreter.home
    if not interpreter.is_named:
        environment["PYTHONNOUSERSITE"] = "1"
    return environment


@lru_cache(maxsize=32)
def probe(interpreter: Interpreter) -> Facts:
    lines: list[str] = []
    deadline = time.monotonic() + _PATIENCE_SECONDS
    try:
        run_process(
            [interpreter.path, "-c", _PROBE],
            child_environment(interpreter),
            lines.append,
            lambda: time.monotonic() > deadline,
        )
        answer = next(line.partition(_MARK)[2] for line in lines if _MARK in line)
        name, machine, release, version, oddity, has_packages = json.loads(answer)
    except (OSError, ValueError, StopIteration, Cancelled) as error:
        message = tr(
            "{0} does not run as Python. Name a Python 3.11 or later in the Topobathy Tools options."
        )
        raise TopobathyError(message.format(interpreter.path)) from error
    return Facts(System(name, machine, tuple(release), tuple(version), oddity), has_packages)

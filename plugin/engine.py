"""Where the engine is, and how it is started."""

from __future__ import annotations

import hashlib
import json
import os
import time
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from ..topobathy.client.process import run_process
from ..topobathy.errors import TopobathyError
from .interpreter import own_interpreter
from .resources import ROOT, tr
from .settings import Settings, engines_folder

REQUIREMENTS = ROOT / "topobathy" / "requirements.txt"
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
)
_PROBE = (
    "import importlib.util as u, json, sys, sysconfig;"
    f"print(json.dumps([sys.version_info[:2], sysconfig.get_platform(), all(map(u.find_spec, {MODULES!r}))]))"
)


def child_environment(is_own_python: bool) -> dict[str, str]:
    """QGIS's environment without what would pull its Python packages, PROJ or GDAL into the engine."""
    kept = ("PYTHONHOME",) if is_own_python else ()
    prefixes = ("PYTHON", "PROJ_", "GDAL_", "GEOTIFF_", "MPLBACKEND")
    environment = {k: v for k, v in os.environ.items() if k in kept or not k.upper().startswith(prefixes)}
    return {**environment, "PYTHONNOUSERSITE": "1", "PYTHONUTF8": "1", "PYTHONSAFEPATH": "1"}


@lru_cache(maxsize=8)
def _probe(python: str, is_own_python: bool) -> tuple[tuple[int, int], str, bool]:
    """Version, platform, and whether it has the engine's packages."""
    lines: list[str] = []
    deadline = time.monotonic() + 30
    try:
        run_process(
            [python, "-c", _PROBE],
            child_environment(is_own_python),
            lines.append,
            lambda: time.monotonic() > deadline,
        )
        (major, minor), platform, has_packages = json.loads(lines[-1])
    except Exception as error:
        message = tr(
            "{0} does not run as Python. Name a Python 3.11 or later in the Topobathy Tools options."
        )
        raise TopobathyError(message.format(python)) from error
    return (major, minor), platform, has_packages


@dataclass(frozen=True)
class Engine:
    python: str
    is_own_python: bool
    # The private package folder for this Python and these pins, whether or not it exists yet.
    folder: Path
    # Whether a Python that the user named has the packages itself.
    is_self_sufficient: bool

    @classmethod
    def find(cls, python: str | None = None) -> Engine:
        named = Settings.current().python if python is None else python
        python = named or str(own_interpreter() or "")
        if not python:
            raise TopobathyError(
                tr("QGIS's Python was not found. Name a Python 3.11 or later in the Topobathy Tools options.")
            )
        version, platform, has_packages = _probe(python, not named)
        if version < (3, 11):
            message = tr(
                "{0} is too old for the engine. Name a Python 3.11 or later in the Topobathy Tools options."
            )
            raise TopobathyError(message.format(f"{python} ({version[0]}.{version[1]})"))
        pins = hashlib.sha256(" ".join(REQUIREMENTS.read_text().split()).encode()).hexdigest()[:8]
        folder = engines_folder() / f"engine-{version[0]}.{version[1]}-{platform}-{pins}"
        return cls(python, not named, folder, bool(named) and has_packages)

    @property
    def is_ready(self) -> bool:
        return self.is_self_sufficient or self.folder.is_dir()

    def launch(self, arguments: list[str], packages: Path | None = None) -> tuple[list[str], dict[str, str]]:
        """The command and environment that run Python with the engine's packages and no others."""
        packages = packages or (self.folder if self.folder.is_dir() else None)
        environment = child_environment(self.is_own_python)
        environment["PYTHONPATH"] = os.pathsep.join(str(path) for path in (ROOT, packages) if path)
        return [self.python, *(["-S"] if packages else []), *arguments], environment


def ready_engine() -> Engine:
    engine = Engine.find()
    if not engine.is_ready:
        raise TopobathyError(
            tr(
                "The engine is not installed. Press 'Install the engine' in the Topobathy Tools "
                "panel, or run topobathy:installengine."
            )
        )
    return engine

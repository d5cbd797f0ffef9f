"""Where a Python for the engine may be. On Windows and macOS, sys.executable is QGIS itself."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass
from pathlib import Path

from .pins import PYTHONS, dotted

# Where installers put Python: a folder, and the path in it by minor version. The PATH would not do: QGIS
# replaces it on Windows, and the Finder gives programs a bare one.
_INSTALLED = {
    "win32": (
        ("$LOCALAPPDATA", "Programs/Python/Python3{0}/python.exe"),
        ("$LOCALAPPDATA", "Python/pythoncore-3.{0}-64/python.exe"),
        ("$PROGRAMFILES", "Python3{0}/python.exe"),
    ),
    "darwin": (
        # First, since it runs natively even when QGIS runs under Rosetta.
        ("/opt/homebrew", "bin/python3.{0}"),
        ("/Library/Frameworks", "Python.framework/Versions/3.{0}/bin/python3"),
        ("/usr/local", "bin/python3.{0}"),
    ),
    "linux": (("/usr", "bin/python3.{0}"), ("/usr/local", "bin/python3.{0}")),
}


@dataclass(frozen=True)
class Interpreter:
    path: str
    # PYTHONHOME. A Python bundled with QGIS may not find its standard library without it.
    home: str = ""
    # Only a Python that the user named brings its own packages along.
    is_named: bool = False


@dataclass(frozen=True)
class Host:
    """The Python inside QGIS."""

    platform: str = sys.platform
    executable: str = sys.executable
    prefix: str = sys.base_prefix
    version: tuple[int, ...] = sys.version_info[:2]
    # Put before the folders of installed Pythons.
    root: str = ""

    def bundled(self) -> list[Path]:
        """Where its interpreter may be, the likeliest first."""
        program, home = Path(self.executable), Path(self.prefix)
        if self.platform == "win32":
            # OSGeo4W keeps the Visual C++ runtime in bin, beside QGIS. Windows looks beside the program;
            # the Python in apps relies on a sitecustomize.py, which the engine skips.
            apps = program.parent.parent / "apps" / "Python{}{}".format(*self.version)
            found = [program.parent / "python3.exe", program.parent / "python.exe"]
            found += [home / "python.exe", apps / "python.exe"]
        else:
            folders = [home / "bin"]
            if self.platform == "darwin":
                # Up to 3.40 it is in Contents/MacOS/bin, and since then in Contents/MacOS.
                folders = [program.parent / "bin", program.parent, *folders]
            names = (f"python{dotted(self.version)}", "python3", "python")
            found = [folder / name for folder in folders for name in names]
        return [program, *found] if program.name.lower().startswith("python") else found

    def installed(self) -> list[Path]:
        """Where a Python may be that was installed apart from QGIS."""
        return [
            Path(os.path.expandvars(self.root + folder), path.format(minor))
            for folder, path in _INSTALLED.get(self.platform, ())
            for _, minor in reversed(PYTHONS)
        ]

    def interpreters(self, named: str = "") -> list[Interpreter]:
        """Those to try, the best first."""
        if named:
            return [Interpreter(named, self.prefix if Path(named) in self.bundled() else "", True)]
        # Unlike Path.is_file, this does not raise on a folder that may not be read.
        own = [Interpreter(str(path), self.prefix) for path in self.bundled() if os.path.isfile(path)][:1]
        others = [Interpreter(str(path)) for path in self.installed() if os.path.isfile(path)]
        # macOS lets the signed Python of QGIS load only modules with the same signature.
        return others + own if self.platform == "darwin" else own + others


HOST = Host()

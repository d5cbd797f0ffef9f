"""Finds the Python that the engine runs in. On Windows and macOS, sys.executable is QGIS itself."""

from __future__ import annotations

import sys
from pathlib import Path


def candidates(platform: str, executable: str, prefix: str, version: tuple[int, int]) -> list[Path]:
    """Where QGIS's own interpreter may be, the likeliest first."""
    program, home = Path(executable), Path(prefix)
    if platform == "win32":
        # OSGeo4W and the standalone installer: bin/qgis-bin.exe beside apps/Python312/python.exe.
        bundled = program.parent.parent / "apps" / "Python{}{}".format(*version)
        found = [
            home / "python.exe",
            bundled / "python.exe",
            program.parent / "python3.exe",
            program.parent / "python.exe",
        ]
    else:
        names = ("python{}.{}".format(*version), "python3", "python")
        folders = [home / "bin"]
        if platform == "darwin":
            # Older bundles keep it in Contents/MacOS/bin, newer ones in Contents/MacOS.
            folders = [
                program.parent / "bin",
                program.parent,
                home / "bin",
                program.parent.parent / "Frameworks" / "bin",
            ]
        found = [folder / name for folder in folders for name in names]
    return [program, *found] if program.name.lower().startswith("python") else found


def own_interpreter() -> Path | None:
    paths = candidates(
        sys.platform, sys.executable, sys.base_prefix, (sys.version_info[0], sys.version_info[1])
    )
    return next((path for path in paths if path.is_file()), None)

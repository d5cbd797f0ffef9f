"""Shows on the user's own machine that jobs start, share work, cancel, and replace an open output."""

from __future__ import annotations

import html
import platform
import struct
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from .. import __version__
from ..errors import TopobathyError
from ..folders import new_folder, remove_folder
from ..interface.catalog import SELFTEST
from ..interface.summary import FAIL, NOT_TESTED, PASS
from .jobs import Event, Launch, run_job
from .process import Cancelled, run_process

_WEST, _SOUTH, _SIDE = 500_000, 5_000_000, 40
_CRS = "EPSG:26910+5703"
_PLACE = (20.5, 10.5)
_TOLERANCE = 0.001
# Shorter than a job's, so that a silent engine is reported within the minute.
_START_SECONDS = 40
# Enough to compile the kernels of a DEM on a slow machine.
_JOB_SECONDS = 300
_CANCEL_SECONDS = 10
_FACTS = """
import importlib, importlib.metadata as m, platform, sys
print("Python", platform.python_version(), platform.machine(), sys.executable)
names = "numpy scipy numba laspy lazrs rasterio shapely pyogrio pyproj pythoncdt matplotlib psutil"
for name in names.split():
    importlib.import_module(name)
    print(name, m.version(name), flush=True)
"""


class Viewer(Protocol):
    """Has a raster open, as QGIS does."""

    def opened(self, path: Path) -> AbstractContextManager[Any]: ...

    def let_go(self, files: list[str]) -> AbstractContextManager[Any]: ...

    def height(self, x: float, y: float) -> float: ...


@dataclass
class Check:
    name: str
    verdict: str = NOT_TESTED
    seconds: float = 0.0
    note: str = "An earlier check failed."


def _plane(x: float, y: float, lift: float) -> float:
    return 10 + lift + 0.1 * x + 0.05 * y


def _write_tile(path: Path, west: int, lift: float) -> None:
    """LAS 1.2 in point format 0, by hand, since QGIS has no library that writes it."""
    places = [(west + x + 0.3, y + 0.2) for x in range(_SIDE) for y in range(_SIDE)]
    xyz = [(x, y, _plane(x, y, lift)) for x, y in places]
    single_return, ground = 0b001001, 2
    points = b"".join(
        struct.pack("<3iHBBbBH", *(round(1000 * v) for v in point), 100, single_return, ground, 0, 0, 1)
        for point in xyz
    )
    origin = (_WEST, _SOUTH, 0)
    bounds = [pick(axis) + start for axis, start in zip(zip(*xyz), origin) for pick in (max, min)]
    header = struct.pack("<4s20xBB68xHIIBH", b"LASF", 1, 2, 227, 227, 0, 0, 20)
    header += struct.pack("<6I12d", len(xyz), len(xyz), 0, 0, 0, 0, 0.001, 0.001, 0.001, *origin, *bounds)
    path.write_bytes(header + points)


class SelfTest:
    def __init__(
        self,
        find_launch: Callable[[], Launch],
        viewer: Viewer,
        folder: Path,
        on_event: Callable[[Event], None],
        cancelled: Callable[[], bool],
    ) -> None:
        self._find_launch, self._viewer, self._folder = find_launch, viewer, folder
        self._on_event, self._cancelled = on_event, cancelled
        self._dem = folder / "résultat" / "dem.tif"
        self._log: list[str] = []
        self._facts: list[str] = []
        self.checks: list[Check] = []

    @property
    def has_passed(self) -> bool:
        return all(check.verdict == PASS for check in self.checks)

    def run(self) -> None:
        steps = {
            "The engine starts": self._start,
            "Two workers make a DEM": self._make_dem,
            "A job is cancelled": self._cancel,
            "An open output is rewritten": self._rewrite,
        }
        for done, (name, step) in enumerate(steps.items()):
            check, may_run, began = Check(name), self.has_passed, time.monotonic()
            self.checks.append(check)
            self._on_event({"type": "progress", "percent": 100 * done / len(steps), "text": SELFTEST.label})
            if may_run:
                self._log.append(f"# {name}")
                try:
                    check.verdict, check.note = PASS, step()
                except (TopobathyError, OSError) as error:
                    check.verdict, check.note = FAIL, str(error)
                check.seconds = time.monotonic() - began
            kind = "warning" if check.verdict == FAIL else "info"
            self._on_event({"type": kind, "text": f"{name}: {check.verdict}. {check.note}"})

    def _limited(self, seconds: float) -> Callable[[], bool]:
        deadline = time.monotonic() + seconds

        def cancelled() -> bool:
            if time.monotonic() > deadline:
                raise TopobathyError(f"The engine did not answer within {seconds:g} s.")
            return self._cancelled()

        return cancelled

    def _start(self) -> str:
        self._launch = self._find_launch()
        if run_process(*self._launch(["-c", _FACTS]), self._facts.append, self._limited(_START_SECONDS)):
            raise TopobathyError(f"A library does not load: {' '.join(self._facts[-1:])}")
        return "Every library loads."

    def _job(self, lift: float, stop: Callable[[Event], bool] = lambda _: False) -> None:
        tiles, scratch = new_folder(self._folder, "tiles "), new_folder(self._folder, "job-")
        for west in (0, _SIDE):
            _write_tile(tiles / f"{west}.las", west, lift)
        values = {"INPUT": [str(tiles)], "CRS": _CRS, "CLIP": False, "WORKERS": 2, "OUTPUT": str(self._dem)}
        limited, self._stopped_at = self._limited(_JOB_SECONDS), 0.0

        def hear(event: Event) -> None:
            if event["type"] in ("info", "warning", "log"):
                self._log.append(event["text"])
            if not self._stopped_at and stop(event):
                self._stopped_at = time.monotonic()

        try:
            run_job(
                self._launch,
                "topobathydem",
                values,
                scratch,
                hear,
                lambda: limited() or bool(self._stopped_at),
                self._viewer.let_go,
                _START_SECONDS,
            )
        finally:
            remove_folder(scratch)
            self._is_tidy = not scratch.exists()

    def _check_height(self, lift: float) -> str:
        found, right = self._viewer.height(_WEST + _PLACE[0], _SOUTH + _PLACE[1]), _plane(*_PLACE, lift)
        if not abs(found - right) <= _TOLERANCE:
            raise TopobathyError(f"The DEM shows {found:.3f} m where the ground is at {right:.3f} m.")
        return f"It shows {found:.3f} m, as the points do."

    def _make_dem(self) -> str:
        self._job(0)
        if not any(map(_tells_of_workers, self._log)):
            raise TopobathyError("No worker process was started.")
        with self._viewer.opened(self._dem):
            return self._check_height(0)

    def _cancel(self) -> str:
        def contents() -> dict[str, bytes]:
            return {path.name: path.read_bytes() for path in self._dem.parent.iterdir()}

        before = contents()
        try:
            self._job(1, lambda event: _tells_of_workers(event.get("text", "")))
        except Cancelled:
            if not self._stopped_at:
                raise
        seconds = time.monotonic() - self._stopped_at
        if contents() != before:
            raise TopobathyError("The cancelled job changed its output folder.")
        if not self._is_tidy or seconds > _CANCEL_SECONDS:
            raise TopobathyError(f"The cancelled job still held files after {seconds:.0f} s.")
        return f"It stopped in {seconds:.1f} s and left nothing."

    def _rewrite(self) -> str:
        with self._viewer.opened(self._dem):
            self._check_height(0)
            self._job(2)
            return self._check_height(2)

    def write_report(self, path: Path, host: str) -> None:
        """`host` names what started the engine. The user's home folder is left out of every path."""
        lines = [
            f"Topobathy Tools {__version__} self-test: {'passed' if self.has_passed else 'FAILED'}",
            time.strftime("%Y-%m-%d %H:%M:%S UTC", time.gmtime()),
            f"{platform.platform()}; {host}",
            "",
            *(f"{c.verdict:<11}{c.name} ({c.seconds:.1f} s). {c.note}" for c in self.checks),
            *("", "# Engine", *self._facts, "", *self._log),
        ]
        home = str(Path.home())
        text = "\n".join(lines).replace(home, "~") if len(Path.home().parts) > 1 else "\n".join(lines)
        if path.suffix.lower() in (".html", ".htm"):
            text = (
                f'<!DOCTYPE html><meta charset="utf-8"><title>Self-test</title><pre>{html.escape(text)}</pre>'
            )
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text + "\n", encoding="utf-8")
        except OSError as error:
            raise TopobathyError(
                f"{path} cannot be written ({error.strerror}). Name another REPORT."
            ) from error


def _tells_of_workers(text: str) -> bool:
    return "worker processes share" in text


def report_path(named: str | None, root: Path) -> Path:
    if not named:
        return root / time.strftime("topobathy-selftest-%Y%m%d-%H%M%S.txt")
    path = Path(named).expanduser().absolute()
    path = path if path.suffix else path.with_suffix(".txt")
    if path.suffix.lower() not in (".txt", ".html", ".htm"):
        raise TopobathyError(f"REPORT is {path}, a format that is not written. Use .txt or .html.")
    return path

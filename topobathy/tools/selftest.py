"""The self-test without QGIS: this process stands in for it, and starts engines as it would."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import rasterio

from ..assembly.step import Finished
from ..client.selftest import SelfTest, report_path
from ..runtime.job import Job


def _launch(arguments: list[str]) -> tuple[list[str], dict[str, str]]:
    # This very package, also where it is found only through the working folder.
    paths = [str(Path(__file__).resolve().parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    return [sys.executable, *arguments], {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(paths),
        "PYTHONUTF8": "1",
    }


class _Viewer:
    def __init__(self) -> None:
        self._file: rasterio.DatasetReader | None = None

    @contextmanager
    def opened(self, path: Path) -> Iterator[None]:
        self._file = rasterio.open(path)
        try:
            yield
        finally:
            self._file.close()
            self._file = None

    @contextmanager
    def let_go(self, files: list[str]) -> Iterator[None]:
        file = self._file if self._file and self._file.name in files else None
        if file:
            file.close()
        try:
            yield
        finally:
            if file:
                self._file = rasterio.open(file.name)

    def height(self, x: float, y: float) -> float:
        return float(next(self._file.sample([(x, y)]))[0]) if self._file else float("nan")


def run(job: Job) -> Finished:
    test = SelfTest(lambda: _launch, _Viewer(), job.scratch, job.feedback.send, lambda: False)
    report = job.targets.get("REPORT") or job.staging.file(report_path(None, job.scratch_root))
    test.run()
    test.write_report(report, "the topobathy command")
    return Finished({"REPORT": report, "PASSED": test.has_passed})

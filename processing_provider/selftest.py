"""The self-test from QGIS, with the output open as a real layer."""

from __future__ import annotations

import platform
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from qgis import core
from qgis.PyQt.QtCore import QT_VERSION_STR

from ..plugin.engine import ready_engine
from ..topobathy.client.selftest import SelfTest, report_path
from ..topobathy.errors import TopobathyError
from .open_layers import reopening
from .relay import Relay


class _Viewer:
    def __init__(self) -> None:
        self._layers: list[Any] = []

    @contextmanager
    def opened(self, path: Path) -> Iterator[None]:
        self._layers = [core.QgsRasterLayer(str(path), "DEM", "gdal")]
        try:
            yield
        finally:
            self._layers = []

    def let_go(self, files: list[str]) -> AbstractContextManager[None]:
        return reopening(files, self._layers)

    def height(self, x: float, y: float) -> float:
        if not self._layers[0].isValid():
            raise TopobathyError("QGIS cannot open the DEM.")
        return self._layers[0].dataProvider().sample(core.QgsPointXY(x, y), 1)[0]


def run_selftest(named: str | None, folder: Path, relay: Relay) -> dict[str, Any]:
    report = report_path(named, folder.parent)
    test = SelfTest(lambda: ready_engine().launch, _Viewer(), folder, relay.send, relay.cancelled)
    test.run()
    host = f"QGIS {core.Qgis.version()}, Qt {QT_VERSION_STR}, Python {platform.python_version()}"
    test.write_report(report, host)
    return {"REPORT": str(report), "PASSED": test.has_passed}

"""The button that runs the self-test."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QToolButton

from ..plugin.resources import tr
from ..topobathy.interface.catalog import SELFTEST
from .tasks import Runner


class SelfTestButton(QToolButton):
    said = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__(text=tr(SELFTEST.label), toolTip=tr(SELFTEST.help))
        self.runner = Runner(self)
        self.clicked.connect(self._press)
        self.runner.said.connect(lambda _, text: self.said.emit(text))
        self.runner.succeeded.connect(self._show)
        self.runner.failed.connect(self._end)

    def _press(self) -> None:
        if self.runner.is_running:
            self.runner.cancel()
            return
        self.setText(tr("Cancel"))
        self.runner.start("selftest", {})

    def _show(self, results: dict[str, Any]) -> None:
        passed, failed = (
            tr("The self-test passed. The report is {0}."),
            tr("The self-test failed. The report is {0}."),
        )
        self._end((passed if results["PASSED"] else failed).format(results["REPORT"]))

    def _end(self, message: str) -> None:
        self.setText(tr(SELFTEST.label))
        self.said.emit(message)

"""The page in QGIS's options."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.gui import QgsFileWidget, QgsOptionsPageWidget, QgsOptionsWidgetFactory
from qgis.PyQt.QtWidgets import QFormLayout, QPushButton, QSpinBox

from ..plugin.resources import icon, tr
from ..plugin.settings import Settings
from .engine_panel import engine_status
from .widgets import note


class OptionsPage(QgsOptionsPageWidget):
    def __init__(self, parent: Any, on_apply: Callable[[], None]) -> None:
        super().__init__(parent)
        self._on_apply, settings = on_apply, Settings.stored()
        self.setObjectName("topobathyOptions")
        self.python, self.scratch, self.workers = QgsFileWidget(), QgsFileWidget(), QSpinBox()
        self.python.setFilePath(settings.python)
        self.python.lineEdit().setPlaceholderText(tr("Found automatically; or name a Python 3.11 or later"))
        self.scratch.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.scratch.setFilePath(settings.scratch)
        self.scratch.lineEdit().setPlaceholderText(tr("The system's; needs 16 bytes for each point"))
        self.workers.setRange(0, 256)
        self.workers.setSpecialValueText(tr("One per core"))
        self.workers.setValue(settings.workers)
        self.status, self.check = note(engine_status()[1]), QPushButton(tr("Check the engine"))
        self.check.clicked.connect(
            lambda: self.status.setText(engine_status(self.python.filePath() or None)[1])
        )
        form = QFormLayout(self)
        form.addRow("Python", self.python)
        form.addRow(tr("Worker processes"), self.workers)
        form.addRow(tr("Scratch folder"), self.scratch)
        form.addRow(tr("Engine"), self.status)
        form.addRow("", self.check)

    def apply(self) -> None:
        Settings(self.python.filePath().strip(), self.workers.value(), self.scratch.filePath().strip()).save()
        self._on_apply()


class OptionsFactory(QgsOptionsWidgetFactory):
    def __init__(self, on_apply: Callable[[], None]) -> None:
        super().__init__("Topobathy Tools", icon())
        self._on_apply = on_apply

    def createWidget(self, parent: Any = None) -> OptionsPage:
        return OptionsPage(parent, self._on_apply)

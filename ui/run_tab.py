"""Chooses the inputs and runs the survey."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QFormLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from ..plugin.resources import tr
from .advice import Advice
from .engine_panel import EnginePanel
from .survey_form import SettingFinder, SurveyForm
from .tasks import Runner
from .widgets import note, row

_INPUTS = ("INPUT", "WATER", "CHECKPOINTS", "CHECKPOINT_FILE", "OUTPUT")
_USUAL = ["TITLE", "BOUNDARY", "QUALITY_LEVEL", "EDITION", "BATHY_LEVEL", "SURVEY_RMSE", "CELL_SIZE"]
_USUAL += ["MIN_LAKE_AREA", "MIN_RIVER_WIDTH", "GREEN", "CLASS_SCHEME", "Z_UNIT", "CRS"]


class RunTab(QWidget):
    folder_chosen = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.engine, self.runner, self.describer = EnginePanel(), Runner(self), Runner(self)
        self.form = SurveyForm()
        fields = self.form.fields
        self.tiles, self.water, self.checkpoints, self.checkpoint_file, self.output = (
            fields[key] for key in _INPUTS
        )
        self.output.lineEdit().setPlaceholderText(tr("Beside the tiles"))
        self.checkpoint_file.lineEdit().setPlaceholderText(tr("or a text or Excel file"))
        self.settings = self.form.group(tr("Settings"), _USUAL)
        self.more = self.form.group(tr("More settings"), [k for k in fields if k not in (*_INPUTS, *_USUAL)])
        self.description, self.status, self.warnings, self.progress = note(), note(), Advice(), QProgressBar()
        self.finder, self._is_held = SettingFinder(), False
        self.run, self.open = QPushButton(tr("Run")), QPushButton(tr("Open results…"))

        form = QFormLayout()
        form.addRow(tr("Lidar tiles"), self.tiles)
        form.addRow(self.description)
        form.addRow(tr("Water"), self.water)
        form.addRow(tr("Check points"), self.checkpoints)
        form.addRow("", self.checkpoint_file)
        form.addRow(tr("Result folder"), self.output)
        layout = QVBoxLayout(self)
        layout.addWidget(self.engine)
        layout.addLayout(form)
        layout.addLayout(row(self.run, self.open, stretch=0))
        for widget in (self.progress, self.status, self.warnings):
            layout.addWidget(widget)
        layout.addWidget(self.finder)
        layout.addWidget(self.settings)
        layout.addWidget(self.more)
        layout.addStretch()
        self.progress.hide()

        # Typing a path changes it at every key.
        self._pause = QTimer(self, singleShot=True, interval=300)
        self._pause.timeout.connect(self._describe)
        boxes = (fields[key].currentIndexChanged for key in ("Z_UNIT", "CLASS_SCHEME"))
        for signal in (self.tiles.path.fileChanged, fields["CRS"].crsChanged, self.engine.changed, *boxes):
            signal.connect(self._inputs_changed)
        self.run.clicked.connect(self._press)
        self.open.clicked.connect(self._pick_results)
        self.describer.succeeded.connect(self._show_description)
        self.describer.failed.connect(self.description.setText)
        self.runner.progressed.connect(lambda percent: self.progress.setValue(int(percent)))
        self.runner.said.connect(self._hear)
        self.runner.succeeded.connect(lambda _: self._end(tr("Finished.")))
        self.runner.failed.connect(self._end)
        self._inputs_changed()

    def state(self) -> dict[str, Any]:
        return self.form.state()

    def restore(self, state: dict[str, Any]) -> None:
        self.form.restore(state)

    def _pick_results(self) -> None:
        folder = QFileDialog.getExistingDirectory(self, tr("Result folder"), self.output.filePath())
        if folder:
            self.folder_chosen.emit(folder)

    def _inputs_changed(self) -> None:
        self.describer.abandon()
        self.hold(self._is_held)
        self.description.setText(tr("Reading the headers…") if self._can_run else "")
        self._pause.start()

    @property
    def _can_run(self) -> bool:
        return self.engine.is_ready and bool(self.tiles.get())

    def hold(self, is_held: bool) -> None:
        """While other work writes to the result folder."""
        self._is_held = is_held
        self.run.setEnabled(self.runner.is_running or (self._can_run and not is_held))

    def _describe(self) -> None:
        state = self.state()
        if self.engine.is_ready and state["INPUT"]:
            self.describer.start(
                "describe", {key: state[key] for key in ("INPUT", "CRS", "Z_UNIT", "CLASS_SCHEME")}
            )

    def _show_description(self, found: dict[str, Any]) -> None:
        lines = (
            tr("{0} file(s), {1} points").format(found["FILE_COUNT"], f"{int(found['POINT_COUNT']):,}"),
            found["CRS_NAME"],
            f"{tr('Units')}: {found['UNITS']}",
            tr("Classes in a sample: {0}").format(found["CLASSES_FOUND"]),
        )
        self.description.setText("\n".join(lines))

    def _press(self) -> None:
        if self.runner.is_running:
            self.runner.cancel()
            return
        if not self.output.filePath():
            first = Path(self.state()["INPUT"][0])
            self.output.setFilePath(os.path.join(first.parent, f"{first.stem}_results"))
        self.run.setText(tr("Cancel"))
        self.warnings.say("")
        self.progress.setValue(0)
        self.progress.show()
        self.runner.start("survey", self.state())

    def _hear(self, kind: str, text: str) -> None:
        if kind == "stage":
            self.status.setText(text)
        else:
            self.warnings.warn(text)

    def _end(self, message: str) -> None:
        self.run.setText(tr("Run"))
        self.progress.hide()
        self.status.setText(message)

    def stop(self) -> None:
        self._pause.stop()
        self.describer.abandon()
        self.runner.abandon()
        self.warnings.say("")
        self._end("")

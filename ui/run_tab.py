"""Chooses the inputs and runs the survey."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsMapLayerProxyModel, QgsProject
from qgis.gui import (
    QgsCollapsibleGroupBoxBasic,
    QgsFileWidget,
    QgsMapLayerComboBox,
    QgsProjectionSelectionWidget,
)
from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ..plugin.resources import tr
from ..processing_provider.parameters import file_filter
from ..processing_provider.tiles_field import TilesField
from ..topobathy.interface.catalog import SURVEY
from .engine_panel import EnginePanel
from .results import unload_folder
from .tasks import Runner
from .widgets import narrow, note, row

_CHOICES = ("QUALITY_LEVEL", "EDITION", "BATHY_LEVEL", "CLASS_SCHEME", "Z_UNIT")
_NUMBERS = ("CELL_SIZE", "MIN_LAKE_AREA", "MIN_RIVER_WIDTH")


def _file_widget(hint: str, is_folder: bool) -> QgsFileWidget:
    widget = QgsFileWidget()
    widget.setStorageMode(
        QgsFileWidget.StorageMode.GetDirectory if is_folder else QgsFileWidget.StorageMode.GetFile
    )
    widget.lineEdit().setPlaceholderText(hint)
    return widget


def _layer_box(kind: Any, empty: str) -> QgsMapLayerComboBox:
    box = narrow(QgsMapLayerComboBox())
    box.setFilters(kind)
    box.setAllowEmptyLayer(True, empty)
    box.setLayer(None)
    return box


class RunTab(QWidget):
    folder_chosen = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.engine, self.runner, self.describer = EnginePanel(), Runner(self), Runner(self)
        self.tiles, self.output = TilesField(), _file_widget(tr("Beside the tiles"), True)
        self.checkpoint_file = _file_widget(tr("or a text or Excel file"), False)
        self.checkpoint_file.setFilter(file_filter(SURVEY.parameter("CHECKPOINT_FILE").extensions))
        self.water = _layer_box(QgsMapLayerProxyModel.Filter.PolygonLayer, tr("Find it from the points"))
        self.checkpoints = _layer_box(QgsMapLayerProxyModel.Filter.PointLayer, tr("No layer"))
        self.description, self.status, self.warnings, self.progress = note(), note(), note(), QProgressBar()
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
        layout.addWidget(self._settings())
        layout.addLayout(row(self.run, self.open, stretch=0))
        for widget in (self.progress, self.status, self.warnings):
            layout.addWidget(widget)
        layout.addStretch()
        self.progress.hide()

        # Typing a path changes it at every key.
        self._pause = QTimer(self, singleShot=True, interval=300)
        self._pause.timeout.connect(self._describe)
        boxes = (self.choices[key].currentIndexChanged for key in ("Z_UNIT", "CLASS_SCHEME"))
        for signal in (self.tiles.path.fileChanged, self.crs.crsChanged, self.engine.changed, *boxes):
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

    def _settings(self) -> QWidget:
        group = self.settings = QgsCollapsibleGroupBoxBasic(tr("Settings"))
        form = QFormLayout(group)
        form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self.choices = {key: narrow(QComboBox()) for key in _CHOICES}
        self.numbers = {key: QDoubleSpinBox(maximum=1e7) for key in _NUMBERS}
        self.numbers["CELL_SIZE"].setSpecialValueText(tr("1 m or 3 ft"))
        self.crs = QgsProjectionSelectionWidget()
        self.crs.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
        self.crs.setNotSetText(tr("From the files"))
        for key, box in self.choices.items():
            for name, label in SURVEY.parameter(key).choices:
                box.addItem(tr(label), name)
        for key, widget in {**self.choices, **self.numbers, "CRS": self.crs}.items():
            widget.setToolTip(tr(SURVEY.parameter(key).help))
            form.addRow(tr(SURVEY.parameter(key).label), widget)
        self.restore({})
        group.setCollapsed(True)
        return group

    def state(self) -> dict[str, Any]:
        crs = self.crs.crs()
        layers = {"WATER": self.water.currentLayer(), "CHECKPOINTS": self.checkpoints.currentLayer()}
        return {
            "INPUT": self.tiles.paths(),
            "CHECKPOINT_FILE": self.checkpoint_file.filePath(),
            "OUTPUT": self.output.filePath(),
            "CRS": (crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt())
            if crs.isValid()
            else "",
            **{key: layer.id() if layer else "" for key, layer in layers.items()},
            **{key: box.currentData() for key, box in self.choices.items()},
            **{
                key: box.value() or (None if key == "CELL_SIZE" else 0.0) for key, box in self.numbers.items()
            },
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.tiles.set_paths(state.get("INPUT", []))
        self.checkpoint_file.setFilePath(state.get("CHECKPOINT_FILE", ""))
        self.output.setFilePath(state.get("OUTPUT", ""))
        self.crs.setCrs(QgsCoordinateReferenceSystem(state.get("CRS") or ""))
        for key, box in (("WATER", self.water), ("CHECKPOINTS", self.checkpoints)):
            box.setLayer(QgsProject.instance().mapLayer(state.get(key, "")))
        for key, box in self.choices.items():
            box.setCurrentIndex(max(box.findData(state.get(key, SURVEY.parameter(key).default)), 0))
        for key, box in self.numbers.items():
            box.setValue(state.get(key, SURVEY.parameter(key).default) or 0)

    def _pick_results(self) -> None:
        folder = QFileDialog.getExistingDirectory(self, tr("Result folder"), self.output.filePath())
        if folder:
            self.folder_chosen.emit(folder)

    def _inputs_changed(self) -> None:
        self.describer.abandon()
        can_run = self.engine.is_ready and bool(self.state()["INPUT"])
        self.run.setEnabled(can_run or self.runner.is_running)
        self.description.setText(tr("Reading the headers…") if can_run else "")
        self._pause.start()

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
        self.warnings.clear()
        self.progress.setValue(0)
        self.progress.show()
        self.runner.start("survey", self.state())
        # Windows cannot replace a file that is open. The inputs have been handed over by now.
        unload_folder(Path(self.output.filePath()))

    def _hear(self, kind: str, text: str) -> None:
        if kind == "stage":
            self.status.setText(text)
        else:
            self.warnings.setText(f"{self.warnings.text()}\n⚠ {text}".strip())

    def _end(self, message: str) -> None:
        self.run.setText(tr("Run"))
        self.progress.hide()
        self.status.setText(message)

    def stop(self) -> None:
        self._pause.stop()
        self.describer.abandon()
        self.runner.abandon()
        self.warnings.clear()
        self._end("")

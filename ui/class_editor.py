"""Changes the class of points that the user draws round, or selects in the profile.

Each edit is a polygon in a layer of the result folder, which `update` applies to copies of the tiles.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis import core, gui, processing
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QLabel, QPushButton, QSpinBox, QToolButton, QVBoxLayout

from ..plugin.resources import tr
from ..topobathy.errors import TopobathyError
from ..topobathy.interface.common import Z_UNIT
from ..topobathy.interface.locations import file_identity, split_layer
from ..topobathy.interface.summary import OWN_LAYERS, parameters_of
from . import marks
from .canvas import AreaTool, bind_tool, transformed
from .results import CLASS_EDITS, Results
from .widgets import narrow, note, row

_FIELDS = ("from_class:integer", "to_class:integer", "z_min:double", "z_max:double", "swath:integer")
_ANY = -1


def _class_box() -> QComboBox:
    """The usual classes by name, then all the others."""
    names = {1: tr("unclassified"), 2: tr("ground"), 6: tr("building"), 7: tr("low noise"), 9: tr("water")}
    names |= {17: tr("bridge deck"), 18: tr("high noise"), 40: tr("bottom"), 41: tr("water surface")}
    names |= {43: tr("submerged object"), 45: tr("water column")}
    box = narrow(QComboBox())
    for number in sorted(range(256), key=lambda one: one not in names):
        box.addItem(f"{number} {names.get(number, '')}".strip(), number)
    return box


class ClassEditor(gui.QgsCollapsibleGroupBoxBasic):
    update_wanted = pyqtSignal()

    def __init__(self, results: Results, canvas: Any) -> None:
        super().__init__(tr("Reclassify points"))
        self._results, self._canvas = results, canvas
        self.old, self.new = _class_box(), _class_box()
        self.old.insertItem(0, tr("Any class"), None)
        self.old.setCurrentIndex(self.old.findData(2))
        self.swath = QSpinBox(minimum=_ANY, maximum=65_535, value=_ANY, prefix=f"{tr('Swath')} ")
        self.swath.setSpecialValueText(tr("Any swath"))
        self.at_once = QCheckBox(tr("Update at once"), checked=True)
        self.draw, self.select = QPushButton(tr("Draw round")), QPushButton(tr("Select in the profile"))
        self.draw.setToolTip(tr("Click round the points on the map; a right click ends the outline."))
        self.select.setToolTip(tr("Drag a box round the points in the profile."))
        self.select.setCheckable(True)
        self.undo = QToolButton(icon=core.QgsApplication.getThemeIcon("/mActionUndo.svg"))
        self.undo.setToolTip(tr("Takes the last edit back."))
        self.write = QPushButton(tr("Write tiles or clip swath edges…"))
        self.write.setToolTip(tr("Copies all the tiles with these edits, and can clip them by scan angle."))
        self.status, self.tool = note(), AreaTool(canvas)
        layout = QVBoxLayout(self)
        layout.addLayout(row(self.old, QLabel("→"), self.new))
        layout.addLayout(row(self.swath, self.at_once))
        layout.addLayout(row(self.draw, self.select, self.undo))
        layout.addWidget(self.write)
        layout.addWidget(self.status)
        self.setCollapsed(True)

        bind_tool(canvas, self.tool, self.draw)
        self.tool.drawn.connect(lambda area: self.add(area, canvas.mapSettings().destinationCrs()))
        self.undo.clicked.connect(self._take_back)
        self.write.clicked.connect(self._open_tool)
        self.collapsedStateChanged.connect(self._put_tools_down)
        results.changed.connect(self._follow_results)
        self._follow_results()

    def _follow_results(self) -> None:
        """A vendor's points are not ours to change, and a tool that ran alone may have read other tiles."""
        results = self._results
        is_ours = results.folder is not None and not results.is_review and results.context is results.summary
        self.setVisible(is_ours)
        self.status.clear()
        if not is_ours:
            self._put_tools_down()

    def _put_tools_down(self) -> None:
        self._canvas.unsetMapTool(self.tool)
        self.select.setChecked(False)

    def _layer(self) -> Any:
        """It is made with the first edit."""
        folder, summary = self._results.folder or Path(), self._results.summary
        path, used = folder / OWN_LAYERS["EDITS"], parameters_of(summary, folder).get("EDITS")
        if used and file_identity(split_layer(used)[0]) != file_identity(path):
            raise TopobathyError(tr("This survey takes its edits from {0}. Add yours there.").format(used))
        if not path.exists():
            empty = core.QgsVectorLayer(
                "Polygon?" + "&".join(f"field={one}" for one in _FIELDS), "", "memory"
            )
            empty.setCrs(core.QgsCoordinateReferenceSystem.fromWkt(summary["crs"]["horizontal_wkt"]))
            options = core.QgsVectorFileWriter.SaveVectorOptions()
            options.driverName, context = "GPKG", core.QgsProject.instance().transformContext()
            core.QgsVectorFileWriter.writeAsVectorFormatV3(empty, str(path), context, options)
        layer = self._results.show(CLASS_EDITS, for_now=False)
        if layer is None:
            raise TopobathyError(tr("The layer could not be changed. It may be read-only."))
        return layer

    def add(self, area: Any, crs: Any, z_min: float | None = None, z_max: float | None = None) -> None:
        """Heights are in the data's unit."""
        swath = None if self.swath.value() == _ANY else self.swath.value()
        values = (self.old.currentData(), self.new.currentData(), z_min, z_max, swath)

        def change(layer: Any) -> bool:
            feature = core.QgsFeature(layer.fields())
            feature.setGeometry(transformed(area, crs, layer.crs()))
            for field, value in zip(_FIELDS, values):
                feature[field.partition(":")[0]] = value
            return layer.addFeature(feature)

        if values[0] == values[1]:
            self.status.setText(tr("Choose another class to change the points to."))
        else:
            self._save(change)

    def _open_tool(self) -> None:
        """A clip changes every tile, so it is not an edit for `update` to follow."""
        folder = self._results.folder or Path()
        used, own = parameters_of(self._results.summary, folder), folder / OWN_LAYERS["EDITS"]
        values = {key: used[key] for key in ("INPUT", "EDITS", "CRS") if used.get(key)}
        values["Z_UNIT"] = [name for name, _ in Z_UNIT.choices].index(used.get("Z_UNIT") or Z_UNIT.default)
        if own.exists():
            values.setdefault("EDITS", str(own))
        processing.createAlgorithmDialog("topobathy:reclassify", values).show()

    def _take_back(self) -> None:
        if self._results.described(CLASS_EDITS):
            self._save(lambda layer: all(map(layer.deleteFeature, sorted(layer.allFeatureIds())[-1:])))

    def _save(self, change: Callable[[Any], bool]) -> None:
        try:
            layer = self._layer()
        except TopobathyError as error:
            self.status.setText(str(error))
            return
        _, problem = marks.save(layer, lambda: change(layer))
        self.status.setText(problem or tr("Edits of classes: {0}").format(layer.featureCount()))
        if not problem and self.at_once.isChecked():
            self.update_wanted.emit()

    def shut_down(self) -> None:
        self._put_tools_down()
        self._canvas.scene().removeItem(self.tool.band)

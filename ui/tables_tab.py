"""Check points, swath pairs, voids and water bodies as a table and a histogram, linked to the map."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from qgis.core import QgsFeatureRequest, QgsProject
from qgis.PyQt.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QTableView, QVBoxLayout, QWidget

from ..plugin.resources import tr
from ..processing_provider.layers import display_name
from .canvas import zoom_to
from .charts import Histogram
from .feature_model import FeatureModel
from .results import Results
from .widgets import narrow, note, plain, read_only

# By style: the columns to show, the fields to plot (the first that has values), and which features.
_VIEWS = {
    "checkpoints": ("id group dz_cloud dz_dem status flags cover", "dz_cloud dz_dem", ""),
    "pairs": ("swath_a swath_b mean_dz rmsdz cells", "mean_dz", ""),
    "coverage": ("id area_m2", "area_m2", '"mapped" = 0'),
    "breaklines": ("id type z_min z_max area_m2 confidence", "", ""),
    "water": ("id type flatten confidence area_m2 evidence", "confidence", ""),
    "voids": ("id area_m2", "area_m2", '"excused" = 0'),
    "samples": ("sample swath swath_a swath_b rmsdz min max", "rmsdz", ""),
    "swaths": ("swath points start end", "", ""),
}


class TablesTab(QWidget):
    layer_chosen = pyqtSignal(str)

    def __init__(self, results: Results, canvas: Any) -> None:
        super().__init__()
        self._results, self._canvas, self._layer_id, self._is_linking = results, canvas, "", False
        self.choice, self.model, self.histogram, self.hint = (
            narrow(QComboBox()),
            FeatureModel(),
            Histogram(),
            note(),
        )
        self.table = read_only(QTableView())
        self.table.setModel(self.model)
        self.table.setSortingEnabled(True)
        self.table.horizontalHeader().setStretchLastSection(True)
        layout = QVBoxLayout(self)
        for widget in (self.choice, self.table, self.histogram, self.hint):
            layout.addWidget(widget, int(widget is self.table))
        self.choice.activated.connect(lambda: self.layer_chosen.emit(self.choice.currentData()))
        self.choice.activated.connect(self.rebind)
        self.table.selectionModel().selectionChanged.connect(self._select_on_map)
        self.table.doubleClicked.connect(self._zoom)
        self.model.modelReset.connect(self._follow_map)
        self.histogram.picked.connect(self._select)
        results.changed.connect(self._list_layers)
        self._list_layers()

    @property
    def layer(self) -> Any:
        return QgsProject.instance().mapLayer(self._layer_id)

    def _list_layers(self) -> None:
        chosen = self.choice.currentData()
        self.choice.clear()
        names = {"coverage": tr("Bathymetric voids"), "voids": tr("Data voids on land")}
        for style in _VIEWS:
            for description in (d for d in self._results.descriptions if d["style"].get("name") == style):
                self.choice.addItem(names.get(style) or display_name(description), description["key"])
        self.choice.setCurrentIndex(max(self.choice.findData(chosen), 0))
        self.rebind()

    def choose(self, key: str) -> None:
        if self.choice.findData(key) >= 0:
            self.choice.setCurrentIndex(self.choice.findData(key))
            self.rebind()

    def release(self) -> None:
        if self.layer is not None:
            with suppress(TypeError):
                self.layer.selectionChanged.disconnect(self._follow_map)
        self._layer_id = ""

    def rebind(self) -> None:
        """Reads the chosen layer, if it is in the project."""
        self.release()
        description = self._results.described(self.choice.currentData())
        layer = self._results.loaded(description)
        columns, rows, values, label = [], [], {}, ""
        if layer is not None and description is not None:
            self._layer_id = layer.id()
            layer.selectionChanged.connect(self._follow_map)
            shown, plotted, wanted = _VIEWS[description["style"]["name"]]
            columns = [name for name in shown.split() if name in layer.fields().names()]
            request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
            rows = [
                [f.id(), *(plain(f[name]) for name in columns)]
                for f in layer.getFeatures(request.setFilterExpression(wanted) if wanted else request)
            ]
            for label in (name for name in plotted.split() if name in columns):
                column = columns.index(label) + 1
                values = {row[0]: row[column] for row in rows if row[column] is not None}
                if values:
                    break
        self.table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.model.fill(columns, rows)
        self.table.resizeColumnsToContents()
        self.histogram.set_values(values, label)
        gone = tr("The layer is not in the project. Choose it above to load it.") if description else ""
        self.hint.setText(
            tr("Differences are in metres. Double-click a row to zoom to it.") if layer else gone
        )

    def _select(self, ids: list[int]) -> None:
        if self.layer is not None:
            self.layer.selectByIds(ids)

    def _select_on_map(self) -> None:
        if not self._is_linking:
            self._is_linking = True
            self._select(
                [self.model.rows[index.row()][0] for index in self.table.selectionModel().selectedRows()]
            )
            self._is_linking = False

    def _follow_map(self) -> None:
        self.histogram.selected = set(self.layer.selectedFeatureIds() if self.layer else ())
        self.histogram.update()
        if self._is_linking:
            return
        self._is_linking, selection = True, QItemSelection()
        for index, values in enumerate(self.model.rows):
            if values[0] in self.histogram.selected:
                selection.select(
                    self.model.index(index, 0), self.model.index(index, len(self.model.columns) - 1)
                )
        self.table.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if not selection.isEmpty():
            self.table.scrollTo(selection.indexes()[0])
        self._is_linking = False

    def _zoom(self, index: QModelIndex) -> None:
        if self.layer is not None:
            zoom_to(
                self._canvas,
                self.layer.getFeature(self.model.rows[index.row()][0]).geometry(),
                self.layer.crs(),
            )

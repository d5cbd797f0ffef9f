"""The field in which tiles are chosen, in the dock and in Processing's dialogs.

QGIS's own list of files drops whatever it cannot load as a layer, which is every folder, and every LAZ where
it has no PDAL. Batch rows and runs from the history would lose their input.
"""

from __future__ import annotations

from typing import Any

from qgis import core, gui
from qgis.PyQt.QtWidgets import QFileDialog, QMenu, QToolButton, QWidget

from ..plugin.resources import tr
from ..processing_provider.handover import is_empty
from ..processing_provider.parameters import TILES_WIDGET, file_filter
from .widgets import row


class TilesField(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.path = gui.QgsFileWidget()
        self.path.setStorageMode(gui.QgsFileWidget.StorageMode.GetDirectory)
        self.path.lineEdit().setPlaceholderText(tr("A folder of LAS or LAZ files"))
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._fill_menu)
        button = QToolButton(text=tr("Files…"), popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setMenu(self._menu)
        self.setLayout(row(self.path, button, stretch=0))
        self.layout().setContentsMargins(0, 0, 0, 0)

    def paths(self) -> list[str]:
        return [path for path in gui.QgsFileWidget.splitFilePaths(self.path.filePath()) if path]

    def set_paths(self, paths: list[str]) -> None:
        self.path.setFilePath(paths[0] if len(paths) == 1 else " ".join(f'"{path}"' for path in paths))

    def _fill_menu(self) -> None:
        self._menu.clear()
        self._menu.addAction(tr("Files…"), self._pick_files)
        layers = core.QgsProject.instance().mapLayers().values()
        clouds = [layer.source() for layer in layers if isinstance(layer, core.QgsPointCloudLayer)]
        self._menu.addAction(
            tr("The point clouds in the project"), lambda: self.set_paths(clouds)
        ).setEnabled(bool(clouds))

    def _pick_files(self) -> None:
        paths, _ = QFileDialog.getOpenFileNames(
            self, tr("Lidar tiles"), "", file_filter(("las", "laz", "vpc"))
        )
        if paths:
            self.set_paths(paths)


class _Wrapper(gui.QgsAbstractProcessingParameterWidgetWrapper):
    def createWidget(self) -> QWidget:
        self._field = TilesField()
        self._field.setToolTip(self.parameterDefinition().toolTip())
        self._field.path.fileChanged.connect(lambda _: self.widgetValueHasChanged.emit(self))
        return self._field

    def setWidgetValue(self, value: Any, context: Any) -> None:
        items = [] if is_empty(value) else value if isinstance(value, (list, tuple)) else [value]
        self._field.set_paths(
            [item.source() if isinstance(item, core.QgsMapLayer) else str(item) for item in items]
        )

    def widgetValue(self) -> Any:
        return self._field.paths() or None


class TilesFactory(gui.QgsProcessingParameterWidgetFactoryInterface):
    def __init__(self) -> None:
        super().__init__()
        self._kept: dict[tuple[str, bool], Any] = {}

    def parameterType(self) -> str:
        return TILES_WIDGET

    def createWidgetWrapper(self, parameter: Any, kind: Any) -> Any:
        if kind != gui.QgsProcessingGui.WidgetType.Modeler:
            return _Wrapper(parameter, kind)
        # Only QGIS's list can hold the outputs of other steps. It does not own its definition.
        plain = parameter.clone()
        plain.setMetadata({})
        plain = self._kept.setdefault((plain.name(), bool(plain.flags())), plain)
        return gui.QgsGui.processingGuiRegistry().createParameterWidgetWrapper(plain, kind)

    def compatibleParameterTypes(self) -> list[str]:
        return ["multilayer", "file", "layer", "string"]

    def compatibleOutputTypes(self) -> list[str]:
        return ["outputFolder", "outputFile", "outputMultilayer", "outputLayer", "outputString"]

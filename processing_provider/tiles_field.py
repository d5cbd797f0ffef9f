"""The field in which tiles are chosen, in the dock and in Processing's dialogs.

QGIS's own list of files drops whatever it cannot load as a layer, which is every folder, and every LAZ where
it has no PDAL. Batch rows and runs from the history would lose their input.
"""

from __future__ import annotations

from typing import Any

from qgis import core, gui
from qgis.PyQt.QtWidgets import QFileDialog, QHBoxLayout, QMenu, QToolButton, QWidget

from ..plugin.resources import tr
from .handover import is_empty
from .parameters import file_filter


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
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.path, 1)
        layout.addWidget(button)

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


class TilesWrapper:
    """Processing looks for a class of this name, which users' copies of the bundled models also hold."""

    def __new__(cls, parameter: Any, dialog: Any, row: int = 0, col: int = 0) -> Any:
        if hasattr(dialog, "childId"):
            # In a model, only QGIS's own list can hold the outputs of other steps.
            registry = gui.QgsGui.processingGuiRegistry()
            wrapper = registry.createModelerParameterWidget(
                dialog.model, dialog.childId, parameter, dialog.context
            )
        else:
            kinds = gui.QgsProcessingGui.WidgetType
            wrapper = _Wrapper(parameter, kinds.Batch if "Batch" in type(dialog).__name__ else kinds.Standard)
        wrapper.setDialog(dialog)
        return wrapper

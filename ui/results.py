"""The results that the dock shows: a survey's folder, and tools that were run on their own."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..plugin.resources import tr
from ..processing_provider.layers import make_layer, refit_ramp
from ..processing_provider.open_layers import layers_on
from ..topobathy.errors import TopobathyError
from ..topobathy.interface.locations import split_layer
from ..topobathy.interface.styles import LAYER_KEY, hillshade_of
from ..topobathy.interface.summary import read_summary

Description = dict[str, Any]


def _path_of(source: str) -> str:
    return os.path.normcase(os.path.realpath(split_layer(source)[0]))


class Results(QObject):
    """Layers are looked up in the project each time, never held, since a user may remove any of them."""

    changed = pyqtSignal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.folder: Path | None = None
        self.summary: dict[str, Any] = {}
        # The latest outcome of each tool, oldest first.
        self.runs: dict[str, dict[str, Any]] = {}

    def clear(self) -> None:
        self.folder, self.summary, self.runs = None, {}, {}
        self.changed.emit()

    def open_folder(self, folder: Path, load: bool = True) -> None:
        self.summary, self.folder, self.runs = read_summary(folder), folder, {}
        if load:
            self._load_all()
        self.changed.emit()

    def add_run(self, tool: str, outcome: dict[str, Any]) -> None:
        self.runs.pop(tool, None)
        self.runs[tool] = outcome
        for description in outcome["layers"]:
            refit_ramp(self.loaded(description), description)
        self.changed.emit()

    @property
    def tests(self) -> list[dict[str, Any]]:
        alone = [
            {**t, "tool": tool, "layer": f"{tool}:{t['layer']}"}
            for tool, run in self.runs.items()
            for t in run["tests"]
        ]
        return [*alone, *self.summary.get("tests", [])]

    @property
    def descriptions(self) -> list[Description]:
        """Those of the latest run first."""
        alone = [
            {**d, "key": f"{tool}:{d['key']}"}
            for tool, run in reversed(self.runs.items())
            for d in run["layers"]
        ]
        return alone + [
            {**d, "file": str((self.folder or Path()) / d["file"])} for d in self.summary.get("layers", [])
        ]

    @property
    def context(self) -> dict[str, Any]:
        """The CRS and the tiles of the latest results that read points."""
        options = [*(run["context"] for run in reversed(self.runs.values())), self.summary]
        return next((option for option in options if option.get("reading", {}).get("INPUT")), {})

    def named(self, name: str) -> Description | None:
        return next((d for d in self.descriptions if d["name"] == name), None)

    def loaded(self, description: Description | None) -> Any:
        if description is None:
            return None
        is_shade = description["style"].get("name") == "hillshade"
        for layer in layers_on([description["file"]], QgsProject.instance().mapLayers().values()):
            renderer = (
                layer.renderer() if description["kind"] == "raster" and hasattr(layer, "bandCount") else None
            )
            if layer.isValid() and is_shade == (renderer is not None and renderer.type() == "hillshade"):
                return layer
        return None

    def show(self, key: str) -> Any:
        """Loads the layer if it is not in the project, and switches it on. None if there is no such layer."""
        description = next((d for d in self.descriptions if d["key"] == key), None)
        if description is None:
            return None
        root = QgsProject.instance().layerTreeRoot()
        layer = self.loaded(description) or self._add(description, root, 0)
        if layer is None:
            raise TopobathyError(tr("{0} is missing. Run the tool again.").format(description["file"]))
        node = root.findLayer(layer.id())
        if node is not None:
            node.setItemVisibilityCheckedParentRecursive(True)
            # Other rasters of the survey that lie above would hide it.
            siblings = (
                node.parent().findLayers()
                if description["kind"] == "raster" and node.parent() is not root
                else []
            )
            for above in siblings[
                : [sibling.layerId() for sibling in siblings].index(layer.id()) if siblings else 0
            ]:
                if hasattr(above.layer(), "bandCount") and above.layer().source() != layer.source():
                    above.setItemVisibilityChecked(False)
        return layer

    def _add(self, description: Description, group: Any, position: int) -> Any:
        layer = make_layer(description) if os.path.exists(split_layer(description["file"])[0]) else None
        if layer is None or not layer.isValid():
            return None
        QgsProject.instance().addMapLayer(layer, False)
        node = group.insertLayer(position, layer)
        node.setItemVisibilityChecked(description["visible"])
        node.setExpanded(False)
        return layer

    def _load_all(self) -> None:
        """Layers that are in the project already keep their ids, styles and places."""
        project, group = QgsProject.instance(), None
        wanted = [one for d in self.descriptions for one in (hillshade_of(d), d) if one]
        layers = [self.loaded(description) for description in wanted]
        project.removeMapLayers([layer.id() for layer in self._gone()])
        nodes = [project.layerTreeRoot().findLayer(layer.id()) if layer else None for layer in layers]
        for position, (description, layer) in enumerate(zip(wanted, layers)):
            if layer is not None:
                refit_ramp(layer, description)
                continue
            # Under the nearest layer that is listed before it, or else above the first.
            above = next(filter(None, reversed(nodes[:position])), None)
            neighbour = above or next(filter(None, nodes), None)
            group = neighbour.parent() if neighbour else group or self._new_group()
            place = group.children().index(neighbour) + (above is not None) if neighbour else 0
            layer = self._add(description, group, place)
            nodes[position] = project.layerTreeRoot().findLayer(layer.id()) if layer else None

    def _new_group(self) -> Any:
        return QgsProject.instance().layerTreeRoot().insertGroup(0, self.summary["title"])

    def _gone(self) -> list[Any]:
        """Our layers whose product the latest run no longer makes."""
        folder = _path_of(str(self.folder))
        return [
            layer
            for layer in QgsProject.instance().mapLayers().values()
            if layer.customProperty(LAYER_KEY)
            and not layer.isValid()
            and os.path.dirname(path := _path_of(layer.source())) == folder
            and not os.path.exists(path)
        ]

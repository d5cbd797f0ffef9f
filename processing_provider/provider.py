"""The Processing provider."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingModelAlgorithm, QgsProcessingProvider

from ..plugin.resources import icon, tr
from ..topobathy.interface.catalog import INSTALLENGINE, TOOLS
from .algorithm import InstallAlgorithm, ToolAlgorithm
from .parameters import TILES_FIELD

ID = "topobathy"


class TopobathyProvider(QgsProcessingProvider):
    def id(self) -> str:
        return ID

    def name(self) -> str:
        return "Topobathy Tools"

    def icon(self) -> Any:
        return icon()

    def loadAlgorithms(self) -> None:
        for tool in TOOLS:
            self.addAlgorithm(ToolAlgorithm(tool))
        self.addAlgorithm(InstallAlgorithm(INSTALLENGINE))
        for path in sorted((Path(__file__).parent / "models").glob("*.model3")):
            model = QgsProcessingModelAlgorithm()
            if model.fromFile(str(path)):
                model.setGroup(tr("Workflows"))
                model.parameterDefinition("INPUT").setMetadata(TILES_FIELD)
                self.addAlgorithm(model)

    def supportsNonFileBasedOutput(self) -> bool:
        return False

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff", "img"]

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return ["gpkg", "shp", "gdb", "geojson", "fgb", "sqlite", "csv"]

    def defaultVectorFileExtension(self, has_geometry: bool = True) -> str:
        return "gpkg"

    def defaultRasterFileExtension(self) -> str:
        return "tif"

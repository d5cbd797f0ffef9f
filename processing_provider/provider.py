"""The Processing provider."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingModelAlgorithm, QgsProcessingOutputLayerDefinition, QgsProcessingProvider

from ..plugin.resources import icon, tr
from ..topobathy.interface.catalog import INSTALLENGINE, TOOLS
from .algorithm import algorithm_of
from .parameters import TILES_FIELD

ID = "topobathy"
# GDAL's driver and the file's ending. The first is the default.
_RASTER_FORMATS = (("GTiff", "tif"), ("GTiff", "tiff"), ("HFA", "img"))


class TopobathyProvider(QgsProcessingProvider):
    def id(self) -> str:
        return ID

    def name(self) -> str:
        return "Topobathy Tools"

    def icon(self) -> Any:
        return icon()

    def loadAlgorithms(self) -> None:
        for tool in (*TOOLS, INSTALLENGINE):
            self.addAlgorithm(algorithm_of(tool))
        for path in sorted((Path(__file__).parent / "models").glob("*.model3")):
            model = QgsProcessingModelAlgorithm()
            if model.fromFile(str(path)):
                model.setGroup(tr("Workflows"))
                model.parameterDefinition("INPUT").setMetadata(TILES_FIELD)
                self.addAlgorithm(model)

    def supportsNonFileBasedOutput(self) -> bool:
        return False

    def isSupportedOutputValue(self, value: Any, parameter: Any, context: Any) -> tuple[bool, str]:
        """QGIS takes the layer in `path.gpkg|layername=name` for a part of the file's ending."""
        is_definition = isinstance(value, QgsProcessingOutputLayerDefinition)
        text = value.sink.valueAsString(context.expressionContext())[0] if is_definition else value
        if parameter.type() == "vectorDestination" and isinstance(text, str) and "|layername=" in text:
            value = text.partition("|layername=")[0] or value
        return super().isSupportedOutputValue(value, parameter, context)

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return ["gpkg", "shp", "gdb", "geojson", "fgb", "sqlite", "csv"]

    def defaultVectorFileExtension(self, has_geometry: bool = True) -> str:
        return "gpkg"

    # QGIS 3 asks for raster formats by ending.

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return [ending for _, ending in _RASTER_FORMATS]

    def defaultRasterFileExtension(self) -> str:
        return _RASTER_FORMATS[0][1]

    # QGIS 4 asks by driver, and ignores the two methods above.

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        return list(_RASTER_FORMATS)

    def defaultRasterFileFormat(self) -> str:
        return _RASTER_FORMATS[0][0]

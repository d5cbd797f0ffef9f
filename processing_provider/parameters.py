"""Builds Processing parameters and outputs from the shared declarations."""

from __future__ import annotations

from typing import Any

from qgis import core

from ..plugin.resources import tr
from ..topobathy.interface.parameters import Parameter, Result

TILES_WIDGET = "topobathy_tiles"
# By name, so that a headless QGIS loads no widgets. QGIS 3.22 reads only `class` and 4.4 only `widget_type`.
# Both are always given, since a saved model carries them from one version to another.
TILES_FIELD = {
    "widget_wrapper": {"class": f"{__package__}.tiles_field.TilesWrapper", "widget_type": TILES_WIDGET}
}
_SOURCE = core.QgsProcessing.SourceType
_GEOMETRY = {
    "point": _SOURCE.TypeVectorPoint,
    "line": _SOURCE.TypeVectorLine,
    "polygon": _SOURCE.TypeVectorPolygon,
}
_OUTPUTS = {
    "number": core.QgsProcessingOutputNumber,
    "boolean": core.QgsProcessingOutputBoolean,
    "text": core.QgsProcessingOutputString,
    "file": core.QgsProcessingOutputFile,
    "folder": core.QgsProcessingOutputFolder,
    "html": core.QgsProcessingOutputHtml,
    "vector": core.QgsProcessingOutputVectorLayer,
    "raster": core.QgsProcessingOutputRasterLayer,
}


def file_filter(extensions: tuple[str, ...]) -> str:
    return f"{', '.join(extensions).upper()} ({' '.join('*.' + ending for ending in extensions)})"


def _input(parameter: Parameter, key: str, label: str, optional: bool) -> Any:
    kind, default = parameter.kind, parameter.default
    if kind == "tiles":
        # Debian's QGIS has no PDAL, so its point-cloud parameters reject LAZ.
        tiles = core.QgsProcessingParameterMultipleLayers(key, label, _SOURCE.TypeFile, optional=optional)
        tiles.setMetadata(TILES_FIELD)
        return tiles
    if kind == "vector":
        # Closed lines serve as polygons.
        names = {*parameter.geometry, *(["line"] if "polygon" in parameter.geometry else [])}
        types = [_GEOMETRY[name] for name in sorted(names, reverse=True)]
        return core.QgsProcessingParameterFeatureSource(key, label, types, optional=optional)
    if kind == "field":
        return core.QgsProcessingParameterField(
            key, label, parentLayerParameterName=parameter.parent, optional=True
        )
    if kind == "raster":
        return core.QgsProcessingParameterRasterLayer(key, label, optional=optional)
    if kind == "file":
        return core.QgsProcessingParameterFile(
            key, label, optional=optional, fileFilter=file_filter(parameter.extensions) + ";;* (*)"
        )
    if kind == "folder":
        return core.QgsProcessingParameterFile(
            key, label, core.QgsProcessingParameterFile.Behavior.Folder, optional=optional
        )
    if kind == "crs":
        return core.QgsProcessingParameterCrs(key, label, optional=True)
    if kind == "boolean":
        return core.QgsProcessingParameterBoolean(key, label, default, optional)
    if kind == "choice":
        position = [name for name, _ in parameter.choices].index(default)
        return core.QgsProcessingParameterEnum(
            key, label, [tr(text) for _, text in parameter.choices], defaultValue=position, optional=optional
        )
    if kind == "text":
        return core.QgsProcessingParameterString(key, label, optional=optional)
    types = core.QgsProcessingParameterNumber.Type
    number = core.QgsProcessingParameterNumber(
        key,
        label,
        types.Integer if kind == "integer" else types.Double,
        default,
        optional,
    )
    if parameter.minimum is not None:
        number.setMinimum(parameter.minimum)
    if parameter.maximum is not None:
        number.setMaximum(parameter.maximum)
    return number


def _destination(parameter: Parameter, key: str, label: str, optional: bool) -> Any:
    options = {"optional": optional, "createByDefault": parameter.by_default}
    if parameter.kind == "raster out":
        return core.QgsProcessingParameterRasterDestination(key, label, **options)
    if parameter.kind == "folder out":
        return core.QgsProcessingParameterFolderDestination(key, label, **options)
    if parameter.kind in ("vector out", "table out"):
        kind = _GEOMETRY[parameter.geometry[0]] if parameter.geometry else _SOURCE.TypeVector
        return core.QgsProcessingParameterVectorDestination(key, label, kind, **options)
    return core.QgsProcessingParameterFileDestination(
        key, label, file_filter(parameter.extensions or ("html",)), **options
    )


def definition_of(parameter: Parameter) -> Any:
    build = _destination if parameter.is_destination else _input
    # Even one with a default is optional: otherwise adding it would invalidate every saved model.
    definition = build(parameter, parameter.key, tr(parameter.label), not parameter.required)
    definition.setHelp(tr(parameter.help))
    if parameter.advanced:
        definition.setFlags(definition.flags() | core.QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return definition


def output_of(result: Result) -> Any:
    return _OUTPUTS[result.kind](result.key, tr(result.label))

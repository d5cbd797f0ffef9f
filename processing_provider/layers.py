"""Styles and loads the layers that the engine describes."""

from __future__ import annotations

from typing import Any

from qgis import core
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtXml import QDomDocument

from ..plugin.resources import tr
from ..topobathy.interface.styles import LAYER_KEY, hillshade_of, qml

# The custom property that holds a raster's colour ramp as we set it.
_RAMP_KEY = "topobathy/ramp"


def apply_style(layer: Any, description: dict[str, Any]) -> None:
    layer.setCustomProperty(LAYER_KEY, description["key"])
    if description["style"]:
        document = QDomDocument()
        document.setContent(qml(description["style"], description["kind"] == "raster", tr))
        layer.importNamedStyle(
            document, core.QgsMapLayer.StyleCategory.Symbology | core.QgsMapLayer.StyleCategory.Rendering
        )
        layer.setCustomProperty(_RAMP_KEY, _ramp_text(layer))
        layer.triggerRepaint()


def _ramp(layer: Any) -> Any:
    renderer: Any = layer.renderer() if isinstance(layer, core.QgsRasterLayer) else None
    is_ramp = isinstance(renderer, core.QgsSingleBandPseudoColorRenderer) and renderer.shader()
    return renderer.shader().rasterShaderFunction() if is_ramp else None


def _ramp_text(layer: Any) -> str:
    stops = _ramp(layer).colorRampItemList() if _ramp(layer) else ()
    return " ".join(f"{stop.value:.6g}{stop.color.name()}" for stop in stops)


def refit_ramp(layer: Any, description: dict[str, Any]) -> None:
    """Stretches our colours over the new values. Colours that the user has changed stay as they are."""
    if _ramp(layer) and layer.customProperty(_RAMP_KEY) == _ramp_text(layer):
        fresh = make_layer(description)
        if fresh.isValid() and _ramp(fresh):
            renderer = fresh.renderer().clone()
            renderer.copyCommonProperties(layer.renderer())
            layer.setRenderer(renderer)
            layer.setCustomProperty(_RAMP_KEY, _ramp_text(layer))
            layer.triggerRepaint()


def display_name(description: dict[str, Any]) -> str:
    name, shaded, _ = description["name"].partition(" (hillshade)")
    return ": ".join(map(tr, name.split(": "))) + (f" ({tr('hillshade')})" if shaded else "")


def make_layer(description: dict[str, Any]) -> Any:
    layer_class = core.QgsRasterLayer if description["kind"] == "raster" else core.QgsVectorLayer
    layer = layer_class(description["file"], display_name(description))
    if layer.isValid():
        apply_style(layer, description)
    return layer


class Styler(core.QgsProcessingLayerPostProcessorInterface):
    # QGIS silently skips a post-processor that Python no longer refers to.
    _alive: list[Styler] = []

    def __init__(self, description: dict[str, Any]) -> None:
        super().__init__()
        self._description = description
        Styler._alive.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        apply_style(layer, self._description)
        shade = hillshade_of(self._description)
        project = context.project()
        if shade is not None and project is not None:
            hillshade = make_layer(shade)
            hillshade.setName(f"{layer.name()} ({tr('hillshade')})")
            _place_above(project, hillshade, layer)


def _place_above(project: Any, layer: Any, other: Any) -> None:
    """Newer QGIS puts an output in the legend only after its post-processor has run."""
    other_id = other.id()

    def place() -> None:
        node = project.layerTreeRoot().findLayer(other_id)
        if node is not None:
            node.parent().insertLayer(
                node.parent().children().index(node), project.addMapLayer(layer, False)
            ).setExpanded(False)

    if project.layerTreeRoot().findLayer(other_id):
        place()
    else:
        QTimer.singleShot(0, place)


def load_on_completion(context: Any, description: dict[str, Any], definition: Any) -> None:
    """Has Processing load a written output, if the user asked for that."""
    if isinstance(definition, core.QgsProcessingOutputLayerDefinition) and definition.destinationProject:
        name = definition.destinationName or display_name(description)
        details = core.QgsProcessingContext.LayerDetails(
            name, definition.destinationProject, description["key"]
        )
        details.forceName = True
        details.setPostProcessor(Styler(description))
        context.addLayerToLoadOnCompletion(description["file"], details)

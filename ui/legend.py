"""Where a survey's layers go in the legend, and which of them are switched on."""

from __future__ import annotations

import os
from typing import Any

from qgis import core

from ..plugin.resources import tr
from ..processing_provider.layers import make_layer
from ..topobathy.interface.locations import split_layer
from ..topobathy.interface.styles import GROUP_KEY, GROUPS, ISSUES, LAYER_KEY, PRODUCTS, TESTS

# On a node that was switched to show a layer for now: "on" or "off", as it was. It is saved with the project.
_WAS_KEY = "topobathy/was"


def _root() -> Any:
    return core.QgsProject.instance().layerTreeRoot()


def _node(layer: Any) -> Any:
    return _root().findLayer(layer.id()) if layer is not None else None


def add(description: dict[str, Any], group: Any, position: int) -> Any:
    """Gives the new node, or None if the file cannot be read."""
    layer = make_layer(description) if os.path.exists(split_layer(description["file"])[0]) else None
    if layer is None or not layer.isValid():
        return None
    core.QgsProject.instance().addMapLayer(layer, False)
    node = group.insertLayer(position, layer)
    node.setItemVisibilityChecked(description["visible"])
    node.setExpanded(False)
    return node


def fill(title: str, groups: dict[str, list[tuple[dict[str, Any], Any]]], keys: set[str]) -> None:
    """Adds those of `keys` that have no layer yet, each beside its kind. Nothing that is there is moved."""
    known = next(filter(None, (_node(layer) for members in groups.values() for _, layer in members)), None)
    for name, members in groups.items():
        nodes = [_node(layer) for _, layer in members]
        for position, (description, layer) in enumerate(members):
            if layer is not None or description["key"] not in keys:
                continue
            # Under the nearest layer that is listed before it, or else above the first.
            above = next(filter(None, reversed(nodes[:position])), None)
            neighbour = above or next(filter(None, nodes), None)
            group = neighbour.parent() if neighbour else _group(_home(title, known), name)
            place = group.children().index(neighbour) + (above is not None) if neighbour else 0
            nodes[position] = add(description, group, place)
            known = known or nodes[position]


def _home(title: str, known: Any) -> Any:
    """What holds the survey's groups, given any node of the survey."""
    if known is not None:
        return known.parent().parent() if known.parent().customProperty(GROUP_KEY) else known.parent()
    emptied = _root().findGroup(title)
    return emptied if emptied is not None and not emptied.findLayers() else _root().insertGroup(0, title)


def _group(home: Any, name: str) -> Any:
    kinds = [child.customProperty(GROUP_KEY) for child in home.children()]
    if name in kinds:
        return home.children()[kinds.index(name)]
    higher = [place for place, kind in enumerate(kinds) if kind in GROUPS[: GROUPS.index(name)]]
    label = {ISSUES: tr("Issues"), TESTS: tr("Tests"), PRODUCTS: tr("Products")}[name]
    group = home.insertGroup(max(higher, default=-1) + 1, label)
    group.setCustomProperty(GROUP_KEY, name)
    return group


def bring_forward(layer: Any, shade: Any, for_now: bool) -> None:
    """Switches a layer on and our rasters above it off, after undoing that for the last one shown for now."""
    nodes = _root().findLayers()
    for node in (node for node in nodes if node.customProperty(_WAS_KEY)):
        node.setItemVisibilityChecked(node.customProperty(_WAS_KEY) == "on")
        node.removeCustomProperty(_WAS_KEY)
    own = [node for node in (_node(layer), _node(shade)) if node is not None]
    if not own:
        return
    covering = [
        node
        for node in nodes[: [node.layerId() for node in nodes].index(own[0].layerId())]
        if isinstance(node.layer(), core.QgsRasterLayer)
        and node.layer().customProperty(LAYER_KEY)
        and node.layer().source() != layer.source()
    ]
    for switched, is_on in ((covering, False), (own, True)):
        for node in (node for node in switched if node.itemVisibilityChecked() != is_on):
            node.setItemVisibilityChecked(is_on)
            if for_now:
                node.setCustomProperty(_WAS_KEY, "off" if is_on else "on")
    own[0].setItemVisibilityCheckedParentRecursive(True)

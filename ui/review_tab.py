"""Steps through an issue layer. Every mark is saved in the layer at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis import core, gui
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QPlainTextEdit, QPushButton, QToolButton, QVBoxLayout, QWidget

from ..plugin.resources import tr
from ..topobathy.interface.summary import ACCEPTED, ADDED, ISSUE_FIELDS, OPEN, REJECTED
from .canvas import bind_tool, transformed, zoom_to
from .widgets import dot, narrow, note, plain, row


def is_issue_layer(layer: Any) -> bool:
    return (
        isinstance(layer, core.QgsVectorLayer)
        and layer.isValid()
        and set(ISSUE_FIELDS) <= set(layer.fields().names())
    )


class ReviewTab(QWidget):
    def __init__(self, canvas: Any) -> None:
        super().__init__()
        self._canvas, self._index = canvas, 0
        self._ids: list[int] = []
        # The layer and feature whose comment is in the box.
        self._shown: tuple[str, int] | None = None
        self.choice, self.position, self.item, self.status = narrow(QComboBox()), note(), note(), note()
        self.previous, self.next = (
            QToolButton(arrowType=Qt.ArrowType.LeftArrow),
            QToolButton(arrowType=Qt.ArrowType.RightArrow),
        )
        self.previous.setToolTip(tr("Previous"))
        self.next.setToolTip(tr("Next"))
        self.position.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.comment = QPlainTextEdit(placeholderText=tr("Comment"), maximumHeight=120)
        self.accept, self.reject = (
            QPushButton(dot("#d7191c"), tr("Accept")),
            QPushButton(dot("#bbbbbb"), tr("Reject")),
        )
        self.accept.setToolTip(tr("It is a real fault."))
        self.reject.setToolTip(tr("It is a false alarm."))
        self.add, self.tool = QPushButton(tr("Add an item on the map")), gui.QgsMapToolEmitPoint(canvas)
        layout = QVBoxLayout(self)
        layout.addWidget(self.choice)
        layout.addLayout(row(self.previous, self.position, self.next, stretch=1))
        layout.addWidget(self.item)
        layout.addWidget(self.comment)
        layout.addLayout(row(self.accept, self.reject))
        layout.addWidget(self.add)
        layout.addWidget(self.status)
        layout.addStretch()

        bind_tool(canvas, self.tool, self.add)
        self.tool.canvasClicked.connect(self._add_item)
        self.choice.activated.connect(lambda: self._go(0))
        self.previous.clicked.connect(lambda: self._go(self._index - 1))
        self.next.clicked.connect(lambda: self._go(self._index + 1))
        self.accept.clicked.connect(lambda: self._mark(ACCEPTED))
        self.reject.clicked.connect(lambda: self._mark(REJECTED))
        self.list_layers()

    @property
    def layer(self) -> Any:
        return core.QgsProject.instance().mapLayer(self.choice.currentData() or "")

    def list_layers(self) -> None:
        chosen = self.choice.currentData()
        self.choice.clear()
        for layer in sorted(
            filter(is_issue_layer, core.QgsProject.instance().mapLayers().values()),
            key=lambda one: -one.featureCount(),
        ):
            self.choice.addItem(layer.name(), layer.id())
        self.choice.setCurrentIndex(max(self.choice.findData(chosen), 0))
        self._go(self._index if self.choice.currentData() == chosen else 0, zoom=False)

    def choose(self, layer: Any) -> None:
        if self.choice.findData(layer.id()) >= 0:
            self.choice.setCurrentIndex(self.choice.findData(layer.id()))
            self._go(0, zoom=False)

    def _go(self, index: int, zoom: bool = True) -> None:
        self.save_comment()
        layer = self.layer
        request = core.QgsFeatureRequest().setFlags(core.QgsFeatureRequest.Flag.NoGeometry).addOrderBy('"id"')
        states = {feature.id(): feature["status"] for feature in layer.getFeatures(request)} if layer else {}
        self._ids, self._index = list(states), index % len(states) if states else 0
        for widget in (self.previous, self.next, self.comment, self.accept, self.reject):
            widget.setEnabled(bool(states))
        self.add.setEnabled(
            layer is not None and layer.geometryType() == core.QgsWkbTypes.GeometryType.PointGeometry
        )
        if not states:
            self._shown = None
            self.position.setText(tr("No items") if layer else tr("No issue layer is in the project."))
            self.item.clear()
            self.comment.clear()
            return
        feature = layer.getFeature(self._ids[self._index])
        still_open = sum(state not in (ACCEPTED, REJECTED) for state in states.values())
        self.position.setText(tr("{0} of {1}; {2} open").format(self._index + 1, len(states), still_open))
        self.item.setText(
            f"#{plain(feature['id'])}  {plain(feature['kind']) or ''}: {tr(plain(feature['status']) or OPEN)}"
        )
        self.comment.setPlainText(str(plain(feature["comment"]) or ""))
        self._shown = (layer.id(), feature.id())
        if zoom:
            layer.selectByIds([feature.id()])
            node = core.QgsProject.instance().layerTreeRoot().findLayer(layer.id())
            if node is not None:
                node.setItemVisibilityCheckedParentRecursive(True)
            zoom_to(self._canvas, feature.geometry(), layer.crs())

    def _edit(self, layer: Any, change: Callable[[], bool]) -> bool:
        """A layer that the user is editing is left for them to save."""
        was_editing = layer.isEditable()
        saved = (was_editing or layer.startEditing()) and change() and (was_editing or layer.commitChanges())
        if not saved and not was_editing and layer.isEditable():
            layer.rollBack()
        pending = tr("The layer is being edited. Save its edits to keep the marks.") if was_editing else ""
        self.status.setText(pending if saved else tr("The layer could not be changed. It may be read-only."))
        layer.triggerRepaint()
        return saved

    def _save(self, **values: str) -> bool:
        layer = core.QgsProject.instance().mapLayer(self._shown[0]) if self._shown else None
        if layer is None or self._shown is None:
            return False
        feature, changes = (
            self._shown[1],
            {layer.fields().indexOf(name): value for name, value in values.items()},
        )
        self.comment.document().setModified(False)
        return self._edit(layer, lambda: layer.changeAttributeValues(feature, changes))

    def save_comment(self) -> None:
        if self.comment.document().isModified():
            self._save(comment=self.comment.toPlainText())

    def _mark(self, status: str) -> None:
        if self._save(status=status, comment=self.comment.toPlainText()):
            self._go(min(self._index + 1, len(self._ids) - 1))

    def _add_item(self, point: Any) -> None:
        layer = self.layer
        if layer is None:
            return
        self.save_comment()
        feature = core.QgsFeature(layer.fields())
        feature.setGeometry(
            transformed(
                core.QgsGeometry.fromPointXY(point), self._canvas.mapSettings().destinationCrs(), layer.crs()
            )
        )
        numbers = [
            int(value) for value in layer.uniqueValues(layer.fields().indexOf("id")) if str(value).isdigit()
        ]
        feature["id"], feature["kind"], feature["status"], feature["comment"] = (
            max(numbers, default=0) + 1,
            ADDED,
            OPEN,
            "",
        )
        if self._edit(layer, lambda: layer.addFeature(feature)):
            self._go(-1, zoom=False)
            self.comment.setFocus()

    def shut_down(self) -> None:
        self.save_comment()
        self._canvas.unsetMapTool(self.tool)

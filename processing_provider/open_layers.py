"""Closes the project's layers while their files are replaced, then opens them again as they were.

Windows cannot replace an open file, and elsewhere a layer would go on showing the old one.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from qgis import core
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QEventLoop, QObject, Qt, QThread, pyqtSignal

from ..plugin.resources import tr
from ..topobathy.errors import TopobathyError
from ..topobathy.interface.locations import CONTAINERS, file_identity, join_layer, split_layer

# A script that waits for its task, and serves no events, must not hold the job up for ever.
_MAIN_THREAD_SECONDS = 20
_FILE_PROVIDERS = ("ogr", "gdal", "pdal", "copc", "vpc", "delimitedtext")


def is_main_thread() -> bool:
    application = QCoreApplication.instance()
    return application is not None and QThread.currentThread() == application.thread()


def project_layers(context: Any) -> list[Any]:
    projects = {core.QgsProject.instance(), context.project()} - {None}
    return [layer for project in projects for layer in project.mapLayers().values()]


def location_of(layer: Any) -> tuple[str, str | None]:
    """The file and the layer's name in it. The file is empty for a layer that is not in one."""
    if layer.providerType() not in _FILE_PROVIDERS:
        return "", None
    parts = core.QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    return parts.get("path") or split_layer(layer.source())[0], parts.get("layerName") or None


def layers_on(sources: Iterable[str], layers: Iterable[Any], whole_files: bool = False) -> list[Any]:
    """The layers that show any of those files, or the named layers of them."""
    wanted: dict[object, set[str | None]] = {}
    for path, name in map(split_layer, sources):
        wanted.setdefault(file_identity(path), set()).add(None if whole_files else name and name.lower())
    found = []
    for layer in layers:
        path, name = location_of(layer)
        names = wanted.get(file_identity(path), ()) if path else ()
        if names and (None in names or (name or _first_name(layer, path) or "").lower() in names):
            found.append(layer)
    return found


def _first_name(layer: Any, path: str) -> str | None:
    """That of the layer which a container opens when no name is given."""
    if layer.providerType() != "ogr" or not path.lower().endswith(CONTAINERS) or not layer.isValid():
        return None
    listed = layer.dataProvider().subLayers()
    return listed[0].split(core.QgsDataProvider.sublayerSeparator())[1] if listed else None


def _is_modified(layer: Any) -> bool:
    return isinstance(layer, core.QgsVectorLayer) and layer.isModified()


def check_saved(sources: Iterable[str], layers: Iterable[Any]) -> None:
    unsaved = [layer.name() for layer in layers_on(sources, filter(_is_modified, layers))]
    if unsaved:
        message = tr(
            "{0} has unsaved edits, and this run would replace its file. Save or discard them first."
        )
        raise TopobathyError(message.format(", ".join(unsaved)))


class _Closed:
    def __init__(self, layer: Any) -> None:
        self._layer, self._source, self._provider = layer, layer.source(), layer.providerType()
        self._path, name = location_of(layer)
        self._first = None if name or "|layerid=" in self._source else _first_name(layer, self._path)
        self._style = core.QgsMapLayerStyle()
        self._style.readFromLayer(layer)
        provider = layer.dataProvider()
        self._assigned_crs = layer.crs() if provider and provider.crs() != layer.crs() else None
        self._was_editable = layer.isEditable()
        if isinstance(layer, core.QgsVectorLayer):
            layer.rollBack()
            layer.removeSelection()
        self._point_at("")

    def _point_at(self, source: str) -> None:
        self._layer.setDataSource(
            source, self._layer.name(), self._provider, core.QgsDataProvider.ProviderOptions()
        )

    def reopen(self) -> None:
        layer = self._layer
        if sip.isdeleted(layer):
            return
        self._point_at(self._source)
        # A replaced layer goes to the end of its container, where another may now come first.
        if self._first and _first_name(layer, self._path) not in (None, self._first):
            self._point_at(join_layer(self._source, self._first))
        self._style.writeToLayer(layer)
        if self._assigned_crs is not None:
            layer.setCrs(self._assigned_crs)
        if layer.isValid():
            layer.reload()
            if self._was_editable:
                layer.startEditing()
        layer.triggerRepaint()


def _close_pooled_files() -> None:
    """A layer that has been read leaves its file open in a pool, which QGIS deletes only when it is idle."""
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@contextmanager
def reopening(sources: list[str], layers: Iterable[Any]) -> Iterator[None]:
    """Closes those of the layers that are on the files, unless that would drop unsaved edits."""
    closed: list[_Closed] = []
    try:
        # Other layers of a GeoPackage are closed only so that QGIS reads its list of tables anew.
        for layer in layers_on(sources, layers, whole_files=True):
            if not _is_modified(layer):
                closed.append(_Closed(layer))
        _close_pooled_files()
        yield
    finally:
        for one in closed:
            one.reopen()


@dataclass
class _Request:
    sources: list[str]
    context: Any
    # Taken by the main thread as it starts on the request, or by the job as it gives up waiting.
    turn: threading.Lock = field(default_factory=threading.Lock)
    closed: threading.Event = field(default_factory=threading.Event)
    replaced: threading.Event = field(default_factory=threading.Event)
    reopened: threading.Event = field(default_factory=threading.Event)
    refusal: TopobathyError | None = None
    shown: list[str] = field(default_factory=list)


class _OpenLayers(QObject):
    # The dock saves what is being typed, and stops the map from drawing.
    closing = pyqtSignal()
    _requested = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self._closed_count = 0
        self._requested.connect(self._serve, Qt.ConnectionType.QueuedConnection)

    def serve_events(self) -> None:
        """While layers are closed, clicks wait: the project must not be saved without their sources."""
        QCoreApplication.processEvents(
            QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents
            if self._closed_count
            else QEventLoop.ProcessEventsFlag.AllEvents
        )
        if self._closed_count:
            _close_pooled_files()

    @contextmanager
    def let_go(self, sources: list[str], context: Any) -> Iterator[list[str]]:
        """From any thread. Gives those of the sources that the project shows."""
        if not any(os.path.exists(split_layer(source)[0]) for source in sources):
            yield []
        elif is_main_thread():
            with self._closed(sources, context) as shown:
                yield shown
        else:
            with self._closed_from_afar(_Request(sources, context)) as shown:
                yield shown

    @contextmanager
    def _closed(self, sources: list[str], context: Any) -> Iterator[list[str]]:
        showing = layers_on(sources, project_layers(context), whole_files=True)
        if showing:
            self.closing.emit()
        check_saved(sources, showing)
        shown = [source for source in sources if showing and layers_on([source], showing)]
        # Processing keeps open whatever it has loaded to read a parameter.
        loaded = context.temporaryLayerStore().mapLayers().values()
        self._closed_count += 1
        try:
            with reopening(sources, [*showing, *loaded]):
                yield shown
        finally:
            self._closed_count -= 1

    @contextmanager
    def _closed_from_afar(self, request: _Request) -> Iterator[list[str]]:
        self._requested.emit(request)
        if not request.closed.wait(_MAIN_THREAD_SECONDS) and request.turn.acquire(blocking=False):
            yield []
            return
        request.closed.wait()
        if request.refusal:
            raise request.refusal
        try:
            yield request.shown
        finally:
            request.replaced.set()
            request.reopened.wait()

    def _serve(self, request: _Request) -> None:
        if not request.turn.acquire(blocking=False):
            return
        try:
            with self._closed(request.sources, request.context) as request.shown:
                request.closed.set()
                while not request.replaced.wait(0.01):
                    self.serve_events()
        except TopobathyError as error:
            request.refusal = error
        finally:
            request.closed.set()
            request.reopened.set()


OPEN_LAYERS = _OpenLayers()

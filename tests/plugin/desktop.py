"""A main window and a map canvas for the dock, and the clicks that drive it."""

import time

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProject,
)
from qgis.gui import QgsLayerTreeMapCanvasBridge, QgsMapCanvas
from qgis.PyQt.QtCore import QEvent, QPoint, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QMainWindow

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
NO_KEY = Qt.KeyboardModifier.NoModifier
DATA_CRS, MAP_CRS = "EPSG:6339", "EPSG:3857"


class Desktop:
    """The part of QgisInterface that the plugin uses, on real widgets."""

    def __init__(self):
        self.window, self.canvas, self.registered, self.active = QMainWindow(), QgsMapCanvas(), [], None
        self.window.setCentralWidget(self.canvas)
        self.bridge = QgsLayerTreeMapCanvasBridge(QgsProject.instance().layerTreeRoot(), self.canvas)
        self.bridge.setAutoSetupOnFirstLayer(False)
        self.canvas.setDestinationCrs(QgsCoordinateReferenceSystem(MAP_CRS))
        self.addDockWidget, self.removeDockWidget = self.window.addDockWidget, self.window.removeDockWidget
        self.addToolBarIcon = self.registerOptionsWidgetFactory = self.registered.append
        self.removeToolBarIcon = self.unregisterOptionsWidgetFactory = self.registered.remove
        self.addPluginToMenu = lambda menu, action: self.registered.append(menu)
        self.removePluginMenu = lambda menu, action: self.registered.remove(menu)
        self.mainWindow, self.mapCanvas = lambda: self.window, lambda: self.canvas

    def setActiveLayer(self, layer):
        self.active = layer.name()

    def pixel(self, x, y):
        place = self.canvas.getCoordinateTransform().transform(to_map(x, y))
        return QPoint(round(place.x()), round(place.y()))

    def click(self, x, y, button=LEFT):
        QTest.mouseClick(self.canvas.viewport(), button, NO_KEY, self.pixel(x, y))


def to_map(x, y):
    crs = [QgsCoordinateReferenceSystem(code) for code in (DATA_CRS, MAP_CRS)]
    return QgsCoordinateTransform(*crs, QgsProject.instance()).transform(
        QgsPointXY(522_000 + x, 5_215_000 + y)
    )


def wait_for(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        QApplication.processEvents()
        time.sleep(0.01)


def hover(widget, place):
    QApplication.sendEvent(
        widget,
        QMouseEvent(QEvent.Type.MouseMove, place, Qt.MouseButton.NoButton, Qt.MouseButton.NoButton, NO_KEY),
    )


def click_cell(table, row, column=0, double=False):
    index = table.model().index(row, column)
    table.scrollTo(index)
    for action in (QTest.mouseClick, QTest.mouseDClick)[: 1 + double]:
        action(table.viewport(), LEFT, NO_KEY, table.visualRect(index).center())


def open_tab(dock, title):
    bar = dock.tabs.tabBar()
    QTest.mouseClick(
        bar, LEFT, NO_KEY, bar.tabRect([bar.tabText(i) for i in range(bar.count())].index(title)).center()
    )
    QApplication.processEvents()


def layer(name):
    (found,) = QgsProject.instance().mapLayersByName(name)
    return found


def type_tiles(desktop, path):
    QTest.keyClicks(desktop.dock.run_tab.tiles.path.lineEdit(), str(path))
    wait_for(lambda: "Reading the headers" not in desktop.dock.run_tab.description.text())


def score_row(dock, name):
    table = dock.scorecard.table
    row = next(row for row in range(table.rowCount()) if table.item(row, 0).text().startswith(name))
    return row, [table.item(row, column).text().replace("\u00a0", " ") for column in (1, 2, 3)]

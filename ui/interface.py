"""Puts the dock, its menu entry, the options page and the tile picker into QGIS, and takes them out again."""

from __future__ import annotations

from typing import Any

from qgis.gui import QgsGui
from qgis.PyQt.QtCore import Qt

from ..plugin.resources import icon
from ..processing_provider.tiles_field import TilesFactory
from .dock import Dock
from .options import OptionsFactory

MENU = "&Topobathy Tools"


class Interface:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.dock = Dock(iface)
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        self.action = self.dock.toggleViewAction()
        self.action.setIcon(icon())
        iface.addToolBarIcon(self.action)
        iface.addPluginToMenu(MENU, self.action)
        self.options = OptionsFactory(self.dock.run_tab.engine.refresh)
        iface.registerOptionsWidgetFactory(self.options)
        self._tiles = TilesFactory()
        QgsGui.processingGuiRegistry().addParameterWidgetFactory(self._tiles)

    def unload(self) -> None:
        QgsGui.processingGuiRegistry().removeParameterWidgetFactory(self._tiles)
        self._iface.unregisterOptionsWidgetFactory(self.options)
        self._iface.removePluginMenu(MENU, self.action)
        self._iface.removeToolBarIcon(self.action)
        self.dock.shut_down()
        self._iface.removeDockWidget(self.dock)
        self.dock.deleteLater()

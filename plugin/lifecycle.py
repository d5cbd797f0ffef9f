"""What QGIS calls to load and unload the plugin."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication

from .resources import install_translator


class TopobathyPlugin:
    def __init__(self, make_provider: Callable[[], Any], make_interface: Callable[[], Any]) -> None:
        self._make_provider, self._make_interface = make_provider, make_interface
        self._translator = install_translator(
            QgsApplication.instance().translation() or QgsApplication.locale()
        )
        self.provider: Any = None
        self.interface: Any = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = self._make_provider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            # The bundled models can find their algorithms only once the provider is registered.
            self.provider.refreshAlgorithms()

    def initGui(self) -> None:
        self.initProcessing()
        self.interface = self._make_interface()

    def unload(self) -> None:
        if self.interface is not None:
            self.interface.unload()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
        if self._translator is not None:
            QCoreApplication.removeTranslator(self._translator)
        self.interface = self.provider = self._translator = None

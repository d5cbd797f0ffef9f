"""Topobathy Tools, a QGIS plugin for topobathymetric lidar."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    # The parts are joined here, so that `plugin` needs to import neither the provider nor the dock.
    from .plugin.lifecycle import TopobathyPlugin
    from .processing_provider.provider import TopobathyProvider

    def make_interface() -> Any:
        from .ui.interface import Interface

        return Interface(iface)

    return TopobathyPlugin(TopobathyProvider, make_interface)

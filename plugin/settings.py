"""The plugin's settings. Their keys are stored in users' profiles, so they never change."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from qgis.core import QgsApplication, QgsSettings


@dataclass(frozen=True)
class Settings:
    python: str = ""
    workers: int = 0
    scratch: str = ""

    @classmethod
    def stored(cls) -> Settings:
        store = QgsSettings()
        workers = str(store.value("topobathy/workers", 0))
        return cls(
            store.value("topobathy/python", "") or "",
            int(workers) if workers.isdigit() else 0,
            store.value("topobathy/scratch", "") or "",
        )

    @classmethod
    def current(cls) -> Settings:
        """As stored, with environment variables filling what is empty."""
        stored = cls.stored()
        python = stored.python or os.environ.get("TOPOBATHY_PYTHON", "")
        return cls(python, stored.workers, stored.scratch or os.environ.get("TOPOBATHY_SCRATCH", ""))

    def save(self) -> None:
        for name, value in vars(self).items():
            QgsSettings().setValue(f"topobathy/{name}", value)


def basemap_url() -> str:
    return QgsSettings().value("topobathy/basemap", "") or "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


def engines_folder() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath()) / "topobathy"

"""Icons and translations."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtCore import QCoreApplication, QTranslator
from qgis.PyQt.QtGui import QIcon

ROOT = Path(__file__).parent.parent
CONTEXT = "Topobathy"


def tr(text: str) -> str:
    return QCoreApplication.translate(CONTEXT, text)


def icon(name: str = "topobathy") -> QIcon:
    return QIcon(str(ROOT / "plugin" / "icons" / f"{name}.svg"))


def install_translator(locale: str) -> QTranslator | None:
    translator = QTranslator()
    if not translator.load(str(ROOT / "i18n" / f"topobathy_{locale[:2]}.qm")):
        return None
    QCoreApplication.installTranslator(translator)
    return translator

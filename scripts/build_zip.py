"""Builds the plugin's ZIP in the folder given."""

from __future__ import annotations

import configparser
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NAME = "topobathy_tools"
CONTENTS = ("metadata.txt", "__init__.py", "LICENSE", "README.md", "docs/*.md", "docs/*.png", "i18n/*.qm")
PACKAGES = ("plugin", "processing_provider", "ui", "topobathy")
ENDINGS = (".py", ".txt", ".svg", ".html", ".model3")


def build(folder: Path) -> Path:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    files = [path for pattern in CONTENTS for path in ROOT.glob(pattern)]
    files += [path for package in PACKAGES for path in (ROOT / package).rglob("*") if path.suffix in ENDINGS]
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{NAME}.{metadata['general']['version']}.zip"
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(files):
            archive.write(path, f"{NAME}/{path.relative_to(ROOT).as_posix()}")
    return target


if __name__ == "__main__":
    print(build(Path(sys.argv[1])))

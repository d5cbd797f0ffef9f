"""The files that describe another file, and would misdescribe a new one of the same name."""

from __future__ import annotations

import re
from collections import defaultdict
from functools import cached_property
from pathlib import Path

# After the whole name, as in dem.tif.ovr.
_APPENDED = (".aux.xml", ".aux", ".ovr", ".ovr.aux.xml", ".msk", ".vat.dbf", "-wal", "-shm", "-journal")
_TIFF = (".tfw", ".tifw", ".tiffw", ".wld", ".aux", ".rrd")
_SHAPE_INDEXES = (".qix", ".sbn", ".sbx", ".fbn", ".fbx", ".ain", ".aih", ".ixs", ".mxs", ".idm", ".ind")
# In place of the ending, as in dem.tfw. A style or metadata beside the file is the user's work, and stays.
_BY_ENDING = {
    ".tif": _TIFF,
    ".tiff": _TIFF,
    ".img": (".igw", ".imgw", ".ige", ".rrd", ".rde"),
    ".shp": (".shp", ".shx", ".dbf", ".prj", ".qpj", ".cpg", *_SHAPE_INDEXES),
    ".csv": (".csvt",),
    ".las": (".lax", ".lasx"),
    ".laz": (".lax",),
}


class Listing:
    """One folder, read once: a folder of tiles can hold tens of thousands of files."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @cached_property
    def _by_name(self) -> dict[str, list[Path]]:
        found = defaultdict(list)
        for path in self._folder.iterdir() if self._folder.is_dir() else ():
            found[path.name.lower()].append(path)
        return found

    def sidecars(self, path: Path) -> list[Path]:
        """Those that exist, with their endings in any case, since GDAL reads them so."""
        names = [path.name + ending for ending in _APPENDED]
        names += [path.stem + ending for ending in _BY_ENDING.get(path.suffix.lower(), ())]
        return [
            found
            for name in names
            for found in self._by_name.get(name.lower(), ())
            if found != path and _shares_stem(found, path.stem)
        ]


def _shares_stem(found: Path, stem: str) -> bool:
    """DEM.tfw belongs to dem.tif only on a disk that ignores case."""
    respelt = found.with_name(stem + found.name[len(stem) :])
    return respelt.exists() and respelt.samefile(found)


def tile_folder(raster: Path) -> Path:
    return raster.with_name(f"{raster.stem}_tiles")


def earlier_tiles(raster: Path) -> list[Path]:
    """The tiles that an earlier run cut this raster into, and their VRT."""
    folder, mosaic = tile_folder(raster), raster.with_suffix(".vrt")
    name = re.compile(re.escape(raster.stem) + r"_-?[\d.]+_-?[\d.]+\.(tif|img)")
    tiles = [path for path in folder.iterdir() if name.fullmatch(path.name)] if folder.is_dir() else []
    sources = re.findall(rb"<SourceFilename[^>]*>([^<]*)", mosaic.read_bytes()) if mosaic.is_file() else []
    is_ours = sources and all(re.search(rb"_tiles/[^/]*_-?[\d.]+_-?[\d.]+\.(tif|img)$", s) for s in sources)
    return [*tiles, *([mosaic] if is_ours else [])]

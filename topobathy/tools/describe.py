"""A quick look at the tiles."""

from __future__ import annotations

import numpy as np

from ..assembly.step import Outputs, step
from ..products.inputs import frame, stated_scheme, tiles
from ..reading.georeference import Georeference
from ..reading.tiles import Tile, read_chunks

# A few short runs from a few files are enough to name the main classes at once.
SAMPLE_FILES, SAMPLE_RUNS, RUN_POINTS = 8, 4, 50_000


@step()
def run(tiles: list[Tile] = tiles, georeference: Georeference = frame, _: object = stated_scheme) -> Outputs:
    filled = [tile for tile in tiles if tile.points]
    for tile in filled:
        tile.require_whole()
    counts = np.zeros(256, np.int64)
    for tile in filled[:: -(-len(filled) // SAMPLE_FILES) or 1]:
        step = max(RUN_POINTS, -(-tile.points // SAMPLE_RUNS))
        for start in range(0, tile.points, step):
            for points in read_chunks(tile, start, min(RUN_POINTS, tile.points - start)):
                counts += np.bincount(np.asarray(points.classification), minlength=256)
    results = {
        "FILE_COUNT": len(tiles),
        "POINT_COUNT": sum(tile.points for tile in filled),
        "CRS_NAME": georeference.crs.name,
        "UNITS": georeference.units,
        "CLASSES_FOUND": ", ".join(map(str, np.flatnonzero(counts))),
    }
    return Outputs({}, results)

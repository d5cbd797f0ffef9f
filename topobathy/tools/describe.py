"""A quick look at the tiles."""

from __future__ import annotations

import numpy as np

from ..reading.tiles import read_chunks
from .job import Job

# A few short runs from a few files are enough to name the main classes at once.
SAMPLE_FILES, SAMPLE_RUNS, RUN_POINTS = 8, 4, 50_000


def run(job: Job) -> None:
    delivery = job.delivery
    georeference, filled = delivery.georeference, [tile for tile in delivery.tiles if tile.points]
    for tile in filled:
        tile.require_whole()
    counts = np.zeros(256, np.int64)
    for tile in filled[:: -(-len(filled) // SAMPLE_FILES) or 1]:
        step = max(RUN_POINTS, -(-tile.points // SAMPLE_RUNS))
        for start in range(0, tile.points, step):
            for points in read_chunks(tile, start, min(RUN_POINTS, tile.points - start)):
                counts += np.bincount(np.asarray(points.classification), minlength=256)
    job.results.update(
        FILE_COUNT=len(delivery.tiles),
        POINT_COUNT=sum(tile.points for tile in filled),
        CRS_NAME=georeference.crs.name,
        UNITS=georeference.units,
        CLASSES_FOUND=", ".join(map(str, np.flatnonzero(counts))),
    )

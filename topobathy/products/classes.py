"""New classes for raw returns. Each product saves its edits beside the points, and counts them by class."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Array, grown
from ..reading.edits import save_edits
from ..reading.store import PointStore
from ..reading.window import Window, within
from ..runtime.graph import product
from ..runtime.job import job_workers
from ..runtime.workers import Workers
from ..surface.grid import Grid, blocks_over
from ..surface.ground import GROUND, GroundRules, Terrain, noise_allowance, surface_thickness
from ..surface.noise import isolation_reach
from ..surface.seeds import in_parts, read_seeds
from .points import points

NO_COUNTS = np.zeros(256, np.int64)
# In metres. The ground needs a wide margin, which would outweigh a smaller block.
_NARROWEST_BLOCK = 256.0
# Noise is measured in up to about so many squares, of so many cells a side.
_SAMPLES, _SAMPLE_SIDE = 200, 16


def windows_of(store: PointStore, cell: float, margin: float) -> list[tuple[Window, Grid]]:
    blocks = blocks_over(store.cover, cell, store.block_size)
    return [(store.window(grown(block.bounds, margin)), block) for block in blocks]


def reclassify_block(window: Window, block: Grid, classify: Callable[[Array, Window, Grid], Array]) -> Array:
    """`classify` takes the points of the whole window, and gives -1 for those that it does not judge."""
    points, addresses = window.read_addressed()
    if not len(points):
        return NO_COUNTS
    codes = classify(points, window, block)
    judged = (codes >= 0) & within(points, block.bounds)
    changed = judged & (codes != points["code"])
    save_edits(window.folder, block.bounds, addresses[changed], codes[changed].astype(np.uint8))
    return np.bincount(codes[judged], minlength=256)


def seed_blocks(store: PointStore, rules: GroundRules, times: int = 1) -> list[tuple[Window, Grid, Grid]]:
    """Each block's window, its cells with their margin, and its own cells. Blocks may be so many `times` as
    wide."""
    cell, places = rules.cell, []
    survey = Grid.covering(grown(store.bounds, rules.max_width / 2 + cell), cell)
    for block in blocks_over(store.cover, cell, max(store.block_size, times * _NARROWEST_BLOCK)):
        grid = survey.overlap(block.padded(math.ceil(rules.margin / cell))) or block
        places.append((store.window(grown(grid.bounds, isolation_reach(store.spacing))), grid, block))
    return places


def _thicknesses(squares: list[tuple[Window, Grid]], spacing: float) -> Array:
    return np.array([surface_thickness(window, square, spacing) for window, square in squares])


def _noise_allowance(store: PointStore, cell: float, workers: Workers) -> float:
    """From squares spread evenly over the survey, so that it depends on neither tiles nor blocks."""
    whole = Grid.covering(store.bounds, _SAMPLE_SIDE * cell)
    stride = math.ceil(math.sqrt(whole.size / _SAMPLES))
    rows = [
        [
            (store.window(square.bounds), square)
            for x in range(whole.west, whole.east, stride)
            for square in [Grid(cell * _SAMPLE_SIDE, x, y, x + 1, y + 1).divided(_SAMPLE_SIDE)]
        ]
        for y in range(whole.south, whole.north, stride)
    ]
    tasks = [partial(_thicknesses, squares, store.spacing) for squares in rows]
    return noise_allowance(np.concatenate(list(workers.map("Measuring noise", tasks, 0.02))))


def _block_ground(window: Window, grid: Grid, block: Grid, side: float, rules: GroundRules) -> Array:
    terrain = Terrain(read_seeds(window, grid, side, rules.spacing), block, rules)
    parts = in_parts(window, block, side, rules.spacing)
    return sum((reclassify_block(*part, terrain.classify) for part in parts), NO_COUNTS)


@product(fields=("numbers",))
def ground_classes(
    max_width: float,
    slope: float,
    tolerance: float,
    store: PointStore = points,
    workers: Workers = job_workers,
) -> Array:
    rules = GroundRules(store.spacing, max_width, slope, tolerance)
    if allowance := _noise_allowance(store, rules.cell, workers):
        workers.feedback.info(f"Even smooth ground is noisy, so {allowance:.2f} m is added to TOLERANCE.")
        rules = replace(rules, tolerance=tolerance + allowance)
    tasks = [partial(_block_ground, *place, store.block_size, rules) for place in seed_blocks(store, rules)]
    counts = sum(workers.map("Finding the ground", tasks, 0.6), NO_COUNTS)
    if not counts.any():
        workers.feedback.warn("No point is in class 0, 1 or 2, so the copies are unchanged.")
    elif not counts[GROUND]:
        workers.feedback.warn(
            "No ground was found. Only last returns can be ground, so check the return numbers."
        )
    return counts

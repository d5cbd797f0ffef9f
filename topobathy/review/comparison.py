"""Sets a whole delivered DEM against ours: first for displacements, and then cell by cell without them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Bounds, Geometry, grown
from ..reading.dem import Dem
from ..reading.store import PointStore
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.cutting import clipped
from ..surface.grid import Grid, blocks_over
from ..surface.joining import joined_at_edges
from ..surface.raster import OwnDem, Raster
from .corrections import Corrected, Displacement, inside
from .differences import FIRM, MARGIN, SPOT, Difference, Rules, compare_block, positions
from .displacements import MAX_SHIFT, Tile, displacement_of

# A tile is fitted on about so many cells. One of over so many cells across is fitted in parts.
FITTED, WIDEST = 2000, 2048
# The displacement of the whole is fitted on at most so many tiles, and so many cells across each.
POOLED, POOLED_CELLS = 24, 512


@dataclass(frozen=True)
class Comparison:
    cell: float
    difference: Raster
    # The names of the tiles, and their boxes.
    tiles: list[tuple[str, Bounds]]
    corrected: Corrected
    displaced: dict[int, Displacement]
    spots: Array
    missing: Array
    land: tuple[int, int]
    water: tuple[int, int]


def tiles_of(dem: Dem, others: dict[str, Bounds]) -> list[tuple[str, Bounds]]:
    """A DEM in one file was still made tile by tile, most likely on the tiles of the points, the `others`."""
    own = {path.name: box for path, box in dem.tiles.items()}
    tiles = []
    for name, box in (own if len(own) > 1 or not others else others).items():
        if max(box[2] - box[0], box[3] - box[1]) <= WIDEST * dem.cell:
            tiles.append((name, box))
        else:
            tiles += [(name, b.bounds) for b in blocks_over(shapely.box(*box), dem.cell, WIDEST * dem.cell)]
    return tiles


def compare(
    store: PointStore | None,
    ours: OwnDem,
    dem: Dem,
    tiles: list[tuple[str, Bounds]],
    rules: Rules,
    workers: Workers,
) -> Comparison:
    grid = ours.raster.grid
    blocks = [part for block in ours.raster.blocks if (part := grid.overlap(block.grid))]
    boxes = np.array([shapely.box(*box) for _, box in tiles])
    rules = replace(rules, step=max(1, round(math.sqrt(np.median(shapely.area(boxes)) / FITTED) / grid.cell)))
    # Reading any role but the terrain takes a pass over all the points.
    rules = replace(rules, optional=tuple(role for role in rules.optional if store and store.count([role])))
    outlines = np.array([shapely.box(*block.bounds) for block in blocks])

    def compared(theirs: Corrected, chosen: list[Grid]) -> dict[Grid, Difference]:
        tasks = {block: _task(store, block, ours, theirs, rules) for block in chosen}
        return workers.keyed("Comparing the DEM with its points", tasks, 0.3)

    found = compared(Corrected(dem), blocks)
    tree = shapely.STRtree(outlines)
    under = [[found[blocks[index]].firm for index in np.sort(tree.query(box))] for box in boxes]
    sources = [_Source(dem.part(*dem.window_over(box)), box, own) for (_, box), own in zip(tiles, under)]
    pooled = [source.middle() for source in sources if source.firm][:: max(1, len(sources) // POOLED)]
    whole = workers.here(partial(_fitted, pooled, Displacement()))
    fits = workers.map(
        "Comparing the DEM with its points", [partial(_fitted, [s], whole) for s in sources], 0.2
    )
    displaced = {index: own for index, own in enumerate(fits) if own != whole}
    theirs = Corrected(dem, whole, tuple((tiles[index][1], own) for index, own in displaced.items()))
    touched = np.unique(tree.query(shapely.buffer(boxes[list(displaced)], MAX_SHIFT))[1]).tolist()
    found |= compared(theirs, blocks if whole != Displacement() else [blocks[index] for index in touched])
    results = [found[block] for block in blocks]
    land, water = np.sum([(one.land, one.water) for one in results], axis=0).tolist()
    return Comparison(
        grid.cell,
        Raster.of(grid, blocks, (one.values for one in results)),
        tiles,
        theirs,
        displaced,
        np.concatenate([np.empty(0, SPOT), *(one.spots.load() for one in results)]),
        joined_at_edges([one.missing for one in results], blocks, workers),
        tuple(land),
        tuple(water),
    )


def _task(
    store: PointStore | None, block: Grid, ours: OwnDem, theirs: Corrected, rules: Rules
) -> partial[Difference]:
    padded, whole = block.padded(MARGIN), ours.raster.grid
    areas: list[Geometry] = [
        clipped(area, padded.padded(1).bounds) for area in (rules.flattened, rules.unjudged)
    ]
    near = ours.part(whole.north - padded.north, padded.west - whole.west, *padded.shape)
    local = replace(rules, flattened=areas[0], unjudged=areas[1])
    return partial(
        compare_block,
        store.window(padded.bounds) if store else None,
        block,
        near,
        theirs.near(padded.bounds),
        local,
    )


@dataclass(frozen=True)
class _Source:
    dem: Dem
    box: Bounds
    firm: list[Stored[Array]]

    def middle(self) -> _Source:
        x, y = np.reshape(self.box, (2, 2)).mean(axis=0)
        inner = shapely.box(*grown((x, y, x, y), POOLED_CELLS * self.dem.cell / 2))
        return replace(self, box=inner.intersection(shapely.box(*self.box)).bounds)

    def load(self) -> Tile:
        firm = np.concatenate([np.empty(0, FIRM), *(stored.load() for stored in self.firm)])
        # Within the tile, so that no neighbour is read.
        inner = grown(self.box, -2.5 * self.dem.cell)
        return Tile(self.dem.held(self.dem.window_over(inner)), firm[inside(positions(firm), inner)])


def _fitted(sources: list[_Source], start: Displacement) -> Displacement:
    tiles = [tile for source in sources if len((tile := source.load()).firm)]
    return displacement_of(tiles, start) if tiles else start

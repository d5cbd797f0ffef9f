"""The delivered DEMs against the ones that we rebuild from the vendor's points and breaklines."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Bounds, Geometry, grown
from ..bathy.coverage import Coverage
from ..errors import TopobathyError
from ..hydro.bodies import outlines
from ..hydro.deck_finder import Deck
from ..hydro.flattening import BlockWater, WaterSurface
from ..hydro.levelling import Breaklines
from ..reading.classes import TERRAIN, Role
from ..reading.dem import Dem
from ..reading.georeference import Georeference
from ..reading.store import PointStore
from ..reading.tiles import Tile
from ..review.boxes import overlap_widely
from ..review.comparison import Comparison, compare, tiles_of
from ..review.corrections import Corrected
from ..review.dem_faults import Setting, faults_of
from ..review.differences import Rules
from ..review.parts import BARE_EARTH, TOPOBATHY, UNCLIPPED
from ..review.ranking import Fault
from ..runtime.graph import Missing, either, later, product, variant
from ..runtime.job import Warn, job_warn, job_workers
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.footprint import Footprint
from ..surface.grid import Grid, blocks_over
from ..surface.polygons import merged
from ..surface.raster import OwnDem, Raster
from . import delivery, levels
from .bathymetry import found_coverage, unclipped_dem
from .bridges import decks as classed_decks
from .delivery import Drawn, Rasters, dem_in, drawn_coverage
from .extent import Extent, extent, footprint
from .faults import Checked, checked
from .found_decks import found_decks
from .hydro_dem import Terrain, hydro_dem
from .inputs import frame, header_boxes, tiles
from .points import TRIANGLE, points
from .water import water_area

_COPY_CELLS = 1024


@dataclass(frozen=True)
class Flattened:
    surface: WaterSurface
    is_delivered: bool


@product(is_kept=False)
def flattened(
    theirs: Callable[[], Breaklines] | None = either("BREAKLINES", later(levels.breaklines), None),
    ours: Callable[[], Breaklines] = later(levels.own_breaklines),
    warn: Warn = job_warn,
) -> Flattened:
    try:
        if theirs:
            return Flattened(WaterSurface(outlines(theirs().bodies)), True)
    except TopobathyError as error:
        warn(f"The DEM is rebuilt with breaklines of our own, since those delivered make none. {error}")
    return Flattened(WaterSurface(outlines(ours().bodies)), False)


@product(is_kept=False)
def surface(water: Flattened = flattened) -> WaterSurface:
    return water.surface


def _cell_of(*roles: str) -> float:
    @product(is_kept=False)
    def cell(found: Rasters = delivery.rasters, frame: Georeference = frame) -> float:
        return round(min(found.dems[role].cell for role in roles if role in found.dems) / frame.xy, 9)

    return cell


_our_land = variant(hydro_dem, cell_size=_cell_of(BARE_EARTH), surface=surface, all_water=water_area)
_our_bed = variant(unclipped_dem, cell_size=_cell_of(TOPOBATHY, UNCLIPPED), clipping=found_coverage)


@dataclass(frozen=True)
class Reviewed:
    comparison: Comparison
    faults: list[Fault]
    # The terrain, or the flattened water, as we make it.
    ours: OwnDem

    @property
    def theirs(self) -> Corrected:
        return self.comparison.corrected


@product(is_kept=False)
def _point_tiles(tiles: list[Tile] = tiles, boxes: Array = header_boxes) -> dict[str, Bounds]:
    """None if the files are swaths."""
    names = (tile.path.name for tile in tiles if tile.points)
    return {} if overlap_widely(boxes).any() else dict(zip(names, map(tuple, shapely.bounds(boxes).tolist())))


@product(is_kept=False)
def unclassed_decks(classed: Array = classed_decks, found: list[Deck] = found_decks) -> list[Deck]:
    """Those that the vendor left out of the bridge class, wholly or mostly."""
    known = merged(classed)
    return [deck for deck in found if deck.polygon.intersection(known).area < deck.polygon.area / 2]


@product(is_kept=False)
def decks(classed: Array = classed_decks, others: list[Deck] = unclassed_decks) -> Array:
    return np.array([*classed, *(deck.polygon for deck in others)], object)


@product(is_kept=False)
def _land_rules(water: Flattened = flattened, decks: Array = decks) -> Rules:
    optional = (Role.IGNORED, Role.BOTTOM, Role.WATER)
    return Rules((Role.GROUND,), optional, water.surface.area, water.is_delivered, _round(decks), 1)


@product(is_kept=False)
def _bed_rules(
    decks: Array = decks, own: Coverage = found_coverage, drawn: Drawn | None = drawn_coverage
) -> Rules:
    voids = merged([_round(decks), *own.voids, *([drawn.voids] if drawn else [])])
    return Rules(TERRAIN, (Role.IGNORED,), shapely.Polygon(), True, voids, 1)


def _round(decks: Array) -> Geometry:
    """With the cells that a deck's shadow leaves to be guessed."""
    return merged(shapely.buffer(decks, 3.0, quad_segs=2))


def _reviewed(role: str, rebuilt: Terrain, how: Rules) -> Reviewed:
    @product(is_kept=False)
    def reviewed(
        dem: Dem = dem_in(role),
        store: PointStore = points,
        terrain: Callable[[], Terrain] = later(rebuilt),
        rules: Rules = how,
        others: dict[str, Bounds] = _point_tiles,
        water: Flattened = flattened,
        extent: Extent = extent,
        footprint: Footprint = footprint,
        workers: Workers = job_workers,
    ) -> Reviewed:
        if store.count(rules.roles) < TRIANGLE:
            raise Missing("The data have no ground class.")
        ours = OwnDem(terrain().raster, extent.georeference)
        found = compare(store, ours, dem, tiles_of(dem, others), rules, workers)
        bodies = shapely.force_2d(water.surface.polygons[: None if role == BARE_EARTH else 0])
        setting = Setting(
            role, extent.bounded(footprint.area), extent.boundary is not None, bodies, water.is_delivered
        )
        return Reviewed(found, faults_of(found, setting), ours)

    return reviewed


REVIEWED = {
    BARE_EARTH: _reviewed(BARE_EARTH, _our_land, _land_rules),
    TOPOBATHY: _reviewed(TOPOBATHY, _our_bed, _bed_rules),
    UNCLIPPED: _reviewed(UNCLIPPED, _our_bed, _bed_rules),
}


@product(is_kept=False)
def _water_alone(
    dem: Dem = dem_in(BARE_EARTH),
    drawn: Checked | None = either("BREAKLINES", checked, None),
    frame: Georeference = frame,
    workers: Workers = job_workers,
) -> Reviewed:
    """With no points, the DEM can still be set against its breaklines."""
    polygons = outlines(drawn.bodies if drawn else [])
    surface, grid = WaterSurface(polygons[shapely.has_z(polygons)]), Grid.for_product(dem.bounds, dem.cell)
    blocks = blocks_over(
        surface.area.intersection(shapely.box(*grid.bounds)), dem.cell, _COPY_CELLS * dem.cell
    )
    if not blocks:
        raise Missing("There are neither points, nor breaklines with heights.")
    tasks = [partial(_levels, water, frame.z) for water in surface.by_block(blocks, workers)]
    ours = OwnDem(Raster.of(grid, blocks, workers.map("Laying the water", tasks, 0.1)), frame)
    rules = Rules((), (), surface.area, True, shapely.Polygon(), 1)
    found = compare(None, ours, dem, tiles_of(dem, {}), rules, workers)
    setting = Setting(BARE_EARTH, shapely.box(*dem.bounds), False, shapely.force_2d(surface.polygons), True)
    return Reviewed(found, faults_of(found, setting), ours)


def _levels(water: BlockWater, z_unit: float) -> Stored[Array]:
    return Stored(water.levels() / z_unit)


reviewed_water: Reviewed = either("INPUT", REVIEWED[BARE_EARTH], _water_alone)


def copy_of(dem: Dem, bounds: Bounds, frame: Georeference, workers: Workers) -> Raster:
    """On a grid of ours, so that maps can draw it whatever its form."""
    grid = Grid.for_product(bounds, dem.cell)
    area = merged([shapely.box(*box) for box in dem.tiles.values()]).intersection(shapely.box(*grid.bounds))
    blocks = blocks_over(area, dem.cell, _COPY_CELLS * dem.cell)
    parts = (dem.part(*dem.window_over(grown(block.bounds, dem.cell))) for block in blocks)
    tasks = [partial(_copied, block, part, frame.z) for block, part in zip(blocks, parts)]
    return Raster.of(grid, blocks, workers.map("Writing rasters", tasks, 0.1))


def _copied(block: Grid, dem: Dem, z_unit: float) -> Stored[Array]:
    return Stored((dem.interpolated(block.centres()) / z_unit).reshape(block.shape).astype(np.float32))

"""The tiles of a job and what is derived from them. Each thing is worked out once, when first asked for."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ..arrays import Array, Bounds, Geometry
from ..errors import TopobathyError
from ..surface.footprint import Footprint, find_footprint
from ..surface.grid import Grid
from ..surface.polygons import merged, repaired
from ..reading.classes import ClassScheme, GreenRule, Role
from ..reading.decode import Recipe
from ..reading.files import find_files
from ..reading.georeference import Georeference
from ..reading.layers import Layer
from ..reading.passes import PAUSE
from ..reading.store import PointStore, bins_near, tiles_near
from ..reading.tiles import Tile, georeference_of, open_tiles

if TYPE_CHECKING:
    from .job import Job

MAX_CELLS_PER_POINT = 100


class Delivery:
    def __init__(self, job: Job) -> None:
        self._job, self._warn = job, job.feedback.warn
        self.scheme = ClassScheme(job["CLASS_SCHEME"], job["CLASSES"])
        self.green = GreenRule.parse(job["GREEN"])
        # Set before the points are read, by tools that need swath times or duplicates counted.
        self.audit = False
        # Likewise by tools that change points, and by those that need their times too.
        self.numbers = self.pulses = False
        self._unused: tuple[str, ...] = ()

    @cached_property
    def paths(self) -> list[Path]:
        paths = find_files(self._job["INPUT"])
        self._job.staging.protect(paths)
        return paths

    @cached_property
    def tiles(self) -> list[Tile]:
        tiles = open_tiles(self.paths, self._warn)
        self._job.workers.expect(sum(tile.points for tile in tiles))
        return tiles

    @cached_property
    def georeference(self) -> Georeference:
        georeference = georeference_of(self.tiles, self._job["CRS"], self._job["Z_UNIT"], self._warn)
        self._job.feedback.info(
            f"{len(self.tiles)} file(s) in {georeference.crs.name}; {georeference.units}."
        )
        return georeference

    def recipe(self, xy: float, z: float, bins: Array | None = None) -> Recipe:
        intensity, swaths = (field not in self._unused for field in ("intensity", "swaths"))
        return Recipe(
            xy, z, self.scheme, self.green, intensity, swaths, self.audit, bins, self.numbers, self.pulses
        )

    def do_without(self, *fields: str) -> None:
        """Spares the decoding of 'intensity' or 'swaths', if the points are still to be read."""
        self._unused = fields

    def settle(self, scheme: ClassScheme) -> None:
        if scheme.id != self.scheme.id:
            self._warn(
                "Class 26 is taken as bottom, since 25 or 27 stands beside it as in NOAA's LAS 1.2 files. "
                "Set CLASS_SCHEME if that is wrong."
            )
        self.scheme = scheme

    def _read(self, tiles: list[Tile], bins: Array | None = None) -> PointStore:
        recipe = self.recipe(self.georeference.xy, self.georeference.z, bins)
        store = PointStore(tiles, recipe, self._job.scratch, self._job.workers)
        self.settle(store.scheme)
        unknown = self.scheme.unknown(store.census.kept)
        if unknown:
            self._warn(unknown)
        if store.rebuilt_swaths:
            self._warn(
                f"Every point source ID is 0, so {store.rebuilt_swaths} swath(s) were rebuilt from pauses of "
                f"over {PAUSE:g} s in GPS time."
            )
        return store

    @cached_property
    def store(self) -> PointStore:
        store = self._read(self.tiles)
        if not store.count():
            raise TopobathyError(
                f"{self.name} holds no usable points: none, or only noise and withheld ones. Check INPUT."
            )
        for path, count in store.drop_strays().items():
            self._warn(
                f"{path.name} has {count} stray point(s), kilometres from all others. They are left out."
            )
        withheld, noise = store.census.withheld.sum(), store.count([Role.NOISE])
        self._job.feedback.info(
            f"{store.count():,} points are used; {withheld:,} withheld and {noise:,} noise points are not."
        )
        if self.green and not store.census.green:
            self._warn(f"No point matches GREEN ({self._job['GREEN']}).")
        return store

    def store_near(self, geometries: Array, tile_distance: float, distance: float) -> PointStore:
        """Only the tiles and points near some places, unless all have been read anyway."""
        if "store" in vars(self):
            return self.store
        tiles = tiles_near(self.tiles, geometries, tile_distance, self.georeference.xy)
        self._job.feedback.info(f"{len(tiles)} of {len(self.tiles)} file(s) are near enough to be read.")
        return self._read(tiles, bins_near(geometries, distance))

    @property
    def name(self) -> str:
        return (
            str(self.paths[0])
            if len(self.paths) == 1
            else f"{self.paths[0].parent} ({len(self.paths)} files)"
        )

    def require_terrain(self, roles: tuple[Role, ...]) -> None:
        what = " or ".join(role.name.lower() for role in roles)
        if self.store.count(roles) < 3:
            raise TopobathyError(
                f"{self.name} has no {what} points. Run 'classifyground' first, "
                "or set CLASS_SCHEME or CLASSES."
            )
        bare = [
            path.name for path, census in self.store.censuses.items() if self.store.count(roles, census) < 4
        ]
        if bare:
            self._warn(
                f"{len(bare)} file(s) have too few {what} points to make a surface: {', '.join(bare[:20])}."
            )

    @cached_property
    def footprint(self) -> Footprint:
        return find_footprint(self.store, self._job.workers)

    def layer(self, key: str) -> Layer | None:
        return self._job.layer(key, self.georeference)

    @cached_property
    def boundary(self) -> Geometry:
        layer = self.layer("BOUNDARY")
        if layer is None:
            return None
        boundary = merged(shapely.force_2d(repaired(layer.geometries)))
        if not boundary.intersects(shapely.box(*self.store.bounds)):
            raise TopobathyError(f"{layer.name} does not overlap the points. Check the CRS of both.")
        return boundary

    def bounded(self, area: Geometry) -> Geometry:
        return area if self.boundary is None else merged(area.intersection(self.boundary))

    def grid(self, multiple: int = 1, cell_size: float | None = None) -> Grid:
        """The grid of a product: CELL_SIZE, or a multiple of the default cell, over the points."""
        grid = Grid.for_product(self.store.bounds, self.georeference.cell(cell_size, multiple))
        cells = self.store.cover.area / grid.cell**2
        if cell_size and cells > max(10**8, MAX_CELLS_PER_POINT * self.store.count()):
            raise TopobathyError(
                f"CELL_SIZE is {cell_size:g}, which is over the limit of "
                f"{MAX_CELLS_PER_POINT} cells to a point. "
                f"Raise it: the pulses are about {self.store.spacing / self.georeference.xy:.2g} apart."
            )
        return grid

    def chance_gap(self, grid: Grid) -> int:
        """The radius, in cells, of the gaps that the spacing of the pulses leaves by chance."""
        return int(np.clip(np.ceil(1.5 * self.store.spacing / grid.cell), 1, 50))

    @cached_property
    def _header_boxes(self) -> Array:
        boxes = [[*tile.lower[:2], *tile.upper[:2]] for tile in self.tiles if tile.points]
        return shapely.box(*np.array(boxes).reshape(-1, 4).T * self.georeference.xy)

    @property
    def header_bounds(self) -> Bounds:
        return tuple(shapely.total_bounds(self._header_boxes))

    def on_data(self, xy: Array) -> Array:
        """Roughly which positions lie on the tiles, by their headers."""
        return np.isin(
            np.arange(len(xy)), shapely.STRtree(self._header_boxes).query(shapely.points(xy), "intersects")[0]
        )

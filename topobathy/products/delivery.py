"""The parts of a vendor's delivery, read as far as they can be."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..bathy.coverage import Coverage
from ..errors import TopobathyError
from ..interface.locations import Source
from ..reading.dem import Dem
from ..reading.dem_files import listed, tiles_behind
from ..reading.georeference import Georeference
from ..reading.layers import read_layer
from ..reading.store import PointStore
from ..reading.tiles import Tile, georeference_of
from ..review import surfaces
from ..review.coverage_layers import flag_of, names_voids
from ..review.inventory import Inventory
from ..review.parts import (
    BARE_EARTH,
    COVERAGE,
    GIVEN,
    HEIGHTS,
    KEYS,
    OTHER,
    TILES,
    TOPOBATHY,
    UNCLIPPED,
    Part,
)
from ..runtime.graph import Missing, either, product, variant
from ..runtime.job import Warn, job_warn, job_workers
from ..runtime.workers import Workers
from ..surface.polygons import merged, parts, repaired
from . import inputs
from .bathymetry import found_coverage
from .inputs import frame, georeference
from .points import points
from .water import water_area


def _quiet(_: str) -> None:
    """For a trial, whose warnings are given only if it is kept."""


@product(is_kept=False)
def tile_paths(inventory: Inventory) -> list[Path]:
    return inventory.paths_of(TILES)


@product(is_kept=False)
def _sound_headers(
    crs: str | None,
    z_unit: str,
    undecodable: set[Path],
    opened: dict[Path, Tile | str] = inputs.headers,
    warn: Warn = job_warn,
) -> dict[Path, Tile | str]:
    """The others are faults of the delivery, which the checks of its files list."""
    paths, whole = (
        list(opened),
        [tile for tile in opened.values() if isinstance(tile, Tile) and not tile.damage],
    )
    tiles = [tile for tile in whole if tile.path not in undecodable]
    if not tiles:
        raise TopobathyError(f"None of the point files can be read: {listed(paths)}. Fetch them again.")
    samples = {tile.stated: tile for tile in tiles}
    stated = Counter(tile.stated for tile in tiles if tile.stated.horizontal) or Counter(samples.keys())
    usual = samples[stated.most_common(1)[0][0]]
    georeference_of([usual], crs, z_unit, _quiet)
    agrees = {own: _agree(usual, tile, crs, z_unit) for own, tile in samples.items()}
    sound = [tile.path for tile in tiles if agrees[tile.stated]]
    if left := sorted(set(paths) - set(sound)):
        warn(f"Left out of the tests, as damaged or in another CRS than the rest: {listed(left)}.")
    return {path: opened[path] for path in sound}


def _agree(usual: Tile, tile: Tile, crs: str | None, z_unit: str) -> bool:
    try:
        georeference_of([usual, tile], crs, z_unit, _quiet)
    except TopobathyError:
        return False
    return True


sound_tiles = variant(inputs.tiles, opened=_sound_headers)


@dataclass
class Rasters:
    parts: dict[str, Part] = field(default_factory=dict)
    unused: list[Part] = field(default_factory=list)
    dems: dict[str, Dem] = field(default_factory=dict)
    # By role, why it cannot be used, or some of its files.
    errors: dict[str, str] = field(default_factory=dict)
    broken: dict[Path, str] = field(default_factory=dict)


@product(is_kept=False)
def _probes(store: PointStore = points, workers: Workers = job_workers) -> Array:
    return surfaces.probes_of(store, workers)


@product(is_kept=False)
def rasters(
    crs: str | None,
    z_unit: str,
    inventory: Inventory,
    probes: Array | None = either("INPUT", _probes, None),
    like: Georeference | None = either("INPUT", georeference, None),
    warn: Warn = job_warn,
) -> Rasters:
    found, opened = Rasters(), dict[tuple[Path, ...], tuple[Dem | str, list[str]]]()

    def dem_of(paths: list[Path]) -> tuple[Dem | str, list[str]]:
        if tuple(paths) not in opened:
            opened[tuple(paths)] = _opened(paths, found.broken, crs, z_unit, like)
        return opened[tuple(paths)]

    shown = []
    for one in inventory.rasters:
        dem = dem_of(one.paths)[0] if probes is not None and surfaces.needs_probing(one) else None
        shown.append(
            surfaces.shown_by(dem, probes)
            if isinstance(dem, Dem) and probes is not None
            else surfaces.Shown()
        )
    given = {role: part for role, part in inventory.parts.items() if part.reason == GIVEN}
    for part in surfaces.raster_parts(inventory.rasters, shown, set(given)):
        if part.role == OTHER:
            found.unused.append(part)
        else:
            found.parts[part.role] = part
    for role in HEIGHTS:
        if taken := given.get(role) or found.parts.get(role):
            dem, warnings = dem_of(taken.paths)
            if isinstance(dem, Dem):
                found.dems[role], like = dem, like or dem.georeference
            else:
                found.errors[role] = dem
            for text in warnings:
                warn(text)
    return found


def _opened(
    paths: list[Path], broken: dict[Path, str], crs: str | None, z_unit: str, like: Georeference | None
) -> tuple[Dem | str, list[str]]:
    """The DEM with its warnings, or why there is none. Tiles that cannot be read are noted and left out."""

    def attempt(own: list[Path]) -> tuple[Dem | str, list[str]]:
        warnings: list[str] = []
        try:
            return Dem(own, crs, z_unit, warnings.append, like), warnings
        except TopobathyError as error:
            return str(error), []

    whole = attempt(paths)
    if isinstance(whole[0], Dem) or len(paths) == 1:
        return whole
    failed = {path: text for path in paths if isinstance(text := attempt([path])[0], str)}
    if len(failed) in (0, len(paths)):
        return whole
    broken.update(failed)
    return attempt([path for path in paths if path not in failed])


def dem_in(role: str) -> Dem:
    @product(is_kept=False)
    def dem(found: Rasters = rasters) -> Dem:
        if role not in found.dems:
            raise Missing(f"The {role} cannot be used." if role in found.errors else f"No {role} was found.")
        return found.dems[role]

    return dem


@product(is_kept=False)
def land_dem(found: Rasters = rasters) -> Dem | None:
    return next((found.dems[role] for role in (BARE_EARTH, TOPOBATHY, UNCLIPPED) if role in found.dems), None)


@product(is_kept=False)
def all_parts(inventory: Inventory, found: Rasters = rasters) -> dict[str, Part]:
    parts = found.parts | inventory.parts
    return {role: parts[role] for role in KEYS if role in parts}


@product(is_kept=False)
def dem_files(parts: dict[str, Part] = all_parts) -> list[Path]:
    paths = (path for role in HEIGHTS if role in parts for path in parts[role].paths)
    return [tile for path in paths for tile in tiles_behind(path)]


@dataclass(frozen=True)
class Drawn:
    """What the vendor's layers call mapped and void. Either may be absent."""

    mapped: Geometry
    voids: Geometry


@product(is_kept=False)
def drawn_coverage(
    coverage: Any, inventory: Inventory, frame: Georeference = frame, warn: Warn = job_warn
) -> Drawn | None:
    if not coverage:
        return None
    mapped, voids = [], []
    for source in map(
        Source.of,
        [coverage] if inventory.parts[COVERAGE].reason == GIVEN else inventory.parts[COVERAGE].sources,
    ):
        layer = read_layer(source, ("polygon",), frame, warn)
        polygons, flag = shapely.force_2d(repaired(layer.geometries)), flag_of(layer.fields)
        if flag is None:
            is_void = names_voids(source.original_layer or source.original.stem)
            flag = np.full(len(polygons), not is_void)
            name = source.original_layer or source.original.name
            warn(
                f"No field of {name} tells mapped from void, so all of it is taken as "
                f"{'void' if is_void else 'mapped'}."
            )
        mapped += list(polygons[flag])
        voids += list(polygons[~flag])
    return Drawn(merged(merged(mapped).difference(merged(voids))), merged(voids))


@product(is_kept=False)
def coverage(
    drawn: Drawn | None = drawn_coverage, own: Coverage = found_coverage, water: Geometry = water_area
) -> Coverage:
    """The vendor's, where there is one. What it leaves undrawn of a body is the opposite of what it draws."""
    if drawn is None:
        return own
    mapped, voids, bodies = drawn.mapped, drawn.voids, parts(water)
    sounded = merged(bodies[shapely.intersects(bodies, merged([*own.mapped, mapped, voids]))])
    if mapped.is_empty:
        mapped = sounded.difference(voids)
    elif voids.is_empty:
        voids = sounded.difference(mapped)
    return Coverage(parts(mapped), parts(voids))

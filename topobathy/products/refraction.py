"""The shift of each submerged return. The shifts are saved beside the points."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, grown
from ..bathy.optics import indices
from ..bathy.refraction import Refraction, refract_block
from ..errors import TopobathyError
from ..interface.locations import paths_of
from ..reading.classes import GreenRule, Role
from ..reading.dem import Dem
from ..reading.georeference import Georeference
from ..reading.store import PointStore
from ..reading.tiles import Tile, read_header
from ..reading.trajectory import Trajectory
from ..runtime.graph import either, given, product, setting
from ..runtime.job import Protect, Warn, job_protect, job_warn, job_workers
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from .classes import windows_of
from .inputs import georeference, green_rule, header_boxes, tiles
from .points import points
from .trajectory import fitted_trajectory, require_times, sample_pulses
from .water import water_area

# The record that marks a corrected file.
MARK = ("Topobathy Tools", 1)
MARGIN = 32.0


@given
def _uncorrected_tiles(tiles: list[Tile] = tiles) -> list[Tile]:
    for tile in tiles:
        if any((record.user_id, record.record_id) == MARK for record in read_header(tile.path).vlrs):
            raise TopobathyError(
                f"{tile.path} is already corrected for refraction. Give the uncorrected tiles."
            )
    require_times(tiles)
    return tiles


@given
def _surface(
    surface_model: str,
    water_level: float | None,
    water_surface: str | None,
    z_unit: str,
    georeference: Georeference = georeference,
    boxes: Array = header_boxes,
    warn: Warn = job_warn,
) -> str | float | Dem:
    if water_surface is None:
        return surface_model if water_level is None else water_level * georeference.z
    if water_level is not None:
        raise TopobathyError("Both WATER_LEVEL and WATER_SURFACE are given. Give one of them.")
    dem = Dem(paths_of(water_surface), None, z_unit, warn, georeference)
    if not shapely.box(*dem.bounds).intersects(shapely.box(*shapely.total_bounds(boxes))):
        warn(f"{dem.path} does not seem to overlap the points.")
    return dem


@given
def _trajectory(
    trajectory: str,
    geoid_height: float | None,
    tiles: list[Tile] = _uncorrected_tiles,
    georeference: Georeference = georeference,
    protect: Protect = job_protect,
    workers: Workers = job_workers,
) -> Trajectory:
    pulses, stake = sample_pulses(tiles, georeference), "moves a point about 1.5 cm for each metre of depth"
    return fitted_trajectory(trajectory, geoid_height, pulses, georeference, protect, workers, stake)


@dataclass(frozen=True)
class Refracted:
    phase_index: float
    # What the range was divided by.
    group_index: float
    # As `bathy.refraction.COUNTS` names them.
    counts: Array


@product(fields=("numbers", "pulses", "swaths"))
def refracted(
    temperature: float,
    salinity: float,
    range_index: str,
    surface: str | float | Dem = _surface,
    trajectory: Trajectory = _trajectory,
    trajectory_name: str = setting("TRAJECTORY"),
    store: PointStore = points,
    water: Geometry = either("WATER", water_area, None),
    green: GreenRule | None = green_rule,
    workers: Workers = job_workers,
) -> Refracted:
    phase, group = indices(temperature, salinity)
    for_range = phase if range_index == "phase" else group
    workers.feedback.info(f"The index is {phase:.5f} for the angle and {for_range:.5f} for the range.")
    if isinstance(surface, str) and not store.count([Role.WATER]):
        raise TopobathyError(
            f"{store.name} has no water surface class. Run 'classifybathy' first, or give WATER_LEVEL or "
            "WATER_SURFACE."
        )
    optics = Refraction(trajectory, phase, for_range, surface, bool(green))
    places = list(windows_of(store, 1.0, MARGIN))
    waters = clipped_each(water, [grown(window.bounds, 1) for window, _ in places], workers)
    tasks = [partial(refract_block, *place, optics, wet) for place, wet in zip(places, waters)]
    counts = np.sum(list(workers.map("Correcting for refraction", tasks, 0.6)), axis=0)
    _tell(trajectory_name, workers.feedback.warn, *counts)
    return Refracted(phase, for_range, counts)


def _tell(
    trajectory: str, warn: Warn, corrected: int, no_trajectory: int, no_surface: int, above: int
) -> None:
    if no_trajectory and not corrected + no_surface + above:
        raise TopobathyError(
            f"{trajectory} puts the sensor over none of the {no_trajectory:,} submerged points at their GPS "
            "times. Check that it is this flight's, in GPS time, and in the CRS of the points."
        )
    for count, reason in (
        (no_trajectory, "have no trajectory at their time"),
        (no_surface, "have no water surface over them"),
    ):
        if count:
            warn(f"{count:,} submerged point(s) {reason}, and are unchanged.")
    if above > 0.1 * corrected:
        warn(f"{above:,} bottom and column point(s) lie above the water surface, and are unchanged.")
    if not corrected:
        warn("No point was corrected, so the copies are not marked.")

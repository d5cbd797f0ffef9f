"""Corrects green returns for refraction."""

from __future__ import annotations

import json
from dataclasses import replace
from functools import partial
from typing import Any

import laspy
import numpy as np
import shapely

from .. import __version__
from ..arrays import Array, grown
from ..bathy.optics import indices
from ..bathy.refraction import COUNTS, Refraction, refract_block
from ..errors import TopobathyError
from ..surface.grid import clipped
from ..reading.classes import Role
from ..reading.dem import Dem
from ..reading.georeference import same_crs
from ..reading.tiles import Tile, metres, read_chunks, read_header
from ..reading.trajectory import Track, Trajectory, height_error
from ..reading.trajectory_files import read_track, trajectory_paths
from .copies import copy_paths, windows_of, write_copies
from .job import Job

# The record that marks a corrected file.
MARK = ("Topobathy Tools", 1)
MARGIN = 32.0
_SAMPLED_TILES, _SAMPLED_POINTS = 12, 50_000


def run(job: Job) -> None:
    paths, delivery = copy_paths(job), job.delivery
    for tile in delivery.tiles:
        _check_tile(tile)
    phase, group = indices(job["TEMPERATURE"], job["SALINITY"])
    job.feedback.info(f"The phase index is {phase:.5f} and the group index {group:.5f}.")
    surface, trajectory = _surface(job), _trajectory(job)
    delivery.numbers = delivery.pulses = True
    delivery.do_without("intensity")
    if isinstance(surface, str) and not delivery.store.count([Role.WATER]):
        raise TopobathyError(
            f"{delivery.name} has no water surface class. Run 'classifybathy' first, or give WATER_LEVEL or "
            "WATER_SURFACE."
        )
    refraction = Refraction(trajectory, phase, group, surface, delivery.green is not None)
    water = job.waters.area if job["WATER"] else None
    tasks = [
        (window, block, refraction, None if water is None else clipped(water, grown(window.bounds, 1)))
        for window, block in windows_of(job, 1.0, MARGIN)
    ]
    counts = np.sum(list(job.workers.map("Correcting for refraction", refract_block, tasks, 0.6)), axis=0)
    job.results.update(zip(COUNTS, counts))
    _warn(job, *counts)
    facts = {"version": __version__, "phase_index": phase, "group_index": group}
    mark = laspy.VLR(*MARK, "Corrected for refraction", json.dumps(facts).encode())
    units = np.array([delivery.georeference.xy, delivery.georeference.xy, delivery.georeference.z])
    write_copies(job, paths, partial(_shift, units), records=[mark] if counts[0] else [])


def _shift(units: Array, points: Any, edits: tuple[Array, Array] | None) -> None:
    if edits is not None:
        index, shifts = edits
        for name, steps in zip("XYZ", np.round(shifts / (units * points.scales)).astype(np.int32).T):
            points.array[name][index] += steps


def _check_tile(tile: Tile) -> None:
    if any((record.user_id, record.record_id) == MARK for record in read_header(tile.path).vlrs):
        raise TopobathyError(f"{tile.path} is already corrected for refraction. Give the uncorrected tiles.")
    if tile.point_format in (0, 2) and tile.points:
        raise TopobathyError(
            f"{tile.path} has point format {tile.point_format}, with no GPS time to match the trajectory by. "
            "Export it with times."
        )


def _surface(job: Job) -> str | float | Dem:
    georeference, path = job.delivery.georeference, job.path("WATER_SURFACE")
    if path is None:
        return job["SURFACE_MODEL"] if job["WATER_LEVEL"] is None else job["WATER_LEVEL"] * georeference.z
    if job["WATER_LEVEL"] is not None:
        raise TopobathyError("Both WATER_LEVEL and WATER_SURFACE are given. Give one of them.")
    dem = Dem(path, None, None, job.feedback.warn, georeference)
    if not same_crs(dem.georeference.horizontal, georeference.horizontal):
        raise TopobathyError(
            f"{path} is not in {georeference.horizontal.name}, as the points are. Reproject it."
        )
    if not shapely.box(*dem.bounds).intersects(shapely.box(*job.delivery.header_bounds)):
        job.feedback.warn(f"{path} does not seem to overlap the points.")
    return dem


def _trajectory(job: Job) -> Trajectory:
    tracks, pulses = [], _sample_pulses(job)
    paths = trajectory_paths(job.path("TRAJECTORY") or job.scratch)
    job.staging.protect(paths)
    for number, path in enumerate(paths):
        rows, is_sbet = read_track(path, job.delivery.georeference)
        track = Track.of(rows, job.scratch / f"track-{number}.npy")
        error = job["GEOID_HEIGHT"]
        if error is None:
            error = height_error(track, *pulses)
            if error is not None and abs(error) > (0 if is_sbet else 3):
                job.feedback.warn(
                    f"By the directions of the pulses, the heights of {path.name} lie {error:+.1f} m from "
                    f"the "
                    "datum of the points, and are shifted to it. Set GEOID_HEIGHT if that is wrong."
                )
            elif is_sbet:
                job.feedback.warn(
                    f"{path.name} has ellipsoid heights, and the pulses do not show the geoid, so they "
                    f"are used "
                    "as they are. At 400 m, 30 m of geoid moves a point about 1.5 cm for each metre of "
                    "depth. "
                    "Set GEOID_HEIGHT."
                )
            else:
                error = None
        tracks.append(replace(track, lift=-(error or 0.0)))
    return Trajectory(tuple(tracks))


def _sample_pulses(job: Job) -> list[Array]:
    """The times, positions and scan angles of some points from the middle of some tiles."""
    georeference, tiles = job.delivery.georeference, [tile for tile in job.delivery.tiles if tile.points]
    found = [(np.empty(0), np.empty((0, 3)), np.empty(0))]
    for tile in tiles[:: len(tiles) // _SAMPLED_TILES + 1] if job["GEOID_HEIGHT"] is None else ():
        start = tile.points // (2 * _SAMPLED_POINTS) * _SAMPLED_POINTS
        for points in read_chunks(tile, start, min(_SAMPLED_POINTS, tile.points - start)):
            angles = points.scan_angle * 0.006 if tile.point_format >= 6 else points.scan_angle_rank
            xyz = np.column_stack(metres(points, georeference.xy, georeference.z))
            found.append((np.array(points.gps_time), xyz, np.array(angles, float)))
    return [np.concatenate(column) for column in zip(*found)]


def _warn(job: Job, corrected: int, no_trajectory: int, no_surface: int, above: int) -> None:
    if no_trajectory and not corrected + no_surface + above:
        raise TopobathyError(
            f"{job.path('TRAJECTORY')} puts the sensor over none of the {no_trajectory:,} submerged "
            f"points at "
            "their GPS times. Check that it is this flight's, in GPS time, and in the CRS of the points."
        )
    for count, reason in (
        (no_trajectory, "have no trajectory at their time"),
        (no_surface, "have no water surface over them"),
    ):
        if count:
            job.feedback.warn(f"{count:,} submerged point(s) {reason}, and are unchanged.")
    if above > 0.1 * corrected:
        job.feedback.warn(
            f"{above:,} bottom and column point(s) lie above the water surface, and are unchanged."
        )
    if not corrected:
        job.feedback.warn("No point was corrected, so the copies are not marked.")

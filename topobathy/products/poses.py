"""Where each point's sensor was and how it was turned: from a trajectory, or from the points themselves."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import XY, Array, Z
from ..calibration.beams import beams, sway_of
from ..calibration.returns import Flight
from ..errors import TopobathyError
from ..reading.classes import GreenRule
from ..reading.georeference import Georeference
from ..reading.point_poses import StoredPoses, pose_fields, stored_poses
from ..reading.tiles import Tile, gps_times, read_header
from ..reading.trajectory import ATTITUDE, MAX_RANGE, POSITION, Trajectory
from ..reading.trajectory_attitude import convention_of, conventions_of, true_north
from ..runtime.graph import given
from ..runtime.job import Protect, Warn, job_protect, job_workers
from ..runtime.workers import Workers
from .inputs import georeference, green_rule, tiles
from .trajectory import fitted_trajectory, read_tracks, require_times, sample_chunks, sample_pulses

# Reprocessing moves a trajectory by less than this (m), and turns it by less than this (degrees).
_MOST_MOVED, _MOST_TURNED = 5.0, 3.0
# In degrees. With the right poses, a line scanner's beams keep to their plane far better than this.
_MOST_SWAY = 0.2


@given
def flight(
    trajectory: str | None,
    new_trajectory: str | None,
    geoid_height: float | None,
    tiles: list[Tile] = tiles,
    georeference: Georeference = georeference,
    green: GreenRule | None = green_rule,
    protect: Protect = job_protect,
    workers: Workers = job_workers,
) -> Flight:
    require_times(tiles)
    systems, old, new = tuple(sorted({tile.system_id for tile in tiles})), None, None
    pulses = sample_pulses(tiles, georeference)
    if not len(pulses[0]):
        raise TopobathyError(f"{tiles[0].path} holds no points. Check INPUT.")
    if trajectory:
        stake = "makes the angles 7% wrong"
        old = fitted_trajectory(trajectory, geoid_height, pulses, georeference, protect, workers, stake, True)
        if level := sum(not track.has_attitude for track in old.tracks):
            workers.feedback.warn(
                f"{level} trajectory file(s) hold no roll, pitch and heading, so the sensor is taken to be "
                "level and to point along its course. The corrections are then less exact."
            )
        _check_beams(old, pulses[0], pulses[1], workers.feedback.warn)
    source = old or _stored_poses(tiles, georeference, workers)
    if new_trajectory:
        places = pulses[1][:, XY]
        tracks = read_tracks("NEW_TRAJECTORY", new_trajectory, georeference, places, protect, workers, True)
        source, new = _in_step(source, Trajectory(tuple(tracks.values())), geoid_height)
        before = (
            source.poses(*pulses[:2]) if isinstance(source, Trajectory) else source.poses(_sampled(tiles)[1])
        )
        _check_new(new_trajectory, before, new.poses(*pulses[:2]), workers)
    return Flight(source, new, systems, green)


def _check_beams(old: Trajectory, times: Array, xyz: Array, warn: Warn) -> None:
    """Wrong poses fit the swaths to each other just as well, but with wrong angles and in the wrong place."""
    has_attitude = all(track.has_attitude for track in old.tracks)
    sway = np.degrees(sway_of(beams(xyz, old.poses(times, xyz)), times)) * has_attitude
    if len(times) > 1 and not (times % 1).any():
        warn("The points' GPS times are whole seconds, so their poses and the corrections are not exact.")
    elif sway > _MOST_SWAY:
        warn(
            f"By TRAJECTORY, the scan plane swings {sway:.2g}° within the aircraft, so the corrections may "
            "be wrong even if the swaths fit. Check its clock, and its roll, pitch and heading."
        )


def _sampled(tiles: list[Tile]) -> tuple[Array, Array]:
    """The times and the stored poses of the points that `sample_pulses` takes."""
    times, poses = zip(
        *((gps_times(tile, chunk), stored_poses(chunk)) for tile, chunk in sample_chunks(tiles))
    )
    return np.concatenate(times), np.concatenate(poses)


def _stored_poses(tiles: list[Tile], georeference: Georeference, workers: Workers) -> StoredPoses:
    names = {tile.path: pose_fields(read_header(tile.path).point_format) for tile in tiles if tile.points}
    first, fields = next(iter(names.items()))
    if odd := next((path for path, own in names.items() if not own or own != fields), None):
        raise TopobathyError(
            f"{odd} does not carry the sensor's position and attitude in extra bytes"
            f"{f' as {first.name} does' if fields else ''}. Give TRAJECTORY."
        )
    times, stored = _sampled(tiles)
    units = np.array([georeference.xy, georeference.xy, georeference.z])
    is_whole = np.isfinite(stored.sum(axis=1) + times)
    apart = np.linalg.norm(stored[:, POSITION] * units - sample_pulses(tiles, georeference)[1], axis=1)
    if not (is_whole := is_whole & (apart < MAX_RANGE)).any():
        raise TopobathyError(
            f"{', '.join(fields[:3])} of {first} put the sensor nowhere near the points. They must be in the "
            "CRS and units of the points; else give TRAJECTORY."
        )
    times, firsts = np.unique(times[is_whole], return_index=True)
    xy, angles = stored[is_whole][firsts, XY] * georeference.xy, stored[is_whole][firsts, ATTITUDE]
    options = conventions_of(fields[-1])
    convention = convention_of(first.name, times, xy, angles, options, workers.feedback.warn)
    workers.feedback.info(f"The pose is taken from {', '.join(fields)}: {convention}.")
    return StoredPoses(units, convention, float(true_north(georeference, xy[:1])[0]))


def _in_step(
    old: Trajectory | StoredPoses, new: Trajectory, geoid_height: float | None
) -> tuple[Trajectory | StoredPoses, Trajectory]:
    """The points move by the difference of the two, so no guess may be made for one and not the other."""
    tracks = old.tracks if isinstance(old, Trajectory) else ()
    if len({track.has_attitude for track in (*tracks, *new.tracks)} | (set() if tracks else {True})) > 1:
        raise TopobathyError(
            "Of the old and the new trajectory, only one holds roll, pitch and heading. Export both alike."
        )
    on_ellipsoid = {track.is_ellipsoidal for track in (*tracks, *new.tracks)} | (set() if tracks else {False})
    if len(on_ellipsoid) > 1 and geoid_height is None:
        raise TopobathyError(
            "Of the old and the new trajectory, only one has its heights on the ellipsoid. Set GEOID_HEIGHT, "
            "or export both alike."
        )
    lift = float(np.median([track.lift for track in tracks])) if tracks else 0.0

    def lifted(trajectory: Trajectory) -> Trajectory:
        lifts = (
            -(geoid_height or 0) * t.is_ellipsoidal if len(on_ellipsoid) > 1 else lift
            for t in trajectory.tracks
        )
        return Trajectory(tuple(replace(track, lift=own) for track, own in zip(trajectory.tracks, lifts)))

    return lifted(old) if isinstance(old, Trajectory) else old, lifted(new)


def _check_new(name: str, old: Array, new: Array, workers: Workers) -> None:
    change = (new - old)[np.isfinite((new - old).sum(axis=1))]
    if not len(change):
        raise TopobathyError(
            f"{name} covers none of the sampled points that the old trajectory does. Check that it is this "
            "flight's, in GPS time, and in the CRS of the points."
        )
    moved = float(np.median(np.linalg.norm(change[:, POSITION], axis=1)))
    turned = np.degrees(np.median(np.abs(np.angle(np.exp(1j * change[:, ATTITUDE]))).max(axis=1)))
    finding = (
        f"{name} lies {moved:.3f} m from the old trajectory ({np.median(change[:, Z]):+.3f} m in height), "
        f"and is turned by {turned:.4f}°"
    )
    if moved > _MOST_MOVED or turned > _MOST_TURNED:
        raise TopobathyError(f"{finding}, which no reprocessing does. Check its times, CRS, units and datum.")
    workers.feedback.info(f"{finding}.")

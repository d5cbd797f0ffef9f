"""Moves returns from under water to where the light really reached."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import XY, Array, Geometry, Z, group_extreme
from ..reading.classes import Role
from ..reading.dem import Dem
from ..reading.edits import save_edits, times_at
from ..reading.records import GREEN, IS_WITHHELD
from ..reading.trajectory import Trajectory
from ..reading.window import Window, has_flags, has_role, within, xyz
from ..surface.grid import Grid
from ..surface.masks import window_extreme
from ..surface.polygons import contains
from .optics import bent
from .water_surface import HEIGHT, SLOPES, FittedSurface, Model, TinSurface, level_surface, raster_surface

# A line with no surface returns of its own borrows those recorded within so many seconds.
SAME_WATER = 600.0
# The forward or the backward look of a line has a surface of its own from so many returns.
MIN_LOOK_RETURNS = 50
COUNTS = ("CORRECTED_POINTS", "NO_TRAJECTORY_POINTS", "NO_SURFACE_POINTS", "ABOVE_SURFACE_POINTS")
_SLICE = 200_000


@dataclass(frozen=True)
class Refraction:
    trajectory: Trajectory
    phase: float
    group: float
    # 'lines', 'tin', a level in metres, or a raster.
    surface: str | float | Dem
    has_green: bool


def refract_block(window: Window, block: Grid, refraction: Refraction, water: Geometry) -> Array:
    """Saves the shift of each corrected point, and gives the COUNTS.

    The last two count only bottom and column points, since most unclassified ones are on land.
    """
    counts, is_modelled = np.zeros(len(COUNTS), np.int64), isinstance(refraction.surface, str)
    points, addresses = window.read_addressed()
    is_surface = has_role(points, [Role.WATER]) & ~has_flags(points, IS_WITHHELD)
    submerged = has_role(points, [Role.BOTTOM, Role.COLUMN])
    loose = has_role(points, [Role.OTHER]) & (points["code"] <= 1)
    if is_modelled:
        coarse = Grid.covering(window.bounds, 8.0).padded(1)
        cells = coarse.index(points["x"], points["y"])
        highest = group_extreme(cells[is_surface], points["z"][is_surface], coarse.size, True)
        loose &= points["z"] < window_extreme(highest.reshape(coarse.shape), 2, 2, True).take(cells)
    elif isinstance(refraction.surface, float):
        loose &= points["z"] < refraction.surface
    if water is not None:
        loose[loose] = contains(water, xyz(points)[loose])
    wanted = (
        (submerged | loose) & within(points, block.bounds) & has_flags(points, GREEN * refraction.has_green)
    )
    if not wanted.any():
        return counts
    kept = np.flatnonzero(wanted | is_surface)
    points, addresses, wanted, submerged = (
        np.take(points, kept),
        addresses[kept],
        wanted[kept],
        submerged[kept],
    )
    times = times_at(window.folder, addresses)
    rays, looks = refraction.trajectory.rays(times, xyz(points))
    shifts, depths = np.zeros((len(points), 3), np.float32), np.full(len(points), np.nan)
    for model, members in _models(points, times, looks, wanted, depths, window, refraction.surface):
        for index in np.split(members, range(_SLICE, len(members), _SLICE)):
            # Without a ray, a point is only tested for being under water, so that it can be counted.
            ray = np.where(np.isnan(rays[index]), (0, 0, -1), rays[index])
            path, entry, slopes = _entries(xyz(points)[index], ray, model)
            if isinstance(model, FittedSurface):
                path[~submerged[index] & ~model.is_near(entry)] = np.nan
            depths[index] = path
            shifts[index] = path[:, None] * (bent(ray, slopes, refraction.phase) / refraction.group - ray)
    has_ray, under = np.isfinite(rays[:, 0]), depths > 0
    corrected = has_ray & under
    save_edits(window.folder, block.bounds, addresses[corrected], shifts[corrected])
    tested = wanted & submerged & has_ray
    groups = (
        corrected,
        wanted & ~has_ray & (submerged | under),
        tested & np.isnan(depths),
        tested & (depths <= 0),
    )
    return np.array([chosen.sum() for chosen in groups])


def _models(
    points: Array,
    times: Array,
    looks: Array,
    wanted: Array,
    depths: Array,
    window: Window,
    surface: str | float | Dem,
) -> Iterator[tuple[Model, Array]]:
    """Surfaces with the points to try on each, the most fitting first. The caller fills in `depths`."""
    returns, coordinates = ~wanted, xyz(points)
    if not isinstance(surface, str):
        given = raster_surface(surface, window.bounds) if isinstance(surface, Dem) else level_surface(surface)
        yield given, np.flatnonzero(wanted)
    elif surface == "tin" and returns.any():
        yield TinSurface(coordinates[returns], window.bounds), np.flatnonzero(wanted)
    elif returns.any():
        swaths = np.ascontiguousarray(points["swath"])
        for swath in np.flatnonzero(np.bincount(swaths[wanted])):
            own = swaths == swath
            # Derived surface points may have no time.
            meanwhile = (np.abs(times - np.median(times[own & wanted])) < SAME_WATER) | (times == 0)
            for sources, targets, least in (
                (own & (looks > 0), own & (looks > 0), MIN_LOOK_RETURNS),
                (own & (looks < 0), own & (looks < 0), MIN_LOOK_RETURNS),
                (own | meanwhile, own, 1),
            ):
                members = np.flatnonzero(targets & wanted & np.isnan(depths))
                if (sources & returns).sum() >= least and len(members):
                    yield FittedSurface(coordinates[sources & returns], window.bounds), members


def _entries(points: Array, rays: Array, model: Model) -> tuple[Array, Array, Array]:
    """The path beyond the surface as the range gave it, where the ray entered, and the slopes there."""
    entry = points[:, XY].copy()
    for turn in range(3):
        planes = model(entry)
        # The first guess is straight above the point, where the slope says little about the entry.
        slopes = planes[:, SLOPES] * (turn > 0)
        height = planes[:, HEIGHT] + ((points[:, XY] - entry) * slopes).sum(axis=1) - points[:, Z]
        path = height / np.maximum((rays[:, XY] * slopes).sum(axis=1) - rays[:, Z], 0.1)
        entry = points[:, XY] - np.nan_to_num(path).clip(0)[:, None] * rays[:, XY]
    return path, entry, np.nan_to_num(slopes)

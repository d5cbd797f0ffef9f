"""What the point cloud says at each check point."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Array, at_least, grown
from ..reading.classes import TERRAIN, Role
from ..reading.store import PointStore
from ..reading.window import Window, xyz
from ..runtime.workers import Workers
from ..surface.mesh import Mesh

OK, OFF_DATA, IN_VOID = "ok", "off the data", "in a void"
# How far (m) to look for data on every side, to tell a void from the outside.
SURROUNDINGS = 200.0


@dataclass(frozen=True)
class Site:
    status: str
    height: float = np.nan
    slope: float = np.nan
    water_level: float = np.nan


@dataclass(frozen=True)
class _Rules:
    """In metres."""

    first_radius: float
    # The longest triangle edges that still mean something.
    land_edge: float
    water_edge: float
    # How far round a point the water's level and the ground's slope are taken.
    level_radius: float
    slope_radius: float


def examine_sites(
    store: PointStore,
    xy: Array,
    is_submerged: Array,
    land_edge: float | None,
    water_edge: float,
    workers: Workers,
) -> list[Site]:
    land_edge = land_edge or at_least(10.0, 6 * min(store.terrain_spacing, 3 * store.spacing))
    radii = at_least(5.0, 4 * store.spacing), at_least(1.75, 2.5 * store.terrain_spacing)
    rules = _Rules(at_least(2.0, 4 * store.terrain_spacing), land_edge, water_edge, *radii)
    reach = max(SURROUNDINGS, 8 * land_edge, 8 * water_edge, rules.first_radius, *radii)
    tasks = [
        partial(_examine, store.window(grown((*place, *place), reach)), place, rules, is_deep)
        for place, is_deep in zip(xy, is_submerged)
    ]
    return list(workers.map("Testing check points", tasks, 0.6))


def _examine(window: Window, xy: Array, rules: _Rules, is_submerged: bool) -> Site:
    """The exact Delaunay triangle over the point, if its edges are short enough to mean anything."""

    def near(radius: float, roles: tuple[Role, ...] = TERRAIN) -> Array:
        return window.narrowed(grown((*xy, *xy), radius)).read(roles)

    radius, longest = rules.first_radius, max(rules.land_edge, rules.water_edge)
    while True:
        points = near(radius)
        mesh = Mesh(xyz(points))
        triangle = int(mesh.locate(xy[None])[0])
        settled = (
            triangle >= 0
            and np.abs(mesh.circles[0][triangle] - xy).max() + mesh.circles[1][triangle] < radius
        )
        if settled or radius > (4 if triangle >= 0 else 1) * longest:
            break
        radius *= 2
    if triangle < 0:
        has_returns = len(near(1.0, tuple(role for role in Role if role not in (*TERRAIN, Role.NOISE)))) > 0
        surrounded = has_returns or any(_surrounds(near(r), xy) for r in (SURROUNDINGS / 4, SURROUNDINGS))
        return Site(IN_VOID if surrounded else OFF_DATA)
    on_bottom = (points["role"][mesh.source[mesh.triangles[triangle]]] == Role.BOTTOM).any()
    if mesh.longest_edges[triangle] > (rules.water_edge if is_submerged or on_bottom else rules.land_edge):
        return Site(IN_VOID)
    surface = near(rules.level_radius, (Role.WATER,))["z"] if is_submerged else ()
    patch = xyz(near(rules.slope_radius)) - (*xy, 0)
    return Site(
        OK,
        float(mesh.heights(xy[None])[0]),
        _slope(patch),
        float(np.median(surface)) if len(surface) else np.nan,
    )


def _surrounds(points: Array, xy: Array) -> bool:
    angles = np.sort(np.arctan2(points["y"] - xy[1], points["x"] - xy[0]))
    return len(angles) >= 3 and bool(np.diff(angles, append=angles[0] + 2 * np.pi).max() < np.pi)


def _slope(patch: Array) -> float:
    """Of the plane through the ground round the point, in degrees."""
    if len(patch) < 6:
        return np.nan
    plane = np.linalg.lstsq(np.column_stack([patch[:, :2], np.ones(len(patch))]), patch[:, 2])[0]
    return float(np.degrees(np.arctan(np.hypot(*plane[:2]))))

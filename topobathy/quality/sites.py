"""What the point cloud says at each check point."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, grown
from ..surface.mesh import Mesh
from ..reading.classes import TERRAIN, Role
from ..reading.store import PointStore
from ..reading.window import xyz

OK, OFF_DATA, IN_VOID = "ok", "off the data", "in a void"
# How far (m) to look for data on every side, to tell a void from the outside.
SURROUNDINGS = 200.0


@dataclass(frozen=True)
class Site:
    status: str
    height: float = np.nan
    slope: float = np.nan
    water_level: float = np.nan


def examine_site(
    store: PointStore, xy: Array, land_edge: float, water_edge: float, is_submerged: bool
) -> Site:
    """The exact Delaunay triangle over the point, if its edges are short enough to mean anything."""

    def near(radius: float, roles: tuple[Role, ...] = TERRAIN) -> Array:
        return store.window(grown((*xy, *xy), radius)).read(roles)

    radius, longest = 4 * store.terrain_spacing, max(land_edge, water_edge)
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
    if mesh.longest_edges[triangle] > (water_edge if is_submerged or on_bottom else land_edge):
        return Site(IN_VOID)
    surface = near(max(5.0, 4 * store.spacing), (Role.WATER,))["z"] if is_submerged else ()
    patch = xyz(near(max(1.75, 2.5 * store.terrain_spacing))) - (*xy, 0)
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

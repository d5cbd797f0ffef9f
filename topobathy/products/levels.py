"""The levelled water: breaklines, supplied or our own, and the surfaces that they span."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import shapely

from ..arrays import Geometry
from ..errors import TopobathyError
from ..hydro.bodies import Body, bodies_of, outlines
from ..hydro.bridges import join_across_decks
from ..hydro.flattening import WaterSurface
from ..hydro.heights import HeightFault, true_heights
from ..hydro.levelling import Breaklines, level_water
from ..hydro.readings import Readings
from ..hydro.sizes import flooded, small_islands
from ..quality.issues import Issue
from ..reading.classes import LAND
from ..reading.georeference import Georeference
from ..reading.shores import Shores
from ..reading.store import PointStore
from ..reading.window import Window
from ..runtime.graph import Missing, either, later, product
from ..runtime.job import Warn, job_warn, job_workers
from ..runtime.workers import Workers
from ..surface.polygons import contains_points, merged
from .extent import overlapping
from .inputs import breakline_layer, georeference
from .points import points
from .water import gauges, water_bodies

# Supplied breaklines may lie this far (m) above or below all the points before their unit is doubted.
HEIGHT_SLACK = 10.0
# They are set against the water this near (m) to the shore, which spares reading the rest.
MARGIN = 10.0
# A message spells out this many faults of supplied breaklines.
NAMED_FAULTS = 5

Leveller = Callable[[list[Body]], Breaklines]


@product(is_kept=False)
def _leveller(
    tidal_level: float | None,
    gauges: Readings = gauges,
    georeference: Georeference = georeference,
    workers: Workers = job_workers,
) -> Leveller:
    level = None if tidal_level is None else tidal_level * georeference.z
    return lambda bodies: level_water(bodies, gauges, level, workers)


@product()
def own_breaklines(
    bodies: list[Body] = water_bodies, level: Leveller = _leveller, store: PointStore = points
) -> Breaklines:
    return level(join_across_decks(flooded([body for body in bodies if body.flatten]), store))


@dataclass(frozen=True)
class Island:
    # Its body's place in the water layer, from 1.
    body: int
    polygon: Geometry
    # Of its highest ground over the flattened water, in metres. NaN if it has no ground point.
    height: float


@product()
def flooded_islands(
    bodies: list[Body] = water_bodies,
    breaklines: Breaklines = own_breaklines,
    store: PointStore = points,
    workers: Workers = job_workers,
) -> list[Island]:
    sunk = [(body.feature, island) for body in bodies if body.flatten for island in small_islands(body)]
    tasks = [partial(_highest_ground, store.window(island.bounds), island) for _, island in sunk]
    islands, waters = [], shapely.STRtree(outlines(breaklines.bodies))
    for top, (feature, island) in zip(workers.map("Levelling the water", tasks, 0.05), sunk):
        inside = island.point_on_surface()
        if len(over := waters.query(inside, "intersects")):
            # Water is level from bank to bank, so the nearest vertex of its outline has its height.
            x, y, z = shapely.get_coordinates(waters.geometries[over.min()], include_z=True).T
            islands.append(Island(feature, island, top - z[np.argmin(np.hypot(x - inside.x, y - inside.y))]))
    return islands


def _highest_ground(window: Window, island: Geometry) -> float:
    ground = window.read(LAND)
    heights = ground["z"][contains_points(island, ground["x"], ground["y"])]
    return float(heights.max()) if len(heights) else np.nan


@product()
def bank_conflicts(
    breaklines: Breaklines = own_breaklines, georeference: Georeference = georeference, warn: Warn = job_warn
) -> list[Issue]:
    """Where a bank lies far from the river's fitted profile, the worst first."""
    comment = "The edge lies {:+.2f} m from the fitted level and was not followed."
    found = [(conflict.xy, conflict.bank_above_water) for conflict in breaklines.conflicts]
    issues = [Issue.at("hole" if dz < 0 else "bump", xy, abs(dz), comment.format(dz)) for xy, dz in found]
    issues.sort(key=lambda issue: -issue.size)
    if issues:
        places = "; ".join(
            f"{i.point.x / georeference.xy:.0f}, {i.point.y / georeference.xy:.0f}" for i in issues[:5]
        )
        warn(
            f"At {len(issues)} place(s) the banks disagree with the river profile, "
            f"which does not follow them: {places}."
        )
    return issues


@product()
def _supplied_breaklines(
    layer: Any = breakline_layer,
    store: PointStore = points,
    georeference: Georeference = georeference,
    workers: Workers = job_workers,
) -> Breaklines:
    overlapping(layer, store)
    layer.check_heights(georeference, workers.feedback.warn)
    if not len(layer.geometries):
        workers.feedback.warn(f"{layer.name} holds no breaklines, so no water is flattened.")
    bodies = [body for body in bodies_of(layer, None, lambda _: None) if body.flatten]
    water = merged(shapely.simplify(shapely.force_2d(outlines(bodies)), 0.02))
    margin = water.difference(water.simplify(1).buffer(-MARGIN, quad_segs=2))
    seen = Readings.of_points(store, margin, workers, water)
    bodies, faults = true_heights(bodies, layer, seen)
    if fatal := [fault for fault in faults if fault.is_fatal]:
        raise TopobathyError(
            f"{_told(layer, fatal)} Mend the layer, or run 'breaklines' with it as WATER for new heights."
        )
    for kind in dict.fromkeys(fault.issue.kind for fault in faults):
        workers.feedback.warn(_told(layer, [fault for fault in faults if fault.issue.kind == kind]))
    _, _, z = shapely.get_coordinates(outlines(bodies), include_z=True).T
    (*_, lowest), (*_, highest) = store.census.usable_box
    if len(z) and (z.max() < lowest - HEIGHT_SLACK or z.min() > highest + HEIGHT_SLACK):
        raise TopobathyError(
            f"{layer.name} has heights of {z.min():.1f} to {z.max():.1f} m, but the points lie at "
            f"{lowest:.1f} to {highest:.1f} m. Check its unit, or run 'breaklines' with it as WATER."
        )
    return Breaklines(bodies)


def _told(layer: Shores, faults: list[HeightFault]) -> str:
    texts = [f"Feature {layer.label(fault.feature)} {fault.issue.comment}" for fault in faults[:NAMED_FAULTS]]
    more = f" 'checkbreaklines' lists {len(faults) - len(texts):,} more." if len(faults) > len(texts) else ""
    return f"{layer.name}: {' '.join(texts)}{more}"


breaklines: Breaklines = either("BREAKLINES", _supplied_breaklines, own_breaklines)


@product(is_kept=False)
def flattened_water(breaklines: Breaklines = breaklines) -> None:
    if not breaklines.bodies:
        raise Missing("No water is flattened.")


@product(is_kept=False)
def water_surface(breaklines: Breaklines = breaklines) -> WaterSurface:
    """Of the flattened water."""
    return WaterSurface(outlines(breaklines.bodies))


@product()
def main_water_level(breaklines: Breaklines = breaklines) -> float | None:
    """That of the largest body within a metre of the lowest. Maps are blue up to it."""
    polygons = outlines(breaklines.bodies)
    if not len(polygons):
        return None
    levels = np.array([np.median(shapely.get_coordinates(p, include_z=True)[:, 2]) for p in polygons])
    return float(levels[np.argmax(shapely.area(polygons) * (levels < levels.min() + 1))])


@product(is_kept=False)
def _own_whole_surface(
    bodies: list[Body] = water_bodies,
    flattened: Callable[[], WaterSurface] = later(water_surface),
    level: Leveller = _leveller,
) -> WaterSurface:
    if all(body.flatten for body in bodies):
        return flattened()
    return WaterSurface(outlines(level(bodies).bodies))


# Of all the water, whatever its size.
whole_surface: WaterSurface = either("BREAKLINES", water_surface, _own_whole_surface)

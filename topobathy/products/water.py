"""The water: as supplied, or else found; typed, levelled, and as a surface."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..errors import TopobathyError
from ..hydro.bodies import Body, bodies_of, outlines
from ..hydro.bridges import join_across_decks
from ..hydro.candidates import Candidate, find_candidates
from ..hydro.evidence import Scale
from ..hydro.flattening import WaterSurface
from ..hydro.kinds import Typist
from ..hydro.levelling import Breaklines, level_water
from ..hydro.observations import Gauges
from ..hydro.shoreline import draw_water
from ..hydro.sizes import SizeRules, apply_size_rules, flooded, small_islands
from ..hydro.surroundings import SavedBlocks
from ..quality.issues import Issue
from ..reading.classes import LAND
from ..reading.georeference import Georeference
from ..reading.store import PointStore
from ..reading.window import Window
from ..runtime.graph import Missing, either, given, later, product
from ..runtime.job import Warn, job_warn, job_workers
from ..runtime.workers import Workers
from ..surface.footprint import Footprint
from ..surface.polygons import contains_points, merged, parts, repaired
from .bridges import decks
from .inputs import breakline_layer, georeference, water_layer
from .points import footprint, overlapping, points

# Supplied breaklines may lie this far (m) above or below all the points before their unit is doubted.
HEIGHT_SLACK = 10.0
# In the data's units.
HAIRLINE = 1e-4
# A click may miss the water by this much (m). What the survey had passed over is then its least certain body.
PICK_REACH, PICKED_CONFIDENCE = 3.0, 0.3


@product(fields=("intensity", "swaths"))
def _candidates(
    store: PointStore = points, footprint: Footprint = footprint, workers: Workers = job_workers
) -> tuple[list[Candidate], SavedBlocks]:
    return find_candidates(store, footprint, Scale.of(store), workers)


@product()
def found_water(
    candidates: tuple[list[Candidate], SavedBlocks] = _candidates,
    store: PointStore = points,
    footprint: Footprint = footprint,
    decks: Array = decks,
    workers: Workers = job_workers,
) -> list[Body]:
    """All the water that the points show, with every island, not yet typed."""
    return draw_water(*candidates, store, footprint, decks, workers)


@given
def lost_islands() -> Callable[[], list[Body]] | None:
    """Stands for the found water in a survey, which alone decodes all that finding it takes."""
    return None


@product()
def _drawn_water(
    type_field: str | None,
    min_island_area: float,
    layer: Any = water_layer,
    store: PointStore = points,
    found: Callable[[], list[Body]] | None = lost_islands,
    warn: Warn = job_warn,
) -> list[Body]:
    bodies = bodies_of(overlapping(layer, store), type_field, warn)
    # The first release wrote its water with the small islands already flooded.
    if layer.field("evidence") is None or layer.field("min_island") is not None:
        return bodies
    if found is None:
        warn(f"{layer.name} is from version 0.1.0 and lacks its small islands, which count as water here.")
        return bodies
    islands = merged(
        [one for body in found() for one in small_islands(replace(body, min_island=min_island_area))]
    )
    return [
        replace(
            body, polygon=polygon, min_island=min_island_area if polygon.area < body.polygon.area - 1 else 0.0
        )
        for body in bodies
        for polygon in parts(
            body.polygon.difference(merged([i for i in parts(islands) if body.polygon.contains(i)]))
        )
    ]


def _area_of(water: list[Body]) -> Geometry:
    @product()
    def area(bodies: list[Body] = water) -> Geometry:
        return merged(shapely.force_2d(outlines(bodies)))

    return area


def _gauges_of(area: Geometry) -> Gauges:
    @product(fields=("swaths",), is_kept=False)
    def gauges(store: PointStore = points, water: Geometry = area, workers: Workers = job_workers) -> Gauges:
        return Gauges.of_points(store, water, workers)

    return gauges


def _typist_of(gauges: Gauges) -> Typist:
    @product(is_kept=False)
    def typist(seen: Gauges = gauges, footprint: Footprint = footprint) -> Typist:
        return Typist(seen, footprint.envelope, 2 * footprint.cell)

    return typist


_found_area, _drawn_area = _area_of(found_water), _area_of(_drawn_water)
_found_gauges, _drawn_gauges = _gauges_of(_found_area), _gauges_of(_drawn_area)


@product()
def judged_water(
    min_lake_area: float,
    min_river_width: float,
    min_island_area: float,
    found: list[Body] = found_water,
    typist: Typist = _typist_of(_found_gauges),
    georeference: Georeference = georeference,
) -> list[Body]:
    parted = [part for body in found for part in typist.parted(body)]
    bodies = apply_size_rules(parted, SizeRules(min_lake_area, min_river_width, min_island_area))
    pieces = [(body, polygon) for body in bodies for polygon in _as_stored(body.polygon, georeference.xy)]
    return [replace(body, polygon=polygon, feature=n) for n, (body, polygon) in enumerate(pieces, 1)]


def _as_stored(polygon: Geometry, unit: float) -> Array:
    """As it will read back from a layer in the data's units: the same to the last bit, and valid."""
    stored = shapely.transform(polygon, lambda xy: xy / unit)
    if not shapely.is_valid([stored, shapely.transform(stored, lambda xy: xy * unit)]).all():
        # Parting a body can leave a hairline, whose sides cross when they are rounded.
        stored = shapely.set_precision(repaired(stored), HAIRLINE)
    return parts(shapely.transform(stored, lambda xy: xy * unit))


@product()
def _typed_water(
    bodies: list[Body] = _drawn_water, typist: Callable[[], Typist] = later(_typist_of(_drawn_gauges))
) -> list[Body]:
    return bodies if all(body.kind for body in bodies) else typist().typed(bodies)


# Typed, and marked for flattening. Every island is still there.
water_bodies: list[Body] = either("WATER", _typed_water, judged_water)
# All the water, flattened or not; and the heights seen in and beside it.
water_area: Geometry = either("WATER", _drawn_area, _found_area)
gauges: Gauges = either("WATER", _drawn_gauges, _found_gauges)

# Parting and typing move the outline by a hair. A survey goes on from the bodies as its layer has them, so
# that handing that layer back changes nothing; a single tool spares itself the second pass.
_judged_area = _area_of(judged_water)
AS_WRITTEN = {
    water_area: either("WATER", _drawn_area, _judged_area),
    gauges: either("WATER", _drawn_gauges, _gauges_of(_judged_area)),
    lost_islands: later(found_water),
}


@product(is_kept=False)
def picked_water(
    x: float,
    y: float,
    min_island_area: float,
    taken: list[Body] = judged_water,
    candidates: tuple[list[Candidate], SavedBlocks] = _candidates,
    store: PointStore = points,
    footprint: Footprint = footprint,
    decks: Array = decks,
    georeference: Georeference = georeference,
    workers: Workers = job_workers,
) -> Body:
    """To be flattened whatever its size, since the user has asked for it."""
    place, (possible, saved) = shapely.Point(x * georeference.xy, y * georeference.xy), candidates
    bodies = [body for body in taken if body.polygon.intersects(place)]
    if not bodies:
        near = [c for c in possible if not c.confidence and c.polygon.dwithin(place, PICK_REACH)]
        picked = [replace(c, confidence=PICKED_CONFIDENCE, evidence="picked") for c in near]
        drawn = draw_water(picked, saved, store, footprint, decks, workers) if picked else []
        for body in (body for body in drawn if body.polygon.dwithin(place, PICK_REACH)):
            typist = Typist(
                Gauges.of_points(store, body.polygon, workers), footprint.envelope, 2 * footprint.cell
            )
            bodies.append(replace(body, kind=typist.kind(body.polygon), min_island=min_island_area))
    if not bodies:
        raise TopobathyError(
            f"The points show nothing like water at {x:.0f}, {y:.0f}. Draw its outline instead."
        )
    return replace(min(bodies, key=lambda body: body.polygon.distance(place)), flatten=True)


Leveller = Callable[[list[Body]], Breaklines]


@product(is_kept=False)
def _leveller(
    tidal_level: float | None,
    gauges: Gauges = gauges,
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
    islands = []
    for top, (feature, island) in zip(workers.map("Levelling the water", tasks, 0.05), sunk):
        inside = island.point_on_surface()
        over = (body.polygon for body in breaklines.bodies if body.polygon.intersects(inside))
        if (water := next(over, None)) is not None:
            # Water is level from bank to bank, so the nearest vertex of its outline has its height.
            x, y, z = shapely.get_coordinates(water, include_z=True).T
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
    layer: Any = breakline_layer, store: PointStore = points, georeference: Georeference = georeference
) -> Breaklines:
    georeference.check_datum(overlapping(layer, store).name, layer.stated)
    bodies = [body for body in bodies_of(layer, None, lambda _: None) if body.flatten]
    _, _, z = shapely.get_coordinates(outlines(bodies), include_z=True).T
    (*_, lowest), (*_, highest) = store.census.usable_box
    if np.isnan(z).any():
        raise TopobathyError(
            f"{layer.name} has polygons without Z. Run 'breaklines' with it as WATER to give them heights."
        )
    if len(z) and (z.max() < lowest - HEIGHT_SLACK or z.min() > highest + HEIGHT_SLACK):
        raise TopobathyError(
            f"{layer.name} has heights of {z.min():.1f} to {z.max():.1f} m, but the points lie at "
            f"{lowest:.1f} to {highest:.1f} m. Check its unit, or run 'breaklines' with it as WATER."
        )
    return Breaklines(bodies)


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

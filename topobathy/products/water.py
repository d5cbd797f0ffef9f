"""The water: as supplied, or else found; typed, levelled, and as a surface."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..errors import TopobathyError
from ..hydro.bodies import Body, bodies_of, outlines
from ..hydro.bridges import join_across_decks
from ..hydro.flattening import WaterSurface
from ..hydro.kinds import Typist
from ..hydro.levelling import Breaklines, level_water
from ..hydro.observations import Gauges
from ..hydro.shoreline import find_water
from ..hydro.sizes import SizeRules, apply_size_rules
from ..quality.issues import Issue
from ..reading.georeference import Georeference
from ..reading.store import PointStore
from ..runtime.graph import Missing, either, later, product
from ..runtime.job import Warn, job_warn, job_workers
from ..runtime.workers import Workers
from ..surface.footprint import Footprint
from ..surface.polygons import merged
from .bridges import decks
from .inputs import breakline_layer, georeference, water_layer
from .points import footprint, overlapping, points

# Supplied breaklines may lie this far (m) above or below all the points before their unit is doubted.
HEIGHT_SLACK = 10.0


@product(fields=("intensity", "swaths"))
def found_water(
    store: PointStore = points,
    footprint: Footprint = footprint,
    decks: Array = decks,
    workers: Workers = job_workers,
) -> list[Body]:
    """All the water that the points show, with every island, not yet typed."""
    return find_water(store, footprint, decks, workers)


@product()
def _drawn_water(
    type_field: str | None, layer: Any = water_layer, store: PointStore = points, warn: Warn = job_warn
) -> list[Body]:
    return bodies_of(overlapping(layer, store), type_field, warn)


_untyped_water: list[Body] = either("WATER", _drawn_water, found_water)


@product()
def water_area(bodies: list[Body] = _untyped_water) -> Geometry:
    """All the water, flattened or not."""
    return merged(shapely.force_2d(outlines(bodies)))


@product(fields=("swaths",), is_kept=False)
def gauges(
    store: PointStore = points, water: Geometry = water_area, workers: Workers = job_workers
) -> Gauges:
    return Gauges.of_points(store, water, workers)


@product(is_kept=False)
def _typist(gauges: Gauges = gauges, footprint: Footprint = footprint) -> Typist:
    return Typist(gauges, footprint.envelope, 2 * footprint.cell)


@product()
def _parted_water(found: list[Body] = found_water, typist: Typist = _typist) -> list[Body]:
    return [part for body in found for part in typist.parted(body)]


@product()
def _judged_water(
    min_lake_area: float, min_river_width: float, min_island_area: float, bodies: list[Body] = _parted_water
) -> list[Body]:
    return apply_size_rules(bodies, SizeRules(min_lake_area, min_river_width, min_island_area))


@product()
def _typed_water(
    bodies: list[Body] = _drawn_water, typist: Callable[[], Typist] = later(_typist)
) -> list[Body]:
    return bodies if all(body.kind for body in bodies) else typist().typed(bodies)


# Typed, and marked for flattening.
water_bodies: list[Body] = either("WATER", _typed_water, _judged_water)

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
    water: Any, bodies: list[Body] = water_bodies, level: Leveller = _leveller, store: PointStore = points
) -> Breaklines:
    flattened = [body for body in bodies if body.flatten]
    return level(join_across_decks(flattened, store) if water else flattened)


@product()
def bank_conflicts(
    breaklines: Breaklines = own_breaklines, georeference: Georeference = georeference, warn: Warn = job_warn
) -> list[Issue]:
    """Where a bank lies far from the river's fitted profile, the worst first."""
    comment = "The edge lies {:+.2f} m from the fitted level and was not followed."
    found = [row for rows in breaklines.conflicts for row in rows]
    issues = [
        Issue("hole" if dz < 0 else "bump", shapely.Point(x, y), float(abs(dz)), comment.format(dz))
        for x, y, dz in found
    ]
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
    parted: list[Body] = either("WATER", water_bodies, _parted_water),
    flattened: Callable[[], WaterSurface] = later(water_surface),
    level: Leveller = _leveller,
) -> WaterSurface:
    if all(body.flatten for body in bodies):
        return flattened()
    return WaterSurface(outlines(level(parted).bodies))


# Of all the water, whatever its size.
whole_surface: WaterSurface = either("BREAKLINES", water_surface, _own_whole_surface)

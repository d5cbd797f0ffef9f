"""The water: as supplied, or else found; typed, and marked for flattening."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import shapely

from ..arrays import Array, Geometry
from ..hydro.bodies import Body, bodies_of, outlines
from ..hydro.candidates import Candidates, find_candidates
from ..hydro.drawing import draw_water
from ..hydro.kinds import Typist
from ..hydro.readings import Readings
from ..hydro.scale import Scale
from ..hydro.sizes import SizeRules, apply_size_rules, small_islands
from ..reading.georeference import Georeference
from ..reading.store import PointStore
from ..runtime.graph import either, given, later, product
from ..runtime.job import Warn, job_warn, job_workers
from ..runtime.workers import Workers
from ..surface.footprint import Footprint
from ..surface.polygons import merged, parts, repaired
from .bridges import decks
from .extent import footprint, overlapping
from .inputs import georeference, water_layer
from .points import points

# In the data's units.
HAIRLINE = 1e-4


@product(fields=("intensity",))
def scale(store: PointStore = points, workers: Workers = job_workers) -> Scale:
    return Scale.of(store, workers)


@product(fields=("intensity", "swaths"))
def candidates(
    store: PointStore = points,
    footprint: Footprint = footprint,
    scale: Scale = scale,
    workers: Workers = job_workers,
) -> Candidates:
    return find_candidates(store, footprint, scale, workers)


@product()
def found_water(
    areas: Candidates = candidates,
    store: PointStore = points,
    footprint: Footprint = footprint,
    decks: Array = decks,
    workers: Workers = job_workers,
) -> list[Body]:
    """All the water that the points show, with every island, not yet typed."""
    return draw_water(areas, store, footprint, decks, workers)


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
    overlapping(layer, store)
    bodies = bodies_of(layer, type_field, warn)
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


def _gauges_of(area: Geometry) -> Readings:
    @product(fields=("swaths",), is_kept=False)
    def gauges(
        store: PointStore = points, water: Geometry = area, workers: Workers = job_workers
    ) -> Readings:
        return Readings.of_points(store, water, workers)

    return gauges


def _typist_of(gauges: Readings) -> Typist:
    @product(is_kept=False)
    def typist(seen: Readings = gauges, footprint: Footprint = footprint) -> Typist:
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
    workers: Workers = job_workers,
) -> list[Body]:
    parted = typist.linked(typist.parted(found, workers), workers)
    bodies = apply_size_rules(parted, SizeRules(min_lake_area, min_river_width, min_island_area), workers)
    pieces = [(body, polygon) for body in bodies for polygon in _as_stored(body.polygon, georeference.xy)]
    return [replace(body, polygon=polygon, feature=n) for n, (body, polygon) in enumerate(pieces, 1)]


def _as_stored(polygon: Geometry, unit: float) -> Array:
    """As it will read back from a layer in the data's units: the same to the last bit, and valid."""
    stored = shapely.transform(polygon, lambda xy: xy / unit)
    is_valid = shapely.is_valid([stored, shapely.transform(stored, lambda xy: xy * unit)]).all()
    if not is_valid or shapely.minimum_clearance(stored) < HAIRLINE / 100:
        # Parting a body can leave a hairline, whose sides cross when they are rounded or given vertices.
        stored = shapely.set_precision(repaired(stored), HAIRLINE)
    return parts(shapely.transform(stored, lambda xy: xy * unit))


@product()
def _typed_water(
    bodies: list[Body] = _drawn_water,
    typist: Callable[[], Typist] = later(_typist_of(_drawn_gauges)),
    workers: Workers = job_workers,
) -> list[Body]:
    return bodies if all(body.kind for body in bodies) else typist().typed(bodies, workers)


# Typed, and marked for flattening. Every island is still there.
water_bodies: list[Body] = either("WATER", _typed_water, judged_water)
# All the water, flattened or not; and the heights seen in and beside it.
water_area: Geometry = either("WATER", _drawn_area, _found_area)
gauges: Readings = either("WATER", _drawn_gauges, _found_gauges)

# Parting and typing move the outline by a hair. A survey goes on from the bodies as its layer has them, so
# that handing that layer back changes nothing; a single tool spares itself the second pass.
_judged_area = _area_of(judged_water)
AS_WRITTEN = {
    water_area: either("WATER", _drawn_area, _judged_area),
    gauges: either("WATER", _drawn_gauges, _gauges_of(_judged_area)),
    lost_islands: later(found_water),
}

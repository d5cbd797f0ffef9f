"""The water of a job: as supplied, or else derived. Each thing is worked out once, when first asked for."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..bathy.coverage import Coverage, find_coverage
from ..errors import TopobathyError
from ..hydro.bodies import Body, bodies_of, is_off, outlines
from ..hydro.bridges import draped, find_decks, join_across_decks, lines_under
from ..hydro.flattening import WaterSurface
from ..hydro.kinds import Typist
from ..hydro.levelling import Breaklines, level_water
from ..hydro.observations import Gauges
from ..hydro.shoreline import find_water
from ..hydro.sizes import SizeRules, apply_size_rules
from ..surface.polygons import merged, parts, repaired
from ..reading.classes import Role
from ..reading.layers import Layer

if TYPE_CHECKING:
    from .job import Job


class Waters:
    def __init__(self, job: Job) -> None:
        self._job, self._delivery, self._warn = job, job.delivery, job.feedback.warn

    def _supplied(self, key: str) -> Layer | None:
        layer = self._delivery.layer(key)
        near = shapely.box(*self._delivery.store.bounds).buffer(100) if layer else None
        if (
            layer
            and len(layer.geometries)
            and not shapely.intersects(shapely.envelope(layer.geometries), near).any()
        ):
            raise TopobathyError(f"{layer.name} does not overlap the points. Check the CRS of both.")
        return layer

    @cached_property
    def decks(self) -> Array:
        return find_decks(self._delivery.store, self._job.workers)

    @cached_property
    def found(self) -> list[Body]:
        """All the water that the points show, with every island."""
        return find_water(self._delivery.store, self._delivery.footprint, self.decks, self._job.workers)

    @cached_property
    def _untyped(self) -> list[Body]:
        layer = self._supplied("WATER")
        return self.found if layer is None else bodies_of(layer, self._job["TYPE_FIELD"], self._warn)

    @cached_property
    def area(self) -> Geometry:
        """All the water, flattened or not."""
        return merged(shapely.force_2d(outlines(self._untyped)))

    @cached_property
    def gauges(self) -> Gauges:
        return Gauges.of_points(self._delivery.store, self.area, self._job.workers)

    def typist(self, gauges: Gauges) -> Typist:
        footprint = self._delivery.footprint
        return Typist(gauges, footprint.envelope, 2 * footprint.cell)

    @cached_property
    def parted(self) -> list[Body]:
        """The found water by type, before the size rules."""
        typist = self.typist(self.gauges)
        return [part for body in self.found for part in typist.parted(body)]

    @cached_property
    def bodies(self) -> list[Body]:
        """Typed, and marked for flattening."""
        if not self._job["WATER"]:
            rules = SizeRules(
                *(self._job[key] for key in ("MIN_LAKE_AREA", "MIN_RIVER_WIDTH", "MIN_ISLAND_AREA"))
            )
            return apply_size_rules(self.parted, rules)
        is_typed = all(body.kind for body in self._untyped)
        return self._untyped if is_typed else self.typist(self.gauges).typed(self._untyped)

    def _levelled(self, bodies: list[Body]) -> Breaklines:
        stated = self._job["TIDAL_LEVEL"]
        tidal_level = None if stated is None else stated * self._delivery.georeference.z
        gauges = self.gauges
        with self._job.feedback.stage("Levelling the water", 0.15):
            return level_water(bodies, gauges, tidal_level, self._warn)

    @cached_property
    def breaklines(self) -> Breaklines:
        layer = self._supplied("BREAKLINES")
        if layer is not None:
            self._delivery.georeference.check_datum(layer.name, layer.stated)
            bodies = [body for body in bodies_of(layer, None, lambda _: None) if body.flatten]
            self._check_heights(layer.name, bodies)
            return Breaklines(bodies)
        bodies = [body for body in self.bodies if body.flatten]
        return self._levelled(
            join_across_decks(bodies, self._delivery.store) if self._job["WATER"] else bodies
        )

    def _check_heights(self, name: str, bodies: list[Body]) -> None:
        z = shapely.get_coordinates(outlines(bodies), include_z=True)[:, 2]
        lowest, highest = self._delivery.store.census.usable_box[:, 2]
        if np.isnan(z).any():
            raise TopobathyError(
                f"{name} has polygons without Z. Run 'breaklines' with it as WATER to give them heights."
            )
        if len(z) and (z.max() < lowest - 10 or z.min() > highest + 10):
            raise TopobathyError(
                f"{name} has heights of {z.min():.1f} to {z.max():.1f} m, "
                f"but the points lie at {lowest:.1f} to "
                f"{highest:.1f} m. Check its unit, or run 'breaklines' with it as WATER."
            )

    @cached_property
    def surface(self) -> WaterSurface:
        """Of the flattened water."""
        return WaterSurface([body.polygon for body in self.breaklines.bodies])

    @cached_property
    def whole_surface(self) -> WaterSurface:
        """Of all the water, whatever its size."""
        if self._job["BREAKLINES"] or all(body.flatten for body in self.bodies):
            return self.surface
        bodies = self._levelled(self.bodies if self._job["WATER"] else self.parted).bodies
        return WaterSurface([body.polygon for body in bodies])

    @cached_property
    def coverage(self) -> Coverage:
        layer = self._supplied("COVERAGE")
        if layer is not None:
            flags = layer.required_field("mapped")
            void = is_off(flags)
            if not np.isin(np.char.lower(flags[~void].astype(str)), ("1", "1.0", "true", "yes")).all():
                raise TopobathyError(
                    f"{layer.name} has values of 'mapped' that are neither 1 nor 0. Fill them in."
                )
            polygons = shapely.force_2d(repaired(layer.geometries))
            return Coverage(parts(polygons[~void]), parts(polygons[void]))
        rules = self._job["MAX_EDGE"], self._job["MIN_VOID_AREA"]
        return find_coverage(self._delivery.store, self.area, *rules, self._job.workers)

    def bridge_lines(self, roles: tuple[Role, ...]) -> list[Geometry]:
        store, layer = self._delivery.store, self._supplied("BRIDGES")
        if layer is None:
            return lines_under(self.decks, store, roles, self._job.workers)
        is_deck = shapely.get_dimensions(layer.geometries) == 2
        decks = parts(shapely.force_2d(repaired(layer.geometries[is_deck])))
        return draped(layer.geometries[~is_deck], store, roles) + lines_under(
            decks, store, roles, self._job.workers
        )

    def surveyed(self, water: Geometry) -> Geometry:
        """The footprint with the water that runs off it, inside the boundary."""
        footprint = self._delivery.footprint
        beyond = (
            water
            if footprint.area.covers(water) or water.is_empty
            else water.intersection(footprint.envelope)
        )
        return self._delivery.bounded(merged([footprint.area, beyond]))

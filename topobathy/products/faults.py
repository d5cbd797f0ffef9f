"""Faults in breaklines, whoever made them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from ..arrays import Array, Geometry, grown
from ..errors import TopobathyError
from ..hydro import checks, islands
from ..hydro.bodies import RIVER, Body, bodies_of, outlines
from ..hydro.dem_evidence import cells_under, gauges_of, level_basins
from ..hydro.heights import MISFIT, ground_beside, true_heights
from ..hydro.kinds import touching_groups
from ..hydro.levelling import Breaklines
from ..hydro.readings import AnyGauges, Readings, bank_band, gauged, gauges_for
from ..hydro.steps import Step
from ..hydro.terraces import MAX_FACE, real_steps
from ..quality.issues import Issue
from ..reading.georeference import Georeference
from ..reading.shores import Shores
from ..reading.store import PointStore
from ..runtime.graph import either, given, product
from ..runtime.job import Warn, job_warn, job_workers
from ..runtime.workers import Workers
from ..surface.cutting import clipped
from ..surface.polygons import merged, parts, sorted_within
from .inputs import breakline_layer, frame, supplied_dem
from .levels import own_breaklines
from .points import points
from .water import water_bodies

# A stream with less of its area inside the breaklines than this is not one of them.
STREAM_SHARE = 0.2


@dataclass(frozen=True)
class Checked:
    """Breaklines to check, and the layer that they are from unless they are our own."""

    bodies: list[Body]
    layer: Shores | None = None

    def label(self, feature: int) -> str:
        return self.layer.label(feature) if self.layer else str(feature)


@dataclass(frozen=True)
class Faults:
    issues: list[Issue]
    # The length (m) of all the shore, and of that which had heights, and ground to check them against.
    edge: float
    checked_edge: float
    # Those that are drawn, and those that are found to be missing.
    bodies: int


@product(is_kept=False)
def _drawn_checked(
    type_field: str | None, layer: Any = breakline_layer, frame: Georeference = frame, warn: Warn = job_warn
) -> Checked:
    layer.check_heights(frame, warn)
    if not len(layer.geometries):
        warn(f"{layer.name} holds no breaklines. Check the layer, its filter and its selection.")
    return Checked(
        bodies_of(layer, type_field, lambda text: None if "repaired" in text else warn(text)), layer
    )


@product(is_kept=False)
def _own_checked(breaklines: Breaklines = own_breaklines) -> Checked:
    return Checked([replace(body, feature=number) for number, body in enumerate(breaklines.bodies, 1)])


checked: Checked = either("BREAKLINES", _drawn_checked, _own_checked)


@dataclass(frozen=True)
class _Ground:
    """What breaklines are checked against."""

    drawn: Geometry
    gauges: AnyGauges
    # The water that meets the size rules.
    required: list[Body]
    # X, Y and Z of the ground inside the breaklines, by the gauges' patches.
    under: Array
    # The holes in the breaklines that need not have been left open, and are not shown to be water.
    islets: Geometry


def _drawn_area(checked: Checked, bounds: Any) -> Geometry:
    drawn = merged(shapely.force_2d(outlines(checked.bodies)))
    if checked.bodies and not drawn.intersects(shapely.box(*bounds)):
        raise TopobathyError(
            "BREAKLINES does not overlap the ground that it is checked against. Check the CRS of both."
        )
    return drawn


@product(fields=("swaths",), is_kept=False)
def _ground_points(
    min_island_area: float,
    checked: Checked = checked,
    store: PointStore = points,
    water: list[Body] = water_bodies,
    workers: Workers = job_workers,
) -> _Ground:
    drawn = _drawn_area(checked, store.bounds)
    # The bed of a stream too small to flatten is no bank of the river that it joins.
    streams = parts(merged([body.polygon for body in water if body.kind == RIVER and not body.flatten]))
    shared = np.array([bed.intersection(clipped(drawn, grown(bed.bounds, 1))).area for bed in streams])
    beds = merged(streams[shared < STREAM_SHARE * shapely.area(streams)])
    # Nor are its own banks, which lie lower where it leaves over a weir.
    gauges = Readings.of_points(store, drawn, workers, beds.buffer(bank_band(store), quad_segs=3))
    holes = islands.small_holes(drawn, min_island_area)
    under = islands.ground_under(store, merged([drawn, *holes]), gauges.patch, workers)
    dry = merged([hole for hole in holes if islands.has_ground(hole, under, gauges.patch)])
    return _Ground(drawn, gauges, [body for body in water if body.flatten], under, dry)


@product(is_kept=False)
def _ground_dem(
    min_lake_area: float,
    min_island_area: float,
    checked: Checked = checked,
    dem: Any = supplied_dem,
    warn: Warn = job_warn,
) -> _Ground:
    drawn = _drawn_area(checked, dem.bounds)
    warn("With a DEM alone, missed lakes are found by being level; missed rivers need the points.")
    gauges = gauges_of(dem, drawn)
    # A DEM may flood a small island that its breaklines keep.
    islets = merged(islands.small_holes(drawn, min_island_area))
    under = cells_under(dem, drawn, gauges.patch)
    return _Ground(drawn, gauges, level_basins(dem, min_lake_area), under, islets)


@given
def tolerances(tolerance: float, max_tilt: float, max_float: float, max_dig: float) -> checks.Tolerances:
    return checks.Tolerances(tolerance, max_tilt, max_float, max_dig)


def _as_drawn(checked: Checked, gauges: AnyGauges) -> tuple[list[Body], list[Issue]]:
    """The bodies with a kind and their true heights, or with no heights; and the faults of the drawing."""
    if checked.layer is None:
        return checked.bodies, []
    bodies, faults = true_heights(checked.bodies, checked.layer, gauges)
    found = [(number, checks.invalid_geometry(shape)) for number, shape in checked.layer.invalid.items()]
    # The checks of the edge say where a body misfits.
    found += [(fault.feature, fault.issue) for fault in faults if fault.issue.kind != MISFIT]
    typed = [
        replace(body, kind=checks.kind_by_shape(body.polygon))
        if not body.kind and body.polygon.has_z
        else body
        for body in bodies
    ]
    return typed, [_named(issue, checked.label(number)) for number, issue in found]


def _named(issue: Issue, label: str) -> Issue:
    return replace(issue, comment=f"Feature {label} {issue.comment}")


@product()
def breakline_faults(
    min_lake_area: float,
    min_island_area: float,
    checked: Checked = checked,
    ground: _Ground = either("INPUT", _ground_points, _ground_dem),
    limits: checks.Tolerances = tolerances,
    workers: Workers = job_workers,
) -> Faults:
    bodies, issues = _as_drawn(checked, ground.gauges)
    levelled = [body for body in bodies if body.polygon.has_z]
    steps = _steps_between(levelled, ground.gauges, workers)
    issues += checks.meeting_faults(bodies, limits.level, checked.label, steps, workers)
    seen = gauges_for([outlines([body]) for body in levelled], ground.gauges, workers)
    lines, reach = (
        shapely.STRtree([step.line for step in steps]),
        MAX_FACE + 4 * ground.gauges.band + ground.gauges.patch,
    )
    tasks = [
        gauged(
            checks.body_faults,
            gauges,
            Body(body.polygon, body.kind, min_island=max(body.min_island, min_island_area)),
            [steps[index] for index in np.sort(lines.query(body.polygon, "dwithin", distance=reach))],
            sorted_within(ground.under, body.polygon),
            limits,
        )
        for body, gauges in zip(levelled, seen)
    ]
    for (found, has_banks), body in zip(workers.map("Checking breaklines", tasks), levelled):
        label = checked.label(body.feature)
        issues += [_named(issue, label) for issue in found]
        if not has_banks:
            workers.feedback.warn(
                f"Feature {label} has no ground beside it, so its edge was not checked for floating."
            )
    missed = checks.unflattened(
        ground.required, parts([ground.drawn, ground.islets]), min_lake_area / 4, workers
    )
    shore = ground.drawn if len(levelled) == len(bodies) else merged(shapely.force_2d(outlines(levelled)))
    beside = [gauged(ground_beside, ground.gauges.near(np.array([one])), one) for one in parts(shore)]
    return Faults(
        sorted([*issues, *missed], key=lambda issue: (issue.kind, -issue.size)),
        ground.drawn.length,
        sum(workers.map("Checking breaklines", beside, 0.1), 0.0),
        len(bodies) + len(missed),
    )


def _steps_between(bodies: list[Body], gauges: AnyGauges, workers: Workers) -> list[Step]:
    groups = [[bodies[index] for index in own] for own in touching_groups(outlines(bodies)) if len(own) > 1]
    seen = gauges_for([outlines(group) for group in groups], gauges, workers)
    tasks = [gauged(real_steps, own, list(map(Body, outlines(group)))) for group, own in zip(groups, seen)]
    return [step for found in workers.map("Checking breaklines", tasks, 0.1) for step in found]

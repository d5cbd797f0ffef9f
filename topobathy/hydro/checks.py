"""Checks of breaklines against the hydro-flattening rules."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import scipy
import shapely

from ..arrays import XY, Array, Geometry, Z, group_members
from ..quality.issues import Issue, clusters, worst_of_each
from ..runtime.workers import Workers
from ..surface.polygons import contains, merged, parts
from .bodies import BOUNDARY, LAKE, RIVER, TIDAL, Body, outlines
from .flattening import WaterSurface, breakline_segments
from .floating import FLOAT, floating_stretches
from .islands import flooded_islands
from .leaning import tilted_chords
from .observations import TOUCHING, Gauges, Observations, still_level
from .river import River, Series, despiked
from .skeleton import Reach
from .slopes import CHANNEL_SHAPE, slenderness
from .steps import Step, clear_of
from .terraces import VERTEX_SPACING

# Faults of one kind that are closer together than this (m) are one item.
ONE_FAULT = 25.0
# An untyped breakline slopes if this share of it is further than this (m) from its median height.
SLOPING_SHARE, LEVEL = 0.3, 1e-3
# Overlaps under twice the first (m) wide are rounding. Edges within the second (m) meet.
SLIVER, MEETING = 0.005, 0.3
# Ground that falls this far (m) along a reach shows which way it flows.
CLEAR_FALL = 0.3
# Water counts as missed beyond this distance (m) from a breakline, where a disc of this radius (m) fits.
DRAWING_ERROR, MISSED_RADIUS = 3, 4
# A median over so many stations passes over a boat.
BOAT_STATIONS = 15
# Away from its returns, a river is taken to climb by no more than this.
RIVER_SLOPE = 0.003
# The column of a river's fault that follows X and Y.
_SIZE = 2


@dataclass(frozen=True)
class Tolerances:
    level: float
    tilt: float
    floating: float
    dug_in: float


def vertices_of(polygon: Geometry, spacing: float = np.inf) -> Array:
    return (
        breakline_segments(shapely.get_rings(polygon), spacing).reshape(-1, 3)
        if spacing < np.inf
        else shapely.get_coordinates(polygon, include_z=True)
    )


def invalid_geometry(shape: Geometry) -> Issue:
    reason = shapely.is_valid_reason(shape)
    place = re.search(r"\[(\S+) ([^\s\]]+)", reason)
    xy = np.array(place.groups(), float) if place else shapely.get_coordinates(shape)[0]
    return Issue.at("invalid geometry", xy, 0, f"is invalid: {reason.split('[')[0].lower()}.")


def kind_by_shape(polygon: Geometry) -> str:
    """For breaklines with no type: a long polygon whose heights vary along most of it is a river."""
    z = vertices_of(polygon, 5.0)[:, Z]
    is_long = slenderness(polygon) >= CHANNEL_SHAPE
    return RIVER if is_long and np.mean(np.abs(z - np.median(z)) > LEVEL) > SLOPING_SHARE else LAKE


def meeting_faults(
    bodies: list[Body], tolerance: float, label: Callable[[int], str], steps: list[Step], workers: Workers
) -> list[Issue]:
    """`steps` are those that the water really takes."""
    polygons, lines = outlines(bodies), shapely.STRtree([step.line for step in steps])
    touching = shapely.STRtree(polygons).query(polygons, "dwithin", distance=TOUCHING).T
    pairs = [(bodies[first], bodies[second]) for first, second in touching if first < second]
    tasks = [
        partial(
            _pair_faults,
            Body(a.polygon, a.kind),
            Body(b.polygon, b.kind),
            lines.geometries[np.sort(lines.query(a.polygon, "dwithin", distance=3 * MEETING))],
            tolerance,
        )
        for a, b in pairs
    ]
    return [
        replace(issue, comment=f"Features {label(a.feature)} and {label(b.feature)} {issue.comment}")
        for found, (a, b) in zip(workers.map("Checking breaklines", tasks, 0.05), pairs)
        for issue in found
    ]


def _pair_faults(a: Body, b: Body, steps: Array, tolerance: float) -> list[Issue]:
    """Each with a comment that goes on from their names."""
    issues = [
        Issue("overlap", shared.point_on_surface(), shared.area, f"overlap by {shared.area:,.1f} m².")
        for shared in parts(shapely.intersection(*shapely.force_2d([a.polygon, b.polygon])))
        if not shared.buffer(-SLIVER).is_empty
    ]
    # Steps between lifts are kept in tidal and boundary water.
    if not (a.polygon.has_z and b.polygon.has_z) or {a.kind, b.kind} <= {TIDAL, BOUNDARY}:
        return issues
    own, other = (vertices_of(body.polygon, 0.5) for body in (a, b))
    distance, nearest = scipy.spatial.KDTree(other[:, XY]).query(own[:, XY], distance_upper_bound=MEETING)
    meets = np.isfinite(distance) & ~contains(merged([line.buffer(2 * MEETING) for line in steps]), own)
    own, other = own[meets], other[nearest[meets]]
    for members in clusters(own, ONE_FAULT):
        step = float(np.median(np.abs(own[members, Z] - other[members, Z])))
        if step > tolerance:
            place = own[members[len(members) // 2]]
            issues.append(Issue.at("step", place, step, f"meet at heights {step:.3f} m apart."))
    return issues


def body_faults(
    body: Body, steps: list[Step], under: Array, limits: Tolerances, gauges: Gauges
) -> tuple[list[Issue], bool]:
    """The faults, each with a comment that goes on from the body's name; and whether it could be checked."""
    gauges = clear_of(steps, gauges)
    seen = gauges.of(body.polygon)
    issues = list(floating_edges(body, seen, gauges.band, limits.floating))
    issues += flooded_islands(body, under, gauges, seen)
    if body.kind == RIVER:
        issues += river_faults(body.polygon, seen, gauges.patch, limits)
    else:
        issues += [*uneven_lake(body, limits.level), *dug_in_lake(body, seen, limits.dug_in)]
    return issues, len(seen.banks) > 0


def uneven_lake(body: Body, tolerance: float) -> Iterator[Issue]:
    vertices = vertices_of(body.polygon)
    spread = float(np.ptp(vertices[:, Z]))
    if spread > tolerance:
        worst = np.argmax(np.abs(vertices[:, Z] - np.median(vertices[:, Z])))
        yield Issue.at(
            "uneven lake",
            vertices[worst],
            spread,
            f"({body.kind}) should be level, but varies by {spread:.3f} m.",
        )


def river_faults(
    polygon: Geometry, seen: Observations, spacing: float, limits: Tolerances
) -> Iterator[Issue]:
    outline = vertices_of(polygon, VERTEX_SPACING)
    flat = shapely.segmentize(shapely.force_2d(polygon), VERTEX_SPACING + 1e-3)
    river = River(flat, seen if len(seen.banks) else Observations(outline[:0], outline), spacing)
    if not river.series:
        return
    mesh = river.skeleton.mesh
    z = WaterSurface([polygon]).heights_in(0, mesh.xy)
    z = np.where(np.isnan(z), outline[scipy.spatial.KDTree(outline[:, XY]).query(mesh.xy)[1], Z], z)
    places = river.place_vertices()
    rises, tilts, digs = ([np.empty((0, 3))] for _ in range(3))
    for index, series in enumerate(river.series):
        reach = series.reach
        middle = (z[reach.left] + z[reach.right]) / 2
        rises.append(_rises(reach, middle, series.level, limits.level))
        tilts.append(tilted_chords(reach, index, z, places, limits.tilt))
        # High quays are no fault where the water's own returns are as low as the edge.
        water = _water_along(series, seen.surface)
        depth = water - np.interp(series.stations, reach.stations, np.minimum(z[reach.left], z[reach.right]))
        depth[(series.stations < 0) | (series.stations > reach.stations[-1])] = np.nan
        digs.append(np.column_stack([reach.at(series.stations), depth])[depth > limits.dug_in])
    for kind, found, least, comment in (
        ("rising river", rises, 1, "rises {:.3f} m going downstream"),
        ("tilted river", tilts, 1, "has banks {:.3f} m apart in height"),
        ("dug-in edge", digs, 3, "lies {:.2f} m below the water and its banks"),
    ):
        rows = np.concatenate(found)
        for xy, size in worst_of_each(rows, rows[:, _SIZE], ONE_FAULT, least):
            yield Issue.at(kind, xy, size, f"{comment.format(size)}.")


def _water_along(series: Series, surface: Array) -> Array:
    """Its own returns; or else its banks, as far as the returns of other reaches allow."""
    if np.isfinite(series.surface).any():
        return despiked(series.surface, BOAT_STATIONS)
    if not len(surface):
        return despiked(series.bank)
    distance, nearest = scipy.spatial.KDTree(surface[:, XY]).query(series.reach.at(series.stations))
    return np.minimum(despiked(series.bank), surface[nearest, Z] + RIVER_SLOPE * distance)


def _rises(reach: Reach, middle: Array, observed: Array, tolerance: float) -> Array:
    """x, y and height of each climb. Downstream is the way the ground falls, or else the breaklines."""
    observed = observed[np.isfinite(observed)]
    third = max(len(observed) // 3, 1)
    fall = np.median(observed[:third]) - np.median(observed[-third:]) if len(observed) else 0.0
    misfits = [
        np.abs(scipy.optimize.isotonic_regression(middle, increasing=rising).x - middle).sum()
        for rising in (False, True)
    ]
    forward = fall > 0 if abs(fall) > CLEAR_FALL else misfits[0] <= misfits[1]
    heights, xy = (middle, reach.middles) if forward else (middle[::-1], reach.middles[::-1])
    steps = np.diff(heights)
    climb = np.cumsum(steps < -1e-6)
    totals = np.bincount(climb, steps.clip(0), climb.max(initial=0) + 1)
    found = [
        members[np.argmax(steps[members])]
        for members, total in zip(group_members(climb, len(totals)), totals)
        if total > tolerance
    ]
    return np.column_stack([xy[found], totals[climb[found]]])


def floating_edges(body: Body, seen: Observations, band: float, tolerance: float) -> Iterator[Issue]:
    stretches = floating_stretches(body.polygon, seen.banks, band, tolerance)
    for place, size in worst_of_each(stretches, stretches[:, FLOAT], max(ONE_FAULT, 6 * band)):
        yield Issue.at("floating edge", place, size, f"stands {size:.2f} m above the ground beside it.")


def dug_in_lake(body: Body, seen: Observations, tolerance: float) -> Iterator[Issue]:
    vertices = vertices_of(body.polygon)
    lowest = vertices[np.argmin(vertices[:, Z])]
    depth = still_level(seen) - lowest[Z]
    if depth > tolerance:
        yield Issue.at(
            "dug-in edge", lowest, depth, f"lies {depth:.2f} m below the water and its lowest banks."
        )


def unflattened(required: list[Body], drawn: Array, smallest: float, workers: Workers) -> list[Issue]:
    """Water that meets the size rules and lies more than a drawing error outside the drawn polygons."""
    tree = shapely.STRtree(drawn)
    near = (drawn[np.sort(tree.query(body.polygon, "dwithin", distance=DRAWING_ERROR))] for body in required)
    tasks = [partial(_missed, replace(body, feature=0), own, smallest) for body, own in zip(required, near)]
    return [issue for found in workers.map("Checking breaklines", tasks, 0.05) for issue in found]


def _missed(body: Body, drawn: Array, smallest: float) -> list[Issue]:
    comment = "{:,.0f} m² of {} water meet the size rules and have no breakline (confidence {:g})."
    return [
        Issue(
            "not flattened",
            piece.point_on_surface(),
            piece.area,
            comment.format(piece.area, body.kind, body.confidence),
        )
        for piece in parts(body.polygon.difference(merged(drawn).buffer(DRAWING_ERROR)))
        if piece.area > min(0.5 * body.polygon.area, smallest) and not piece.buffer(-MISSED_RADIUS).is_empty
    ]

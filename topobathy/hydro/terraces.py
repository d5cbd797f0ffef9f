"""Cuts touching bodies at their steps, into terraces that are each levelled on their own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ..arrays import Array, Geometry, Z, linked_groups
from ..surface.polygons import closed, in_order, merged, parts
from .bodies import RIVER, TIDAL, Body, outlines
from .jumps import MIN_BANK_STEP, MIN_STEP
from .observations import TOUCHING, Gauges
from .step_search import find_steps
from .steps import Step, cut, drop_between

# River banks get a vertex at least this often (m), to carry the profile.
VERTEX_SPACING = 2.0
# Where bodies already meet within so many patches of a step, that edge is the step.
SAME_STEP = 1.5
# A step that the river also flows round is a slit of this width (m), since a vertex has only one height.
SLIT = 0.02
# The points must show this share of a step that is drawn. Its face may be so long (m).
LEAST_SHOWN, MAX_FACE = 0.6, 10.0
# A centreline that stops this near (m) to a step has reached it.
_END_GAP = 1.0


def terraced(bodies: list[Body], gauges: Gauges, has_one_tide: bool) -> tuple[list[list[Body]], list[Step]]:
    """Groups of bodies that meet with no step, and the steps."""
    bodies = _knitted(bodies, VERTEX_SPACING)
    waters = in_order(parts(merged(outlines(bodies)))) if len(bodies) > 1 else outlines(bodies)
    steps = [step for water in waters for step in find_steps(water, gauges)]
    reach, edges = SAME_STEP * gauges.patch, _edges(bodies)
    steps = [_on_an_edge(step, [edge for *_, edge in edges], reach) for step in steps]
    drawn = shapely.union_all([edge for *_, edge in edges]).buffer(reach)
    if undrawn := [step for step in steps if not drawn.contains(step.line)]:
        bodies = _knitted(
            [
                replace(body, polygon=piece)
                for body in bodies
                for piece in cut(body.polygon, [] if has_one_tide and body.kind == TIDAL else undrawn)
            ]
        )
        edges = _edges(bodies)
    zone = merged([step.line.buffer(TOUCHING if step in undrawn else 2 * reach) for step in steps])
    joined, lines = [], [step.line for step in undrawn]
    for first, second, edge in edges:
        if zone.contains(edge):
            lines.append(edge)
        elif spill := _spill(bodies[first], bodies[second], edge, gauges):
            steps.append(spill)
            lines.append(edge)
        else:
            joined.append((first, second))
    groups = linked_groups(len(bodies), *np.array(joined, np.int64).reshape(-1, 2).T)
    return [_slit([bodies[index] for index in group], lines) for group in groups], steps


def _on_an_edge(step: Step, edges: list[Geometry], reach: float) -> Step:
    """Where the points leave a step room, an edge at which two bodies already meet there settles it."""
    within = [edge for edge in edges if edge.length and step.room.dwithin(edge.centroid, reach)]
    if step.doubt <= MAX_FACE or not within:
        return step
    edge = min(within, key=step.line.distance)
    own, other = (np.subtract(*shapely.get_coordinates(line)[[-1, 0]]) for line in (step.line, edge))
    return replace(step, line=edge if own @ other > 0 else edge.reverse())


def real_steps(bodies: list[Body], gauges: Gauges) -> list[Step]:
    """The edges at which breaklines meet at two heights, and the points bear that out."""
    polygons, steps = outlines([body for body in bodies if body.polygon.has_z]), []
    flat = shapely.force_2d(polygons)
    for first, second in shapely.STRtree(flat).query(flat, "dwithin", distance=TOUCHING).T.tolist():
        if first == second:
            continue
        near = flat[second].intersection(flat[first].envelope.buffer(1)).buffer(2 * TOUCHING)
        for edge in _joined(shapely.get_parts(flat[first].boundary.intersection(near))):
            upper, lower = (_height_at(polygons[index], edge) for index in (first, second))
            if upper - lower < LEAST_SHOWN * MIN_STEP:
                continue
            drop = drop_between(flat[first], flat[second], edge, gauges)
            if drop > LEAST_SHOWN * max(upper - lower, MIN_STEP) or any(
                shapely.dwithin([step.line, step.room], edge.centroid, MAX_FACE).any()
                for water in parts(closed(merged(flat[[first, second]]), TOUCHING))
                for step in find_steps(water, gauges)
            ):
                steps.append(replace(_facing(edge, flat[first]), face=MAX_FACE))
    return steps


def _height_at(polygon: Geometry, edge: Geometry) -> float:
    ring = min(shapely.get_rings(polygon), key=edge.distance)
    return float(ring.interpolate(ring.project(edge.interpolate(0.5, normalized=True))).z)


def _facing(edge: Geometry, upper: Geometry) -> Step:
    return Step(edge if upper.intersects(shapely.Point(Step(edge).beside()[0])) else edge.reverse())


def carried_over(centrelines: list[Geometry], steps: list[Step]) -> list[Geometry]:
    """A centreline that ends at a step goes on as the one that starts below it."""
    lines = [shapely.get_coordinates(line, include_z=True) for line in centrelines]
    for step in steps:
        arriving, leaving = (
            [
                index
                for index, line in enumerate(lines)
                if step.line.dwithin(shapely.Point(line[end]), _END_GAP)
            ]
            for end in (-1, 0)
        )
        if len(arriving) == len(leaving) == 1 and arriving != leaving:
            upper, lower = lines[arriving[0]], lines[leaving[0]]
            if upper[-1, Z] >= lower[0, Z]:
                at = step.line.project(shapely.Point((upper[-1] + lower[0]) / 2), normalized=True)
                crossing = np.column_stack([step.beside(at), [upper[-1, Z], lower[0, Z]]])
                lines[arriving[0]] = np.concatenate([upper[:-1], crossing, lower[1:]])
                del lines[leaving[0]]
    return list(map(shapely.LineString, lines))


def _knitted(bodies: list[Body], spacing: float | None = None) -> list[Body]:
    """Touching bodies with the same vertices along each shared edge, and no overlap or crack."""
    bodies = sorted(bodies, key=lambda body: body.polygon.bounds)
    polygons = shapely.normalize(shapely.remove_repeated_points(shapely.force_2d(outlines(bodies))))
    is_river = np.array([body.kind == RIVER for body in bodies])
    if spacing:
        polygons[is_river] = shapely.segmentize(polygons[is_river], spacing)
    if len(bodies) > 1:
        polygons = shapely.coverage_clean(polygons, snapping_distance=TOUCHING, gap_width=2 * TOUCHING)
    return [replace(body, polygon=part) for body, polygon in zip(bodies, polygons) for part in parts(polygon)]


def _edges(bodies: list[Body]) -> list[tuple[int, int, Geometry]]:
    """Each line, or failing that the place, at which two bodies meet."""
    polygons, found = outlines(bodies), []
    for first, second in shapely.STRtree(polygons).query(polygons, "dwithin", distance=TOUCHING).T.tolist():
        if first < second:
            shared = shapely.get_parts(polygons[first].boundary.intersection(polygons[second].boundary))
            lines = _joined(shared) or [shapely.shortest_line(polygons[first], polygons[second]).centroid]
            found += [(first, second, line) for line in lines]
    return sorted(found, key=lambda edge: edge[:2])


def _joined(pieces: Array) -> list[Geometry]:
    lines = pieces[shapely.length(pieces) > 0]
    return list(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))) if len(lines) else []


def _spill(first: Body, second: Body, edge: Geometry, gauges: Gauges) -> Step | None:
    """The edge, if still water stands clearly above the river that it meets there."""
    if (first.kind == RIVER) == (second.kind == RIVER) or not edge.length:
        return None
    river, still = (first, second) if first.kind == RIVER else (second, first)
    if not drop_between(still.polygon, river.polygon, edge, gauges) > 2 * MIN_BANK_STEP:
        return None
    return _facing(edge, still.polygon)


def _slit(bodies: list[Body], lines: list[Geometry]) -> list[Body]:
    """With the rivers parted at each step that has this terrace on both sides."""
    lines = [line for line in lines if line.length]
    if not lines:
        return bodies
    area = merged(outlines(bodies))
    inner = [line for line in lines if area.contains(shapely.multipoints(Step(line).beside()))]
    slits = merged([line.buffer(SLIT / 2, cap_style="square") for line in inner])
    return [
        replace(body, polygon=part)
        for body in bodies
        for part in parts(body.polygon.difference(slits) if inner and body.kind == RIVER else body.polygon)
    ]

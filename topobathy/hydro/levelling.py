"""Turns 2D water into breaklines."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np
import shapely

from ..arrays import XY, Array, Geometry, Z
from ..runtime.workers import Workers
from ..surface.polygons import in_order, merged, parts, with_z
from .bodies import BOUNDARY, RIVER, TIDAL, Body, outlines
from .fits import Fit, fit_of
from .floating import FLOAT, floating_stretches
from .kinds import touching_groups
from .lifts import LIFT_STEP, lifts_of, split_lifts
from .links import find_links
from .network import OUTLIER, Pool, fit_network
from .observations import TOUCHING, Gauges, Observations, still_level
from .readings import AnyGauges, gauged, gauges_for
from .river import Conflict, River
from .steps import Step, clear_of
from .terraces import MAX_FACE, VERTEX_SPACING, carried_over, terraced

# Open waters that touch share a level within this (m). From so many patches, a lift with this share sets it.
OPEN_STEP, MIN_PATCHES, LIFT_SHARE = 0.05, 50, 0.2
# An edge that floats by more than the first (m) is brought down to the second, in up to so many rounds.
MAX_FLOAT, AIMED_FLOAT, ROUNDS = 0.095, 0.08, 3
# The most (m) that water is lowered for that; and still water whose returns show its level.
MAX_LOWERING, MAX_STILL_LOWERING = 0.2, 0.05
_UNSEEN = "unseen"


@dataclass
class Breaklines:
    bodies: list[Body] = field(default_factory=list)
    centrelines: list[Geometry] = field(default_factory=list)
    conflicts: list[Conflict] = field(default_factory=list)
    has_overlaps: bool = False
    # The steps that may lie well away from where they are drawn.
    unplaced: list[Step] = field(default_factory=list)
    # For each body, where we levelled them: None if it has no returns.
    fits: list[Fit | None] = field(default_factory=list)


def height_range(geometries: Iterable[Geometry]) -> Array:
    """The lowest height of each, and the highest."""
    heights = [shapely.get_coordinates(geometry, include_z=True)[:, 2] for geometry in geometries]
    return np.array([[z.min() for z in heights], [z.max() for z in heights]])


def level_water(
    bodies: list[Body], gauges: AnyGauges, tidal_level: float | None, workers: Workers
) -> Breaklines:
    """Bodies must be typed. Those with nothing to take a height from are left out, with a warning."""
    is_open = [body.kind == BOUNDARY or (body.kind == TIDAL and tidal_level is None) for body in bodies]
    seas = outlines(list(compress(bodies, is_open)))
    at_sea = gauges_for(list(seas[:, None]), gauges, workers)
    splits = [gauged(split_lifts, seen, Body(sea)) for sea, seen in zip(seas, at_sea)]
    lifts, pieces = iter(list(workers.map("Levelling the water", splits, 0.05))), []
    for body, has_lifts in zip(bodies, is_open):
        pieces += [replace(body, polygon=lift.polygon) for lift in next(lifts)] if has_lifts else [body]
    # The water that was not seen between the pieces of a river is levelled with them, and then left out.
    links = find_links(outlines(pieces), np.array([body.kind == RIVER for body in pieces]), gauges, workers)
    pieces += [Body(gap, RIVER, evidence=_UNSEEN) for link in links for gap in parts(link.gap)]
    groups = [[pieces[index] for index in group] for group in touching_groups(outlines(pieces))]
    # By position in the group, so that removing one feature does not renumber the tasks of all the others.
    tasks = [
        gauged(
            _level_touching,
            seen,
            [Body(body.polygon, body.kind, feature=position) for position, body in enumerate(group)],
            tidal_level,
        )
        for group, seen in zip(groups, gauges_for([outlines(group) for group in groups], gauges, workers))
    ]
    result = Breaklines()
    for levelled, group in zip(workers.map("Levelling the water", tasks, 0.15), groups):
        result.centrelines += _outside(
            [b.polygon for b in group if b.evidence == _UNSEEN], levelled.centrelines
        )
        result.conflicts += levelled.conflicts
        result.unplaced += levelled.unplaced
        if levelled.has_overlaps:
            workers.feedback.warn("Some water polygons overlap. Each overlap is given to one of them.")
        for piece, fit in zip(levelled.bodies, levelled.fits):
            body = replace(group[piece.feature], polygon=piece.polygon)
            if body.evidence == _UNSEEN:
                continue
            if body.polygon.has_z:
                result.bodies.append(body)
                result.fits.append(fit)
            else:
                workers.feedback.warn(
                    f"Water polygon {body.feature or ''} has no ground or water returns near it "
                    "and is left out."
                )
    order = np.argsort([body.feature for body in result.bodies], kind="stable")
    return replace(result, bodies=[result.bodies[i] for i in order], fits=[result.fits[i] for i in order])


def _outside(gaps: list[Geometry], lines: list[Geometry]) -> list[Geometry]:
    if not gaps:
        return lines
    pieces = shapely.get_parts(shapely.difference(lines, merged(gaps)))
    return list(pieces[shapely.length(pieces) > VERTEX_SPACING])


def _level_touching(bodies: list[Body], tidal_level: float | None, gauges: Gauges) -> Breaklines:
    """A body that can be given no height stays 2D."""
    result = Breaklines()
    if len(bodies) > 1:
        polygons = shapely.force_2d(outlines(bodies))
        result.has_overlaps = shapely.area(polygons).sum() > 1.001 * shapely.union_all(polygons).area
    terraces, steps = terraced(bodies, gauges, tidal_level is not None)
    result.unplaced = [step for step in steps if step.doubt > MAX_FACE]
    gauges = clear_of(steps, gauges)
    for members in terraces:
        levelled = _level_terrace(members, steps, gauges, tidal_level)
        result.centrelines += levelled.centrelines
        result.conflicts += levelled.conflicts
        for body in levelled.bodies:
            fit = fit_of(body.polygon, gauges) if body.polygon.has_z else None
            # The user has chosen a level for the sea, whatever the tide was.
            is_stated = body.kind == TIDAL and tidal_level is not None
            result.bodies.append(body)
            result.fits.append(replace(fit, misfits=[]) if fit and is_stated else fit)
    result.centrelines = carried_over(result.centrelines, steps)
    return result


def _level_terrace(
    bodies: list[Body], steps: list[Step], gauges: Gauges, tidal_level: float | None
) -> Breaklines:
    """Levelled again, lower, where the edge would float by a little. A deep hole in a bank moves nothing."""
    caps, seen = np.empty((0, 3)), [gauges.of(body.polygon) for body in bodies]
    for _ in range(ROUNDS):
        result, found = Breaklines(), [caps]
        for body, own, z in zip(
            bodies, seen, _level_group(bodies, seen, steps, caps, gauges, tidal_level, result)
        ):
            if not np.isnan(z).any():
                body = replace(body, polygon=with_z(body.polygon, np.round(z, 6)))
                if body.kind != TIDAL or tidal_level is None:
                    found.append(_caps(body, own, gauges.band))
            result.bodies.append(body)
        if len(caps) == len(caps := np.concatenate(found)):
            break
    return result


def _caps(body: Body, seen: Observations, band: float) -> Array:
    stretches = floating_stretches(body.polygon, seen.banks, band, MAX_FLOAT)
    lowering = stretches[:, FLOAT] - AIMED_FLOAT
    stretches[:, Z] -= lowering
    if body.kind == RIVER or len(seen.surface) < MIN_PATCHES:
        return stretches[lowering <= MAX_LOWERING, :FLOAT]
    # Lowering still water spoils all that its returns show, so it must be slight and mend every stretch.
    return stretches[: len(stretches) * (lowering <= MAX_STILL_LOWERING).all(), :FLOAT]


def _level_group(
    bodies: list[Body],
    observed: list[Observations],
    steps: list[Step],
    caps: Array,
    gauges: Gauges,
    tidal_level: float | None,
    result: Breaklines,
) -> list[Array]:
    """The heights of the vertices of each body, of some that meet with no step."""
    pools, pool_of = _pools(bodies, observed, tidal_level)
    for pool in pools:
        if not pool.is_sea or tidal_level is None:
            pool.level = _capped(pool.level, pool.polygon, caps)
    flowing = [body.polygon for body in bodies if body.kind == RIVER]
    rivers, ponds = [], []
    for polygon in in_order(parts(merged(flowing) if len(flowing) > 1 else flowing)):
        seen = observed[0] if len(bodies) == 1 else gauges.of(polygon)
        river = River(polygon, seen, gauges.patch)
        if river.series:
            rivers.append(river)
        else:
            # Too short to have a channel: level, and at one with whatever it touches.
            beside = [pool for pool in pools if pool.polygon.dwithin(polygon, TOUCHING)]
            ponds.append(
                (polygon, beside[0] if beside else Pool(polygon, _capped(still_level(seen), polygon, caps)))
            )
    fitted = bool(rivers) and fit_network(rivers, pools, steps, caps)
    for river in rivers if fitted else []:
        result.centrelines += river.centrelines()
        result.conflicts += river.conflicts(OUTLIER)
    heights = []
    for index, body in enumerate(bodies):
        xy = shapely.get_coordinates(body.polygon)
        if index in pool_of:
            heights.append(np.full(len(xy), pool_of[index].level))
            continue
        inside = body.polygon.point_on_surface()
        levels = [pool.level for polygon, pool in ponds if polygon.intersects(inside)]
        if levels or not fitted:
            heights.append(np.full(len(xy), levels[0] if levels else np.nan))
        else:
            heights.append(min(rivers, key=lambda river: river.polygon.distance(inside)).heights(xy))
    return heights


def _capped(level: float, polygon: Geometry, caps: Array) -> float:
    return float(caps[shapely.dwithin(polygon, shapely.points(caps[:, XY]), 1.0), Z].min(initial=level))


def _pools(
    bodies: list[Body], observed: list[Observations], tidal_level: float | None
) -> tuple[list[Pool], dict[int, Pool]]:
    """Still bodies that touch share a level, unless there is a real step between them."""
    pools: list[Pool] = []
    pool_of: dict[int, Pool] = {}
    still = [index for index, body in enumerate(bodies) if body.kind != RIVER]
    # Largest first, so that a scrap takes its level from the body that it was cut from.
    for index in sorted(still, key=lambda index: -bodies[index].polygon.area):
        body = bodies[index]
        is_sea, is_stated = body.kind == TIDAL, body.kind == TIDAL and tidal_level is not None
        level = float(tidal_level or 0) if is_stated else _own_level(body, observed[index])
        step = 0.0 if is_stated else OPEN_STEP if body.kind in (TIDAL, BOUNDARY) else OUTLIER
        beside = (pool for pool in pools if pool.polygon.dwithin(body.polygon, TOUCHING))
        pool = next((pool for pool in beside if not abs(pool.level - level) > step), None)
        if pool is None:
            pools.append(pool := Pool(body.polygon, level, is_sea))
        else:
            pool.polygon = shapely.GeometryCollection([*parts(pool.polygon), body.polygon])
            pool.level = pool.level if pool.is_sea else float(np.fmin(pool.level, level))
        pool_of[index] = pool
    return pools, pool_of


def _own_level(body: Body, seen: Observations) -> float:
    if body.kind in (TIDAL, BOUNDARY) and len(seen.surface) >= MIN_PATCHES:
        # The lowest lift that covers the body decides; a neighbouring one only clips its edge.
        lift = lifts_of(seen)
        surface = seen.surface[lift == np.argmax(np.bincount(lift) > LIFT_SHARE * len(lift))]
        # Ground flown at a lower tide lies under the water of a higher one, and says nothing of its level.
        seen = Observations(
            seen.banks[seen.banks[:, Z] > np.median(surface[:, Z]) - LIFT_STEP], surface, seen.band
        )
    return round(still_level(seen), 3)

"""Supplied heights that are not the water's: absent, zero for unknown, or in another unit."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import scipy
import shapely

from ..arrays import XY, Array, Geometry, Z
from ..quality.issues import Issue
from ..reading.georeference import UNIT_NAMES, UNITS, unit_of
from ..reading.shores import Member, Shores
from ..surface.polygons import parts, segments, with_z
from .bodies import BOUNDARY, RIVER, TIDAL, Body
from .kinds import TIDAL_RANGE
from .observations import BANK_QUANTILE, MIN_CLASSED, Gauges, Observations
from .readings import AnyGauges
from .slopes import FALLING_SHAPE, falls, slenderness

MISSING_Z, WRONG_UNIT, MISFIT = "missing Z", "wrong unit", "misfit"
# No water lies outside these heights (m). Within them is -999 ft, which also stands for 'unknown'.
POSSIBLE, UNKNOWN = (-500.0, 9000.0), -999
# Heights within this (m) are one level. Water is no steeper than the second.
LEVEL, STEEPEST = 0.02, 0.02
# Zero is a level if it is no more than this (m) above the water or below it; or the second below bare banks.
ZERO_SLACK, ZERO_BANKS = 0.3, 1.0
# The sea may lie this far (m) under cliffs.
CLIFFS = 10.0
# Water that has ground beside less than this share of its edge has no far shore.
ENCLOSED = 0.7
# Another unit explains a misfit of over the first (m) if it leaves this share of it, or puts the edge
# between these heights (m) under the water. A unit that is stated is doubted only for a gross misfit.
UNIT_MISFIT, UNIT_SHARE, CLOSE_FIT = 0.6, 0.15, (-0.1, 0.3)
# Water that stands the first (m) above most of its banks is remarked on; the second makes no DEM.
LOOSE, GROSS = 0.5, 2.0
# The edge is compared with the ground at about this spacing (m).
_SPACING = 2.0


@dataclass(frozen=True)
class HeightFault:
    feature: int
    # Its comment goes on from the feature's name.
    issue: Issue
    # Whether the true heights are unknown, rather than put right.
    is_fatal: bool = False


def true_heights(
    bodies: list[Body], layer: Shores, gauges: AnyGauges
) -> tuple[list[Body], list[HeightFault]]:
    """The bodies with their heights put right where that can be done, and else without any."""
    seen, levels = [gauges.of(body.polygon) for body in bodies], cache(layer.stated_levels)
    bodies, faults = list(bodies), []

    def note(index: int, change: _Change | None) -> None:
        if change is not None:
            body, (polygon, issue, is_fatal) = bodies[index], change
            bodies[index] = replace(body, polygon=polygon)
            faults.append(HeightFault(body.feature, issue, is_fatal))

    for index, body in enumerate(bodies):
        z, factor = _vertices(body.polygon)[:, Z], layer.member_of(body.feature).z_factor
        is_absent = ~((z > POSSIBLE[0]) & (z < POSSIBLE[1])) | np.isclose(z / factor, UNKNOWN)
        if (is_absent | (z == 0)).all():
            note(index, _levelled(body, is_absent, levels().get(body.feature), seen[index]))
        elif (is_absent | (z == 0)).any():
            note(index, _filled(body, is_absent, seen[index]))
    for member in layer.members:
        own = [i for i, b in enumerate(bodies) if layer.member_of(b.feature) is member and b.polygon.has_z]
        if unit := _unit_of_layer(member, [(bodies[i].polygon, seen[i]) for i in own]):
            for index in own:
                polygon = _scaled(bodies[index].polygon, UNITS[unit] / member.z_factor)
                bodies[index] = replace(bodies[index], polygon=polygon)
            comment = (
                "and the rest of its layer state no unit for heights. They fit the ground in that of the "
                f"layer's CRS ({UNIT_NAMES[unit]}), not the data's, and are read so."
            )
            first = bodies[own[0]]
            faults.append(HeightFault(first.feature, _issue(WRONG_UNIT, first.polygon, 0, comment)))
        # Those at zero have been judged.
        for index in (index for index in own if _vertices(bodies[index].polygon)[:, Z].any()):
            factor = UNITS[unit] if unit else member.z_factor
            note(index, _misfit(bodies[index], seen[index], factor, member.stated.vertical is not None))
    return bodies, faults


# The polygon to go on with, the fault, and whether it is fatal.
_Change = tuple[Geometry, Issue, bool]


def _vertices(polygon: Geometry) -> Array:
    return shapely.get_coordinates(polygon, include_z=True)


def _scaled(polygon: Geometry, factor: float) -> Geometry:
    return with_z(polygon, _vertices(polygon)[:, Z] * factor)


def _issue(kind: str, polygon: Geometry, size: float, comment: str) -> Issue:
    return Issue(kind, shapely.force_2d(polygon).point_on_surface(), size, comment)


def _lifts(polygon: Geometry, seen: Observations) -> tuple[Array, Array]:
    """How far each bank point, and each patch of the surface, stands above the nearest edge."""
    edge = _vertices(polygon)
    if np.ptp(edge[:, Z]) == 0:
        return seen.banks[:, Z] - edge[0, Z], seen.surface[:, Z] - edge[0, Z]
    edge = _vertices(shapely.segmentize(polygon, _SPACING))
    tree = scipy.spatial.KDTree(edge[:, XY])
    banks, surface = (own[:, Z] - edge[tree.query(own[:, XY])[1], Z] for own in (seen.banks, seen.surface))
    return banks, surface


def depth_of_edge(polygon: Geometry, seen: Observations) -> float:
    """How far the edge lies under the water that the points show. NaN if they show nothing."""
    banks, surface = _lifts(polygon, seen)
    bank = np.quantile(banks, BANK_QUANTILE) if len(banks) else np.nan
    return float(np.fmin(bank, np.median(surface) if len(surface) else np.nan))


def ground_beside(area: Geometry, seen: Gauges | Observations) -> float:
    """The length of the outline that has ground beside it."""
    ends = segments(shapely.get_rings(parts(shapely.segmentize(shapely.force_2d(area), _SPACING))))
    tree = scipy.spatial.KDTree(seen.banks[:, XY])
    distance, _ = tree.query(ends.mean(axis=1), distance_upper_bound=2 * seen.band)
    return float(np.hypot(*(ends[:, 1] - ends[:, 0]).T)[np.isfinite(distance)].sum())


def _is_flowing(body: Body) -> bool:
    return body.kind == RIVER or (not body.kind and slenderness(body.polygon) >= FALLING_SHAPE)


def _levelled(body: Body, is_absent: Array, stated: float | None, seen: Observations) -> _Change | None:
    """For a body with no height but zero, which software writes where it knows none."""
    flat, what = shapely.force_2d(body.polygon), "is without Z" if is_absent.all() else "has Z = 0"
    at_zero = with_z(flat, 0.0)
    depth = depth_of_edge(at_zero, seen)
    is_one_level = not (_is_flowing(body) and falls(flat, seen))
    is_zero_better = not is_absent.all() and abs(depth) < abs(depth - (stated or 0)) - ZERO_SLACK
    if stated and POSSIBLE[0] < stated < POSSIBLE[1] and is_one_level and not is_zero_better:
        comment = f"{what}, and takes the height in its elevation field."
        return with_z(flat, stated), _issue(MISSING_Z, flat, 0, comment), False
    if is_absent.all():
        return flat, _issue(MISSING_Z, flat, 0, f"{what}."), True
    has_surface = len(seen.surface) >= MIN_CLASSED
    # Unless the depth is NaN, where nothing is known.
    if depth < -ZERO_SLACK or depth > (ZERO_SLACK if has_surface else ZERO_BANKS):
        comment = f"{what}, but its {'water lies' if has_surface else 'lowest banks lie'} at {depth:.2f} m."
        shell = shapely.Polygon(flat.exterior)
        is_open = ground_beside(shell, seen) < ENCLOSED * shell.length
        # The sea is drawn at the datum whatever the tide, and may lie under a wall.
        is_sea = body.kind in (TIDAL, BOUNDARY) or (is_open and not (body.kind and has_surface))
        highest = CLIFFS if body.kind == TIDAL and not has_surface else TIDAL_RANGE
        if is_sea and -TIDAL_RANGE <= depth <= highest:
            kind = MISSING_Z if is_absent.any() else MISFIT
            return at_zero, _issue(kind, flat, abs(depth), f"{comment} It is taken for a sea at 0."), False
        advice = " If 0 is its level, type it tidal." if abs(depth) < TIDAL_RANGE else ""
        return flat, _issue(MISSING_Z, flat, abs(depth), comment + advice), True
    if is_absent.any():
        comment = f"has no Z at {is_absent.sum()} of its vertices. The height of the rest is used."
        return at_zero, Issue.at(MISSING_Z, _vertices(flat)[is_absent][0], 0, comment), False
    return None


def _filled(body: Body, is_absent: Array, seen: Observations) -> _Change | None:
    """For a body with some heights. The rest are taken along its edge."""
    vertices = _vertices(body.polygon)
    _, ring = shapely.get_coordinates(shapely.get_rings(body.polygon), return_index=True)
    is_lost = is_absent | _false_zeros(vertices, ring, is_absent, _is_flowing(body), seen)
    if not is_lost.any():
        return None
    z, known = vertices[:, Z].copy(), vertices[~is_lost]
    z[is_lost] = known[scipy.spatial.KDTree(known[:, XY]).query(vertices[is_lost, XY])[1], Z]
    stations = np.append(0, np.cumsum(np.hypot(*np.diff(vertices[:, XY], axis=0).T)))
    for number in np.intersect1d(ring[is_lost], ring[~is_lost]):
        own = ring == number
        lost, kept, length = own & is_lost, own & ~is_lost, np.ptp(stations[own])
        z[lost] = np.interp(stations[lost], stations[kept], z[kept], period=length)
    count = len(np.unique(vertices[is_lost, XY], axis=0))
    # Too much of a river's profile would be made up.
    if np.ptp(known[:, Z]) > LEVEL and is_lost[ring == 0].mean() > 1 / 3:
        comment = f"has Z = 0 or none at {count} vertices, too many to fill in."
        return shapely.force_2d(body.polygon), Issue.at(MISSING_Z, vertices[is_lost][0], 0, comment), True
    comment = f"has Z = 0 or none at {count} of its vertices. The heights beside them are used."
    return with_z(body.polygon, z), Issue.at(MISSING_Z, vertices[is_lost][0], 0, comment), False


def _false_zeros(
    vertices: Array, ring: Array, is_absent: Array, is_flowing: bool, seen: Observations
) -> Array:
    """A river may run down to zero, or through it. Still water cannot, and no water has a pit."""
    is_zero = vertices[:, Z] == 0
    known, zeros = vertices[~is_zero & ~is_absent], vertices[is_zero]
    if not len(zeros) or np.abs(known[:, Z]).max() <= LEVEL:
        return np.zeros(len(vertices), bool)
    if not is_flowing and np.ptp(known[:, Z]) <= LEVEL:
        return is_zero
    is_false, tree = is_zero.copy(), scipy.spatial.KDTree(known[:, XY])
    runs, _ = scipy.ndimage.label(is_zero)
    for number in np.unique(ring[is_zero]):
        first, last = np.flatnonzero(ring == number)[[0, -1]]
        if runs[first] and runs[last]:
            runs[runs == runs[last]] = runs[first]
    for run in np.unique(runs[is_zero]):
        own = np.unique(vertices[runs == run, XY], axis=0)
        distance, nearest = tree.query(own, k=[1, 2] if len(known) > 1 else [1])
        beside = known[nearest, Z]
        is_real = bool((np.abs(beside[:, 0]) <= np.maximum(STEEPEST * distance[:, 0], LEVEL)).all())
        if len(own) == 1:
            # Unless it lies between its neighbours, a lone zero is a pit or a spike.
            is_real = np.abs(beside).min() <= 2 * LEVEL or beside.min() < 0 < beside.max()
        elif not is_real and len(seen.banks):
            # Below a weir, the ground shows which it is.
            ground = np.median(seen.banks[scipy.spatial.KDTree(seen.banks[:, XY]).query(own)[1], Z])
            is_real = abs(ground) < min(abs(ground - np.median(beside)), TIDAL_RANGE)
        is_false[runs == run] = not is_real
    return is_false


def _unit_of_layer(member: Member, bodies: list[tuple[Geometry, Observations]]) -> str | None:
    """The unit of a layer's positions, if its heights state none and fit far better in it than the data's."""
    crs = member.stated.horizontal
    unit = unit_of(crs.axis_info[0].unit_conversion_factor) if crs and crs.is_projected else None
    if member.stated.vertical or not unit or (UNITS[unit] == 1) == (member.z_factor == 1):
        return None
    as_read, converted = (
        np.nansum([abs(depth_of_edge(_scaled(polygon, factor), seen)) for polygon, seen in bodies])
        for factor in (1, UNITS[unit] / member.z_factor)
    )
    return unit if converted < as_read / 2 else None


def _misfit(body: Body, seen: Observations, z_factor: float, is_stated: bool) -> _Change | None:
    polygon, z = body.polygon, _vertices(body.polygon)[:, Z]
    depth, level = depth_of_edge(polygon, seen), float(np.median(z))
    if abs(depth) > (GROSS if is_stated else UNIT_MISFIT):
        converted = _scaled(polygon, UNITS["ft"] if z_factor == 1 else 1 / z_factor)
        rest = depth_of_edge(converted, seen)
        if abs(rest) < UNIT_SHARE * abs(depth) or CLOSE_FIT[0] < rest < CLOSE_FIT[1]:
            comment = (
                f"lies at {level:.2f} m, {abs(depth):.2f} m off the ground, and would fit if its heights "
                f"were {'feet' if z_factor == 1 else 'metres'}. Check its unit; a vertical CRS states it."
            )
            return shapely.force_2d(polygon), _issue(WRONG_UNIT, polygon, abs(depth), comment), True
    banks, surface = _lifts(polygon, seen)
    above = -float(np.median(banks)) if len(banks) else 0.0
    if above > LOOSE:
        comment = f"stands {above:.2f} m above most of its banks. Check its unit and its datum."
        return polygon, _issue(MISFIT, polygon, above, comment), above > GROSS
    if depth > (GROSS if body.kind == TIDAL or not len(surface) else LOOSE):
        comment = f"lies {depth:.2f} m below its {'water' if len(surface) else 'lowest banks'}."
        return polygon, _issue(MISFIT, polygon, depth, comment), False
    if np.ptp(z) > LOOSE and not _is_flowing(body):
        return polygon, _issue(MISFIT, polygon, np.ptp(z), f"varies in height by {np.ptp(z):.2f} m."), False
    return None

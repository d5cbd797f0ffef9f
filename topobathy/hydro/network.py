"""Fits one never-rising profile to a connected network of rivers and the still water between them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy
import shapely

from ..arrays import XY, Array, Geometry, Z, group_extreme, linked_labels
from .flow import downhill, towards_outlets
from .isotonic import fit_quantile
from .observations import BANK_NOISE, MIN_LEVEL
from .river import END_STATIONS, River, Series, despiked, despiked_to_the_ends, is_between
from .steps import Step
from .trends import pair_slopes

# Banks only bound the water from above, so the profile is fitted to a low quantile of them.
LOW_QUANTILE = 0.25
# An observation this far (m) from the median of the stations round it is a hole or a heap, not the water.
OUTLIER = 0.25
# Stations in that median. Anything that lasts for over half of them is real.
NEIGHBOURHOOD = 25
# A bank this far (m) above the water is high. Returns within the reach (m) show its freeboard.
HIGH_BANK, FREEBOARD_REACH = 0.1, 300
# The freeboard changes along a river by at least this (m), and the slope of level water by this.
LEAST_FREEBOARD_CHANGE, LEAST_SLOPE_CHANGE = 0.03, 0.0005
# The dips in the banks at this quantile reach the water, less what noise (m) adds to them.
FOOT_QUANTILE, CHANCE_DIP = 0.97, 0.08
# If this share of the evidence misfits, other directions are tried, and taken if they leave so much of it.
MAX_MISFIT, BETTER_FIT = 0.02, 0.6
# Past the last observation a river keeps its slope, up to this, for so many metres.
STEEPEST, RUN_ON = 0.04, 8.0
# So high that no banks can move the level of still water.
_POOL_COST = 1e5
# So low that the height of a quay settles only what nothing else does.
_QUAY_COST = 0.005
_NO_CEILING = 1e6
# No returns outweigh a cap. It holds for a river within this distance (m).
_CAP_COST, _CAP_REACH = 1e3, 3.0


@dataclass
class Pool:
    """Still water that a river touches."""

    polygon: Geometry
    level: float
    is_sea: bool = False


def fit_network(rivers: list[River], pools: list[Pool], steps: list[Step], caps: Array) -> bool:
    """Drapes every river, and gives a level to any pool without one. False if nothing was observed.

    `caps` are places on the shore, with the height that the water must not exceed there.
    """
    count, same, contacts = len(pools), [np.empty((0, 2), np.int64)], []
    for river in rivers:
        contact = _contacts(river, pools)
        touching = np.flatnonzero(contact >= 0)
        same.append(
            np.column_stack([contact[touching], count + river.station_index(*river.place_vertices(touching))])
        )
        junctions: dict[int, int] = {}
        for series in river.series:
            series.nodes = series.nodes + count
            ends = zip(series.reach.triangles[[0, -1]], series.nodes[[0, -1]])
            same.append(np.array([(junctions.setdefault(triangle, node), node) for triangle, node in ends]))
        count = int(river.series[-1].nodes[-1]) + 1
        contacts.append(contact)
    count, node_of = _merge(count, np.concatenate(same), len(pools))
    all_series = [series for river in rivers for series in river.series]
    for series in all_series:
        series.nodes = node_of[series.nodes]
    pool_nodes = node_of[: len(pools)]

    observations = _observations(all_series, pools, pool_nodes)
    if not len(observations):
        return False
    observations = np.concatenate([observations, *(_capping(river, caps) for river in rivers)])
    outlets = [node for pool, node in zip(pools, pool_nodes) if pool.is_sea]
    levels = np.array([pool.level for pool in pools])
    lips, feet = _at_steps(rivers, pools, steps, node_of)
    forward = towards_outlets(all_series, count, pool_nodes, levels, outlets + lips, feet)
    heights, observed, misfit = _fit(all_series, forward, count, observations)
    if misfit > MAX_MISFIT:
        # The way to the outlet misleads in a maze of short braids, or where the outlet is not in the data.
        other = downhill(all_series, count, observations[observations[:, 3] > 0])
        *fit, other_misfit = _fit(all_series, other, count, observations)
        if other_misfit < BETTER_FIT * misfit:
            forward, (heights, observed) = other, fit
    for series, is_forward in zip(all_series, forward):
        series.forward = is_forward
    observed[pool_nodes] = True
    nodes, seen, _, below = observations.T
    ceiling = group_extreme(nodes[below == 0], seen[below == 0], count, False)
    ceiling = np.maximum(np.nan_to_num(ceiling, nan=_NO_CEILING), heights)
    is_leaf = np.bincount(np.concatenate([pool_nodes, *(s.nodes[[0, -1]] for s in all_series)])) == 1
    for series in all_series:
        own, is_knot = heights[series.nodes], observed[series.nodes]
        for order in (slice(None), slice(None, None, -1)):
            if is_leaf[series.nodes[order][0]]:
                own[order][0] += _run_on(series.stations[order], own[order], is_knot[order])
        series.profile = _between_knots(series.stations, own, is_knot, ceiling[series.nodes])
    for pool, node in zip(pools, pool_nodes):
        pool.level = pool.level if pool.is_sea and np.isfinite(pool.level) else round(float(heights[node]), 6)
    for river, contact in zip(rivers, contacts):
        river.drape(np.array([*(pool.level for pool in pools), np.nan])[contact], caps)
    return True


def _capping(river: River, caps: Array) -> Array:
    """As observations, at the stations on either side of each."""
    caps = caps[shapely.dwithin(river.polygon, shapely.points(caps[:, XY]), _CAP_REACH)]
    reach, station = river.skeleton.locate(caps[:, XY])
    rows = []
    for index, at, height in zip(reach, station, caps[:, Z]):
        series = river.series[index]
        after = np.searchsorted(series.stations, at)
        rows += [(node, height, _CAP_COST, 0.0) for node in series.nodes[max(after - 1, 0) : after + 1]]
    return np.reshape(rows, (-1, 4))


def _run_on(stations: Array, heights: Array, is_knot: Array) -> float:
    """What the slope adds between the first observed station and the end of the river before it."""
    distance, heights = np.abs(stations[is_knot] - stations[0]), heights[is_knot]
    if len(distance) < END_STATIONS:
        return 0.0
    slope = (heights[1] - heights[END_STATIONS - 1]) / (distance[END_STATIONS - 1] - distance[1])
    return float(np.clip(slope, -STEEPEST, STEEPEST) * min(distance[0], RUN_ON))


def _between_knots(stations: Array, heights: Array, is_knot: Array, ceiling: Array) -> Array:
    """Straight from one observed height to the next, but drawn down under any ceiling on the way."""
    heights, is_knot = heights.copy(), is_knot.copy()
    is_knot[[0, -1]], heights = True, np.minimum(heights, ceiling)
    while True:
        profile = np.interp(stations, stations[is_knot], heights[is_knot])
        excess, span = profile - ceiling, np.cumsum(is_knot)
        worst = (excess > 1e-6) & (excess == group_extreme(span, excess, span[-1] + 1, True)[span])
        if not worst.any():
            return profile
        heights[worst], is_knot[worst] = ceiling[worst], True


def _contacts(river: River, pools: list[Pool]) -> Array:
    """For each vertex of the river, the pool that it lies on, or -1."""
    contact = np.full(len(river.skeleton.mesh.z), -1)
    for index, pool in enumerate(pools):
        distance, vertex = river.skeleton.nearest_vertex(shapely.get_coordinates(pool.polygon))
        contact[vertex[distance < 2e-3]] = index
    return contact


def _at_steps(rivers: list[River], pools: list[Pool], steps: list[Step], node_of: Array) -> list[list[int]]:
    """The nodes at which water leaves over a step, and those at which it arrives."""
    found: list[list[int]] = [[], []]
    for step in steps:
        for nodes, xy in zip(found, step.beside()):
            place = shapely.Point(xy)
            nodes += [node_of[index] for index, pool in enumerate(pools) if pool.polygon.intersects(place)]
            for river in (river for river in rivers if river.polygon.intersects(place)):
                (reach,), (station,) = river.skeleton.locate(xy[None])
                series = river.series[reach]
                nodes.append(series.nodes[0 if station < series.stations.mean() else -1])
    return found


def _merge(count: int, same: Array, pools: int) -> tuple[int, Array]:
    """Node numbers after joining; a station that touches two pools joins one, so their step stays."""
    on_pool = same[:, 0] < pools
    first = np.unique(same[on_pool, 1], return_index=True)[1]
    same = np.concatenate([same[on_pool][first], same[~on_pool]])
    return linked_labels(count, *same.T)


def _observations(all_series: list[Series], pools: list[Pool], pool_nodes: Array) -> Array:
    """Rows of node, height, cost above and cost below."""
    nodes = np.concatenate([s.nodes for s in all_series])
    xy = np.concatenate([s.reach.at(s.stations) for s in all_series])
    bank = np.concatenate([_without_outliers(s.bank) for s in all_series])
    surface = np.concatenate([_without_outliers(s.surface) for s in all_series])
    ground = np.concatenate([_without_outliers(s.ground) for s in all_series])
    ceiling = np.concatenate([_ceiling(s) for s in all_series])
    has_bank, has_surface = np.isfinite(bank), np.isfinite(surface)
    both, bank_only = has_bank & has_surface, has_bank & ~has_surface
    # Quays and cliffs stand well above the water. Where returns nearby show that, banks are a weak guide.
    freeboard, change = np.zeros(len(nodes)), np.full(len(nodes), LEAST_FREEBOARD_CHANGE)
    is_unseen = bank_only.copy()
    if both.any():
        distance, nearest = scipy.spatial.KDTree(xy[both]).query(
            xy[bank_only], k=[*range(1, min(both.sum(), 9) + 1)]
        )
        is_near = distance[:, 0] < FREEBOARD_REACH
        freeboard[bank_only] = np.median((bank - surface)[both][nearest], axis=1) * is_near
        change += freeboard.clip(0)
        is_unseen[bank_only] = ~is_near
    high, low = bank_only & (freeboard > HIGH_BANK), bank_only & (freeboard <= HIGH_BANK)
    # Between returns, a straight line is a better guess than high banks give.
    is_spanned = np.concatenate([is_between(np.isfinite(s.surface)) for s in all_series])
    guide, shown = (
        high & ~is_spanned,
        bank - freeboard.clip(0) + BANK_NOISE * (low & (freeboard > BANK_NOISE)),
    )
    shown -= np.concatenate([np.full(len(s.bank), _missed_foot(s.bank)) for s in all_series]) * is_unseen
    # Past the last returns, their own line and the banks each count by the inverse of their variance.
    carried, doubt = np.concatenate([_carried_on(s) for s in all_series], axis=1)
    shown += np.nan_to_num((carried - shown) * change**2 / (change**2 + doubt**2))
    # The lower the banks stand, the more closely they follow the water.
    trust = np.maximum(2 * LOW_QUANTILE * (HIGH_BANK / freeboard[guide]) ** 2, _QUAY_COST)
    beside = has_surface & np.isfinite(ground)
    levels = np.array([pool.level for pool in pools])
    rows = [
        (nodes[has_surface], surface[has_surface], 1.0, 1.0),
        (nodes[beside], ground[beside] + 2 * BANK_NOISE, 1.5, 0.0),
        (nodes[high], bank[high] + BANK_NOISE, 1.5, 0.0),
        # However long the high banks downstream, the water must not float above the low ones.
        (nodes[has_bank], ceiling[has_bank] + 2 * BANK_NOISE, 20.0, 0.0),
        (nodes[guide], shown[guide], trust, trust),
        (nodes[low], shown[low], 2 * (1 - LOW_QUANTILE), 2 * LOW_QUANTILE),
        (pool_nodes[np.isfinite(levels)], levels[np.isfinite(levels)], _POOL_COST, _POOL_COST),
    ]
    return np.concatenate([np.column_stack(np.broadcast_arrays(*row)) for row in rows])


def _missed_foot(bank: Array) -> float:
    """How far (m) too high steep banks put the water, since sparse points meet their foot by chance."""
    dips = _without_outliers(bank) - bank
    dips = dips[np.isfinite(dips)]
    if len(dips) < NEIGHBOURHOOD:
        return 0.0
    return float(np.clip(np.quantile(dips, FOOT_QUANTILE) - CHANCE_DIP, 0, OUTLIER))


def _carried_on(series: Series) -> Array:
    """Beyond the returns: the line that the last of them follow, and how far (m) it may be out. Else NaN."""
    found, known = np.full((2, len(series.stations)), np.nan), np.flatnonzero(np.isfinite(series.surface))
    if len(known) < MIN_LEVEL:
        return found
    for last, beyond in (
        (known[:NEIGHBOURHOOD], slice(known[0])),
        (known[-NEIGHBOURHOOD:], slice(known[-1] + 1, None)),
    ):
        stations, levels = series.stations[last], series.surface[last]
        # Water is level unless two thirds of the pairs say that it slopes.
        slopes = np.quantile(pair_slopes(stations, levels), [1 / 3, 1 / 2, 2 / 3])
        slope = slopes[1] * (slopes[0] * slopes[2] > 0)
        ahead = series.stations[beyond]
        distance = np.abs(ahead - ahead.clip(stations[0], stations[-1]))
        line = np.median(levels - slope * stations) + slope * ahead
        found[:, beyond] = line, (abs(slope) + LEAST_SLOPE_CHANGE) * distance
    return found


def _ceiling(series: Series) -> Array:
    """The low banks; or where returns show the water, most of the ground."""
    low = np.where(np.isfinite(series.surface), np.fmax(series.ground, series.bank), series.bank)
    return np.fmax(*(despiked(low, NEIGHBOURHOOD, mode) for mode in ("nearest", "mirror")))


def _fit(
    all_series: list[Series], forward: list[bool], count: int, observations: Array
) -> tuple[Array, Array, float]:
    """The heights, which nodes have anything to hold them up, and the share of the evidence that misfits."""
    links = np.concatenate(
        [
            np.column_stack([s.nodes[:-1], s.nodes[1:]])[:, :: 1 if f else -1]
            for s, f in zip(all_series, forward)
        ]
    )
    links = links[links[:, 0] != links[:, 1]]
    nodes, seen, above, below = observations.T
    nodes = nodes.astype(np.int64)
    heights = fit_quantile(count, links, nodes, seen, above, below)
    # What the water could not rise to is a high bank, and must not lift the reach above it either.
    kept = (seen < heights[nodes] + HIGH_BANK) | (below == 0) | (below == _POOL_COST)
    if not kept.all():
        heights = fit_quantile(count, links, nodes[kept], seen[kept], above[kept], below[kept])
    weights = below.clip(None, 1)
    misfit = weights[np.abs(seen - heights[nodes]) > HIGH_BANK].sum() / max(weights.sum(), 1)
    return heights, np.bincount(nodes[kept], below[kept], count) > 0, float(misfit)


def _without_outliers(values: Array) -> Array:
    values = despiked_to_the_ends(values)
    return np.where(np.abs(values - despiked(values, NEIGHBOURHOOD, "nearest")) < OUTLIER, values, np.nan)

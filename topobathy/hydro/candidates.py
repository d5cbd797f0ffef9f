"""Finds the areas whose returns fit a level, and scores each as a whole and by the water that it adjoins."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import scipy
import shapely

from ..arrays import XY, Array, Geometry, X, Y, Z, group_members, grown
from ..reading.store import PointStore
from ..reading.window import Window
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.cutting import clipped
from ..surface.footprint import Footprint
from ..surface.grid import Grid, blocks_over
from ..surface.joining import joined_at_edges
from ..surface.polygons import (
    contains,
    in_order,
    merged,
    parts,
)
from .channels import channel_floors
from .clues import BANK_REACH, FREEBOARD, LARGE, ramp
from .crossings import Crossing, find_crossings, span_of
from .evidence import FLOWING_SLOPE, WINDOW, Evidence, Scale
from .pools import LEVEL_SAMPLES, POOL_REACH, SAME_LEVEL, at_one_level, height_near
from .samples import (
    BESIDE,
    LOWEST,
    NO_SHORE,
    ON_SHEET,
    WAVES,
    floor_samples,
    shore_samples,
    surface_samples,
)
from .score import ACROSS, LEADS_ON, POOL, TAKEN, Score
from .sightings import Candidate, Sighting, is_dense, score_alone
from .surroundings import SavedBlocks, SavedCells, saved_cells
from .unflown import split_unflown

# The smallest water, in m² and in cells.
MIN_AREA, MIN_CELLS = 25.0, 6
# An area adjoins water with no weight along the first share of its outline, and with all along the second.
# What may be unflown must lie in the water, and not just cross it.
ADJOINING, ENCLOSED = (0.08, 0.7), (0.7, 0.95)
# The same for how far (m) it stands above that water.
STEP_UP = (0.06, 0.2)
# The same for how far (m) a channel lies above or below it.
CHANNEL_STEP = (0.1, 0.4)
# Water beyond a strip of ground speaks with this share of the weight of water beyond a bridge.
PARTED = 0.5


@dataclass(frozen=True)
class Candidates:
    areas: list[Candidate]
    # Between those that are taken: the ground where the water goes on unseen.
    spans: Geometry
    saved: SavedBlocks


def find_candidates(store: PointStore, footprint: Footprint, scale: Scale, workers: Workers) -> Candidates:
    """Every candidate, taken or not. The cells are saved on the way."""
    envelope = footprint.envelope.buffer(-footprint.cell, join_style="mitre")
    blocks = blocks_over(store.cover, scale.cell, store.block_size)
    windows = [store.window(block.padded(scale.margin).bounds) for block in blocks]
    tasks = [
        partial(_block_candidates, w, block, scale, clipped(envelope, grown(w.bounds, 1)))
        for w, block in zip(windows, blocks)
    ]
    cells, voids, sheets, floors = zip(*workers.map("Looking for water", tasks))
    unread = envelope.difference(shapely.union_all([shapely.box(*block.bounds) for block in blocks]))
    empty, level, narrow = (
        in_order(joined_at_edges([seen.polygons for seen in own], blocks, workers, parts(beyond)))
        for own, beyond in ((voids, unread), (sheets, []), (floors, []))
    )
    candidates, smallest = [], max(MIN_AREA, MIN_CELLS * scale.cell**2)
    for sightings, group in (
        (
            voids,
            [
                Candidate(o.polygon, False, o.unflown, o.is_cut)
                for o in split_unflown(shapely.MultiPolygon(list(empty)), footprint)
            ],
        ),
        (sheets, [Candidate(polygon, True) for polygon in level]),
        (floors, [Candidate(polygon, True, is_channel=True) for polygon in narrow]),
    ):
        group = [one for one in group if one.polygon.area >= smallest]
        score_alone(group, dict(zip(blocks, sightings)), scale, workers)
        candidates += group
    saved = dict(zip(blocks, cells))
    crossings = _crossings(candidates, saved, scale)
    _spread(candidates, crossings, envelope, scale)
    _add_pools(candidates)
    ends = ((candidates[way.first], candidates[way.second], way.line) for way in crossings if way.is_open)
    spans = [
        span_of(a.polygon, b.polygon, line, scale.cell) for a, b, line in ends if a.is_water and b.is_water
    ]
    judged = [
        Candidate(c.polygon, c.is_sheet, c.unflown, score=c.score, is_water=c.is_water)
        for c in candidates
        if c.is_water or not c.is_channel
    ]
    return Candidates(judged, merged(spans), saved)


def _crossings(candidates: list[Candidate], saved: SavedBlocks, scale: Scale) -> list[Crossing]:
    """Between the areas that one would make water."""
    scores = (Score(one.score.evidence | {ACROSS: float(one.unflown is None)}) for one in candidates)
    # The rim of a gap runs along it, and would draw the crossing out of the water.
    likely = [
        number
        for number, (score, one) in enumerate(zip(scores, candidates))
        if score.probability >= TAKEN and one.unflown is not one.polygon
    ]
    polygons = np.array([candidates[number].polygon for number in likely], object)
    shores = [candidates[number].shore[:, [X, Y, LOWEST]] for number in likely]
    ways = find_crossings(polygons, shores, saved, scale.cell) if likely else []
    ways = [replace(way, first=likely[way.first], second=likely[way.second]) for way in ways]
    return [replace(way, weight=_weight(way, candidates[way.first], candidates[way.second])) for way in ways]


def _weight(way: Crossing, first: Candidate, second: Candidate) -> float:
    """How strongly water at one end speaks for the other."""
    if way.is_open:
        return 1.0
    if not (first.is_sheet or second.is_sheet):
        return PARTED
    # Level land is too common beside water for mere nearness to speak for a sheet, but seldom lies as low.
    if min(len(first.surface), len(second.surface)) < LEVEL_SAMPLES:
        return 0.0
    middle = shapely.get_coordinates(way.line.centroid)
    return float(
        abs(height_near(first.surface, middle) - height_near(second.surface, middle))[0] < SAME_LEVEL
    )


def _block_candidates(
    window: Window, block: Grid, scale: Scale, envelope: Geometry
) -> tuple[Stored[SavedCells], Sighting, Sighting, Sighting]:
    grid = block.padded(scale.margin)
    cells, core = Evidence(window, grid, scale, envelope), np.zeros(grid.shape, bool)
    core[grid.slices(block)] = True
    void, sheet = [
        Sighting(
            block.outline(mask[grid.slices(block)]),
            Stored(
                (shore_samples(cells, mask, core, mask is cells.sheet), surface_samples(cells, mask, core))
            ),
        )
        for mask in (cells.void, cells.sheet)
    ]
    floors = channel_floors(cells)
    narrow = Sighting(
        block.outline(~np.isnan(floors[grid.slices(block)])),
        Stored((NO_SHORE, floor_samples(cells, floors, core))),
    )
    return saved_cells(block, cells, floors), void, sheet, narrow


def _spread(candidates: list[Candidate], crossings: list[Crossing], envelope: Geometry, scale: Scale) -> None:
    """One body has voids and dense returns side by side, so water lends its weight to what it adjoins."""
    if not any(one.is_water for one in candidates):
        return
    step = 2 * scale.cell
    rings, owner = shapely.get_rings(
        [one.polygon.simplify(scale.cell) for one in candidates], return_index=True
    )
    xy, ring = shapely.get_coordinates(shapely.segmentize(rings, step), return_index=True)
    # The edge of the data is no shore, and counts neither way.
    inner = contains(envelope.buffer(-step), xy)
    xy, owner = xy[inner], owner[ring][inner]
    pairs = scipy.spatial.KDTree(xy).query_pairs((WINDOW // 2 + 2) * scale.cell, output_type="ndarray")
    pairs = pairs[owner[pairs[:, 0]] != owner[pairs[:, 1]]]
    place, facing = np.concatenate([pairs, pairs[:, ::-1]]).T
    contacts = group_members(owner[place], len(candidates))
    # Nor is the cut to a void that has nothing else round it but that edge.
    outline = np.bincount(owner, minlength=len(candidates))
    may_be_unflown = np.array([one.unflown is not None for one in candidates])[owner]
    is_cut = may_be_unflown[place] & may_be_unflown[facing]
    is_outer = np.bincount(owner[np.unique(place[is_cut])], minlength=len(candidates)) == outline
    cuts = np.unique(place[is_cut & is_outer[owner[facing]]])
    outline -= np.bincount(owner[cuts], minlength=len(candidates))
    ways = np.array([(way.first, way.second) for way in crossings], int).reshape(-1, 2)
    near, far = np.concatenate([ways, ways[:, ::-1]]).T
    weights = np.tile([way.weight for way in crossings], 2)
    fresh = np.array([one.is_water for one in candidates])
    while fresh.any():
        is_water = np.array([one.is_water for one in candidates])
        touched, fresh = (
            np.union1d(owner[place[fresh[owner[facing]]]], near[fresh[far]]),
            np.zeros_like(fresh),
        )
        for number in touched[~is_water[touched]].tolist():
            one, wet = candidates[number], contacts[number][is_water[owner[facing[contacts[number]]]]]
            places, water = np.unique(place[wet]), [candidates[i] for i in np.unique(owner[facing[wet]])]
            if one.is_channel:
                context = {LEADS_ON: _leads_on(one, water, xy[places], scale)}
            else:
                share, is_flown = len(places) / max(outline[number], 1), one.unflown is None
                rise = _step_up(one, water, xy[places])
                context = {
                    ACROSS: is_flown * float(weights[(near == number) & is_water[far]].max(initial=0)),
                    "adjoins water": ramp(share, *(ADJOINING if is_flown else ENCLOSED)),
                    "above the water beside it": ramp(np.nan_to_num(rise), *STEP_UP),
                    "data stop there": float(_is_cut_edge(one, scale)),
                }
            one.score = Score(one.score.evidence | context)
            one.is_water = fresh[number] = one.score.probability >= TAKEN


def _add_pools(candidates: list[Candidate]) -> None:
    """What looks like water, and lies at the level of some nearby, may be as small as it likes."""

    def as_pool(one: Candidate, amount: float) -> Score:
        evidence = one.score.evidence
        amount *= 1 - evidence.get("returns like land's", 0)
        # The tops of plants stand above the water.
        plants = evidence.get("plants on it", 0) * (1 - amount)
        return Score(evidence | {POOL: amount, "plants on it": plants})

    waters = [one for one in candidates if one.is_water and one.polygon.area >= LARGE[0]]
    near = shapely.STRtree([one.polygon for one in waters])
    for one in candidates:
        if one.is_water or one.unflown is not None or as_pool(one, 1).probability < TAKEN:
            continue
        around = near.query(shapely.box(*grown(one.polygon.bounds, POOL_REACH)))
        if amount := max((at_one_level(one, waters[index]) for index in around), default=0):
            one.score = as_pool(one, amount)
            one.is_water = one.score.probability >= TAKEN


def _is_cut_edge(candidate: Candidate, scale: Scale) -> bool:
    """Where dense returns from water stop, the data stop."""
    if candidate.unflown is None:
        return False
    return is_dense(candidate.surface, candidate.polygon.area - candidate.unflown.area, scale)


def _step_up(candidate: Candidate, water: list[Candidate], places: Array) -> float:
    """How far (m) a sheet stands above the water at the places where they meet; NaN if that is unknown."""
    if not candidate.is_sheet or not len(candidate.surface) or not water:
        return np.nan
    if _has_returns(water):
        levels = np.concatenate([one.surface for one in water])
    else:
        levels = np.concatenate([one.shore[one.shore[:, ON_SHEET] < 0.5][:, [X, Y, LOWEST]] for one in water])
    levels = levels[np.isfinite(levels[:, Z])]
    if not len(levels):
        return np.nan
    steps = height_near(candidate.surface, places) - height_near(levels, places)
    return float(np.median(steps) - np.median(candidate.surface[:, WAVES]))


def _has_returns(water: list[Candidate]) -> bool:
    return sum(len(one.surface) for one in water) >= LEVEL_SAMPLES


def _leads_on(channel: Candidate, water: list[Candidate], places: Array, scale: Scale) -> float:
    """Whether a channel meets the water at its level."""
    step = _step_up(channel, water, places)
    if np.isnan(step) or not (_has_returns(water) or _is_under_banks(channel, water, scale)):
        return 0.0
    return 1 - ramp(abs(step) - FLOWING_SLOPE * 2 * scale.cell, *CHANNEL_STEP)


def _is_under_banks(channel: Candidate, water: list[Candidate], scale: Scale) -> bool:
    """Against a street, which is at the level of its quay, and so of the rim of a void."""
    banks = np.concatenate([one.shore for one in water])
    distance, nearest = scipy.spatial.KDTree(channel.surface[:, XY]).query(banks[:, XY])
    is_near = (distance > WINDOW * scale.cell / 2) & (distance < BANK_REACH) & np.isfinite(banks[:, BESIDE])
    freeboard = (banks[:, BESIDE] - channel.surface[nearest, Z])[is_near]
    return len(freeboard) > 0 and bool(np.median(freeboard) > FREEBOARD)

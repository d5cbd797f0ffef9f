"""Parts the voids that no laser may have been pointed at from the rest."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, linked_labels
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.footprint import Footprint
from ..surface.joining import shared_out
from ..surface.polygons import closed, greatest_width, in_order, mean_width, merged, opened, parts, segments
from .clues import Sighted

# A void with this share of its outline along what may be unflown is the rim of that, if it is
# under so many metres wide.
RIM_SHARE, RIM_WIDTH = 0.25, 12.0
# Roll draws the edge of a swath in from its hull by up to this share of its width.
ROLL = 0.04
# Swaths up to twice this far (m) apart have a seam. A thread along one is so many rims' widths long.
SEAM_RADIUS, THREAD_WIDTHS = 50.0, 3
# A gap between swaths runs straight for so many of its widths, and narrows to no less than this share.
RUN_WIDTHS, WAIST = 5, 0.5
# Parting one void bears on no other that is further than so many cells from it.
_BEARING_CELLS = 10


@dataclass(frozen=True)
class _Doubts:
    """Where a survey may not have been flown."""

    # The parts of the envelope that lie beyond what was surveyed, by ever stricter measures of that.
    outside: list[Geometry]
    # Where swaths barely meet, and that with room for a thread's surroundings.
    seams: Geometry
    by_seams: Geometry
    edge: Geometry
    cell: float
    rim_width: float

    @classmethod
    def of(cls, footprint: Footprint) -> _Doubts:
        flown, envelope = shapely.union_all(list(footprint.swaths.values())), footprint.envelope
        surveyed = (closed(footprint.area.simplify(2), 100), flown, footprint.area)
        seams, width = _seams(parts(list(footprint.swaths.values()))), max(RIM_WIDTH, 4 * footprint.cell)
        outside = [envelope.difference(one) for one in surveyed]
        by_seams = seams.buffer(2 * width, quad_segs=1)
        return cls(outside, seams, by_seams, envelope.boundary, footprint.cell, width)


def split_voids(voids: Array, footprint: Footprint, workers: Workers) -> list[Sighted]:
    """A bay in the outline or a gap between swaths must not pass as part of a river that it touches.

    `voids` are in order. Those in doubt go to the workers, each with its neighbours.
    """
    doubts, tree = _Doubts.of(footprint), shapely.STRtree(voids)
    doubted = np.unique(tree.query(parts([*doubts.outside, doubts.by_seams]), "intersects")[1])
    own, near = tree.query(voids[doubted], "dwithin", distance=_BEARING_CELLS * footprint.cell)
    _, groups = linked_labels(len(voids), doubted[own], near)
    sent, stored = np.unique(near), workers.memo.keep(doubts)
    tasks = [partial(_split, voids[sent[own]], stored) for own in shared_out(voids[sent], groups[sent])]
    split = list(workers.map("Looking for water", tasks, 0.05))
    rest = [*map(Sighted, np.delete(voids, sent)), *(one for _, own in split for one in own)]
    return [one for found, _ in split for one in found] + sorted(rest, key=lambda one: one.polygon.bounds)


def _split(polygons: Array, stored: Stored[_Doubts]) -> tuple[list[Sighted], list[Sighted]]:
    """What is parted from the voids, and what is left of them."""
    doubts, voids, found = stored.load(), shapely.MultiPolygon(list(polygons)), []
    cell = doubts.cell
    for outside in doubts.outside:
        clear = opened(voids.intersection(outside), 1.5 * cell)
        if not clear.is_empty:
            arms = [arm for gap in parts(closed(clear, 4 * cell)) for arm in _arms(gap, cell)]
            inland = [arm for arm in arms if not arm.dwithin(doubts.edge, 4 * cell)]
            clear = opened(clear.difference(merged(inland)), cell) if inland else clear
            pieces = parts(voids.intersection(clear.buffer(4 * cell)))
            found += [Sighted(piece, False, clear.intersection(piece), True) for piece in pieces]
            voids = merged(voids.difference(clear.buffer(4 * cell)))
    if threads := _threads(voids, doubts):
        found += [Sighted(piece, False, piece, True) for piece in threads]
        voids = merged(voids.difference(merged(threads)))
    rest = in_order(parts(voids))
    cuts = merged([one.polygon for one in found]).simplify(cell / 4).boundary.buffer(cell / 2, quad_segs=1)
    shapely.prepare(cuts)
    is_cut = shapely.intersects(cuts, rest)
    # The ragged rim of such an area belongs to it.
    rims, is_rim = shapely.boundary(rest[is_cut]), is_cut.copy()
    is_rim[is_cut] = shapely.length(shapely.intersection(rims, cuts)) > RIM_SHARE * shapely.length(rims)
    is_rim &= mean_width(rest) < doubts.rim_width
    return found, [
        Sighted(piece, False, piece if rim else None, bool(cut))
        for piece, rim, cut in zip(rest, is_rim, is_cut)
    ]


def _arms(gap: Geometry, cell: float) -> list[Geometry]:
    """A gap between swaths is long and straight, so a wide arm of one is something else."""
    outline = gap.simplify(2 * cell)
    width = mean_width(outline)
    if outline.area < RUN_WIDTHS * width**2:
        return []
    steps = np.diff(segments(outline.exterior), axis=1)[:, 0]
    lengths, angles = np.hypot(*steps.T), np.arctan2(steps[:, 1], steps[:, 0])
    trials = np.radians(np.arange(180))
    heading = trials[np.argmax(np.cos(trials[:, None] - angles) ** 40 @ lengths)]
    # Squeezed along the gap, so that a disc stands for a long ellipse.
    turn = np.array([[np.cos(heading), -np.sin(heading)], [np.sin(heading), np.cos(heading)]])
    squeeze = turn * (WAIST / RUN_WIDTHS, 1)
    core = opened(shapely.transform(outline, lambda xy: xy @ squeeze), WAIST * width / 2)
    run = shapely.transform(core, lambda xy: xy @ np.linalg.inv(squeeze))
    if run.area < outline.area / 2:
        return []
    # Carried on past its rounded ends.
    along = turn[:, 0] * RUN_WIDTHS * width
    reach = [
        shapely.MultiPoint([*(xy - along), *(xy + along)]) for xy in map(shapely.get_coordinates, parts(run))
    ]
    beside = parts(gap.difference(merged(shapely.convex_hull(reach))))
    return list(beside[greatest_width(beside, cell) > WAIST * width])


def _seams(hulls: Array) -> Geometry:
    """The ground between swaths that their hulls may hide."""
    if len(hulls) < 2:
        return merged([])
    sure = merged(shapely.buffer(hulls, -ROLL * greatest_width(hulls), join_style="mitre"))
    whole = sure.buffer(SEAM_RADIUS, join_style="mitre").buffer(-SEAM_RADIUS - 0.01, join_style="mitre")
    return merged(whole.difference(sure))


def _threads(voids: Geometry, doubts: _Doubts) -> list[Geometry]:
    """The long, narrow voids along the seams."""
    near, cell, width = merged(voids.intersection(doubts.by_seams)), doubts.cell, doubts.rim_width
    wide = opened(near.simplify(cell), width / 2).buffer(2 * cell, quad_segs=2)
    narrow = parts(merged(near.difference(wide)).intersection(doubts.seams))
    threads = merged(narrow[2 * shapely.minimum_bounding_radius(narrow) > THREAD_WIDTHS * width])
    # With a rim, so that no sliver of one is left to the water.
    return list(in_order(parts(near.intersection(threads.buffer(2 * cell, quad_segs=1)))))

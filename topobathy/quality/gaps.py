"""The ground that a survey had to cover and did not."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import Array, Geometry, grown
from ..surface.cutting import clipped, cut_to
from ..surface.footprint import GAP_RADIUS, SHORE_RADIUS, Footprint
from ..surface.polygons import closed, merged, parts

# A gap holds a square of this side (m), which no shadow explains.
GAP_WIDTH = GAP_RADIUS
# Gaps are sought at several widths, or a strip that opens into a bay would be judged as the bay.
RADII = (50.0, 150.0, SHORE_RADIUS)
# Between two pieces of data, a gap is up to so wide (m), or else so many times as long as it is wide.
NARROW, ELONGATED = 100.0, 1.5
# Within one piece it is a slot: open along this share of its sides, and narrow or so many widths long.
SLOT_OPENING, SLENDER = 0.25, 5.0
# Any other bay that fills this share of a rectangle may be missing tiles or lines, or the project's shape.
RECTANGULAR = 0.85
# A void was not flown or not delivered if this share of it is outside every swath, or every file.
BEYOND_SHARE = 0.95
# Outlines this near (m) each other touch; and a closing leaves slivers up to the second width.
TOUCH, SLIVER = 1.5, 10.0


@dataclass(frozen=True)
class Shortfall:
    gaps: Geometry
    # Ground without data that may have needed none: water that gave no returns, the rest of an edge tile,
    # or a square bay in the outline.
    unconfirmed: Geometry
    # Whether a boundary says where the survey ends, and not the data themselves.
    is_bounded: bool = False


def shortfall_of(
    footprint: Footprint,
    covered: Geometry,
    water: Geometry,
    boundary: Geometry,
    index: Array | None,
    void_side: float,
) -> Shortfall:
    """A boundary says what had to be flown. Without one the data's own outline must, helped by the index."""

    def up_to_the_points(gaps: Geometry) -> Geometry:
        """The footprint has a cell to spare, except at the box round all the points."""
        wide = _wide(gaps.difference(water), GAP_WIDTH)
        rim = cut_to(wide, footprint.area.bounds).buffer(footprint.cell, join_style="mitre")
        return merged([wide, rim.intersection(covered).difference(water)])

    if boundary is not None:
        offshore, rest = _offshore(boundary, covered, water, void_side)
        return Shortfall(up_to_the_points(rest), offshore, True)
    strips, square_bays = _bays(footprint)
    gaps = merged([footprint.missing_tiles, strips])
    if index is None:
        gaps = up_to_the_points(gaps)
        return Shortfall(gaps, _wide(square_bays.difference(gaps).difference(water), GAP_WIDTH))
    offshore, rest = _offshore(merged(index), covered, water, void_side)
    held = covered.intersection(footprint.delivered)
    shapely.prepare(held)
    is_missing = ~shapely.intersects(held, shapely.buffer(index, -3 * footprint.cell))
    missing = shapely.buffer(index[is_missing], footprint.cell, join_style="mitre")
    gaps = up_to_the_points(merged([gaps, *missing]).intersection(rest))
    return Shortfall(gaps, merged([offshore, _wide(rest.difference(gaps), void_side)]))


def _wide(area: Geometry, side: float) -> Geometry:
    """The area without its parts that are narrower than the side."""
    core = area.buffer(-side / 2, join_style="mitre", mitre_limit=2)
    return merged(core.buffer(side / 2, join_style="mitre", mitre_limit=2).intersection(area))


def _contact(piece: Geometry, area: Geometry) -> float:
    """The length of a piece's outline that lies along an area."""
    return piece.boundary.intersection(clipped(area, grown(piece.bounds, 2 * TOUCH)).buffer(TOUCH, 1)).length


def _offshore(
    required: Geometry, covered: Geometry, water: Geometry, side: float
) -> tuple[Geometry, Geometry]:
    """What has no data, parted into that which lies off water and the rest."""
    pieces = parts(_wide(required.difference(covered).difference(water), side))
    land = covered.difference(water)
    is_offshore = np.array([_contact(piece, water) > _contact(piece, land) for piece in pieces], bool)
    return merged(pieces[is_offshore]), merged(pieces[~is_offshore])


def _bays(footprint: Footprint) -> tuple[Geometry, Geometry]:
    """The strips that data flank on both sides, and the other bays that are square.

    The inner corner of an L and the bend of a corridor are neither.
    """
    outline = merged(footprint.area.simplify(footprint.cell))
    pieces, strips, squares = parts(outline), [], []
    tree = shapely.STRtree(pieces)
    for radius in RADII:
        for bay in parts(_wide(closed(outline, radius).difference(outline), SLIVER)):
            near = pieces[tree.query(bay, "dwithin", distance=TOUCH)]
            if _is_strip(bay, sorted(_contact(bay, piece) for piece in near)):
                strips.append(bay)
            elif bay.area > RECTANGULAR * shapely.oriented_envelope(bay).area:
                squares.append(bay)
    return merged(strips).difference(footprint.area), merged(squares).difference(footprint.area)


def are_unflown(voids: Array, footprint: Footprint) -> Array:
    """Wide voids that lie between the swaths or between the files, and so are no shadow or dark surface."""
    reaches = (merged(list(footprint.swaths.values())), footprint.delivered)

    def is_unflown(void: Geometry) -> bool:
        # The hull is tried first: a void among sparse points has a hole for each of them.
        shapes, least = (void.convex_hull, void), BEYOND_SHARE * void.area
        is_beyond = any(all(shape.difference(reach).area > least for shape in shapes) for reach in reaches)
        return is_beyond and not void.buffer(-GAP_WIDTH / 2).is_empty

    found = shapely.area(voids) >= GAP_WIDTH**2
    found[found] = [is_unflown(void) for void in voids[found]]
    return found


def _is_strip(bay: Geometry, sides: list[float]) -> bool:
    """`sides` is its length along each piece of data, the longest last."""
    along, facing = sum(sides), sum(sides[:-1])
    ends = bay.length - along
    if facing >= 2 * GAP_WIDTH and (ends <= 2 * NARROW or facing >= ELONGATED * ends / 2):
        return True
    width, length = 2 * bay.area / max(along, TOUCH), along / 2
    return ends <= SLOT_OPENING * along and (width <= NARROW or length >= SLENDER * width)

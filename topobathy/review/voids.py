"""Sets the delivered coverage, and the clipping of the topobathy DEM, against the bottom points."""

from __future__ import annotations

from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, group_members, grown
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.grid import Grid, blocks_over
from ..surface.joining import joined_at_edges
from ..surface.polygons import merged, opened, parts
from .corrections import Corrected
from .parts import COVERAGE, TOPOBATHY
from .ranking import FALSE_COVERAGE, FILLED, Fault, middle_of

# In m²: less is not listed, and from the second it is major.
LEAST_AREA, MAJOR_AREA = 25.0, 100.0
# So many faults of one kind are a habit, and one issue.
HABIT = 6
# A DEM with heights in this share of the voids was never clipped.
NEARLY_ALL = 0.9
_BLOCK_CELLS = 512


def filled_parts(voids: Geometry, theirs: Corrected, workers: Workers) -> Array:
    """The parts of the voids in which the DEM has heights."""
    cell = theirs.dem.cell
    blocks = blocks_over(voids, cell, _BLOCK_CELLS * cell)
    tasks = [
        partial(_block_filled, block, near, theirs.near(block.bounds))
        for block, near in zip(blocks, clipped_each(voids, [grown(b.bounds, cell) for b in blocks], workers))
    ]
    found = list(workers.map("Comparing the DEM with its points", tasks, 0.1))
    return joined_at_edges(found, blocks, workers)


def _block_filled(block: Grid, voids: Geometry, theirs: Corrected) -> Array:
    is_filled = block.mask(voids)
    is_filled[is_filled] = np.isfinite(theirs.heights(block.centres(is_filled)))
    return block.outline(is_filled)


def filled_voids(filled: Array, voids: Array, searched: float, is_called_clipped: bool) -> list[Fault]:
    """One for each void. `searched` is the area in which heights were looked for."""
    piece, void = shapely.STRtree(voids).query(shapely.point_on_surface(filled), "intersects")
    areas = [merged(filled[piece[members]]) for members in group_members(void, len(voids))]
    areas = [area for area in areas if area.area >= LEAST_AREA]
    if areas and not is_called_clipped and shapely.area(filled).sum() >= NEARLY_ALL * searched:
        comment = (
            "The topobathy DEM has heights in all the voids, where no bottom was measured. It is either the "
            "unclipped DEM, and the clipped one is missing; or it was never clipped."
        )
        whole, largest = merged(areas), max(areas, key=shapely.area)
        return [Fault.of(FILLED, middle_of(largest), whole.area, comment, False, whole, TOPOBATHY)]
    text = "The clipped topobathy DEM has heights over {} of void, where no bottom was measured."
    return _listed(FILLED, areas, text, TOPOBATHY, True)


def false_coverage(
    claimed: Geometry, denied: Geometry, mapped: Geometry, voids: Geometry, edge: float
) -> list[Fault]:
    """`claimed` and `denied` are the vendor's mapped and void areas. Less than an `edge` across is no
    fault."""
    empty, seen = (
        parts(opened(a.intersection(b), edge / 2)) for a, b in ((claimed, voids), (denied, mapped))
    )
    over = "The coverage calls {} mapped, where there are no bottom points."
    under = "The coverage calls {} void, where there are bottom points."
    faults = _listed(FALSE_COVERAGE, list(empty[shapely.area(empty) >= LEAST_AREA]), over, COVERAGE, True)
    return faults + _listed(
        FALSE_COVERAGE, list(seen[shapely.area(seen) >= MAJOR_AREA]), under, COVERAGE, False
    )


def _listed(kind: str, areas: list[Geometry], text: str, part: str, may_be_major: bool) -> list[Fault]:
    groups = []
    for own in ([a for a in areas if (a.area >= MAJOR_AREA) == is_large] for is_large in (True, False)):
        groups += [own] if len(own) >= HABIT else [[area] for area in own]
    faults = []
    for group in groups:
        whole, largest = merged(group), max(group, key=shapely.area)
        size = f"{whole.area:,.0f} m²" + (f" in {len(group):,} places" if len(group) > 1 else "")
        is_major = may_be_major and largest.area >= MAJOR_AREA
        faults.append(
            Fault.of(kind, middle_of(largest), whole.area, text.format(size), is_major, whole, part)
        )
    return faults

"""Ground that stands above the water that is drawn over it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
import scipy
import shapely

from ..arrays import XY, Array, Geometry, Z, group_quantile, grown, row_order, squares_of
from ..quality.issues import Issue
from ..reading.classes import LAND
from ..reading.store import PointStore
from ..reading.window import Window, xyz
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.grid import Grid, blocks_over
from ..surface.polygons import closed, contains, holes, inside, merged, parts, sorted_within
from .bodies import BOUNDARY, TIDAL, Body
from .heights import depth_of_edge
from .observations import Gauges, Observations

# Ground is dry from the first height (m) above the water. Half of an island stands the second above it.
DRY, RAISED = 0.1, 0.25
# An island has no more than this share of its outline on the shore.
ATTACHED = 0.3
# An area is land if this share of its cells have ground.
GROUND_SHARE = 0.2
# Less than this may be a boat or a rock.
FEWEST_CELLS = 9


def ground_under(store: PointStore, water: Geometry, cell: float, workers: Workers) -> Array:
    """X, Y and Z: the middling height of the ground in each cell of the water."""
    blocks = blocks_over(inside(water, store.cover), cell, store.block_size, water)
    tasks = [
        partial(_block_ground, store.window(block.bounds), block, wet)
        for block, wet in zip(blocks, clipped_each(water, [grown(b.bounds, 1) for b in blocks], workers))
    ]
    cells = np.concatenate([np.empty((0, 3)), *workers.map("Checking breaklines", tasks, 0.1)])
    return cells[row_order(cells)]


def _block_ground(window: Window, block: Grid, water: Geometry) -> Array:
    ground = xyz(window.read(LAND))
    ground = ground[contains(water, ground)]
    cells, member = squares_of(ground, block.cell)
    return np.column_stack(
        [(cells + 0.5) * block.cell, group_quantile(member, ground[:, Z], len(cells), 0.5)]
    )


def small_holes(water: Geometry, min_area: float) -> list[Geometry]:
    return [hole for polygon in parts(water) for hole in holes(polygon) if hole.area < min_area]


def has_ground(area: Geometry, ground: Array, cell: float) -> bool:
    return len(sorted_within(ground, area)) * cell**2 > GROUND_SHARE * area.area


def flooded_islands(body: Body, ground: Array, gauges: Gauges, seen: Observations) -> Iterator[Issue]:
    """`ground` is that in the body. Vendors class flooded ground as water, so that class counts too."""
    cell, smallest = gauges.patch, body.min_island
    # Returns from a higher tide stand above the breakline, and are water all the same.
    if body.kind not in (TIDAL, BOUNDARY):
        ground = np.concatenate([ground, sorted_within(gauges.classed, body.polygon)[:, :3]])
    edge = shapely.get_coordinates(shapely.segmentize(body.polygon, cell), include_z=True)
    rise = ground[:, Z] - edge[scipy.spatial.KDTree(edge[:, XY]).query(ground[:, XY])[1], Z]
    # Water that is drawn too low is another fault.
    dug_in = np.nan_to_num(depth_of_edge(body.polygon, seen))
    is_dry = rise > max(dug_in, 0) + DRY
    if is_dry.sum() * cell**2 <= GROUND_SHARE * smallest:
        return
    corners = squares_of(ground[is_dry], cell)[0] * cell
    cells = merged(shapely.box(*corners.T, *(corners + cell).T))
    shore = shapely.force_2d(body.polygon).boundary
    for piece in parts(closed(cells, cell)):
        # The rim's cells are on average half dry.
        island = shapely.Polygon(piece.exterior)
        area = piece.area - 0.25 * cell * island.length
        own = rise[is_dry][contains(island, ground[is_dry])]
        if area < max(smallest, FEWEST_CELLS * cell**2) or np.median(own) < max(dug_in, 0) + RAISED:
            continue
        rim = shapely.points(shapely.get_coordinates(shapely.segmentize(island.exterior, cell)))
        shapely.prepare(shore)
        if shapely.dwithin(shore, rim, cell).mean() <= ATTACHED:
            comment = f"floods about {area:,.0f} m² of ground that stands up to {own.max():.2f} m above it."
            yield Issue("flooded island", piece.point_on_surface(), area, comment)

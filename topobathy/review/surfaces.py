"""Tells what a raster shows by setting it against the points: bare earth, the bed, or the treetops."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from ..arrays import XY, Array, group_extreme
from ..reading.classes import LAND, Role
from ..reading.dem import Dem
from ..reading.store import PointStore
from ..reading.window import Window, has_role
from ..runtime.workers import Workers
from ..surface.grid import Grid, blocks_over
from ..surface.masks import nearest
from ..surface.polygons import merged
from .boxes import overlap_widely
from .parts import (
    BARE_EARTH,
    BY_BOTH,
    BY_CONTENT,
    BY_NAME,
    DSM,
    HEIGHTS,
    INTENSITY,
    OTHER,
    TOPOBATHY,
    UNCLIPPED,
    Part,
)
from .rasters import RasterSet

# The points are probed in cells of this size (m), in up to so many squares of that size (m).
CELL, SQUARES, SQUARE = 2.0, 48, 64.0
# The columns of a probe, after X and Y: the lowest ground, the lowest bottom and the highest return that is
# not from a deck, since a DEM may have those left in.
GROUND, BED, TOP = 2, 3, 4
# A test needs so many cells.
FEWEST = 20
# In metres: ground is open under the first, and covered from the second; water is deep from the third.
OPEN, TALL, DEEP = 0.5, 2.5, 0.5
# A raster of heights lies within the first (m) of open ground, and follows it within the second or better.
NEAR, CLOSE = 5.0, 0.3
# A DSM rises over this share of what stands on the ground.
RISEN = 0.4
# Heights that are not the bed's, where nothing stands on the ground to tell a DSM from a DEM.
_LOW = "bare earth or DSM"


def probes_of(store: PointStore, workers: Workers) -> Array:
    """Spread over the survey, and again over its bottom."""
    wet = merged(shapely.box(*store.boxes_of(Role.BOTTOM).T)).intersection(store.cover)
    squares: dict[Grid, None] = {}
    for area in (store.cover, wet):
        size = max(SQUARE, (area.area / SQUARES) ** 0.5 // SQUARE * SQUARE)
        for block in blocks_over(area, CELL, size)[: 4 * SQUARES]:
            side = round(SQUARE / CELL)
            squares[replace(block, east=block.west + side, north=block.south + side)] = None
    tasks = [partial(_probed, store.window(square.bounds), square) for square in squares]
    return np.concatenate(list(workers.map("Telling the rasters apart", tasks, 0.03)))


def _probed(window: Window, square: Grid) -> Array:
    points = window.read()
    cells = square.index(points["x"], points["y"], square)
    chosen = (has_role(points, LAND), has_role(points, [Role.BOTTOM]), ~has_role(points, [Role.BRIDGE]))
    heights = (
        group_extreme(cells[own], points["z"][own], square.size, column == TOP)
        for column, own in enumerate(chosen, GROUND)
    )
    ground, bed, top = heights
    # A roof has no ground under it, and stands over the ground beside it.
    beside = nearest(ground.reshape(square.shape), np.isfinite(ground).reshape(square.shape))[0].ravel()
    is_roof = np.isnan(np.fmin(ground, bed)) & (top - beside > TALL)
    return np.column_stack([square.centres(), np.where(is_roof, beside, ground), bed, top])


@dataclass(frozen=True)
class Shown:
    """A role, or nothing where the points cannot tell; and how many of the probes have a value."""

    role: str = ""
    filled: int = 0
    # The share of what stands on the ground that it rises over.
    risen: float = 0.0


def shown_by(dem: Dem, probes: Array) -> Shown:
    z = dem.sample(probes[:, XY], dem.georeference)[0]
    filled, known = int(np.isfinite(z).sum()), probes[np.isfinite(z)]
    z, ground, bed, top = z[np.isfinite(z)], known[:, GROUND], known[:, BED], known[:, TOP]
    is_open, is_tall, has_bed = top - ground < OPEN, top - ground > TALL, np.isfinite(bed)
    is_firm = is_open if is_open.sum() >= FEWEST else np.isfinite(np.fmin(ground, bed))
    if is_firm.sum() < FEWEST:
        return Shown("", filled)
    terrain = np.fmin(ground, bed)[is_firm]
    offset = np.median(z[is_firm] - terrain)
    misfit, relief = (np.median(np.abs(v - np.median(v))) for v in (z[is_firm] - terrain, terrain))
    if abs(offset) > NEAR or misfit > max(CLOSE, relief / 2):
        return Shown(OTHER, filled)
    z = z - offset
    risen = float(np.mean((z - ground > (top - ground) / 2)[is_tall])) if is_tall.sum() >= FEWEST else 0.0
    if risen > RISEN:
        return Shown(DSM, filled, risen)
    is_deep = top - bed > DEEP
    if is_deep.sum() >= FEWEST:
        shows_bed = np.median((z - bed)[is_deep] / (top - bed)[is_deep]) < 0.5
    else:
        shows_bed = has_bed.sum() >= FEWEST and np.median(np.abs(z - bed)[has_bed]) < CLOSE
    return Shown(TOPOBATHY if shows_bed else BARE_EARTH if is_tall.sum() >= FEWEST else _LOW, filled, risen)


def needs_probing(one: RasterSet) -> bool:
    return bool(one.placed) and not one.placed[0].is_colour and one.name.may_be_heights


def _role_of(one: RasterSet, shown: Shown) -> tuple[str, str]:
    named = one.name.raster_role
    if named in (OTHER, INTENSITY) and shown.role not in (BARE_EARTH, TOPOBATHY):
        return named, BY_NAME if named == INTENSITY else "not a DEM, by its name"
    if one.placed and one.placed[0].is_colour:
        return OTHER, "a colour image"
    if shown.role == _LOW:
        return (DSM, BY_NAME) if named == DSM else (BARE_EARTH, BY_CONTENT)
    if shown.role in HEIGHTS:
        return shown.role, BY_BOTH if shown.role == named else BY_CONTENT
    # A DEM in the wrong unit or datum is still the DEM.
    if one.name.is_of_heights:
        return named or BARE_EARTH, BY_NAME
    if not one.placed:
        return OTHER, "cannot be read, or has no position"
    if one.placed[0].is_whole:
        return INTENSITY, BY_CONTENT
    return (OTHER, "does not follow the ground") if shown.role else (BARE_EARTH, "as the likeliest")


def raster_parts(sets: list[RasterSet], shown: list[Shown], taken: set[str]) -> list[Part]:
    """`taken` are the roles that the user has filled."""
    roles, reasons = map(list, zip(*map(_role_of, sets, shown))) if sets else ([], [])
    for index, one in enumerate(sets):
        if BARE_EARTH not in (*roles, *taken) and _is_meant_as_bare(one, roles[index], sets):
            roles[index], reasons[index] = BARE_EARTH, BY_NAME
    _tell_clipping(sets, shown, roles)

    def rank(index: int) -> tuple[object, ...]:
        one = sets[index]
        cell = min(file.cell for file in one.files)
        risen = round(shown[index].risen, 1) * (-1 if roles[index] == DSM else 1)
        return one.name.is_superseded, one.name.raster_role != roles[index], risen, cell, -len(one.files)

    chosen: dict[str, tuple[RasterSet, str]] = {}
    unused = []
    for index in sorted(range(len(sets)), key=rank):
        one, role, reason = sets[index], roles[index], reasons[index]
        first, told = chosen.get(role, (RasterSet(()), reason))
        is_rival = role != INTENSITY and overlap_widely(one.boxes, first.boxes).any()
        if role == OTHER or role in taken or is_rival:
            why = reason if role == OTHER else f"another version of the {role}"
            unused.append(Part(OTHER, tuple(map(str, one.paths)), why))
        else:
            chosen[role] = RasterSet(first.files + one.files), told
    return [Part(role, tuple(map(str, one.paths)), why) for role, (one, why) in chosen.items()] + unused


def _is_meant_as_bare(one: RasterSet, role: str, sets: list[RasterSet]) -> bool:
    """What is delivered as the bare earth is judged as that, though it shows the bed or the treetops."""
    name = one.name
    if role not in (DSM, TOPOBATHY) or not name.is_of_heights or name.raster_role not in ("", BARE_EARTH):
        return False
    has_rival = any(other.name.raster_role == TOPOBATHY for other in sets) and not name.clipping
    return role == DSM or name.has(r"\w*flat\w*") or has_rival


def _tell_clipping(sets: list[RasterSet], shown: list[Shown], roles: list[str]) -> None:
    """Of two topobathy DEMs whose names do not tell, the unclipped one has more cells."""
    own = [index for index, role in enumerate(roles) if role == TOPOBATHY]
    for index in own:
        rivals = [i for i in own if i != index and overlap_widely(sets[index].boxes, sets[i].boxes).any()]
        is_fuller = any(
            sets[i].name.clipping == TOPOBATHY
            or (not sets[i].name.clipping and shown[index].filled > shown[i].filled)
            for i in rivals
        )
        roles[index] = sets[index].name.clipping or (UNCLIPPED if is_fuller else TOPOBATHY)

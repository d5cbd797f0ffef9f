"""One body has voids and dense returns side by side, so water lends its weight to what it adjoins."""

from __future__ import annotations

import numpy as np
import scipy
import shapely

from ..arrays import XY, Array, Geometry, Z, grown
from ..surface.polygons import contains, sorted_in_box
from .clues import BANK_REACH, FREEBOARD, banked_share, ramp
from .crossings import Crossing
from .pools import LEVEL_SAMPLES, height_near, levels_near
from .samples import BESIDE, RISE, WAVES
from .scale import WINDOW, Scale
from .score import ACROSS, LEADS_ON
from .sheets import FLOWING_SLOPE
from .sightings import Candidate, is_dense
from .vicinity import Vicinities, Vicinity, by_first

# An area adjoins water with no weight along the first share of its outline, and with all along the second.
ADJOINING = (0.08, 0.7)
# What may be unflown must lie in the water, and not just cross it; or else lead on from it, with these shares
# of the rest held by banks.
ENCLOSED, LEADING, HELD = (0.7, 0.95), (0.15, 0.5), (0.8, 0.95)
# The same for how far (m) it stands above that water.
STEP_UP = (0.06, 0.2)
# The same for how far (m) a channel lies above or below it.
CHANNEL_STEP = (0.1, 0.4)
# Areas meet within so many cells, since a sheet stops short. An outline is tried at steps of the second.
MEETING_CELLS, STEP_CELLS = WINDOW // 2 + 2, 2


def lend_weight(around: Vicinities, crossings: list[Crossing]) -> None:
    """In rounds: what is taken in one speaks for its own neighbours in the next."""
    areas, reach = around.areas, MEETING_CELLS * around.scale.cell
    is_water = np.array([one.is_water for one in areas], bool)
    if not is_water.any():
        return
    is_doubted = np.array([one.unflown is not None for one in areas])
    beside = by_first(around.pairs(_are_outer(around, is_doubted, reach), is_doubted, reach)[:, ::-1])
    ways = np.array([(way.first, way.second) for way in crossings], int).reshape(-1, 2)
    near, far = np.concatenate([ways, ways[:, ::-1]]).T
    weights, is_fresh = np.tile([way.weight for way in crossings], 2), is_water
    while is_fresh.any():
        met = by_first(around.pairs(is_fresh, ~is_water, reach)[:, ::-1])
        touched = sorted({*met, *near[is_fresh[far] & ~is_water[near]].tolist()})
        beside |= {n: sorted({*beside.get(n, ()), *met.get(n, ())}) for n in touched}
        across = np.zeros(len(areas))
        np.maximum.at(across, near, weights * (is_water[far] & ~is_doubted[near]))
        contexts = around.judged(_context, {n: beside[n] for n in touched}, max(reach, BANK_REACH))
        for number, context in contexts.items():
            context[ACROSS] = float(across[number])
            areas[number].weigh(context | _as_rapids(areas[number].score.evidence, context))
        is_fresh = np.array([one.is_water for one in areas]) & ~is_water
        is_water = is_water | is_fresh


def _as_rapids(own: dict[str, float], context: dict[str, float]) -> dict[str, float]:
    """What glitters, next to a river, may fall however short it is."""
    is_next = context[ACROSS] or context.get("adjoins water")
    return {"not level": own.get("not level", 0) * (1 - own.get("glitters", 0))} if is_next else {}


def _are_outer(around: Vicinities, is_doubted: Array, reach: float) -> Array:
    """Of the voids that may be unflown, those with nothing round them but more, and the edge of the data."""
    verdicts = around.judged(_is_surrounded, by_first(around.pairs(is_doubted, is_doubted, reach)), reach)
    return np.array([verdicts.get(number, False) for number in range(len(is_doubted))])


def _is_surrounded(one: Candidate, others: dict[int, Candidate], vicinity: Vicinity) -> bool:
    return bool(_meets(_outline(one, vicinity), list(others.values()), vicinity.scale).all())


def _outline(one: Candidate, vicinity: Vicinity) -> Array:
    """Places along it. The edge of the data is no shore, and counts neither way."""
    cell = vicinity.scale.cell
    xy = shapely.get_coordinates(shapely.segmentize(one.polygon.simplify(cell), STEP_CELLS * cell))
    xy = xy[contains(vicinity.envelope, xy)]
    return xy[~_near(vicinity.envelope.boundary, xy, STEP_CELLS * cell)]


def _meets(places: Array, others: list[Candidate], scale: Scale) -> Array:
    is_met = np.zeros(len(places), bool)
    for other in others:
        is_met[~is_met] = _near(other.polygon, places[~is_met], MEETING_CELLS * scale.cell)
    return is_met


def _near(shape: Geometry, xy: Array, reach: float) -> Array:
    shapely.prepare(shape)
    return shapely.dwithin(shape, shapely.points(xy), reach)


def _context(one: Candidate, others: dict[int, Candidate], vicinity: Vicinity) -> dict[str, float]:
    """`others` are the water that it meets, and the outer voids."""
    scale, outline = vicinity.scale, _outline(one, vicinity)
    water = [other for other in others.values() if other.is_water]
    places = outline[_meets(outline, water, scale)]
    if one.is_channel:
        return {LEADS_ON: _leads_on(one, water, places, scale)}
    is_flown = one.unflown is None
    # The cut to an outer void is no shore either.
    outer = [other for other in others.values() if other.unflown is not None and not other.is_water]
    shore = len(outline) - (0 if is_flown else _meets(outline, outer, scale).sum())
    share = len(places) / max(shore, 1)
    goes_on = max(ramp(share, *ENCLOSED), ramp(share, *LEADING) * ramp(banked_share(one.shore), *HELD))
    return {
        "adjoins water": ramp(share, *ADJOINING) if is_flown else goes_on,
        "above the water beside it": ramp(np.nan_to_num(_step_up(one, water, places)[0]), *STEP_UP),
        # Where dense returns from water stop, the data stop.
        "data stop there": float(
            not is_flown and is_dense(one.surface, one.polygon.area - one.unflown.area, scale)
        ),
    }


def _step_up(one: Candidate, water: list[Candidate], places: Array) -> tuple[float, bool]:
    """How far (m) a sheet stands above the water where they meet, or NaN; and whether returns show that."""
    if not one.is_sheet or not len(one.surface) or not len(places):
        return np.nan, False
    levels, is_seen = levels_near(water, grown(one.polygon.bounds, BANK_REACH), LEVEL_SAMPLES)
    if not len(levels):
        return np.nan, False
    steps = height_near(one.surface, places) - height_near(levels, places)
    return float(np.median(steps) - np.median(one.surface[:, WAVES])), is_seen


def _leads_on(channel: Candidate, water: list[Candidate], places: Array, scale: Scale) -> float:
    """Whether a channel meets the water at its level."""
    step, is_seen = _step_up(channel, water, places)
    if np.isnan(step) or not (is_seen or _is_under_banks(channel, water, scale)):
        return 0.0
    return 1 - ramp(abs(step) - FLOWING_SLOPE * 2 * scale.cell, *CHANNEL_STEP)


def _is_under_banks(channel: Candidate, water: list[Candidate], scale: Scale) -> bool:
    """Against a street, which is at the level of its quay, and so of the rim of a void."""
    banks = np.concatenate([sorted_in_box(w.shore, grown(channel.polygon.bounds, BANK_REACH)) for w in water])
    distance, nearest = scipy.spatial.KDTree(channel.surface[:, XY]).query(banks[:, XY])
    is_near = (distance > WINDOW * scale.cell / 2) & (distance < BANK_REACH) & np.isfinite(banks[:, BESIDE])
    crests = banks[:, BESIDE] + np.fmax(banks[:, RISE], 0)
    freeboard = (crests - channel.surface[nearest, Z])[is_near]
    return len(freeboard) > 0 and bool(np.median(freeboard) > FREEBOARD)

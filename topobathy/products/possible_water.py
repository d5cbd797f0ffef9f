"""The water that was not taken: all that is possible, and the body that a user picks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..errors import TopobathyError
from ..hydro.bodies import Body
from ..hydro.candidates import Candidates
from ..hydro.drawing import draw_water
from ..hydro.kinds import Typist
from ..hydro.possible import Possible, doubtful, joined, uncovered
from ..hydro.readings import Readings
from ..hydro.scale import Scale
from ..hydro.sightings import Candidate
from ..hydro.sizes import SizeRules
from ..reading.georeference import Georeference
from ..reading.store import PointStore
from ..runtime.graph import either, later, product
from ..runtime.job import job_workers
from ..runtime.workers import Workers
from ..surface.footprint import Footprint
from ..surface.polygons import merged
from .bridges import decks
from .extent import footprint
from .inputs import georeference
from .points import points
from .water import candidates, judged_water, scale, water_area

# A click may miss the water by this much (m).
PICK_REACH = 3.0
# Drawing shores takes a pass over their blocks, which only areas with this share of a lake's are worth.
DRAWN_SHARE = 0.5


@dataclass(frozen=True)
class PossibleWater:
    areas: list[Possible]
    # In m².
    searched: float


@dataclass(frozen=True)
class _Draughtsman:
    """Draws the shores that areas would have if they were the water."""

    candidates: Candidates
    store: PointStore
    footprint: Footprint
    decks: Array
    workers: Workers

    def drawn(self, areas: list[Candidate]) -> list[Possible]:
        if not areas:
            return []
        unflown = [one for one in self.candidates.areas if one.unflown is not None and not one.is_water]
        own = shapely.STRtree([one.polygon for one in areas])
        barred = [one for one in unflown if not len(own.query(one.polygon.point_on_surface(), "within"))]
        wanted = [*(replace(one, is_water=True) for one in areas), *barred]
        chosen = replace(self.candidates, areas=wanted, spans=merged([]))
        drawn = []
        for body in draw_water(chosen, self.store, self.footprint, self.decks, self.workers):
            sources = [areas[index] for index in np.sort(own.query(body.polygon, "intersects"))]
            score = max(sources, key=lambda one: one.polygon.area).score
            drawn.append(replace(Possible.of(body.polygon, score), has_shore=True))
        return drawn


@product(is_kept=False)
def _draughtsman(
    found: Candidates = candidates,
    store: PointStore = points,
    footprint: Footprint = footprint,
    decks: Array = decks,
    workers: Workers = job_workers,
) -> _Draughtsman:
    return _Draughtsman(found, store, footprint, decks, workers)


@product()
def _doubted(min_lake_area: float, draughtsman: _Draughtsman = _draughtsman) -> list[Possible]:
    """Apart from the water, so that an edit to that does not draw these again."""
    areas = doubtful(draughtsman.candidates.areas, min_lake_area, draughtsman.candidates.scale.cell)
    drawn = draughtsman.drawn([one for one in areas if one.polygon.area >= DRAWN_SHARE * min_lake_area])
    shores = shapely.STRtree([one.polygon for one in drawn])
    rest = (one for one in areas if not len(shores.query(one.polygon.point_on_surface(), "within")))
    return [*drawn, *(Possible.of(one.polygon, one.score) for one in rest)]


@product()
def possible_water(
    min_lake_area: float,
    min_river_width: float,
    min_island_area: float,
    doubted: list[Possible] = _doubted,
    found: Sequence[Body] = either("WATER", judged_water, ()),
    water: Geometry = water_area,
    scale: Scale = scale,
    footprint: Footprint = footprint,
) -> PossibleWater:
    """Where the water is the user's, what would have been taken is possible too."""
    rules = SizeRules(min_lake_area, min_river_width, min_island_area)
    areas = uncovered([*doubted, *map(Possible.of_found, found)], water, rules, scale.cell)
    return PossibleWater(areas, footprint.envelope.area)


@product(is_kept=False)
def picked_water(
    x: float,
    y: float,
    min_island_area: float,
    taken: list[Body] = judged_water,
    doubted: Callable[[], list[Possible]] = later(_doubted),
    draughtsman: Callable[[], _Draughtsman] = later(_draughtsman),
    georeference: Georeference = georeference,
) -> Body:
    """To be flattened whatever its size, since the user has asked for it."""
    place = shapely.Point(x * georeference.xy, y * georeference.xy)
    if body := next((body for body in taken if body.polygon.intersects(place)), None):
        return replace(body, flatten=True)
    pen = draughtsman()
    area = _left_out(place, doubted(), pen)
    if area is None:
        raise TopobathyError(
            f"The points show nothing like water at {x:.0f}, {y:.0f}. Draw its outline instead."
        )
    gauges = Readings.of_points(pen.store, area.polygon, pen.workers)
    kind = Typist(gauges, pen.footprint.envelope, 2 * pen.footprint.cell).kind(area.polygon)
    return Body(area.polygon, kind, True, area.confidence, area.pros, min_island=min_island_area)


def _left_out(place: Geometry, doubted: list[Possible], draughtsman: _Draughtsman) -> Possible | None:
    """The possible water at a place, or else whatever is void or level there, with its shore."""
    shown = next((one for one in doubted if one.polygon.intersects(place)), None)
    if shown and shown.has_shore:
        return shown
    if shown:
        areas = [Candidate(shown.polygon)]
    else:
        rejected = (one for one in draughtsman.candidates.areas if not one.is_water)
        near = [one for one in rejected if one.polygon.dwithin(place, PICK_REACH)]
        areas = joined(near, draughtsman.candidates.scale.cell)
    drawn = [one for one in draughtsman.drawn(areas) if one.polygon.dwithin(place, PICK_REACH)]
    nearest = min(drawn, key=lambda one: one.polygon.distance(place), default=shown)
    return replace(shown, polygon=nearest.polygon) if shown and nearest else nearest

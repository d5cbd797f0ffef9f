"""Which of the areas that were not taken are shown, and which of those are over the size rules."""

import pytest
import shapely

from topobathy.hydro.possible import Possible, doubtful, uncovered
from topobathy.hydro.score import POSSIBLE, PRIOR, TAKEN, WEIGHTS, Score
from topobathy.hydro.sightings import Candidate
from topobathy.hydro.sizes import SizeRules

RULES, NO_WATER = SizeRules(8094, 30, 4047), shapely.MultiPolygon()
# At odds of 1 to e.
NEARLY = Score({"drop-outs": (-1 - PRIOR) / WEIGHTS["drop-outs"]})
LEVEL = Score({"dead level": 1, "data stop there": 1})
UNLIKELY = Score({"not level": 1})


def box(width, height, west=0):
    return shapely.box(west, 0, west + width, height)


@pytest.mark.parametrize(
    ("pieces", "shown"),
    [
        ([(box(20, 20), NEARLY)], [400]),
        ([(box(8, 8), NEARLY)], []),
        ([(box(100, 100), UNLIKELY)], []),
        ([(box(100, 100), LEVEL)], [10_000]),
        ([(box(50, 100), LEVEL)], []),
        ([(box(50, 100), LEVEL), (box(50, 100, 54), LEVEL)], [10_400]),
        ([(box(50, 100), LEVEL), (box(50, 100, 70), LEVEL)], []),
        ([(box(20, 20), NEARLY), (box(20, 20, 22), LEVEL)], [400]),
    ],
)
def test_what_is_doubtful(pieces, shown):
    assert LEVEL.probability < POSSIBLE < NEARLY.probability < TAKEN
    areas = [Candidate(polygon, score=score) for polygon, score in pieces]
    assert [one.polygon.area for one in doubtful(areas, RULES.lake_area, 1)] == pytest.approx(shown, rel=0.01)


@pytest.mark.parametrize(
    ("polygon", "water", "left"),
    [
        (box(100, 100), NO_WATER, [True]),
        (box(70, 70), NO_WATER, [False]),
        # A reach of a wide river, and a ditch with a lake's area.
        (box(200, 35), NO_WATER, [True]),
        (box(2000, 5), NO_WATER, [False]),
        (box(100, 100), box(100, 100).buffer(-2), []),
        (box(200, 100), box(60, 100, 100), [True, False]),
    ],
)
def test_what_the_water_leaves(polygon, water, left):
    areas = uncovered([Possible.of(polygon, NEARLY)], water, RULES, 1)
    assert [one.is_large for one in areas] == left
    assert not any(one.polygon.intersection(water).area for one in areas)

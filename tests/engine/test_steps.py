"""Weirs, locks, sluices, dams and falls; and what only looks like them."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from waters import errors, faults, gauged, levelled

from topobathy.hydro.bodies import outlines
from topobathy.hydro.step_search import find_steps

RIVER, DATA = shapely.box(0, 0, 400, 40), shapely.box(0, -300, 400, 300)
DISC = shapely.Point(200, 0).buffer(90)
PONDS = shapely.union_all(
    [shapely.box(0, 0, 120, 90), shapely.box(120, 42, 130, 48), shapely.box(130, 0, 250, 90)]
)
LOCKED = shapely.union_all(
    [shapely.box(0, 0, 160, 40), shapely.box(160, 14, 240, 26), shapely.box(240, 0, 400, 40)]
)
RESERVOIR = shapely.Point(110, 20).buffer(90).union(shapely.box(150, 0, 400, 40))
BRAIDED = shapely.box(0, 0, 400, 80).difference(shapely.box(100, 25, 300, 55))


def across(*stations):
    return shapely.MultiLineString([[(x, -100), (x, 100)] for x in stations])


def race(x, y):
    """One arm keeps its height to a weir, while the other falls evenly."""
    return 20 - np.where(y < 40, 0.8 * (x > 200), 0.8 * np.clip((x - 100) / 200, 0, 1))


# The water, its level, where it steps, and the types of the pieces from west to east.
STEPS = {
    "weir": (RIVER, lambda x, y: 20 - 0.001 * x - 0.5 * (x > 200), across(200), "rr"),
    "weir flowing west": (RIVER, lambda x, y: 20 + 0.5 * (x > 200), across(200), "rr"),
    "oblique weir": (
        RIVER,
        lambda x, y: 20 - 1.0 * (x > 180 + y),
        shapely.LineString([(180, 0), (220, 40)]),
        "rr",
    ),
    "waterfall": (RIVER, lambda x, y: 90 - 0.02 * x - 9 * np.clip((x - 197) / 6, 0, 1), across(200), "rr"),
    "sluice": (PONDS, lambda x, y: np.where(x < 125, -0.26, -0.87), across(125), "ll"),
    "lock": (LOCKED, lambda x, y: 9 - 1.0 * (x > 170) - 1.5 * (x > 230), across(170, 230), "rrr"),
    "dam": (RESERVOIR, lambda x, y: np.where(x < 210, 50, 46.2 - 0.001 * x), across(210), "lr"),
    "mill race": (BRAIDED, race, shapely.LineString([(200, 0), (200, 25)]), "r"),
}


@pytest.mark.parametrize("returns", [True, False], ids=["returns", "void"])
@pytest.mark.parametrize("name", STEPS)
def test_a_step_is_a_step(name, returns):
    water, level, lines, kinds = STEPS[name]
    data = None if name == "sluice" else DATA
    gauges = gauged(water, level, returns, data=data)
    result = levelled([water], gauges, data)
    assert "".join(body.kind[0] for body in sorted(result.bodies, key=lambda b: b.polygon.bounds)) == kinds
    polygons = outlines(result.bodies)
    assert shapely.is_valid(polygons).all() and shapely.area(polygons).sum() == pytest.approx(
        water.area, abs=2
    )
    off = errors(result, level, lines.buffer(5))
    assert np.sqrt(np.mean(off**2)) < 0.03 and np.abs(off).max() < 0.2
    assert faults(result.bodies, gauges) == [] and not any(fit.misfits for fit in result.fits if fit)
    assert all(
        (np.diff(shapely.get_coordinates(line, include_z=True)[:, 2]) <= 0).all()
        for line in result.centrelines
    )


def test_a_curved_weir_is_followed():
    def level(x, y):
        return (
            20
            - 2.0 * (np.hypot(x - 220, y - 50) < 60)
            - 2.0 * ((x > 220) & (np.hypot(x - 220, y - 50) >= 60))
        )

    water = shapely.box(0, 0, 400, 100)
    result = levelled([water], gauged(water, level, data=DATA), DATA)
    assert np.abs(errors(result, level, shapely.Point(220, 50).buffer(60).exterior.buffer(6))).max() < 0.05


def test_quays_hide_no_step_in_the_returns():
    water, level, lines, _ = STEPS["sluice"]
    gauges = gauged(water, level, bank=lambda x, y, inland: 1 - level(x, y))
    assert np.abs(errors(levelled([water], gauges), level, lines.buffer(3))).max() < 0.02


@pytest.mark.parametrize("edge", [210, 212, 225])
@pytest.mark.parametrize("returns", [True, False], ids=["returns", "void"])
def test_water_that_is_supplied_in_pieces(edge, returns):
    water, level, lines, _ = STEPS["dam"]
    pieces = [water.intersection(shapely.box(a, -200, b, 200)) for a, b in ((0, edge), (edge, 400))]
    gauges = gauged(water, level, returns, data=DATA)
    result = levelled(pieces, gauges, DATA)
    assert len(result.bodies) == (3 if edge > 215 else 2) and faults(result.bodies, gauges) == []
    assert np.abs(errors(result, level, lines.buffer(4))).max() < 0.06


def test_a_centreline_runs_on_over_a_weir():
    water, level, *_ = STEPS["weir flowing west"]
    (line,) = levelled([water], gauged(water, level, data=DATA), DATA).centrelines
    assert np.array(line.coords)[[0, -1]] == pytest.approx(np.array([(400, 20, 20.5), (0, 20, 20)]), abs=1)
    assert line.coords[0][2] - line.coords[-1][2] == pytest.approx(0.5, abs=0.03)


def test_a_step_that_the_points_do_not_show_is_a_fault():
    water, level, *_ = STEPS["weir"]
    gauges = gauged(water, level, data=DATA)
    upper, lower = levelled([water], gauges, DATA).bodies
    assert "step" in faults([upper, lower], gauged(water, lambda x, y: 20 - 0.001 * x, data=DATA))
    sunk = shapely.transform(lower.polygon, lambda xyz: xyz - (0, 0, 2), include_z=True)
    assert faults([upper, replace(lower, polygon=sunk)], gauges) == ["dug-in edge"]


def flat(x, y):
    return np.full(len(x), 1.0)


def east(x, y):
    return 1.0 * (x > 200)


NO_STEPS = {
    "riffle": (RIVER, lambda x, y: 20 - 0.6 * np.clip((x - 190) / 20, 0, 1), {}),
    "void riffle": (RIVER, lambda x, y: 20 - 0.6 * np.clip((x - 190) / 20, 0, 1), {"returns": False}),
    "rapids": (RIVER, lambda x, y: 90 - 0.04 * x + 0.4 * np.sin(x / 12), {}),
    "glint strips": (RIVER, lambda x, y: 20 - 0.006 * x, {"returns": lambda x, y: x % 130 < 40}),
    "barge": (RIVER, flat, {"waves": lambda x, y: 1.0 * (abs(x - 200) < 25)}),
    "swell": (DISC, flat, {"waves": lambda x, y: 0.4 * np.sin(x / 5 + y / 17)}),
    "tide": (DISC, lambda x, y: 0.5 * east(x, y), {"swath": east}),
    "swath offset": (RIVER, flat, {"waves": lambda x, y: 0.3 * east(x, y), "swath": east}),
    "harbour": (
        PONDS,
        flat,
        {"returns": False, "bank": lambda x, y, inland: np.where(x < 125, 1, 0.2 * inland)},
    ),
    "cliffs": (DISC, flat, {"returns": False, "bank": lambda x, y, inland: 0.2 * inland + east(x, y)}),
    "high banks": (RIVER, flat, {"bank": lambda x, y, inland: 0.2 * inland + east(x, y)}),
}


@pytest.mark.parametrize("name", NO_STEPS)
def test_what_is_no_step(name):
    water, level, options = NO_STEPS[name]
    assert find_steps(water, gauged(water, level, **options)) == []


def test_a_void_fall_with_one_bank_in_shadow():
    def level(x, y):
        return 90 - 0.004 * x - 2.0 * (x > 200)

    gauges = gauged(RIVER, level, False, data=DATA.difference(shapely.box(160, 30, 235, 50)))
    off = errors(levelled([RIVER], gauges, DATA), level, across(200).buffer(5))
    assert np.abs(off).max() < 0.1


def test_a_void_reach_follows_low_banks_up_from_the_last_returns():
    def level(x, y):
        return 90 - 0.01 * x

    gauges = gauged(RIVER, level, lambda x, y: x > 100, lambda x, y, inland: 0.15 + 0.2 * inland, data=DATA)
    assert np.abs(errors(levelled([RIVER], gauges, DATA), level)).max() < 0.1


def in_a_void_lock(gates, pieces=(LOCKED,)):
    """Its quays are level throughout, and its returns stop short of the chamber."""

    def level(x, y):
        return 9 - 1.5 * (x > 225)

    gauges = gauged(
        LOCKED, level, lambda x, y: abs(x - 200) > 45, lambda x, y, _: 10.5 - level(x, y), data=DATA
    )
    walkways = np.array([(x, y, 10.5, 0) for x in gates for y in (15.5, 18.5, 21.5, 24.5)]).reshape(-1, 4)
    result = levelled(list(pieces), replace(gauges, unclassed=walkways), DATA)
    return result, np.abs(errors(result, level, across(225).buffer(3))).max()


def test_a_gate_places_a_step_that_no_returns_do():
    result, worst = in_a_void_lock([225])
    assert worst < 0.05 and result.unplaced == []


@pytest.mark.parametrize("gates", [[], [175, 225]])
def test_a_step_that_could_lie_elsewhere_says_so(gates):
    (step,) = in_a_void_lock(gates)[0].unplaced
    assert step.height == pytest.approx(1.5, abs=0.05)
    assert step.line.distance(shapely.Point(225, 20)) < step.doubt + 3 < 90


def test_a_users_cut_settles_such_a_step():
    pieces = [LOCKED.intersection(shapely.box(a, -200, b, 200)) for a, b in ((0, 225), (225, 400))]
    result, worst = in_a_void_lock([], pieces)
    assert len(result.bodies) == 2 and worst < 0.05

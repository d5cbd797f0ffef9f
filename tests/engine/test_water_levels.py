"""The types of water, and how well its returns fit its level."""

import numpy as np
import pytest
import shapely
from waters import IN_PROCESS, errors, faults, gauged, levelled

from topobathy.hydro.bodies import Body
from topobathy.hydro.kinds import Typist

DATA = shapely.box(0, 0, 600, 300)
LAKE = shapely.Point(300, 150).buffer(90)


def at(height):
    return lambda x, y: np.full(len(x), height)


def swell(x, y):
    return 0.2 * np.sin(x / 6 + y / 20) + 0.15 * np.sin(x / 9 - y / 14)


@pytest.mark.parametrize("width", [40, 200])
@pytest.mark.parametrize(
    "options",
    [
        {"waves": swell},
        {"waves": swell, "returns": lambda x, y: abs(x - 200) < 40},
        {"waves": lambda x, y: 0.06 * (x // 200 - 1), "swath": lambda x, y: x // 200},
        {"returns": False, "bank": lambda x, y, inland: 0.05 * inland + 2 * (x > 200)},
    ],
    ids=["swell", "glint strip", "swath offsets", "cliffs"],
)
def test_a_sea_is_no_river(width, options):
    sea = shapely.box(0, 0, 600, width)
    gauges = gauged(sea, at(0.4), data=DATA, **options)
    assert [body.kind for body in Typist(gauges, DATA, 2.0).parted([Body(sea)], IN_PROCESS)] == ["tidal"]
    result = levelled([sea], gauges, DATA)
    assert np.abs(errors(result, at(0.4))).max() < 0.03 and not any(fit.misfits for fit in result.fits if fit)


def test_a_lake_whose_edge_in_the_data_is_broken_by_an_island_is_no_river():
    lake = shapely.Point(300, 60).buffer(75).intersection(DATA).difference(shapely.Point(300, 0).buffer(12))
    assert Typist(gauged(lake, at(90), data=DATA), DATA, 2.0).kind(lake) == "lake"


PIECES = [shapely.box(a, 130, b, 170) for a, b in ((0, 170), (230, 380), (420, 600))]
FLOWN = DATA.difference(
    shapely.MultiPolygon([shapely.box(a, 0, b, 300) for a, b in ((170, 230), (380, 420))])
)


@pytest.mark.parametrize(("ground", "kind"), [(FLOWN, "river"), (DATA, "lake")], ids=["gaps", "dams"])
def test_level_pieces_in_a_row(ground, kind):
    water = shapely.MultiPolygon(PIECES)
    gauges = gauged(water, at(30), bank=lambda x, y, inland: 0.4 * inland, data=ground)
    result = levelled(PIECES, gauges, DATA)
    assert [body.kind for body in result.bodies] == [kind] * 3
    assert [body.polygon.area for body in result.bodies] == pytest.approx(shapely.area(PIECES), rel=1e-3)


def test_a_river_does_not_rise_across_a_gap():
    def level(x, y):
        return 30 - 0.002 * x

    def bank(x, y, inland):
        return 0.2 * inland + 0.25 * (x > 420)

    result = levelled(PIECES, gauged(shapely.MultiPolygon(PIECES), level, False, bank, data=FLOWN), DATA)
    x, _, z = shapely.get_coordinates([body.polygon for body in result.bodies], include_z=True).T
    assert z[x >= 420].max() <= z[x <= 380].min() + 1e-6 and np.abs(z - level(x, 0))[x <= 380].max() < 0.08


def test_braids_with_no_end_to_drain_by():
    def level(x, y):
        return 50 - 0.004 * x

    islands = [shapely.box(x, 135, x + 30, 165) for x in range(60, 560, 50)]
    water = shapely.box(0, 120, 560, 180).difference(shapely.MultiPolygon(islands[:-1]))
    water = water.union(shapely.box(0, 180, 20, 300))
    off = errors(levelled([water], gauged(water, level, data=DATA), DATA, "river"), level)
    assert np.abs(off).mean() < 0.03 and np.abs(off).max() < 0.2


@pytest.mark.parametrize("returns", [True, False])
def test_an_edge_comes_down_to_a_low_stretch_of_bank(returns):
    def bank(x, y, inland):
        return np.where((abs(x - 300) < 6) & (y > 150), -0.16, 0.2 * inland)

    river = shapely.box(0, 130, 600, 170)
    gauges = gauged(river, lambda x, y: 30 - 0.002 * x, returns, bank, data=DATA)
    result = levelled([river], gauges, DATA)
    assert faults(result.bodies, gauges) == []
    assert np.abs(errors(result, lambda x, y: 30 - 0.002 * x)).max() < 0.15


def test_the_fit_of_a_lake():
    def fit(level, **options):
        return levelled([LAKE], gauged(LAKE, level, **options), kind="lake").fits[0]

    assert fit(at(9), returns=False) is None
    for sound in (
        fit(at(9)),
        fit(at(9), waves=swell),
        fit(at(9), waves=lambda x, y: 1.0 * (np.hypot(x - 300, y - 150) < 9)),
    ):
        assert abs(sound.bias) < 0.02 and sound.misfits == []
    # Tilted by 1 m over its 180 m, and held down by its lowest bank. A disc's standard deviation is r / 2.
    tilted = fit(lambda x, y: 9 + (x - 210) / 180)
    assert tilted.rmse == pytest.approx(np.hypot(tilted.bias, 0.25), abs=0.03) and tilted.bias > 0.25
    (misfit,) = tilted.misfits
    assert misfit.xy[0] > 300 and misfit.area > LAKE.area / 2


def test_a_lake_beside_the_bend_of_a_river_is_no_piece_of_it():
    river = shapely.LineString([(x, 60 + 45 * np.cos((x - 300) / 60)) for x in range(-20, 630, 5)]).buffer(20)
    ring = shapely.Point(300, 270).buffer(80).difference(shapely.Point(305, 275).buffer(38))
    data = shapely.box(0, -50, 600, 400)
    bodies = [Body(river.intersection(data), "river"), Body(ring, "lake")]
    gauges = gauged(bodies[0].polygon.union(ring), lambda x, y: np.where(y > 150, 33.0, 30.0), data=data)
    assert [body.kind for body in Typist(gauges, data, 2.0).linked(bodies, IN_PROCESS)] == ["river", "lake"]


CANAL = shapely.box(0, 130, 600, 170)


def test_level_water_stays_level_where_its_quays_come_down():
    gauges = gauged(
        CANAL, at(30), lambda x, y: x < 480, lambda x, y, _: np.where(x < 490, 0.6, 0.2), data=DATA
    )
    assert np.abs(errors(levelled([CANAL], gauges, DATA), at(30))).max() < 0.03


def test_level_lines_lean_as_the_returns_show():
    def level(x, y):
        return 30 - 0.01 * (x + 0.25 * (y - 150))

    gauges = gauged(CANAL, level, data=DATA)
    result = levelled([CANAL], gauges, DATA)
    # Square across, it would be 5 cm out at each bank, and 2.9 cm in RMS.
    assert np.sqrt(np.mean(errors(result, level) ** 2)) < 0.02 and faults(result.bodies, gauges) == []


def test_a_level_river_does_not_lean_to_the_offset_of_a_swath():
    gauges = gauged(CANAL, at(30), waves=lambda x, y: 0.08 * (y > 150), data=DATA)
    x, _, z = shapely.get_coordinates(levelled([CANAL], gauges, DATA).bodies[0].polygon, include_z=True).T
    assert max(np.ptp(z[abs(x - middle) < 2]) for middle in range(50, 550, 50)) < 0.01


def test_a_steep_tributary_does_not_lift_the_bank_of_its_river():
    def level(x, y):
        return 30 - 0.0005 * x + 0.6 * np.clip((y - 170) / 4, 0, 1) * (abs(y - 170 - (300 - x) / 2) < 9)

    water = CANAL.union(shapely.LineString([(100, 270), (320, 160)]).buffer(4))
    result = levelled([water], gauged(water, level, lambda x, y: y < 170, data=DATA), DATA, "river")
    x, y, z = shapely.get_coordinates(result.bodies[0].polygon, include_z=True).T
    assert np.abs(z - (30 - 0.0005 * x))[(y <= 170) & (x < 270)].max() < 0.05

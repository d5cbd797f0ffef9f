"""Decks, and what only looks like one, on a valley made from geometry and on real surveys."""

import laspy
import numpy as np
import pytest
import shapely
from gis import features, run, write_layer
from scenes import DATA, US_FOOT, iou, joined, needs_data, noise, points, read_tiles, scatter, write_las

ROAD = 4.0


def aslant(width, height, density=3):
    """Positions, and the same along and across a valley that follows neither axis."""
    x, y = scatter(width, height, density)
    return x, y, 0.96 * x + 0.28 * (y - height / 2), 0.96 * (y - height / 2) - 0.28 * (x - width / 2)


def valley(code, is_wet):
    """A floor 20 m wide at 0, with banks up to a plain. In order along it: a bridge with a lorry on it, road
    fill, a footbridge that the beam sees under, a pier and a dam. On the plain are a shed and a tree."""
    x, y, along, across = aslant(220, 130)
    land = ((abs(across) - 10) / 1.5).clip(0, ROAD)
    floor = np.maximum(land, (ROAD - (abs(along - 75) - 4).clip(0) / 2))
    floor = np.maximum(floor, np.where(along > 185, np.where(along < 191, ROAD, ROAD - 1), 0))
    decks = ((abs(along - 35) < 5) | (abs(along - 115) < 1.5)) & (land < ROAD)
    pier = (abs(along - 150) < 3) & (across < 0)
    shed = (abs(along - 100) < 20) & (abs(across - 35) < 4)
    lorry = (abs(along - 37) < 1.2) & (abs(across) < 4)
    z = np.where(decks | pier, ROAD, floor) + 3 * (shed | lorry) + noise(x)
    classes = np.select([lorry, decks, shed], [1, code, 1], 2)
    truth = np.select([lorry, decks & (land < ROAD - 2), decks | (abs(abs(across) - 16) < 2)], [0, 1, 2], 0)
    is_seen = (z > 0.1) | (not is_wet)
    tree = np.hypot(along - 60, across + 30) < 5
    return joined(
        points(x, y, z, classes, is_seen, user_data=truth),
        points(x + 0.1, y, floor, 2, (abs(along - 115) < 1.5) & (land < 1) & (not is_wet)),
        points(x, y, 12 + noise(x, 1.5), 1, tree),
    )


@pytest.mark.parametrize(("code", "is_wet", "unit"), [(2, True, 1), (1, False, US_FOOT)])
def test_decks_are_found_and_fill_dams_piers_and_roofs_are_not(tmp_path, code, is_wet, unit):
    options = {} if unit == 1 else {"crs": "EPSG:2227+6360", "xy_unit": unit, "z_unit": unit}
    tile = write_las(tmp_path / "a.laz", valley(code, is_wet), **options)
    results = run("classifybridges", INPUT=tile, DECKS="TEMPORARY_OUTPUT")
    before, after = laspy.read(tile), read_tiles(results["OUTPUT"])
    found = after.classification == 17
    # 2 marks the low ends of a deck and the brow of the bank, which may go either way.
    assert found[after.user_data == 1].mean() > 0.97 and not found[after.user_data == 0].any()
    np.testing.assert_array_equal(after.classification[~found], before.classification[~found])
    assert (results["DECK_COUNT"], results["DECK_POINTS"]) == (2, found.sum())
    decks = features(results["DECKS"])
    assert [deck.height_m for deck in decks] == pytest.approx([ROAD, ROAD], abs=0.2)
    assert [deck.width_m for deck in decks] == pytest.approx([10, 3], abs=1.6)
    assert [deck.in_ground for deck in decks] == pytest.approx([float(code == 2)] * 2, abs=0.1)


def test_a_long_bridge_over_void_water_is_whole_and_a_bar_is_no_bridge(tmp_path):
    x, y, along, across = aslant(200, 240, 1)
    land = ((abs(across) - 75) / 3).clip(0, ROAD)
    deck, bar = abs(along - 60) < 5, abs(along - 140) < 5
    cloud = points(x, y, np.where(deck, ROAD, land) + noise(x), 2, (land > 0) | deck | bar)
    (found,) = features(
        run("classifybridges", INPUT=write_las(tmp_path / "a.laz", cloud), DECKS="TEMPORARY_OUTPUT")["DECKS"]
    )
    assert found.area_m2 == pytest.approx(10 * 165, rel=0.2) and found.height_m == pytest.approx(
        ROAD, abs=0.3
    )


def test_a_ditch_between_headwalls_is_a_culvert(tmp_path):
    x, y, along, across = aslant(80, 60)
    ditch = (abs(across) < 1.5) & (abs(along - 40) > 4)
    tile = write_las(tmp_path / "a.laz", points(x, y, noise(x) - 2.5 * ditch))
    results = run("classifybridges", INPUT=tile, DECKS="TEMPORARY_OUTPUT")
    assert results["DECK_POINTS"] == 0 and features(results["DECKS"]) == [] and "No bridge" in results.log
    assert "hides small bridges" not in results.log


def test_a_low_causeway_through_void_water_is_no_bridge(tmp_path):
    """Its foot is the last that is seen of it, and that is no sheer edge."""
    x, y, along, across = aslant(100, 100, 1)
    z = np.maximum((abs(across) - 30) / 1.5, 1.5 - (abs(along - 50) - 6) / 3).clip(0, 1.5)
    tile = write_las(tmp_path / "a.laz", points(x, y, z + noise(x), 2, z > 0.05))
    assert run("classifybridges", INPUT=tile)["DECK_COUNT"] == 0


def test_a_lay_by_does_not_cut_a_deck_in_two(tmp_path):
    x, y, along, across = aslant(80, 130, 1)
    land = ((abs(across) - 40) / 1.5).clip(0, ROAD)
    deck = abs(along - 40) < np.where(abs(across) < 11, 8, 4)
    tile = write_las(tmp_path / "a.laz", points(x, y, np.where(deck, ROAD, land) + noise(x), 2))
    found = read_tiles(run("classifybridges", INPUT=tile)["OUTPUT"]).classification == 17
    assert found[deck & (land == 0)].mean() > 0.9 and not found[~deck & (land < ROAD - 1)].any()


def test_sparse_data_show_a_large_bridge_and_warn_of_small_ones(tmp_path):
    x, y, along, across = aslant(300, 300, 0.04)
    z = np.where(abs(along - 150) < 10, 10, ((abs(across) - 40) / 1.5).clip(0, 10))
    results = run("classifybridges", INPUT=write_las(tmp_path / "a.laz", points(x, y, z + noise(x), 2)))
    assert results["DECK_COUNT"] == 1 and "hides small bridges" in results.log


def test_water_drawn_beneath_shows_a_deck_whose_height_nothing_gives(tmp_path):
    """Between level quays, with no return from the water, a bridge and a dam look the same."""
    x, y = scatter(80, 60, 3)
    tile = write_las(tmp_path / "a.laz", points(x, y, noise(x), 2, (abs(y - 30) > 8) | (abs(x - 40) < 4)))
    assert run("classifybridges", INPUT=tile)["DECK_COUNT"] == 0
    water = write_layer(tmp_path / "w.gpkg", [shapely.box(0, 22, 80, 38)])
    (deck,) = features(run("classifybridges", INPUT=tile, WATER=water, DECKS="TEMPORARY_OUTPUT")["DECKS"])
    assert iou(deck.shape, shapely.box(36, 22, 44, 38)) > 0.75


@needs_data
def test_a_real_overpass_is_found_with_no_class_at_all(tmp_path):
    """In the reference, the bridge is not ground and the embankments that lead to it are."""
    las = laspy.read(DATA / "isprs/samp71.laz")
    is_ground = np.array(las.classification) == 2
    las.classification[:] = 0
    las.write(tmp_path / "a.laz")
    results = run("classifybridges", INPUT=str(tmp_path / "a.laz"), OUTPUT=str(tmp_path / "out"))
    found = laspy.read(tmp_path / "out/a.laz").classification == 17
    # It is about 100 by 14 m, at a point in 5 m².
    assert results["DECK_COUNT"] == 1 and found.sum() > 250 and is_ground[found].mean() < 0.05


@needs_data
@pytest.mark.parametrize(
    "turn", [0.3, *(pytest.param(turn, marks=pytest.mark.slow) for turn in (0.7, 1.1, 1.3))]
)
def test_a_short_canal_bridge_is_found_however_the_grid_lies(tmp_path, turn):
    """It spans 5.7 m, under a tree. AHN has it in class 26."""
    clouds = []
    for las in map(laspy.read, sorted(DATA.glob("canals/*.laz"))):
        x, y, codes = np.array(las.x) - 85034, np.array(las.y) - 447447, np.array(las.classification)
        place, is_deck = (x + 1j * y) * np.exp(1j * turn), codes == 26
        names = ("return_number", "number_of_returns")
        fields = {name: np.array(las[name]) for name in names} | {"user_data": is_deck}
        codes[is_deck] = 2
        clouds.append(points(place.real, place.imag, np.array(las.z), codes, abs(place) < 40, **fields))
    after = read_tiles(run("classifybridges", INPUT=write_las(tmp_path / "a.laz", *clouds))["OUTPUT"])
    found, truth = after.classification == 17, after.user_data == 1
    assert found[truth].mean() > 0.75 and truth[found].mean() > 0.7

"""Bottom among noise, no water on dry land, and no class that follows the blocks."""

import laspy
import numpy as np
import pyogrio.raw
import pytest
import shapely
from bottoms import coast, cover, pulses, rapids, track, turbid
from scenes import DATA, ORIGIN, joined, needs_data, noise, points, read_tiles, scatter, write_las

import topobathy
from topobathy.reading import store

pytestmark = pytest.mark.filterwarnings("ignore")
slow = pytest.mark.slow


def classified(folder, cloud, origin=ORIGIN, **settings):
    tile = write_las(folder / "in/a.las", cloud, origin=origin)
    topobathy.run("classifybathy", INPUT=tile, OUTPUT=folder / "out", WORKERS=1, **settings)
    return read_tiles(folder / "out").classification


def scores(found, true):
    """Precision and recall."""
    return (found & true).sum() / max(found.sum(), 1), (found & true).sum() / true.sum()


@pytest.mark.parametrize("numbered", [True, False])
@pytest.mark.parametrize("strays", [(3, -10, -0.5), pytest.param((5, -30, -1), marks=slow)])
def test_noise_after_the_bed_hides_none_of_it(tmp_path, strays, numbered):
    cloud = coast(strays, numbered)
    codes, true = classified(tmp_path, cloud), cloud["user_data"]
    assert min(scores(codes == 40, true == 40)) > 0.97 and np.mean(codes[true == 2] > 2) < 0.03


@pytest.mark.parametrize("numbered", [pytest.param(True, marks=slow), False])
@pytest.mark.parametrize(
    "photons",
    [
        pytest.param({"strays": (4, -25, 25), "bed": 0.4, "waves": 0.12, "rough": 0.1}, marks=slow, id="day"),
        pytest.param(
            {"strays": (2, -25, 25), "bed": 0.3, "waves": 0.22, "rough": 0.15}, marks=slow, id="rough"
        ),
        pytest.param({"strays": (1, -25, 25), "bed": 0.1, "waves": 0.12, "rough": 0.12}, id="faint"),
        pytest.param(
            {"strays": (2, -25, 25), "bed": 0.5, "waves": 0.1, "rough": 0.1, "size": (1500, 0.5)}, id="line"
        ),
    ],
)
def test_a_bed_of_single_photons(tmp_path, photons, numbered):
    cloud = coast(numbered=numbered, surface=1, column=0.1, **photons)
    codes, true, deep = classified(tmp_path, cloud), cloud["user_data"], cloud["z"] < -1
    precision, recall = scores(codes[deep] == 40, true[deep] == 40)
    # Noise lies within the bed too: in 0.7 m, 0.014 for each noise return of a pulse.
    assert recall > 0.9 and precision > 0.9 * photons["bed"] / (photons["bed"] + 0.014 * photons["strays"][0])
    # Within the surface's own scatter, even the true densities would tell little of the bed from it.
    precision, recall = scores(codes == 40, true == 40)
    assert precision > 0.8 and recall > 0.88
    assert np.mean(codes[(true == 2) & (cloud["z"] > 0.3)] > 2) < 0.03


@pytest.mark.parametrize(
    "sea",
    [
        pytest.param({"noise": 0.1, "numbered": False}, id="night"),
        pytest.param({"noise": 4}, marks=slow, id="day"),
        pytest.param({"noise": 1, "strength": 0.35, "numbered": False}, id="weak"),
        pytest.param({"noise": 2, "swell": 0.35}, marks=slow, id="swell"),
    ],
)
def test_a_satellite_track_that_crosses_the_grid_under_waves(tmp_path, sea):
    cloud = track(**sea)
    chosen = (cloud["z"] < -1) & (cloud["z"] > -10)
    precision, recall = scores(classified(tmp_path, cloud)[chosen] == 40, cloud["user_data"][chosen] == 40)
    assert precision > 0.8 and recall > 0.9


@pytest.mark.parametrize("noise", [0.1, 3])
def test_a_satellite_track_over_a_plain_is_dry(tmp_path, noise):
    assert set(classified(tmp_path, track(noise, is_dry=True))) == {1}


@pytest.mark.parametrize(("waves", "numbered"), [(0.03, False), (0.03, True), (0.12, False)])
def test_the_bed_is_not_followed_on_into_the_column_of_turbid_water(tmp_path, waves, numbered):
    cloud = turbid(waves, numbered)
    is_bottom = classified(tmp_path, cloud) == 40
    assert min(scores(is_bottom, cloud["user_data"] == 40)) > 0.85 and cloud["x"][is_bottom].max() < 76


@pytest.mark.parametrize("spread", [0.06, 0.2])
def test_the_bed_under_weed_is_the_bottom(tmp_path, spread):
    x, y = scatter(60, 40, 4)
    bed, rng = -2 - 0.02 * x, np.random.default_rng(0)
    layers = [(noise(x), 41, True), (bed + 0.8 + noise(x, spread), 45, True)]
    cloud = pulses(x, y, [*layers, (bed + noise(x, 0.03, 2), 40, rng.random(len(x)) < 0.5)])
    assert min(scores(classified(tmp_path, cloud) == 40, cloud["user_data"] == 40)) > 0.95


@pytest.mark.parametrize("is_shaded", [False, True])
def test_a_steep_river_has_its_bed_in_the_open_and_under_trees(tmp_path, is_shaded):
    cloud = rapids(is_shaded=is_shaded)
    assert min(scores(classified(tmp_path, cloud) == 40, cloud["user_data"] == 40)) > 0.97


@pytest.mark.parametrize("numbered", [True, pytest.param(False, marks=slow)])
@pytest.mark.parametrize(
    ("kind", "slope"),
    [
        *((kind, 0) for kind in ("crop", "hedged crop", "glasshouse", "plantation", "scrub", "noise")),
        *((kind, slope) for kind in ("understorey", "patchy understorey") for slope in (0, 0.01)),
        ("endless crop", 0.01),
    ],
)
def test_dry_things_that_pulses_pass_through_are_not_water(tmp_path, kind, slope, numbered):
    assert set(classified(tmp_path, cover(kind, numbered, slope))) == {1}


def test_a_crop_without_end_on_flat_ground_is_doubted_and_a_lagoon_is_not(tmp_path, recwarn):
    classified(tmp_path / "a", coast(size=(60, 30)))
    assert not any("crop" in str(one.message) for one in recwarn)
    classified(tmp_path / "b", cover("endless crop"))
    assert any("A crop on flat ground looks the same" in str(one.message) for one in recwarn)


def test_two_flights_that_disagree_in_height_are_not_water(tmp_path):
    x, y = scatter(60, 60, 4)
    trees = pulses(x, y, [(10 + noise(x, 2), 1, x < 5), (noise(x), 2, True)])
    assert set(classified(tmp_path, joined(trees, points(*scatter(60, 60, 4, 1), 0.6 + noise(x), 1)))) == {1}


def tidal():
    """Two swaths with noise, whose far ends return only from the surface."""
    first = coast((1, -10, -0.5), column=0, size=(240, 30))
    second = first | {
        "y": first["y"] + 17.3,
        "z": first["z"] + 0.1,
        "point_source_id": 2 * first["point_source_id"],
    }
    return joined(first, second)


@pytest.mark.parametrize(
    ("scene", "has_water"),
    [
        (rapids, False),
        pytest.param(rapids, True, marks=slow),
        pytest.param(tidal, False, marks=slow),
        pytest.param(lambda: cover("crop"), False, id="crop"),
        pytest.param(lambda: coast((2, -25, 25), False, 1, 0.2, 0.15, 0.1), False, marks=slow, id="photons"),
    ],
)
def test_no_class_depends_on_the_blocks(tmp_path, monkeypatch, scene, has_water):
    cloud, water = scene(), tmp_path / "water.gpkg"
    outline = shapely.to_wkb([shapely.box(*(ORIGIN + (0, 5)), *(ORIGIN + (300, 65)))])
    pyogrio.raw.write(water, outline, [], [], geometry_type="Polygon", crs="EPSG:26910")
    settings = {"WATER": str(water)} if has_water else {}
    whole = classified(tmp_path / "whole", cloud, **settings)
    monkeypatch.setattr(store, "WIDEST_BLOCK", 32)
    np.testing.assert_array_equal(classified(tmp_path / "small", cloud, **settings), whole)


@pytest.mark.parametrize("shift", [(141.3, 7.7), pytest.param((-77.1, 501.9), marks=slow)])
def test_moving_a_survey_changes_classes_only_here_and_there(tmp_path, shift):
    cloud = rapids()
    here, there = classified(tmp_path / "a", cloud), classified(tmp_path / "b", cloud, ORIGIN + shift)
    assert np.mean((here == 40) != (there == 40)) < 0.006 and np.mean(here != there) < 0.02


@needs_data
@pytest.mark.parametrize("degrees", [20, pytest.param(105, marks=slow), pytest.param(150, marks=slow)])
def test_a_real_railway_cutting_is_dry_whichever_way_it_runs(tmp_path, degrees):
    """It is level and has banks, and its drains lie under the track bed at that spacing."""
    x, y, z = laspy.read(DATA / "isprs/samp71.laz").xyz.T
    turned = (x - x.mean() + 1j * (y - y.mean())) * np.exp(1j * np.radians(degrees))
    assert set(classified(tmp_path, points(turned.real, turned.imag, z, 1))) == {1}


DRY = {
    "isprs/samp71.laz": {},
    "river/autzen_test.copc.laz": {},
    "lakes/Topography.laz": {},
    "canals": {"CRS": "EPSG:7415"},
    **{f"isprs/samp{number}.laz": {} for number in (11, 21, 23, 31, 42, 52, 54)},
    **{name: {} for name in ("swaths", "tiles", "river/autzen_trim.laz", "boresight/Car.adc.laz")},
    **{f"water/{name}.laz": {} for name in ("FSite5", "ponds_0299_6802", "usumacinta")},
}


@needs_data
@pytest.mark.parametrize("name", [*list(DRY)[:3], *(pytest.param(n, marks=slow) for n in list(DRY)[3:])])
def test_infrared_surveys_are_left_as_they_are(tmp_path, name):
    results = topobathy.run("classifybathy", INPUT=DATA / name, OUTPUT=tmp_path, WORKERS=1, **DRY[name])
    assert results["SURFACE_POINTS"] == results["COLUMN_POINTS"] == results["BOTTOM_POINTS"] == 0
    before = [DATA / name] if name.endswith(".laz") else sorted((DATA / name).glob("*.laz"))
    codes = np.concatenate([laspy.read(path).classification for path in before])
    np.testing.assert_array_equal(read_tiles(tmp_path).classification, codes)

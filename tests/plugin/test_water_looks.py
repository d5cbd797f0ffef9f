"""Water that looks like land, and land that looks like water."""

import numpy as np
import pytest
import shapely
from gis import features, run, union
from scenes import iou, joined, noise, points, scatter, shore_distance, subset, valley, write_las


def water_of(tmp_path, *clouds):
    return features(run("wateredge", INPUT=write_las(tmp_path / "a.laz", *clouds))["OUTPUT"])


def speckle(x, mean=15_000):
    return (mean * np.random.default_rng(0).lognormal(-0.3, 0.8, len(x))).clip(1, 65_000).astype(int)


def test_rapids_with_a_strip_of_glint_join_the_pools_above_and_below(tmp_path):
    river = shapely.box(-50, 30, 350, 70)
    cloud = valley(river, lambda x, y: 30 - 0.03 * (x - 80).clip(0, 140), 300, 100, 1, returns=2)
    x, is_wet = cloud["x"], cloud["intensity"] == 2000
    is_white = is_wet & (abs(x - 150) < 70)
    cloud["z"] = cloud["z"] + is_white * noise(x, 0.1, 5)
    cloud["intensity"] = np.where(is_white, speckle(x), cloud["intensity"])
    cloud["intensity"][is_white & (abs(x - 150) < 13)] = 65_535
    found = union(water_of(tmp_path, subset(cloud, ~is_wet | is_white)))
    assert found.geom_type == "Polygon" and iou(found, shapely.box(0, 30, 300, 70)) > 0.95


@pytest.mark.parametrize(("does_land_glitter", "count"), [(False, 1), (True, 0)])
def test_glitter_is_no_sign_of_water_where_all_the_land_has_it(tmp_path, does_land_glitter, count):
    cloud = valley(shapely.Point(45, 45).buffer(18), lambda x, y: 20 + 0.004 * x, 90, 90, 4, returns=2)
    glitters = (cloud["intensity"] == 2000) | does_land_glitter
    cloud["intensity"] = np.where(glitters, speckle(cloud["x"]), 20_000)
    assert len(water_of(tmp_path, cloud)) == count


@pytest.mark.parametrize(("height", "count"), [(19.9, 1), (28.0, 0)])
def test_a_void_whose_few_returns_stand_high_is_a_roof(tmp_path, height, count):
    outline = shapely.Point(50, 50).buffer(28)
    land, (x, y) = valley(outline, 20.0, 100, 100, 6), scatter(100, 100, 0.15, seed=3)
    faint = points(x, y, height + noise(x, 0.01), 1, shapely.contains_xy(outline, x, y), intensity=1500)
    assert len(water_of(tmp_path, land, faint)) == count


def test_a_choppy_sea_that_is_classed_as_ground_with_its_bed(tmp_path):
    x, y = scatter(200, 120, 2)
    bed = (20 + 0.05 * (x - 150)).clip(18.5) + noise(x)
    waves = 20 + 0.1 * np.sin(x / 1.1 + y / 3) * ((150 - x) / 10).clip(0, 1) + noise(x, seed=2)
    is_split = bed < 19.8
    surface = points(x, y, waves, 2, is_split, number_of_returns=2, intensity=speckle(x, 9000))
    below = points(x, y, bed, 2, return_number=1 + is_split, number_of_returns=1 + is_split)
    found = union(water_of(tmp_path, surface, below))
    assert iou(found, shapely.box(0, 0, 150, 120)) > 0.97


def test_with_no_classes_a_pond_keeps_within_its_dike_whatever_noise_lies_under_the_field(tmp_path):
    pond = shapely.Point(60, 60).buffer(28)
    x, y = scatter(120, 120, 5)
    inland = shore_distance(pond, x, y)
    z = np.interp(inland, (0, 3, 6, 16), (22, 23, 23, 19)) + 0.02 * (x - 60) * (inland / 16 - 1).clip(0, 1)
    strays = scatter(120, 120, 0.005, seed=2)
    cloud = joined(points(x, y, z + noise(x), 1, inland > 0), points(*strays, 12.0, 1))
    (body,) = water_of(tmp_path, subset(cloud, ~shapely.contains_xy(pond, cloud["x"], cloud["y"])))
    assert iou(body.shape, pond) > 0.97


def test_a_dark_swell_with_no_classes_is_a_sea(tmp_path):
    x, y = scatter(260, 240, 1)
    swell = 20 + 0.2 * (np.sin(x / 5 + y / 16) + np.sin(x / 7.3 - y / 11)) * ((220 - x) / 10).clip(0, 1)
    z = np.where(x < 220, swell, 20 + 0.08 * (x - 220)) + noise(x)
    light = np.where(x < 220, 3000 + noise(x, 600, 2).astype(int), 20_000)
    assert (
        iou(union(water_of(tmp_path, points(x, y, z, 1, intensity=light))), shapely.box(0, 0, 220, 240))
        > 0.95
    )


def test_a_survey_with_no_intensity_is_said_to_need_a_look(tmp_path):
    cloud = valley(shapely.Point(30, 30).buffer(18), 20.0, 60, 60, 2)
    results = run(
        "wateredge", INPUT=write_las(tmp_path / "a.laz", cloud | {"intensity": 0 * cloud["intensity"]})
    )
    assert (
        len(features(results["OUTPUT"])) == 1 and "neither a water class nor usable intensity" in results.log
    )

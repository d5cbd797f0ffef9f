"""Water that is narrow, clear, low-banked, cut by gaps or wholly unclassified."""

import numpy as np
import pytest
import shapely
from gis import features, run, union, vertices
from scenes import (
    DATA,
    iou,
    needs_data,
    noise,
    points,
    scatter,
    shore_distance,
    subset,
    valley,
    write_las,
)


def water_of(path):
    return features(run("wateredge", INPUT=path)["OUTPUT"])


def test_glint_in_a_channel_narrower_than_the_window(tmp_path):
    river = shapely.box(-50, 50, 450, 66)
    cloud = valley(river, lambda x, y: 20 - 0.001 * x, 400, 120, 0.4, returns=2)
    is_wet, is_glint = cloud["intensity"] == 2000, abs(cloud["x"] - 200) < 60
    speckle = np.random.default_rng(0).lognormal(9, 1, len(is_wet)).clip(1, 60_000).astype(int)
    cloud["intensity"] = np.where(is_wet, speckle, cloud["intensity"])
    (body,) = water_of(write_las(tmp_path / "a.laz", subset(cloud, ~is_wet | is_glint)))
    assert iou(body.shape, shapely.box(0, 50, 400, 66)) > 0.85


def test_a_bed_that_is_classed_as_ground_does_not_pull_a_pond_down(tmp_path):
    pond = shapely.Point(75, 75).buffer(55)
    cloud = valley(pond, 20.0, 150, 150, 2, returns=2)
    x, y, is_wet = cloud["x"], cloud["y"], cloud["intensity"] == 2000
    bed = subset(cloud | {"z": cloud["z"] + (0.3 * shore_distance(pond, x, y)).clip(-1.5)}, is_wet)
    # In a calm, one pulse in eight returns from the surface.
    is_lost = is_wet & (np.hypot(x - 75, y - 95) < 22) & (np.arange(len(x)) % 8 > 0)
    tile = write_las(tmp_path / "a.laz", subset(cloud, ~is_lost), bed)
    (body,) = features(run("breaklines", INPUT=tile)["OUTPUT"])
    assert iou(body.shape, pond) > 0.97 and vertices(body.shape)[2] == pytest.approx(20, abs=0.03)


@pytest.mark.slow
def test_a_thin_gap_inside_the_hulls_of_two_swaths_is_no_stream(tmp_path):
    river = shapely.box(130, -50, 170, 350)
    cloud = valley(river, 20.0, 300, 300, 4)
    across = cloud["y"] - 150 - 3 * np.sin(cloud["x"] / 25)
    cloud["point_source_id"] = 1 + (across > 0)
    found = union(water_of(write_las(tmp_path / "a.laz", subset(cloud, abs(across) > 3))))
    assert iou(found, shapely.box(130, 0, 170, 300)) > 0.95


def test_with_no_classes_salt_is_dry_and_a_void_lake_is_levelled(tmp_path):
    lake, pan = shapely.Point(75, 75).buffer(55), shapely.Point(215, 75).buffer(45)
    x, y = scatter(280, 150, 1.5)
    from_lake, from_pan = (shore_distance(area, x, y) for area in (lake, pan))
    z = 20 + noise(x, 0.015) + 0.1 * np.minimum(from_lake, from_pan).clip(0, 15)
    cloud = points(x, y, z, 1, from_lake > 0, intensity=np.where(from_pan < 0, 32_000, 20_000))
    tile = write_las(tmp_path / "a.laz", cloud)
    (body,) = features(run("breaklines", INPUT=tile, MIN_LAKE_AREA=1000)["OUTPUT"])
    assert iou(body.shape, lake) > 0.97 and vertices(body.shape)[2] == pytest.approx(20, abs=0.04)


@needs_data
@pytest.mark.slow
def test_the_unclassified_river_of_fsite5_is_unbroken_and_passes_our_check():
    given = {"INPUT": str(DATA / "water/FSite5.laz"), "CRS": "EPSG:32632"}
    lines = run("breaklines", **given)["OUTPUT"]
    # Above the gap, in the glint, in the pool by the bridge, in the bend, and below the second gap.
    x, y = (
        [493_899, 493_950, 494_067, 494_334, 494_788],
        [5_419_849, 5_420_020, 5_420_358, 5_420_589, 5_420_166],
    )
    river = union(features(lines, (0, 0))).buffer(0.1)
    assert river.geom_type == "Polygon" and shapely.contains_xy(river, x, y).all()
    assert run("checkbreaklines", BREAKLINES=lines, **given)["ISSUE_COUNT"] == 0


@pytest.mark.parametrize(("height", "count"), [(20.0, 2), (20.4, 1)])
def test_a_dark_speck_is_a_pool_only_at_the_level_of_the_lake(tmp_path, height, count):
    lake, pool = shapely.Point(35, 35).buffer(28), shapely.Point(80, 35).buffer(4.5)
    cloud = valley(lake.union(pool), lambda x, y: np.where(x > 69, height, 20.0), 100, 70, 8, returns=2)
    found = water_of(write_las(tmp_path / "a.laz", cloud))
    assert len(found) == count and union(found).contains(pool.centroid) == (count == 2)


@needs_data
def test_a_green_sea_whose_classes_are_not_known():
    (sea,) = features(run("wateredge", INPUT=str(DATA / "bathy/las_snippet_fl.las"))["OUTPUT"], (0, 0))
    # Its returns fill a strip of 20 by 242 m.
    assert sea.shape.area == pytest.approx(20 * 242, rel=0.05) and sea.type == "boundary"

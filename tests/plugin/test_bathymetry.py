"""Coverage, clipping and depth."""

import numpy as np
import pytest
import shapely
from gis import Raster, features, refusal, run, union, write_layer
from scenes import DATA, iou, joined, needs_data, points, scatter, write_las, write_tiles


def channel(holes=()):
    """Water at 10 m between y = 20 and 80, whose bed falls evenly from each bank to 3 m deep."""
    x, y = scatter(200, 100)
    depth = 0.1 * (30 - abs(y - 50))
    seen = ~shapely.contains_xy(shapely.union_all(holes), x, y) if holes else True
    return joined(
        points(x, y, 10 - depth, np.where(depth > 0, 40, 2), seen), points(x, y, 10.0, 41, depth > 0)
    )


def test_coverage_partitions_the_water_with_no_false_voids(tmp_path):
    pool, speck = shapely.Point(100, 50).buffer(15), shapely.Point(30, 50).buffer(1.2)
    # Drawn half a metre up each bank, as people draw it.
    water = shapely.box(0, 19.5, 200, 80.5)
    results = run(
        "coverage",
        INPUT=write_tiles(tmp_path, channel([pool, speck])),
        WATER=write_layer(tmp_path / "w.gpkg", [water]),
    )
    polygons = features(results["OUTPUT"])
    voids = [p for p in polygons if not p.mapped]
    assert all(p.shape.is_valid for p in polygons)
    assert (
        sum(p.shape.area for p in polygons) == pytest.approx(water.area)
        and iou(union(polygons), water) > 0.99999
    )
    assert len(voids) == 1 and iou(voids[0].shape, pool) > 0.95
    assert results["MAPPED_PERCENT"] == pytest.approx(100 * (1 - pool.area / water.area), abs=0.2)


@pytest.mark.parametrize(("smallest", "voids"), [(9, 1), (100, 0)])
def test_small_voids_count_as_mapped(tmp_path, smallest, voids):
    tile = write_las(tmp_path / "a.laz", channel([shapely.Point(100, 50).buffer(4)]))
    assert (
        sum(not p.mapped for p in features(run("coverage", INPUT=tile, MIN_VOID_AREA=smallest)["OUTPUT"]))
        == voids
    )


def test_a_narrow_stream_without_bottom_is_void(tmp_path):
    x, y = scatter(100, 40)
    tile = write_las(tmp_path / "a.laz", points(x, y, 5.0, where=abs(y - 20) > 1.2))
    assert (
        run("coverage", INPUT=tile, WATER=write_layer(tmp_path / "w.gpkg", [shapely.box(0, 19, 100, 21)]))[
            "MAPPED_PERCENT"
        ]
        == 0
    )


def test_separate_patches_are_not_bridged(tmp_path):
    x, y = scatter(90, 40)
    tile = write_las(tmp_path / "a.laz", points(x, y, -2.0, 40, abs(x - 45) > 15))
    coverage = run("coverage", INPUT=tile, MAX_EDGE=5)["OUTPUT"]
    void = union(p for p in features(coverage) if not p.mapped)
    assert iou(void, shapely.box(30, 0, 60, 40)) > 0.95
    for parameters in ({"COVERAGE": coverage}, {"MAX_EDGE": 5}):
        raster = Raster(run("topobathydem", INPUT=tile, **parameters)["OUTPUT"])
        np.testing.assert_array_equal(np.isnan(raster.z)[1:-1, 1:-1], raster.inside(void)[1:-1, 1:-1])
    assert Raster(run("topobathydem", INPUT=tile, CLIP=False)["OUTPUT"]).at(45, 20) == -2


def test_without_bottom_the_dem_is_the_ground_and_says_so(tmp_path):
    x, y = scatter(60, 60)
    tile = write_las(tmp_path / "a.laz", points(x, y, 5.0, np.where(np.hypot(x - 30, y - 30) < 15, 9, 2)))
    results = run("topobathydem", INPUT=tile)
    assert Raster(results["OUTPUT"]).at(30, 30) == 5 and "nothing to clip" in results.log
    assert "no bottom class" in refusal("depth", INPUT=tile)


def test_depth_and_its_bands(tmp_path):
    tile = write_las(tmp_path / "a.laz", channel([shapely.box(50, 40, 150, 60)]))
    results = run(
        "depth", INPUT=tile, BAND=1, SECCHI_DEPTH=2, BANDS="TEMPORARY_OUTPUT", REPORT="TEMPORARY_OUTPUT"
    )
    raster = Raster(results["OUTPUT"])
    np.testing.assert_allclose(
        raster.at([20.5, 100.5, 100.5, 20.5], [35.5, 35.5, 50.5, 10.5]),
        [1.55, 1.55, np.nan, np.nan],
        atol=0.01,
    )
    assert (results["MAX_DEPTH"], results["SECCHI_RATIO"]) == pytest.approx((2.95, 1.475), abs=0.02)
    bands = features(results["BANDS"])
    assert bands[0].mapped_pct == 100 and bands[0].mapped_m2 == pytest.approx(4000, rel=0.02)
    assert bands[2].mapped_m2 == pytest.approx(2000, rel=0.02)
    assert sum(band.void_m2 for band in bands) == pytest.approx(2000, rel=0.03)


@needs_data
def test_a_legacy_bottom_class_is_used_only_when_named():
    path = str(DATA / "bathy/las_snippet_fl.las")
    assert "26 (49,486 points; bottom in NOAA" in run("coverage", INPUT=path).log
    results = run("coverage", INPUT=path, CLASS_SCHEME="noaa")
    # A strip of open water, 244 by 20 m, with 10 bottom points to the square metre.
    assert results["MAPPED_PERCENT"] > 90 and union(features(results["OUTPUT"])).area > 0.95 * 244 * 20

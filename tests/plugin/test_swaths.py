"""Swath separation, consistency and repeatability."""

import numpy as np
import pytest
import shapely
from gis import Raster, features, refusal, run, write_layer
from scenes import US_FOOT, noise, points, scatter, write_las


def swath(number, surface, west=0, width=100, density=4, **fields):
    x, y = scatter(width, 60, density, number, west)
    return points(x, y, surface(x, y), point_source_id=number, **fields)


def hues(image):
    red, green, blue, alpha = image
    return np.select(
        [alpha == 0, (red == green) & (green == blue), green > red + 30, red < green + 40, red < green + 90],
        ["none", "grey", "green", "yellow", "orange"],
        "red",
    )


def test_a_steep_slope_flown_twice_is_green(tmp_path):
    tile = write_las(
        tmp_path / "a.laz",
        *(swath(n, lambda x, y, n=n: np.tan(np.radians(30)) * x + noise(x, 0.01, n)) for n in (1, 2)),
    )
    results = run("swathseparation", INPUT=tile, IMAGE="TEMPORARY_OUTPUT", PAIRS="TEMPORARY_OUTPUT")
    assert (hues(Raster(results["IMAGE"]).raw.astype(int))[1:-1, 1:-1] == "green").all()
    assert features(results["PAIRS"]) == [] and results["RMSDZ"] is None


@pytest.mark.parametrize(("crs", "unit"), [("EPSG:26910+5703", 1), ("EPSG:26910+6360", US_FOOT)])
def test_colours_signs_and_units(tmp_path, crs, unit):
    steps = np.array([0.04, -0.12, 0.2, -0.3])
    first = swath(3, lambda x, y: 0.05 * y, width=120)
    second = swath(7, lambda x, y: 0.05 * y + steps[(x // 25).astype(int)])
    canopy = swath(7, lambda x, y: 20 + x, number_of_returns=2, classes=1)
    tile = write_las(tmp_path / "a.laz", first, second, canopy, crs=crs, z_unit=unit)
    results = run("swathseparation", INPUT=tile, IMAGE="TEMPORARY_OUTPUT", PAIRS="TEMPORARY_OUTPUT")
    x, y = [12, 37, 62, 87, 110], [30] * 5
    np.testing.assert_allclose(Raster(results["OUTPUT"]).at(x, y) * unit, [*abs(steps), np.nan], atol=1e-3)
    assert list(hues(Raster(results["IMAGE"]).at(x, y))) == ["green", "yellow", "orange", "red", "grey"]
    (pair,) = features(results["PAIRS"])
    assert (pair.swath_a, pair.swath_b) == (3, 7) and results["RMSDZ"] == pytest.approx(pair.rmsdz)
    assert (pair.mean_dz, pair.rmsdz) == pytest.approx((steps.mean(), np.sqrt(np.mean(steps**2))), abs=0.012)
    wider = run("swathseparation", INPUT=tile, IMAGE="TEMPORARY_OUTPUT", BREAKS="0.15, 0.25, 0.5")
    assert list(hues(Raster(wider["IMAGE"]).at(x, y))) == ["green", "green", "yellow", "orange", "grey"]
    assert "three rising values" in refusal("swathseparation", INPUT=tile, BREAKS="8,16,24")


def test_relative_accuracy_by_line_and_sensor(tmp_path):
    offsets = {1: 0.0, 2: 0.02, 11: 0.0, 12: 0.06}
    tile = write_las(
        tmp_path / "a.laz",
        *(swath(n, lambda x, y, dz=dz: dz + 0 * x, user_data=n // 10) for n, dz in offsets.items()),
    )
    lines = features(
        run("swathseparation", INPUT=tile, GREEN="user_data=1", LINES="TEMPORARY_OUTPUT")["LINES"]
    )
    found = {(line.sensor, line.swath): line.magnitude for line in lines}
    assert [found[key] for key in (("infrared", 1), ("green", 12), ("all", 1))] == pytest.approx(
        [0.02, 0.06, 0.08 / 3], abs=5e-4
    )


def test_consistency_sees_only_near_points(tmp_path):
    offsets = {1: 0.0, 2: 0.05, 3: 5.0}
    tile = write_las(
        tmp_path / "a.laz",
        *(swath(n, lambda x, y, dz=dz: dz + 0 * x) for n, dz in offsets.items()),
        swath(4, lambda x, y: 0.1 + 0 * x, west=102),
    )
    results = run("consistency", INPUT=tile)
    assert [(line.swath, line.points, round(line.mean_dz, 4)) for line in features(results["OUTPUT"])] == [
        (1, 24_000, -0.05),
        (2, 24_000, 0.05),
    ]
    assert results["MEAN_MAGNITUDE"] == pytest.approx(0.05)


def test_repeatability_follows_the_usgs_formula(tmp_path):
    """Points alternate between heights 4 cm apart: each cell's range is 4 cm, and the minima are level."""
    x, y = (a.ravel() for a in np.meshgrid(np.arange(0.25, 60, 0.5), np.arange(0.25, 60, 0.5)))
    ripple = 0.04 * ((x // 0.5 + y // 0.5) % 2)
    tile = write_las(
        tmp_path / "a.laz", points(x, y, 10 + ripple), points(x, y, 10.03 + ripple, point_source_id=2)
    )
    samples = write_layer(tmp_path / "s.gpkg", [shapely.box(10, 10, 30, 30)])
    results = run("repeatability", INPUT=tile, SAMPLES=samples, OVERLAP="TEMPORARY_OUTPUT")
    assert [(s.swath, s.cells, s.area_m2, round(s.rmsdz, 4)) for s in features(results["OUTPUT"])] == [
        (1, 100, 400, 0.04),
        (2, 100, 400, 0.04),
    ]
    (overlap,) = features(results["OVERLAP"])
    assert (overlap.min, overlap.max, overlap.rmsdz, results["RMSDZ"]) == pytest.approx(
        (0.03, 0.03, 0.03, 0.04)
    )


def test_samples_are_found_on_hard_level_ground_only(tmp_path):
    def surface(x, y):
        return np.select([x < 60, x < 120], [0.2 * x, 12 + noise(x, 0.01)], 12 + noise(x, 0.3))

    found = features(
        run("repeatability", INPUT=write_las(tmp_path / "a.laz", swath(1, surface, width=180)))["OUTPUT"]
    )
    assert found and all(shapely.box(60, 0, 120, 60).covers(s.shape) and s.rmsdz < 0.04 for s in found)


def test_horizontal_accuracy_matches_the_nisqually_report():
    results = run("horizontalaccuracy", FLYING_HEIGHT=400, IMU_ERROR=0.002, GNSS_ERROR=0.015)
    assert (round(results["RMSE_R"], 3), round(results["ACCURACY_95"], 3)) == (0.029, 0.050)

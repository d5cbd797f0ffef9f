"""Water that steps, and water that does not fit its level."""

import laspy
import numpy as np
import pytest
import shapely
from gis import Raster, features, judged, run, write_layer
from scenes import DATA, needs_data, subset, valley, write_las

RESERVOIR = shapely.Point(110, 100).buffer(80).union(shapely.box(150, 80, 500, 120))


def dammed(x, y):
    return np.where(x < 200, 50, 46 - 0.001 * (x - 200))


@pytest.mark.parametrize("returns", [9, None])
def test_an_overflow_dam_is_a_step_in_every_product(tmp_path, returns):
    tile = write_las(tmp_path / "a.laz", valley(RESERVOIR, dammed, 420, 200, 1.5, returns))
    own = run("breaklines", INPUT=tile)["OUTPUT"]
    if returns:
        handed = run("breaklines", INPUT=tile, WATER=run("wateredge", INPUT=tile)["OUTPUT"])["OUTPUT"]
        assert [b.z_min for b in features(handed)] == pytest.approx(
            [b.z_min for b in features(own)], abs=1e-3
        )
    bodies = sorted(features(own), key=lambda body: -body.z_max)
    assert [body.type for body in bodies] == ["lake", "river"]
    assert all(body.fit_rmse < 0.03 if returns else body.fit_rmse is None for body in bodies)
    x = np.array([150, 196, 204, 215, 240, 400])
    dem = Raster(run("hydrodem", INPUT=tile, BREAKLINES=own)["OUTPUT"])
    assert dem.at(x, np.full(len(x), 100)) == pytest.approx(dammed(x, 100), abs=0.06)
    assert features(run("checkbreaklines", INPUT=tile, BREAKLINES=own)["OUTPUT"]) == []


@pytest.mark.parametrize(
    ("fall", "returns", "verdict"), [(0, 9, "pass"), (1, 9, "review"), (0, None, "not tested")]
)
def test_a_lake_that_is_not_level_is_an_issue(tmp_path, fall, returns, verdict):
    lake = shapely.box(10, 10, 210, 70)
    tile = write_las(tmp_path / "a.laz", valley(lake, lambda x, y: 20 - fall * x / 200, 220, 80, 1, returns))
    water = write_layer(tmp_path / "water.gpkg", [lake], type=["lake"])
    results, tests = judged("breaklines", INPUT=tile, WATER=water, CONFLICTS="TEMPORARY_OUTPUT")
    assert tests["level_misfits"]["verdict"] == verdict
    assert tests["level_misfits"]["evidence"] == pytest.approx(lake.area if returns else 0, rel=0.1)
    assert {issue.kind for issue in features(results["CONFLICTS"])} == ({"misfit"} if fall else set())


@needs_data
@pytest.mark.parametrize(("tilt", "verdict"), [(0, "pass"), (0.02, "review")])
def test_the_fit_of_a_real_lake(tmp_path, tilt, verdict):
    source = DATA / "lakes/Topography.laz"
    las = laspy.read(source)
    is_water = np.asarray(las.classification == 9)
    las.z = las.z + is_water * tilt * (las.y - np.min(las.y[is_water])).clip(0, 60)
    las.write(tmp_path / "a.laz")
    water = run("wateredge", INPUT=str(source), MIN_LAKE_AREA=100)["OUTPUT"]
    _, tests = judged("breaklines", INPUT=str(tmp_path / "a.laz"), WATER=water)
    assert tests["level_misfits"]["verdict"] == verdict


def test_a_step_that_the_points_do_not_place_is_an_issue(tmp_path):
    canal = shapely.box(0, 20, 400, 50)
    cloud = valley(canal, lambda x, y: 20 - 1.0 * (x > 200), 400, 70, 1, 9)
    tile = write_las(tmp_path / "a.laz", subset(cloud, abs(cloud["x"] - 200) > 25))
    water = write_layer(tmp_path / "water.gpkg", [canal], type=["river"])
    results, tests = judged("breaklines", INPUT=tile, WATER=water, CONFLICTS="TEMPORARY_OUTPUT")
    (issue,) = (issue for issue in features(results["CONFLICTS"]) if issue.kind == "uncertain step")
    assert abs(issue.shape.x - 200) < 25 and issue.size == pytest.approx(1, abs=0.05)
    assert tests["unplaced_steps"]["verdict"] == "review"

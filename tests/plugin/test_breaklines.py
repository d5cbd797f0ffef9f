"""Levelling supplied water."""

import laspy
import numpy as np
import pytest
import shapely
from gis import Raster, draped, features, largest_rise, refusal, run, union, vertices, write_layer
from osgeo import ogr
from scenes import DATA, joined, needs_data, noise, points, scatter, subset, valley, write_las
from scipy.spatial import cKDTree


def level(tmp_path, cloud, shapes, name="water", parameters=None, **fields):
    tile = write_las(tmp_path / "a.laz", cloud)
    water = write_layer(tmp_path / f"{name}.gpkg", shapes, **fields)
    results = run(
        "breaklines",
        INPUT=tile,
        WATER=water,
        CENTERLINES="TEMPORARY_OUTPUT",
        CONFLICTS="TEMPORARY_OUTPUT",
        **(parameters or {}),
    )
    results.tile, results.bodies, results.lines = (
        tile,
        features(results["OUTPUT"]),
        features(results["CENTERLINES"]),
    )
    assert all(body.shape.is_valid for body in results.bodies)
    assert all((np.diff(vertices(line.shape)[2]) <= 0).all() for line in results.lines)
    return results


def rmse(bodies, truth):
    x, y, z = np.concatenate([vertices(body.shape) for body in bodies], axis=1)
    return np.sqrt(np.mean((z - truth(x, y)) ** 2))


def assert_sound(results):
    """The DEM never rises along a centreline, and our own check finds nothing."""
    dem = Raster(run("hydrodem", INPUT=results.tile, BREAKLINES=results["OUTPUT"])["OUTPUT"])
    assert max(largest_rise(dem, line.shape) for line in results.lines if line.shape.length > 5) < 0.003
    issues = features(run("checkbreaklines", INPUT=results.tile, BREAKLINES=results["OUTPUT"])["OUTPUT"])
    assert [issue.comment for issue in issues] == []


def falling(x, y):
    return 21 - 0.002 * x


def test_a_bump_and_a_hole_are_flagged_not_followed(tmp_path):
    river = shapely.box(0, 20, 500, 55)
    cloud = valley(river.buffer(0).union(shapely.box(-50, 20, 550, 55)), falling, 500, 75)
    cloud["z"] = cloud["z"] + 2 * (abs(cloud["x"] - 150) < 10) - 1 * (abs(cloud["x"] - 320) < 8)
    forward, backward = (
        level(tmp_path, cloud, [shape], name) for name, shape in (("a", river), ("b", shapely.reverse(river)))
    )
    np.testing.assert_array_equal(vertices(forward.bodies[0].shape), vertices(backward.bodies[0].shape))
    (body,), (line,) = forward.bodies, forward.lines
    assert body.type == "river" and body.z_max - body.z_min == pytest.approx(1, abs=0.06)
    assert rmse([body], falling) < 0.03
    assert line.shape.coords[0][0] < 1 and line.shape.coords[-1][0] > 499
    x, y, z = vertices(body.shape)
    left, right = (
        np.interp(np.arange(500), *np.array(sorted(zip(x[y == bank], z[y == bank]))).T) for bank in (20, 55)
    )
    assert np.abs(left - right).max() < 0.01
    spots = sorted((issue.shape.x, issue.kind) for issue in features(forward["CONFLICTS"]))
    assert [kind for _, kind in spots] == ["bump", "hole"] and [x for x, _ in spots] == pytest.approx(
        [150, 320], abs=12
    )


@pytest.mark.parametrize("pieces", [[(0, 400)], [(0, 192.5), (207.5, 400)]])
def test_one_profile_passes_under_a_bridge(tmp_path, pieces):
    cloud = valley(shapely.box(-50, 20, 450, 55), falling, 400, 75)
    cloud["z"] = cloud["z"] + 0.3 * ((cloud["x"] > 207.5) & (cloud["x"] < 240))
    deck = points(*scatter(15, 55, 3, west=192.5, south=10), 26.0, 17)
    cloud = joined(subset(cloud, (abs(cloud["x"] - 200) > 7.5) | (abs(cloud["y"] - 37.5) > 27.5)), deck)
    results = level(tmp_path, cloud, [shapely.box(a, 20, b, 55) for a, b in pieces])
    assert len(results.lines) == 1 and rmse(results.bodies, falling) < 0.03
    assert union(results.bodies).area == pytest.approx(400 * 35, rel=1e-3)
    assert_sound(results)


def test_a_network_with_a_confluence_a_braid_a_backwater_and_a_weir(tmp_path):
    main = shapely.union(shapely.box(0, 130, 600, 170), shapely.Point(150, 150).buffer(48)).difference(
        shapely.box(120, 138, 180, 162)
    )
    tributary, backwater = (
        shapely.LineString([(330, 150), (300, 290)]).buffer(16, cap_style="flat"),
        shapely.box(400, 30, 425, 140),
    )

    def truth(x, y):
        on_tributary = (y > 170) & (abs(x - 315) < 70)
        on_backwater = (y < 130) & (abs(x - 412) < 50)
        x = np.where(on_tributary, 330, np.where(on_backwater, 412, x))
        return 21 - 0.001 * x - 0.8 * (x > 500) + 0.003 * (y - 170) * on_tributary

    water = shapely.union_all([main, tributary, backwater])
    results = level(tmp_path, valley(water, truth, 600, 290, 2, margin=15), [water])
    assert rmse(results.bodies, truth) < 0.05
    for line in results.lines:
        (x0, y0, _), (x1, y1, _) = line.shape.coords[0], line.shape.coords[-1]
        assert abs(y1 - 150) < abs(y0 - 150) - 80 or x1 > x0
    assert len(results.lines) == 8
    dem = Raster(run("hydrodem", INPUT=results.tile, BREAKLINES=results["OUTPUT"])["OUTPUT"])
    assert max(largest_rise(dem, line.shape) for line in results.lines) < 0.003
    assert dem.at(490, 150) - dem.at(510, 150) == pytest.approx(0.82, abs=0.05)


def test_a_tight_meander_keeps_its_limbs_apart(tmp_path):
    bend = [(300 + 19 * np.sin(a), 59 - 19 * np.cos(a)) for a in np.linspace(0, np.pi, 20)]
    course = shapely.LineString([(0, 40), *bend, (0, 78)])

    def truth(x, y):
        return 30 - 0.002 * shapely.line_locate_point(course, shapely.points(x, y))

    river = course.buffer(16, cap_style="flat")
    results = level(tmp_path, valley(river, truth, 360, 120, margin=12), [river])
    assert rmse(results.bodies, truth) < 0.03
    assert_sound(results)


def test_heights_agree_along_a_chain_of_rivers_lake_and_sea(tmp_path):
    lake, sea = shapely.Point(300, 90).buffer(65), shapely.box(560, 0, 640, 180)
    reaches = [
        shapely.box(a, 72, b, 108).difference(lake) for a, b in ((0, 70), (70, 140), (140, 300), (300, 560))
    ]

    def truth(x, y):
        return np.interp(x, [0, 235, 365, 560], [1.5, 0.9, 0.9, 0.3])

    cloud = valley(
        shapely.union_all([lake, sea.buffer(0), *reaches, shapely.box(560, -50, 700, 250)]),
        truth,
        640,
        180,
        2,
        returns=9,
    )
    results = level(tmp_path, cloud, [*reaches, lake, sea])
    assert [body.type for body in results.bodies] == ["river"] * 4 + ["lake", "tidal"]
    assert rmse(results.bodies, truth) < 0.03 and all(b.z_min == b.z_max for b in results.bodies[4:])
    x, y, z = np.concatenate([vertices(body.shape) for body in results.bodies], axis=1)
    first, second = cKDTree(np.column_stack([x, y])).query_pairs(0.01, output_type="ndarray").T
    assert len(first) > 50 and np.abs(z[first] - z[second]).max() < 1e-5
    assert_sound(results)


def test_two_rivers_that_meet_head_on(tmp_path):
    def truth(x, y):
        return 20 + 0.003 * abs(x - 280)

    river = shapely.box(0, 20, 500, 55)
    results = level(tmp_path, valley(river, truth, 500, 75), [river], type=["river"])
    assert rmse(results.bodies, truth) < 0.03 and [
        round(line.shape.coords[-1][0], -2) for line in results.lines
    ] == [300, 300]


@pytest.mark.parametrize(("fall", "kind"), [(0, "lake"), (0.6, "river")])
def test_a_long_reservoir_is_a_river_if_it_falls(tmp_path, fall, kind):
    reservoir = shapely.LineString([(50, 50), (550, 50)]).buffer(30)
    (body,) = level(
        tmp_path, valley(reservoir, lambda x, y: 20 - fall * x / 600, 600, 100, 2), [reservoir]
    ).bodies
    assert body.type == kind and body.z_max == pytest.approx(20, abs=0.05)


def test_tidal_steps_are_kept_unless_a_level_is_stated(tmp_path):
    sea = shapely.box(40, 0, 140, 300)
    cloud = valley(shapely.box(40, -50, 300, 350), lambda x, y: 0.2 + 0.5 * (y > 150), 140, 300, 2, returns=9)
    cloud["point_source_id"] = 1 + (cloud["y"] > 150)
    bodies = sorted(level(tmp_path, cloud, [sea], type=["Tidal"]).bodies, key=lambda body: body.z_min)
    assert [(b.z_min, b.z_max) for b in bodies] == [
        pytest.approx((0.2, 0.2), abs=0.02),
        pytest.approx((0.7, 0.7), abs=0.02),
    ]
    assert bodies[0].shape.area == pytest.approx(15_000, rel=0.08)
    (stated,) = level(tmp_path, cloud, [sea], "stated", {"TIDAL_LEVEL": -0.35}, type=["tidal"]).bodies
    assert (stated.z_min, stated.z_max) == (-0.35, -0.35)


def test_types_and_flags_come_from_fields(tmp_path):
    ponds = [shapely.Point(x, 40).buffer(20) for x in (30, 90, 150)]
    cloud = valley(shapely.union_all(ponds), lambda x, y: 20 + x // 60, 180, 80)
    results = level(
        tmp_path,
        cloud,
        ponds,
        parameters={"TYPE_FIELD": "kind"},
        kind=[" Pond", "BOUNDARY", "lake"],
        flatten=[1, 1, 0],
    )
    assert [(body.type, round(body.z_min, 1)) for body in results.bodies] == [("lake", 20), ("boundary", 21)]
    bad = write_layer(tmp_path / "bad.gpkg", ponds[:1], kind=["swamp"])
    assert "'swamp'" in refusal("breaklines", INPUT=results.tile, WATER=bad, TYPE_FIELD="kind")


def test_output_formats(tmp_path):
    river, lake = shapely.box(0, 20, 200, 55), shapely.Point(100, 100).buffer(25)
    cloud = valley(river.union(lake), lambda x, y: np.where(y < 65, falling(x, y), 23), 200, 140, 2)
    usgs = tmp_path / "unit_Breaklines.gpkg"
    for ending in ("shp", "gdb"):
        parameters = {"OUTPUT": str(tmp_path / f"out.{ending}"), "USGS_GEOPACKAGE": str(usgs)}
        results = level(tmp_path, cloud, [river, lake], ending, parameters)
        assert [(b.type, b.shape.has_z, round(b.z_max)) for b in results.bodies] == [
            ("river", True, 21),
            ("lake", True, 23),
        ]
    package = ogr.Open(str(usgs))
    assert {layer.GetName(): layer.GetGeomType() for layer in package} == {
        "Waterbodies": ogr.wkbPolygonZM,
        "Rivers": ogr.wkbPolygonZM,
        "Centerline": ogr.wkbLineStringZM,
    }
    assert all(f["unique_identifier"] and f.GetGeometryRef().IsMeasured() for layer in package for f in layer)
    dem = Raster(run("hydrodem", INPUT=results.tile, BREAKLINES=str(usgs))["OUTPUT"])
    assert dem.at([100, 100], [37, 100]) == pytest.approx([20.8, 23], abs=0.04)


def test_ignored_ground_changes_nothing_else(tmp_path):
    lake = shapely.box(20, 20, 80, 80).difference(shapely.box(40, 40, 60, 60))
    x, y = scatter(100, 100)
    classes = np.resize([2, 2, 2, 1, 40, 41, 66, 255], len(x))
    tile = write_las(tmp_path / "in/a.laz", points(x, y, 10 + noise(x), classes))
    breaklines = write_layer(tmp_path / "b.gpkg", [draped(lake, 10.0)])
    results = run("ignoredground", INPUT=tile, BREAKLINES=breaklines, IGNORE_DISTANCE=2)
    before, after = laspy.read(tile), laspy.read(results["OUTPUT"] + "/a.laz")
    distance = shapely.distance(shapely.points(x, y), lake)
    expected = np.select(
        [(classes == 2) & (distance == 0), (classes == 2) & (distance <= 2)], [9, 20], classes
    )
    certain = abs(distance - 2) > 0.005
    np.testing.assert_array_equal(after.classification[certain], expected[certain])
    assert results["WATER_POINTS"] == (expected == 9).sum()
    after.classification = before.classification
    assert (
        after.points.array.tobytes() == before.points.array.tobytes()
        and after.vlrs[0].string == before.vlrs[0].string
    )
    assert "would be overwritten" in refusal(
        "ignoredground", INPUT=tile, BREAKLINES=breaklines, OUTPUT=str(tmp_path / "in")
    )


@needs_data
def test_a_copy_of_a_copc_file_is_a_plain_laz():
    source = DATA / "river/autzen_test.copc.laz"
    copy = laspy.read(run("ignoredground", INPUT=str(source))["OUTPUT"] + "/autzen_test.laz")
    assert [record.user_id for record in (*copy.vlrs, *(copy.evlrs or ()))] == ["LASF_Projection"]
    np.testing.assert_array_equal(copy.Z, laspy.read(source).Z)

"""Finding water, and not finding what is not water."""

import numpy as np
import pytest
import shapely
from gis import Raster, features, largest_rise, moved, run, union, vertices
from scenes import (
    DATA,
    ORIGIN,
    iou,
    joined,
    needs_data,
    noise,
    points,
    scatter,
    shore_distance,
    subset,
    valley,
    write_las,
    write_tiles,
)


def find(tiles, **parameters):
    found = features(run("wateredge", INPUT=tiles, **parameters)["OUTPUT"])
    assert all(body.shape.is_valid and not body.shape.has_z and 0 < body.confidence <= 1 for body in found)
    assert sum(body.shape.area for body in found) == pytest.approx(union(found).area)
    return found


@pytest.mark.parametrize(
    ("seed", "sensor", "water_class"),
    [
        (2, "infrared", "unclassified"),
        pytest.param(3, "topobathy", "unclassified", marks=pytest.mark.slow),
        pytest.param(4, "topobathy", "ground", marks=pytest.mark.slow),
    ],
)
def test_simulated_surveys_without_water_classes(simulated, tmp_path, seed, sensor, water_class):
    survey = simulated(seed, sensor, water_class)
    run("survey", INPUT=survey.tiles, REVIEW=False, OUTPUT=str(tmp_path))
    water, truth = (
        features(path, survey.origin)
        for path in (tmp_path / "water.gpkg", survey.folder / "truth_water.gpkg")
    )
    assert iou(union(water), union(truth)) >= 0.95
    assert sorted((body.type, body.flatten) for body in water) == [
        ("lake", 1),
        ("river", 0),
        ("river", 1),
        ("tidal", 1),
    ]
    level, dem = (
        Raster(path, survey.origin)
        for path in (survey.folder / "truth_water_level.tif", tmp_path / "hydro_dem.tif")
    )
    for body in features(tmp_path / "breaklines.gpkg", survey.origin):
        x, y, z = vertices(body.shape)
        assert np.sqrt(np.nanmean((z - level.at(x, y)) ** 2)) < 0.05
        # The lake's island is over an acre, and the river's is under.
        assert len(body.shape.interiors) == (body.type == "lake")
    assert (
        max(largest_rise(dem, line.shape) for line in features(tmp_path / "centerlines.gpkg", survey.origin))
        < 0.003
    )
    assert (
        run("checkbreaklines", INPUT=survey.tiles, BREAKLINES=str(tmp_path / "breaklines.gpkg"))[
            "ISSUE_COUNT"
        ]
        == 0
    )


@pytest.mark.parametrize("returns", [None, 9, 1, 2])
def test_a_lake_on_a_tile_corner(tmp_path, returns):
    lake = shapely.Point(100, 100).buffer(55, quad_segs=32)
    (body,) = find(write_tiles(tmp_path, valley(lake, 20.0, 200, 200, returns=returns)))
    assert (body.type, body.flatten) == ("lake", 1)
    assert body.shape.exterior.hausdorff_distance(lake.exterior) < 1
    # A staircase would be 27% longer than the circle.
    assert body.shape.length < 1.03 * lake.length


def test_what_only_looks_like_water(tmp_path):
    x, y = scatter(400, 260, 3)
    z = 30 + 0.02 * x + 1.5 * np.sin(y / 40) * (x > 200) + noise(x)

    def inside(*box):
        return shapely.contains_xy(shapely.box(*box), x, y)

    car_park, asphalt, roof, dark_roof = (
        inside(20, 20, 120, 90),
        inside(20, 110, 70, 150),
        inside(220, 20, 300, 90),
        inside(320, 20, 380, 80),
    )
    level = np.exp(-((shapely.distance(shapely.points(x, y), shapely.box(15, 15, 125, 155)) / 15) ** 2))
    z = np.where(roof | dark_roof, 48 + noise(x), z + level * (31.4 + noise(x) - z))
    shadow, gap, notch = inside(220, 90, 300, 98), abs(y - 180) < 6, inside(300, 200, 400, 260)
    missing = asphalt | shadow | gap | notch | inside(324, 24, 376, 76)
    cloud = points(
        x,
        y,
        z,
        np.where(roof | dark_roof, 1, 2),
        ~missing,
        intensity=np.where(car_park | roof, 1500, 20_000),
        point_source_id=1 + (y > 180),
    )
    assert find(write_las(tmp_path / "a.laz", cloud)) == []


def test_a_void_river_wider_than_any_gap_runs_off_the_data(tmp_path):
    river = shapely.LineString([(x, 120 + 25 * np.sin(x / 60)) for x in range(-50, 460, 10)]).buffer(40)
    (body,) = find(write_tiles(tmp_path, valley(river, lambda x, y: 20 - 0.001 * x, 400, 240, 2)))
    assert body.type == "river" and iou(body.shape, river.intersection(shapely.box(0, 0, 400, 240))) > 0.98


def test_a_gap_between_swaths_does_not_join_the_river_that_it_crosses(tmp_path):
    river = shapely.box(130, -50, 170, 350)
    cloud = valley(river, 20.0, 300, 300, 2)
    cloud["z"] = cloud["z"] + 0.04 * abs(cloud["x"] - 150).clip(25)
    cloud["point_source_id"] = 1 + (cloud["y"] > 150)
    found = union(find(write_las(tmp_path / "a.laz", subset(cloud, abs(cloud["y"] - 150) > 7))))
    assert found.geom_type == "Polygon" and iou(found, shapely.box(130, 0, 170, 300)) > 0.95


@pytest.mark.parametrize(("crossing", "bodies"), [(17, 1), (1, 1), (2, 2)])
def test_rivers_pass_under_bridges_and_stop_at_culverts(tmp_path, crossing, bodies):
    river = shapely.box(-50, 40, 350, 80)
    cloud = valley(river, lambda x, y: 20 - 0.001 * x, 300, 120)
    x, y = scatter(14, 56, 3, west=143, south=32)
    hidden = (abs(cloud["x"] - 150) < 7) & (abs(cloud["y"] - 60) < 28)
    found = find(write_las(tmp_path / "a.laz", subset(cloud, ~hidden), points(x, y, 24.0, crossing)))
    expected = shapely.box(0, 40, 300, 80).difference(
        shapely.box(143, 0, 157, 120) if bodies == 2 else shapely.Polygon()
    )
    assert len(found) == bodies and iou(union(found), expected) > 0.97


def test_size_rules(tmp_path):
    wide = [shapely.box(-50, 40, 150, 76), shapely.box(300, 40, 450, 76)]
    narrows, brook = shapely.box(150, 47, 300, 69), shapely.box(450, 52, 700, 64)
    pond, island, islet = (
        shapely.Point(80, 170).buffer(45),
        shapely.Point(330, 190).buffer(38),
        shapely.Point(400, 190).buffer(10),
    )
    lake = shapely.Point(345, 190).buffer(85).difference(island).difference(islet)
    water = shapely.union_all([*wide, narrows, brook, pond, lake])
    tile = write_las(
        tmp_path / "a.laz", valley(water, lambda x, y: 20 - 0.001 * x * (y < 90), 600, 300, 1.5, returns=9)
    )
    found = find(tile)

    def at(x, y, found=found):
        return next((body for body in found if body.shape.contains(shapely.Point(x, y))), None)

    assert at(50, 58) is at(225, 58) is at(400, 58) and (at(225, 58).type, at(225, 58).flatten) == (
        "river",
        1,
    )
    assert [(b.type, b.flatten) for b in (at(550, 58), at(80, 170), at(420, 190))] == [
        ("river", 0),
        ("lake", 0),
        ("lake", 1),
    ]
    # Both islands are dry land. Only the one under an acre goes under when the lake is flattened.
    flattened = features(run("breaklines", INPUT=tile)["OUTPUT"])
    assert at(330, 190) is at(400, 190) is at(330, 190, flattened) is None
    assert at(400, 190, flattened).type == "lake"


@pytest.mark.parametrize(("level", "kind"), [(0.4, "tidal"), (180.0, "boundary")])
def test_open_water_is_always_flattened(tmp_path, level, kind):
    sea = shapely.box(75, -50, 300, 300)
    (body,) = find(write_las(tmp_path / "a.laz", valley(sea, level, 100, 200, returns=9)))
    assert (body.type, body.flatten) == (kind, 1) and iou(body.shape, shapely.box(75, 0, 100, 200)) > 0.97


def test_water_under_overhanging_trees(tmp_path):
    lake = shapely.Point(70, 70).buffer(45)
    x, y = scatter(140, 140, 3, seed=3)
    crowns = points(x, y, 32 + noise(x, 2), 1, abs(shore_distance(lake, x, y)) < 6, number_of_returns=2)
    (body,) = find(write_las(tmp_path / "a.laz", joined(valley(lake, 20.0, 140, 140), crowns)))
    assert iou(body.shape, lake) > 0.97


@needs_data
def test_canals_against_the_national_map():
    found = features(
        run("wateredge", INPUT=str(DATA / "canals"), CRS="EPSG:7415", CLASS_SCHEME="ahn")["OUTPUT"], (0, 0)
    )
    mapped = union(features(DATA / "canals/bgt_waterdeel.sqlite", (0, 0))).intersection(
        shapely.box(84808.3, 447412.8, 85072.3, 447641.3)
    )
    side_canal = shapely.LineString([(84870, 447403), (84950, 447458)]).buffer(12).difference(mapped)
    assert iou(union(found).difference(side_canal), mapped) >= 0.90


@needs_data
def test_the_autzen_river_passes_under_its_footbridge():
    import laspy

    path = DATA / "river/autzen_test.copc.laz"
    results = run("breaklines", INPUT=str(path), CENTERLINES="TEMPORARY_OUTPUT")
    river = max(features(results["OUTPUT"], (0, 0)), key=lambda body: body.shape.area)
    assert river.type == "river"
    las = laspy.read(path)
    deck = np.column_stack([las.x, las.y])[(las.classification == 17) & (las.y < 850_000)]
    assert river.shape.contains(shapely.Point(np.median(deck, axis=0)))
    wet = (las.classification == 9) & shapely.contains_xy(river.shape, las.x, las.y)
    assert (river.z_min, river.z_max) == pytest.approx(np.quantile(las.z[wet], [0.02, 0.98]), abs=0.7)
    assert run("checkbreaklines", INPUT=str(path), BREAKLINES=results["OUTPUT"])["ISSUE_COUNT"] == 0
    # The Willamette flows west here.
    assert all(
        line.shape.coords[0][0] > line.shape.coords[-1][0]
        for line in features(results["CENTERLINES"], (0, 0))
        if river.shape.intersects(line.shape)
    )


@needs_data
def test_a_river_classed_as_ground_along_the_edge_of_the_data():
    lines = features(run("breaklines", INPUT=str(DATA / "river/autzen_trim.laz"))["OUTPUT"], (0, 0))
    lower, upper = sorted(lines, key=lambda body: body.z_min)
    assert lower.type == upper.type == "river" and lower.shape.distance(upper.shape) < 0.01
    # The same reach, classed as water in the other Autzen file, falls from 411 to 407 ft.
    assert (lower.z_min, upper.z_max) == pytest.approx((407, 411), abs=0.7)
    # By the footbridge it drops over a ledge: the returns 3 m to each side have these median heights.
    assert (lower.z_max, upper.z_min) == pytest.approx((408.9, 410.0), abs=0.3)


RIVER = shapely.LineString([(x, 120 + 25 * np.sin(x / 60)) for x in range(-50, 460, 10)]).buffer(20)


def test_a_strip_of_glint_does_not_cut_a_river(tmp_path):
    cloud = valley(RIVER, lambda x, y: 20 - 0.002 * x, 400, 240, 2, returns=2)
    is_wet, is_glint = cloud["intensity"] == 2000, abs(cloud["x"] % 140 - 70) < 18
    cloud["intensity"] = np.where(is_wet & is_glint, 45_000, cloud["intensity"])
    cloud = subset(cloud, ~is_wet | is_glint | (np.arange(len(is_wet)) % 37 == 0))
    (body,) = find(write_las(tmp_path / "a.laz", cloud))
    assert body.type == "river" and iou(body.shape, RIVER.intersection(shapely.box(0, 0, 400, 240))) > 0.97


@pytest.mark.parametrize(
    ("height", "length", "glitter"), [(0.12, 25, 0), (0.25, 7, 0.7)], ids=["swell", "chop"]
)
def test_a_sea_with_waves_that_the_edge_of_the_data_bounds(tmp_path, height, length, glitter):
    cloud = valley(shapely.box(80, -50, 400, 400), 0.4, 300, 200, 2, returns=2)
    x, y, is_wet = cloud["x"], cloud["y"], cloud["intensity"] == 2000
    waves = np.sin((x + 0.3 * y) * 2 * np.pi / length) + 0.4 * np.sin((x - y) * 14 / length)
    cloud["z"] = cloud["z"] + height * waves * ((x - 80) / 10).clip(0, 1)
    speckle = np.random.default_rng(0).lognormal(8, glitter, len(x)).clip(1, 60_000).astype(int)
    cloud["intensity"] = np.where(is_wet, speckle, cloud["intensity"])
    (body,) = find(write_las(tmp_path / "a.laz", cloud))
    assert body.type == "tidal" and iou(body.shape, shapely.box(80, 0, 300, 200)) > 0.97


def test_a_green_sea_that_fills_most_of_the_survey(tmp_path):
    cloud = valley(shapely.box(80, -50, 400, 400), 0.4, 300, 150, 2, returns=2)
    x, is_wet = cloud["x"], cloud["intensity"] == 2000
    cloud["z"] = cloud["z"] + is_wet * (0.15 * np.sin(x / 2) + noise(x, 0.04))
    bed = subset(cloud | {"z": cloud["z"] - 0.05 * (x - 80), "return_number": 2 + 0 * is_wet}, is_wet)
    (body,) = find(write_las(tmp_path / "a.laz", cloud, bed))
    assert iou(body.shape, shapely.box(80, 0, 300, 150)) > 0.97


def test_a_river_goes_on_through_a_wide_gap_between_swaths(tmp_path):
    river = shapely.LineString([(60, -50), (240, 350)]).buffer(20)
    cloud = valley(river, lambda x, y: 20 - 0.001 * y, 300, 300, 2)
    cloud["z"] = cloud["z"] + 0.04 * (shore_distance(river, cloud["x"], cloud["y"]) - 10).clip(0)
    (body,) = find(write_las(tmp_path / "a.laz", subset(cloud, abs(cloud["y"] - 150) > 30)))
    assert iou(body.shape, river.intersection(shapely.box(0, 0, 300, 300))) > 0.85


@pytest.mark.parametrize("floor", [32_000, 20_000], ids=["salt", "like its slopes"])
def test_a_dark_road_in_a_cutting_and_a_level_basin_are_dry(tmp_path, floor):
    x, y = scatter(300, 260, 2)
    road, pan = abs(y - 50), np.hypot(x - 150, y - 180) - 50
    z = np.where(
        y < 100, 0.003 * x + (0.3 * (road - 7)).clip(0, 3) - 0.02 * road.clip(0, 7), 0.1 * pan.clip(0, 30)
    )
    intensity = np.select([road < 7, pan < 0], [3000, floor], 20_000)
    assert find(write_las(tmp_path / "a.laz", points(x, y, z + noise(x, 0.015), intensity=intensity))) == []


def test_water_is_found_with_no_classes_at_all_and_wherever_the_blocks_lie(tmp_path):
    lake = shapely.Point(100, 100).buffer(55, quad_segs=32)
    cloud = valley(lake, 20.0, 200, 200, 2, returns=2)
    cloud["classification"] = 0 * cloud["classification"]
    # The second lies on the corner of four blocks.
    for name, shift in (("a.laz", (0, 0)), ("b.laz", (2048 - ORIGIN % 2048 - 100).tolist())):
        (body,) = find(write_las(tmp_path / name, cloud, origin=ORIGIN + shift))
        assert iou(moved(body.shape, -np.array(shift)), lake) > 0.98


def real_water(path):
    return features(run("wateredge", INPUT=str(path))["OUTPUT"], (0, 0))


@needs_data
def test_real_water_with_dense_returns_and_behind_dikes():
    largest = max(body.shape.area for body in real_water(DATA / "water/usumacinta.laz"))
    assert largest == pytest.approx(17_500, rel=0.2)
    ponds = real_water(DATA / "water/ponds_0299_6802.laz")
    assert (
        len(ponds) == 3
        and shapely.contains_xy(union(ponds), [299_858, 299_800], [6_801_859, 6_801_912]).all()
    )


@needs_data
@pytest.mark.parametrize("code", [1, 2])
def test_real_lakes_without_their_class(tmp_path, code):
    import laspy

    las = laspy.read(DATA / "lakes/Topography.laz")
    is_wet = np.asarray(las.classification) == 9
    las.classification[is_wet] = code
    las.write(tmp_path / "a.laz")
    found = real_water(tmp_path / "a.laz")
    assert len(found) == 5 and shapely.contains_xy(union(found), las.x[is_wet], las.y[is_wet]).mean() > 0.9
    assert {body.type for body in found} == {"lake"}


@pytest.mark.parametrize(("width", "returns"), [(40, None), (60, None), (40, 2)])
def test_a_straight_canal_is_no_gap_and_no_runway(tmp_path, width, returns):
    canal = shapely.box(-50, 40, 350, 40 + width)
    (body,) = find(write_las(tmp_path / "a.laz", valley(canal, 20.0, 300, 80 + width, 2, returns)))
    assert iou(body.shape, shapely.box(0, 40, 300, 40 + width)) > 0.97


def test_a_dark_round_yard_on_a_plain_is_dry(tmp_path):
    x, y = scatter(200, 200, 2)
    beyond = np.hypot(x - 100, y - 100) - 60
    z = 5 + noise(x, 0.01) + (beyond > 0) * 0.1 * np.sin(x / 3) * np.sin(y / 3) - 0.02 * (beyond > 0)
    assert (
        find(write_las(tmp_path / "a.laz", points(x, y, z, intensity=np.where(beyond < 0, 2500, 20_000))))
        == []
    )

"""Ground, bottom, tides and swath offsets, on scenes made from geometry and on real surveys."""

import csv

import laspy
import numpy as np
import pytest
import shapely
from gis import features, refusal, run, write_layer
from laspy.vlrs.known import GeoKeyDirectoryVlr, GeoKeyEntryStruct
from scenes import (
    DATA,
    ORIGIN,
    joined,
    needs_data,
    noise,
    points,
    read_tiles,
    rough,
    scatter,
    write_las,
    write_tiles,
)
from scipy.interpolate import LinearNDInterpolator


def test_ground_and_noise_across_tile_edges(tmp_path):
    x, y = scatter(200, 100, 4)
    z = 50 + 0.08 * x + 1.5 * np.sin(x / 20) * np.cos(y / 25) + noise(x)
    roof, odd = (abs(x - 100) < 18) & (abs(y - 50) < 12), np.arange(len(x)) % 4001 == 2000
    cloud = joined(
        points(x, y, np.where(roof, 66.0, z), 0, user_data=np.where(roof, 1, 2)),
        points(
            x, y, z + 9 + noise(x, 1.5), 2, np.hypot(x - 40, y - 50) < 9, user_data=1, number_of_returns=2
        ),
        points(x, y, z - np.where(x > 100, 3, 40), 1, odd & ~roof, user_data=7),
        points(x, y, z + 90, 1, odd, user_data=18),
        points(x, y, z + 1, 66, odd & ~roof, user_data=66),
    )
    write_tiles(tmp_path / "in", cloud)
    out = read_tiles(run("classifyground", INPUT=str(tmp_path / "in"))["OUTPUT"])
    wrong = out.classification != out.user_data
    assert wrong.mean() < 0.001 and set(out.user_data[wrong]) <= {2}
    np.testing.assert_array_equal(out.withheld, np.isin(out.user_data, (7, 18)))


@needs_data
def test_ground_agrees_with_the_published_class(tmp_path):
    for path in (DATA / "tiles").glob("*.laz"):
        las = laspy.read(path)
        las.classification[:] = 0
        las.write(tmp_path / path.name)
    published, ours = (
        read_tiles(DATA / "tiles"),
        read_tiles(run("classifyground", INPUT=str(tmp_path))["OUTPUT"]),
    )
    xyz, ground = published.xyz - published.xyz.mean(axis=0), published.classification == 2
    height = xyz[:, 2] - LinearNDInterpolator(xyz[ground, :2], xyz[ground, 2])(xyz[:, :2])
    assert np.mean((ours.classification == 2) != (ground | (np.abs(height) <= 0.1))) < 0.02


def lagoon(numbered=True):
    """A bed that slopes from a beach to beyond the laser's reach at 4 m. user_data holds the true class."""
    x, y = scatter(120, 50, 4)
    depth, rng = 0.06 * (x - 15), np.random.default_rng(2)
    wet, seen, column = depth > 0.2, depth < 4, (rng.random(len(x)) < 0.5) & (depth > 0.3)
    total = (1 * wet + column + seen) if numbered else 1
    layers = [
        (noise(x, 0.03, 3), 41, wet, 1),
        (-0.15 - rng.random(len(x)) * (depth - 0.3).clip(0, 3), 45, column, 2),
        (noise(x, 0.03, 4) - depth, np.where(depth > 0, 40, 1), seen, total),
    ]
    return joined(
        *(
            points(
                x, y, z, 1, where, user_data=code, number_of_returns=total, return_number=np.minimum(n, total)
            )
            for z, code, where, n in layers
        )
    )


@pytest.mark.parametrize("numbered", [True, False])
def test_bottom_is_found_and_none_is_made_up_where_it_is_too_deep(tmp_path, numbered):
    water = {} if numbered else {"WATER": write_layer(tmp_path / "w.gpkg", [shapely.box(15, 0, 120, 50)])}
    write_tiles(tmp_path / "in", lagoon(numbered), 60)
    out = read_tiles(run("classifybathy", INPUT=str(tmp_path / "in"), **water)["OUTPUT"])
    for code, least in ((40, 0.95), (41, 0.95), (45, 0.85)):
        both = np.sum((out.classification == code) & (out.user_data == code))
        assert both > least * max(np.sum(out.classification == code), np.sum(out.user_data == code))
    assert (out.xyz[out.classification == 40, 0] - ORIGIN[0]).max() < 15 + 4 / 0.06 + 2


def test_infrared_shows_the_surface_where_green_returns_only_the_bed(tmp_path):
    x, y = scatter(80, 50, 4)
    green = points(x, y, noise(x) - 0.6 - 0.03 * x, 1, point_source_id=101)
    tile = write_las(
        tmp_path / "a.laz", green, points(*scatter(80, 50, 4, 5), noise(x), 1, point_source_id=1)
    )
    out = read_tiles(run("classifybathy", INPUT=tile, GREEN="swath=100-199")["OUTPUT"])
    assert (
        np.mean(out.classification[: len(x)] == 40) > 0.98
        and np.mean(out.classification[len(x) :] == 9) > 0.8
    )
    water = write_layer(tmp_path / "w.gpkg", [shapely.box(0, 0, 80, 50)])
    alone = run("classifybathy", INPUT=write_las(tmp_path / "b.laz", green), WATER=water)
    assert alone["SURFACE_POINTS"] == 0 and "No water surface" in alone.log


@needs_data
def test_a_town_has_no_bottom():
    assert run("classifybathy", INPUT=str(DATA / "canals"), CRS="EPSG:7415")["BOTTOM_POINTS"] == 0


def test_a_level_crop_is_not_water(tmp_path):
    x, y = scatter(90, 90, 4)
    field = (abs(x - 45) < 30) & (abs(y - 45) < 30)
    ground = points(x, y, noise(x), 2, number_of_returns=1 + field, return_number=1 + field)
    crop = points(x, y, 1.5 + noise(x, 0.04), 1, field, number_of_returns=2)
    results = run("classifybathy", INPUT=write_las(tmp_path / "a.laz", ground, crop))
    assert set(read_tiles(results["OUTPUT"]).classification) == {1, 2} and "No water surface" in results.log


def test_an_old_file_becomes_las_1_4_and_keeps_all_else(tmp_path):
    keys = GeoKeyDirectoryVlr()
    keys.geo_keys = [GeoKeyEntryStruct(key, 0, 1, code) for key, code in ((3072, 26910), (4096, 5703))]
    keys.geo_keys_header.number_of_keys = 2
    old = laspy.read(write_las(tmp_path / "a.laz", lagoon(), point_format=3, crs=None, vlrs=[keys]))
    old.add_extra_dim(laspy.ExtraBytesParams("width", "u2", scales=[0.1], offsets=[0]))
    count = np.arange(len(old.points))
    old.width, old.red, old.scan_angle_rank, old.key_point = (
        count % 900 / 10,
        count % 65_000,
        count % 41 - 20,
        count % 2,
    )
    old.write(tmp_path / "a.laz")
    results = run("classifybathy", INPUT=str(tmp_path / "a.laz"), OUTPUT=str(tmp_path / "out"))
    new = laspy.read(tmp_path / "out/a.laz")
    assert (str(new.header.version), new.point_format.id) == (
        "1.4",
        7,
    ) and "written as LAS 1.4" in results.log
    for name in set(old.point_format.dimension_names) - {"classification", "scan_angle_rank"}:
        np.testing.assert_array_equal(new[name], old[name], name)
    assert (
        new.scan_angle * 0.006 == pytest.approx(old.scan_angle_rank, abs=0.004) and 40 in new.classification
    )
    assert run("describe", INPUT=results["OUTPUT"])["CRS_NAME"] == "NAD83 / UTM zone 10N + NAVD88 height"


@needs_data
def test_the_florida_slab_is_surface_and_column(tmp_path):
    """Its class 26 starts at the wavy surface and thins out within 1.5 m, as a column does."""
    results = run("classifybathy", INPUT=str(DATA / "bathy/las_snippet_fl.las"), CLASS_SCHEME="noaa")
    assert results["BOTTOM_POINTS"] == 0 and min(results["SURFACE_POINTS"], results["COLUMN_POINTS"]) > 15_000


def test_the_higher_tide_is_excluded_only_where_the_lower_was_flown(tmp_path):
    clouds = []
    for swath, south, level in ((1, 0, 0.0), (2, 30, 0.5), (3, -30, 0.05)):
        x, y = scatter(100, 60, 3, swath, south=south)
        bed = 1 - 0.04 * x
        wet = bed < level
        clouds += [
            points(x, y, bed, np.where(wet, 40, 2), point_source_id=swath),
            points(x, y, level + 0.1 * np.sin(x + swath), 41, wet, point_source_id=swath),
        ]
    tile = write_las(tmp_path / "a.laz", *clouds)
    before, after = laspy.read(tile), read_tiles(run("temporalexclusion", INPUT=tile)["OUTPUT"])
    y = after.xyz[:, 1] - ORIGIN[1]
    higher, moved = (after.point_source_id == 2) & (before.classification > 2), after.classification == 22
    assert moved[higher & (y < 57)].mean() > 0.97 and not moved[~higher | (y > 62)].any()
    np.testing.assert_array_equal(after.classification[~moved], before.classification[~moved])


OFFSETS = np.array([0.05, -0.08, 0.12, 0.01])


@pytest.fixture(scope="module")
def swaths(tmp_path_factory):
    """Four in a row. Before the second was flown, a fifth of one overlap was covered with 40 cm of gravel."""
    clouds, folder = [], tmp_path_factory.mktemp("swaths")
    for n, offset in enumerate(OFFSETS):
        x, y = scatter(200, 70, 2, n, south=40 * n)
        z = rough(x / 6, y / 6) + offset + noise(x, 0.03, n) + 0.4 * ((n == 1) & (x < 40) & (y < 70))
        clouds.append(points(x, y, z, point_source_id=11 + n))
    write_tiles(folder, joined(*clouds))
    return str(folder)


def test_offsets_are_removed_and_the_mean_height_is_kept(swaths):
    results = run("alignswaths", INPUT=swaths, OFFSETS="TEMPORARY_OUTPUT")
    assert [row.offset for row in features(results["OFFSETS"])] == pytest.approx(
        OFFSETS - OFFSETS.mean(), abs=0.005
    )
    before, after = read_tiles(swaths), read_tiles(results["OUTPUT"])
    shifts = (OFFSETS.mean() - OFFSETS)[before.point_source_id - 11]
    assert np.abs(after.xyz - before.xyz - shifts[:, None] * [0, 0, 1]).max() < 0.005
    assert results["RMSDZ_AFTER"] < results["RMSDZ_BEFORE"]


def test_control_points_set_the_height_and_a_blunder_does_not(swaths, tmp_path):
    x, y = scatter(140, 170, 0.01, west=50, south=10)
    z = rough(x / 6, y / 6) + 0.8 * (np.arange(len(x)) == 7)
    rows = [f"{a + ORIGIN[0]},{b + ORIGIN[1]},{c},control" for a, b, c in zip(x, y, z)]
    (tmp_path / "cp.csv").write_text("\n".join(["x,y,z,type", *rows, "500100,5000100,0,NVA"]))
    run(
        "alignswaths",
        INPUT=swaths,
        CHECKPOINT_FILE=str(tmp_path / "cp.csv"),
        APPLY=False,
        OUTPUT=str(tmp_path / "out"),
    )
    (table,) = (tmp_path / "out").iterdir()
    found = [float(row["offset"]) for row in csv.DictReader(table.read_text().splitlines())]
    assert found == pytest.approx(OFFSETS, abs=0.005)
    (tmp_path / "cp.csv").write_text("x,y,z\n500100,5000100,30")
    assert "vertical datum" in refusal("alignswaths", INPUT=swaths, CHECKPOINT_FILE=str(tmp_path / "cp.csv"))

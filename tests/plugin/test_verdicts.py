"""The rows on density, swaths and check points: each fails on a planted fault, and its clean twin passes."""

import laspy
import numpy as np
import pytest
import shapely
from gis import Raster, features, judged, run, write_layer, write_raster
from scenes import DATA, ORIGIN, iou, needs_data, noise, points, scatter, write_las

SITE, BAND = shapely.box(0, 0, 200, 100), shapely.box(70, 0, 120, 100)


def verdicts(tests, *ids):
    return [tests[id]["verdict"] for id in ids or tests]


def slope(x, y):
    return 50 + 0.02 * x + 0.01 * y


def field(path, density=3, keep=lambda x, y: True):
    x, y = scatter(200, 100, density)
    return write_las(path, points(x, y, slope(x, y), where=keep(x, y)))


DENSITY_ROWS = ("density", "spacing", "distribution", "voids")


@pytest.mark.parametrize(
    ("density", "keep", "expected"),
    [
        (3, lambda x, y: True, ["pass"] * 4),
        (1.5, lambda x, y: True, ["fail", "fail", "pass", "pass"]),
        (9, lambda x, y: ((y + ORIGIN[1]) // 1.42) % 2 == 0, ["pass", "pass", "fail", "pass"]),
        (3, lambda x, y: np.hypot(x - 50, y - 50) > 4, ["pass", "pass", "pass", "review"]),
        (4, lambda x, y: abs(y - 50) > 15, ["not tested"] * 3 + ["review"]),
        (3, lambda x, y: (x < 100) | (y < 50), ["pass"] * 4),
    ],
    ids=["clean", "thin", "striped", "a shadow", "a narrow band", "an L"],
)
def test_density_rows(tmp_path, density, keep, expected):
    _, tests = judged("density", INPUT=field(tmp_path / "a.laz", density, keep))
    assert verdicts(tests, *DENSITY_ROWS) == expected


def test_few_returns_from_a_survey_that_is_all_water_are_put_up_for_review(tmp_path):
    water = write_layer(tmp_path / "sea.gpkg", [SITE.buffer(10)])
    _, tests = judged("density", INPUT=field(tmp_path / "a.laz", 1.5), WATER=water)
    assert verdicts(tests, "density", "spacing") == ["review"] * 2 and "all water" in tests["density"]["note"]


@pytest.mark.parametrize("key", [None, "BOUNDARY", "TILE_INDEX"])
def test_a_band_with_no_data_is_accounted_for(tmp_path, key):
    given = {key: write_layer(tmp_path / "site.gpkg", [SITE])} if key else {}
    tile = field(tmp_path / "a.laz", 4, lambda x, y: (x < 70) | (x > 120))
    results, tests = judged("density", INPUT=tile, VOIDS="TEMPORARY_OUTPUT", **given)
    assert verdicts(tests, *DENSITY_ROWS) == ["not tested", "not tested", "fail", "fail"]
    (gap,) = features(results["VOIDS"])
    assert (gap.kind, gap.excused) == ("gap", 0) and iou(gap.shape, BAND) > 0.97
    figures = (
        results["FIRST_RETURN_DENSITY"],
        results["DISTRIBUTION_PERCENT"],
        tests["density"]["evidence_percent"],
    )
    assert figures == pytest.approx((3, 75, 75), rel=0.02)


def test_data_that_stop_short_of_the_boundary(tmp_path):
    boundary = write_layer(tmp_path / "site.gpkg", [shapely.box(-0.3, -0.3, 400, 100.3)])
    results, tests = judged("density", INPUT=field(tmp_path / "a.laz"), BOUNDARY=boundary)
    assert verdicts(tests, "density", "distribution", "voids") == ["fail", "not tested", "fail"]
    assert (results["FIRST_RETURN_DENSITY"], results["VOID_COUNT"]) == (pytest.approx(1.5, rel=0.01), 1)


@pytest.mark.parametrize(("density", "verdict"), [(3, "pass"), (1, "fail")])
def test_bottom_density_row(tmp_path, density, verdict):
    bottom = points(*scatter(60, 60, density), -2.0, 40, return_number=2, number_of_returns=2)
    tile = write_las(tmp_path / "a.laz", points(*scatter(60, 60), 0.0, 41), bottom)
    assert verdicts(judged("density", INPUT=tile, BATHY_LEVEL="QL2B")[1], "bottom_density") == [verdict]


def spoilt(folder, pattern, change):
    folder.mkdir()
    for path in DATA.glob(pattern):
        las = laspy.read(path)
        change(las)
        las.write(folder / path.name)
    return str(folder)


@needs_data
@pytest.mark.slow
def test_real_gaps(tmp_path):
    def cut(las):
        las.points = las.points[(las.x < 770_560) | (las.x > 770_610)]

    _, tests = judged("density", INPUT=spoilt(tmp_path / "town", "tiles/*.laz", cut))
    assert verdicts(tests, *DENSITY_ROWS) == ["not tested", "not tested", "fail", "fail"]
    results = run(
        "density", INPUT=str(DATA / "water/FSite5.laz"), QUALITY_LEVEL="QL3", VOIDS="TEMPORARY_OUTPUT"
    )
    gaps = [void.area_m2 for void in features(results["VOIDS"]) if void.kind == "gap"]
    assert max(gaps) == pytest.approx(130_000, rel=0.15)


def swath(number, lift=0.0, sigma=0.01, classes=2, west=0, width=100, surface=slope):
    x, y = scatter(width, 80, 4, number, west)
    return points(
        x, y, surface(x, y) + lift + noise(x, sigma, number), classes, point_source_id=number, overlap=0
    )


SEPARATION_ROWS = ("rmsdz", "rmsdz_worst_pair")


@pytest.mark.parametrize(
    ("lift", "classes", "verdict"), [(0.03, 1, "pass"), (0.5, 12, "fail"), (3.0, 2, "fail")]
)
def test_swaths_are_compared_whatever_their_classes(tmp_path, lift, classes, verdict):
    second = swath(2, lift, classes=classes)
    second["overlap"] = second["overlap"] + (classes == 2)
    results, tests = judged("swathseparation", INPUT=write_las(tmp_path / "a.laz", swath(1), second))
    assert verdicts(tests, *SEPARATION_ROWS) == [verdict] * 2
    assert results["RMSDZ"] == pytest.approx(lift, abs=0.003) and tests["rmsdz"]["evidence"] > 0.85 * 50 * 40


def test_a_sliver_of_overlap_is_no_evidence(tmp_path):
    tile = write_las(tmp_path / "a.laz", swath(1), swath(2, west=95))
    _, tests = judged("swathseparation", INPUT=tile)
    assert verdicts(tests, *SEPARATION_ROWS) == ["not tested"] * 2 and tests["rmsdz"]["evidence"] < 100


def test_a_lorry_and_the_tide_are_no_misfit(tmp_path):
    def shore(tide, lorry):
        return lambda x, y: np.where(
            x > 70, 49 + tide, slope(x, y) + 3 * (lorry & (abs(x - 30) < 3) & (abs(y - 40) < 4))
        )

    first, second = swath(1, surface=shore(0, False)), swath(2, classes=1, surface=shore(0.6, True))
    first["classification"] = np.where(first["x"] > 70, 9, 2)
    results, tests = judged("swathseparation", INPUT=write_las(tmp_path / "a.laz", first, second))
    assert results["RMSDZ"] < 0.02 and "changed objects" in tests["rmsdz"]["note"]


@needs_data
def test_a_real_swath_in_class_1_is_compared(tmp_path):
    def lift(las):
        own = las.point_source_id == 707
        las.z, las.classification[own] = las.z + 0.5 * own, 1

    assert verdicts(judged("swathseparation", INPUT=str(DATA / "tiles"))[1]) == ["pass"] * 2
    results, tests = judged("swathseparation", INPUT=spoilt(tmp_path / "town", "tiles/*.laz", lift))
    assert verdicts(tests) == ["fail"] * 2 and results["RMSDZ"] == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(("lift", "verdict"), [(0.02, "pass"), (0.1, "fail"), (0.5, "not tested")])
def test_consistency_row(tmp_path, lift, verdict):
    """Past the height that it looks at, the test is blind, and a few chance matches must not pass."""
    tile = write_las(tmp_path / "a.laz", swath(1), swath(2, lift, width=90), swath(2, west=90, width=10))
    assert verdicts(judged("consistency", INPUT=tile, LIMITS="consistency=0.05")[1]) == [verdict]


REPEATABILITY_ROWS = ("repeatability", "repeatability_worst_swath", "overlap_consistency", "overlap_max")


def hummocks(x, y):
    return slope(x, y) + 0.06 * np.sin(x) * np.cos(1.3 * y)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ({}, {}, ["pass"] * 4),
        ({}, {"sigma": 0.045}, ["fail", "fail", "pass", "pass"]),
        ({"sigma": 0.04}, {"sigma": 0.04}, ["fail", "fail", "pass", "pass"]),
        ({}, {"lift": 0.2}, ["pass", "pass", "fail", "review"]),
        ({"surface": hummocks}, {"surface": hummocks}, ["not tested"] * 4),
    ],
    ids=["clean", "one noisy", "both noisy", "offset", "rough ground"],
)
def test_repeatability_rows(tmp_path, first, second, expected):
    _, tests = judged(
        "repeatability", INPUT=write_las(tmp_path / "a.laz", swath(1, **first), swath(2, **second))
    )
    assert verdicts(tests, *REPEATABILITY_ROWS) == expected


@needs_data
@pytest.mark.slow
def test_real_samples_are_hard_and_dry():
    samples = features(run("repeatability", INPUT=str(DATA / "water/usumacinta.laz"))["OUTPUT"], (0, 0))
    las = laspy.read(DATA / "water/usumacinta.laz")
    heights = [np.median(las.z[shapely.contains_xy(one.shape, las.x, las.y)]) for one in samples]
    assert not any(abs(z - 27.94) < 0.15 for z in heights)
    assert set(verdicts(judged("repeatability", INPUT=str(DATA / "swaths"))[1])) == {"not tested"}


LATTICE = np.array([(15.5 + 24 * i, 12.5 + 25 * j) for i in range(8) for j in range(4)])


def coast(x, y):
    """Land with a bank 2 m wide at x = 100, and from y = 100 a sea whose level is 45."""
    return np.where(y < 100, slope(x, y) + 0.6 * (x - 99).clip(0, 2), 44 - 0.05 * (y - 100))


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    """Runs `accuracy` on 32 points of each group, with errors added to them or to the DEM."""
    folder, (x, y) = tmp_path_factory.mktemp("coast"), scatter(200, 120, 2)
    tile = write_las(
        folder / "a.laz", points(x, y, coast(x, y), np.where(y < 100, 2, 40)), points(x, y, 45.0, 41, y > 100)
    )
    x, y = np.meshgrid(np.arange(200) + 0.5, 119.5 - np.arange(120))

    def compare(errors=(0, 0, 0), dem=lambda z: z, nva=LATTICE, soundings=lambda z: z, **parameters):
        places = {"NVA": nva, "VVA": LATTICE + 3, "BVA": LATTICE * (1, 0.16) + (0, 102.5)}
        lines = ["id,x,y,z,type"]
        for (group, xy), error in zip(places.items(), errors):
            z = coast(*xy.T) - error
            rows = zip(xy + ORIGIN, soundings(z) if group == "BVA" else z)
            lines += [
                f"P{len(lines) + n},{east},{north},{z},{group}" for n, ((east, north), z) in enumerate(rows)
            ]
        (folder / "points.csv").write_text("\n".join(lines))
        inputs = {"INPUT": tile, "DEM": write_raster(folder / "dem.tif", dem(coast(x, y)))}
        inputs |= {"CHECKPOINT_FILE": str(folder / "points.csv"), "BATHY_LEVEL": "QL2B", "SURVEY_RMSE": 0.02}
        tests = judged("accuracy", **inputs | parameters)[1]
        return {
            id: test["verdict"] for id, test in tests.items() if test["verdict"] not in ("pass", "reported")
        }, tests

    return compare


@pytest.mark.parametrize("edition", ["edition2", "2014"])
def test_sound_check_points_pass_every_row(check, edition):
    amiss, tests = check(EDITION=edition)
    assert amiss == {} and all(test["evidence"] >= 32 for test in tests.values())


def test_errors_in_every_group_fail(check):
    amiss, _ = check((0.15, 0.4, 0.2), EDITION="2014")
    failed = {f"{row}_{surface}" for row in ("nva_95", "vva_p95", "bva_95") for surface in ("cloud", "dem")}
    assert amiss == dict.fromkeys(failed, "fail") | {"nva_bias": "review"}


def test_a_dem_that_is_off_is_seen_beside_a_sound_cloud(check):
    amiss, tests = check(dem=lambda z: z + 0.4)
    assert amiss == {"nva_rmse_dem": "fail", "bva_95_dem": "fail", "nva_bias": "review", "blunders": "review"}
    assert (tests["nva_bias"]["value"], tests["blunders"]["value"]) == (pytest.approx(0.4, abs=0.001), 32)


def test_a_coarse_check_survey_cannot_pass_a_class(check):
    amiss, _ = check(SURVEY_RMSE=0.09)
    assert amiss == {"survey_rmse": "fail", "nva_rmse_cloud": "not tested", "nva_rmse_dem": "not tested"}


def test_few_crowded_and_steep_sites(check):
    amiss, _ = check(nva=np.array([(100, 5.5 + 2 * n) for n in range(21)]), DEM=None)
    assert amiss == dict.fromkeys(("nva_count", "nva_quadrants", "nva_spacing", "steep_sites"), "review")


@pytest.mark.parametrize("more", [{}, {"INPUT": None}], ids=["with the cloud", "alone"])
def test_soundings_are_not_scored_against_flattened_water(check, more):
    _, tests = check(dem=lambda z: z.clip(45), **more)
    assert (tests["bva_95_dem"]["value"], *verdicts(tests, "bva_95_dem", "nva_rmse_dem")) == (
        None,
        "not tested",
        "pass",
    )
    assert "hydro-flattened" in tests["bva_95_dem"]["note"]


def test_soundings_that_are_depths_get_a_hint(check):
    amiss, tests = check(soundings=lambda z: 45 - z)
    assert amiss == {"height_mixup": "review", "bva_95_cloud": "fail", "bva_95_dem": "fail"}
    assert "depths below a level of 45.00 m" in tests["height_mixup"]["note"]


def test_horizontal_accuracy_in_edition_2():
    flight = {"FLYING_HEIGHT": 1478, "IMU_ERROR": 0.003, "HEADING_ERROR": 0.005, "GNSS_ERROR": 0.1}
    expected = np.hypot(0.1, 1000 * np.radians(0.008))
    assert run("horizontalaccuracy", EDITION="edition2", **flight)["RMSE_R"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("crs", "unit", "cell"), [("EPSG:26910+5703", 1, 0.5), ("EPSG:2992+8228", 0.3048, 1)]
)
def test_the_default_cell_follows_the_quality_level(tmp_path, crs, unit, cell):
    tile = write_las(tmp_path / "a.laz", points(*scatter(30, 30, 9), 5.0), crs=crs, xy_unit=unit, z_unit=unit)
    results = run("survey", INPUT=tile, QUALITY_LEVEL="QL1", REVIEW=False)
    assert Raster(results["HYDRO_DEM"]).cell == pytest.approx(cell)

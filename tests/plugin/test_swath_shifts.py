"""Shifts that are planted between swaths, over terrain that can and cannot show them."""

import laspy
import numpy as np
import pytest
from gis import features, judged
from scenes import DATA, US_FOOT, needs_data, noise, points, scatter, write_las
from scipy.spatial import KDTree


def roofs(x, y):
    """Houses on level ground, whose ridges run east and north by turns."""
    u, v = x % 20 - 10, y % 20 - 10
    across = np.where((x // 20 + y // 20) % 2, u, v)
    return 50 + (7 - 0.7 * np.abs(across)) * (np.maximum(np.abs(u), np.abs(v)) < 6)


def flown(tmp_path, terrain, shift, tilt=0.0, **options):
    swaths = []
    for swath, (dx, dy, dz) in ((3, (0, 0, 0)), (8, shift)):
        x, y = scatter(100, 80, 4, swath)
        z = terrain(x, y) + noise(x, 0.02, swath) + (swath == 8) * tilt * (x - 50)
        swaths.append(points(x + dx, y + dy, z + dz, 1, point_source_id=swath))
    return write_las(tmp_path / "a.las", *swaths, **options)


def measured(tiles, **parameters):
    results, rows = judged("swathshifts", INPUT=tiles, **parameters)
    return features(results["OUTPUT"]), rows["horizontal_shift"], results


@pytest.mark.parametrize(
    ("shift", "verdict"),
    [
        ((0, 0, 0), "pass"),
        ((0.24, -0.18, 0.05), "fail"),
        pytest.param((-1.2, 0.9, -0.8), "fail", marks=pytest.mark.slow),
    ],
)
def test_roofs_show_a_shift_in_metres_in_data_in_feet(tmp_path, shift, verdict):
    tiles = flown(tmp_path, roofs, shift, crs="EPSG:2927+6360", xy_unit=US_FOOT, z_unit=US_FOOT)
    (pair,), row, results = measured(tiles, ARROWS=str(tmp_path / "arrows.gpkg"))
    errors = np.subtract((pair.dx, pair.dy, pair.dz), shift)
    assert (pair.swath_a, pair.swath_b, row["verdict"]) == (3, 8, verdict) and np.abs(errors).max() < 0.01
    assert (np.abs(errors) < 3 * np.array([pair.dx_se, pair.dy_se, pair.dz_se])).all() and pair.dx_se < 0.01
    (arrow,) = features(results["ARROWS"])
    (shaft,) = np.diff(arrow.shape.geoms[0].coords, axis=0) * US_FOOT / arrow.enlarged
    assert shaft == pytest.approx(shift[:2], abs=0.01) and arrow.over == (verdict == "fail")


@pytest.mark.parametrize(
    ("terrain", "expected", "verdict"),
    [
        (lambda x, y: 50 + 0 * x, (None, None, 0.05), "not tested"),
        (lambda x, y: 50 + 0.3 * x, (None, None, None), "not tested"),
        (lambda x, y: 50 + np.sin((x + y) / 5), (None, None, 0.05), "not tested"),
        (lambda x, y: 50 + np.sin(y / 4), (None, 0.1, 0.05), "not tested"),
    ],
    ids=["level", "one slope", "diagonal ridges", "ridges that run east"],
)
def test_what_the_terrain_cannot_show_is_null(tmp_path, terrain, expected, verdict):
    (pair,), row, _ = measured(flown(tmp_path, terrain, (0.3, 0.1, 0.05)))
    assert (pair.dx, pair.dy, pair.dz) == pytest.approx(expected, abs=0.01)
    assert pair.dx_se is None and row["verdict"] == verdict


@pytest.mark.slow
def test_a_swath_that_is_tilted_over_a_valley_is_not_taken_for_shifted(tmp_path):
    """The tilt alone is what a shift of 0.5 m along X would do to the valley."""
    tiles = flown(tmp_path, lambda x, y: roofs(x, y) + 0.002 * (x - 50) ** 2, (0, 0, 0), tilt=0.002)
    (pair,), row, _ = measured(tiles, LIMITS="shift=0.03")
    assert abs(pair.dx) < 0.01 and (row["verdict"], row["limit"]) == ("pass", 0.03)


@needs_data
@pytest.mark.slow
@pytest.mark.parametrize(
    ("files", "swath"),
    [("tiles/*_627755_*", 707), ("swaths/*", 67)],
    ids=["town", "forest"],
)
def test_a_real_swath_that_is_shifted_by_30_cm(tmp_path, files, swath):
    for path in DATA.glob(files):
        las = laspy.read(path)
        own = las.point_source_id == swath
        las.x, las.y = las.x - 0.24 * own, las.y + 0.18 * own
        las.classification[:] = 1
        las.write(tmp_path / f"{path.stem}.las")
    (before, *_), sound, _ = measured([str(path) for path in DATA.glob(files)])
    (after, *_), spoilt, _ = measured(str(tmp_path))
    assert (
        np.linalg.norm([after.dx - before.dx + 0.24, after.dy - before.dy - 0.18, after.dz - before.dz])
        < 0.02
    )
    assert sound["verdict"] != "fail" and spoilt["verdict"] == "fail"


@needs_data
@pytest.mark.slow
def test_the_crowns_of_a_real_forest_lie_as_far_apart_as_its_ground_shows():
    """Returns that are not the last take no part in the ties. They are drawn to their neighbours here."""
    tiles = [laspy.read(path) for path in DATA.glob("swaths/*")]
    first, second = (
        np.concatenate(
            [
                t.xyz[(t.point_source_id == swath) & np.less(t.return_number, np.array(t.number_of_returns))]
                for t in tiles
            ]
        )
        for swath in (66, 68)
    )
    tree, shift, second = KDTree(first), np.zeros(3), second[::3]
    for _ in range(25):
        distances, nearest = tree.query(second - shift, 4, distance_upper_bound=1.2)
        own, rank = np.nonzero(np.isfinite(distances))
        gaps = second[own] - shift - first[nearest[own, rank]]
        shift += 2 * np.average(gaps, 0, np.exp(-(distances[own, rank] ** 2) / 0.3))
    (pair,) = (p for p in measured(str(DATA / "swaths"))[0] if (p.swath_a, p.swath_b) == (66, 68))
    assert np.hypot(*shift[:2]) > 0.15 and (pair.dx, pair.dy, pair.dz) == pytest.approx(shift, abs=0.05)

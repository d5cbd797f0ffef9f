"""Work that is moved, shared or skipped for speed gives what the plain way does."""

import os
import time
from collections import Counter
from functools import partial

import numpy as np
import pytest
import rasterio
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scenes import ORIGIN, joined, points, scatter, shore_distance, write_tiles

import topobathy
from topobathy.arrays import row_order
from topobathy.hydro.flattening import WaterSurface, breakline_segments
from topobathy.runtime import workers
from topobathy.runtime.feedback import Feedback
from topobathy.runtime.memo import Memo
from topobathy.surface import joining, tin
from topobathy.surface.cutting import clipped, clipped_each
from topobathy.surface.grid import Grid
from topobathy.surface.mesh import Mesh
from topobathy.surface.rims import bins_crossed, may_rim
from topobathy.surface.search import BinnedPoints

quick = settings(max_examples=15, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 2**32 - 1)


def workers_in(folder, count, is_lasting=True):
    (folder / "memo").mkdir()
    return workers.Workers(count, None, Feedback(lambda _: None), Memo(folder / "memo", is_lasting), folder)


def noted(folder, number):
    with open(folder / f"ran-{number}", "a") as file:
        file.write("x")
    if number < 0:
        raise ValueError("planted")
    return number**2


def until_all_ran(folder, count):
    deadline = time.monotonic() + 60
    while len(list(folder.glob("ran-*"))) < count and time.monotonic() < deadline:
        time.sleep(0.01)
    return os.getpid()


@pytest.mark.parametrize("is_lasting", [True, False])
def test_a_worker_that_would_be_idle_does_later_work_and_none_is_done_twice(tmp_path, is_lasting):
    pool = workers_in(tmp_path, 2, is_lasting)

    def squares(numbers):
        return list(pool.map("", [partial(noted, tmp_path, number) for number in numbers]))

    try:
        pool.rehearse(partial(squares, [*range(6), -1]))
        assert pool.apart("", partial(until_all_ran, tmp_path, 7)) != os.getpid()
        assert len(list(tmp_path.glob("ran-*"))) == 7
        assert squares(range(8)) == [0, 1, 4, 9, 16, 25, 36, 49]
        with pytest.raises(ValueError, match="planted"):
            squares([-1])
    finally:
        pool.close()
    assert {path.read_text() for path in tmp_path.glob("ran-*")} == {"x"}


@settings(quick, max_examples=4)
@given(seeds)
def test_a_large_area_is_clipped_by_districts_as_it_is_directly(seed):
    rng = np.random.default_rng(seed)
    turn = np.linspace(0, 2 * np.pi, 30_000, endpoint=False)
    radius = 5000 + 900 * np.sin(37 * turn) + rng.uniform(0, 3, len(turn))
    shore = np.column_stack([np.cos(turn), np.sin(turn)]) * radius[:, None]
    lake = shapely.Polygon(shore)
    for corner, size in zip(shore[rng.integers(len(turn), size=5)], (10, 300, 511, 700, 3000)):
        bounds = (*(corner - size / 2), *(corner + size / 2))
        assert clipped(lake, bounds).symmetric_difference(lake & shapely.box(*bounds)).area < 1e-6


@pytest.mark.parametrize("vertices", [400, 4000, 30_000])
def test_the_workers_cut_an_area_to_many_places_in_their_order(tmp_path, vertices):
    rng, turn = np.random.default_rng(0), np.linspace(0, 2 * np.pi, vertices, endpoint=False)
    shore = np.column_stack([np.cos(turn), np.sin(turn)]) * (9000 + 900 * np.sin(37 * turn))[:, None]
    corners = [*shore[rng.integers(vertices, size=12)], (0, 0), (20_000, 0)]
    places = [(x - size, y - size, x + size, y + size) for x, y in corners for size in (10, 700)]
    lake = shapely.Polygon(shore)
    for piece, bounds in zip(clipped_each(lake, places, workers_in(tmp_path, 1)), places, strict=True):
        assert piece.symmetric_difference(lake & shapely.box(*bounds)).area < 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_polygons_are_joined_and_overlaid_body_by_body_as_they_are_whole(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(joining, "_TASK_VERTICES", 1)
    rng, pool = np.random.default_rng(seed), workers_in(tmp_path, 1)
    discs = shapely.buffer(shapely.points(rng.uniform(0, 400, (2, 40, 2))), rng.uniform(1, 30, (2, 40)))
    first, second = shapely.union_all(discs, axis=1)
    bodies = shapely.MultiPolygon(list(joining.joined(discs[0], pool)))
    assert bodies.is_valid and bodies.symmetric_difference(first).area < 1e-6
    assert joining.common(first, second, pool).symmetric_difference(first & second).area < 1e-6


@quick
@given(seeds, st.sampled_from([2, 300, 10**6]), st.booleans())
def test_rows_are_ordered_as_lexsort_orders_them(seed, values, has_nan):
    rows = np.random.default_rng(seed).integers(0, (values, 3, 3), (1000, 3)).astype(float)
    rows[::97, seed % 3] = np.nan if has_nan else -0.0
    np.testing.assert_array_equal(row_order(rows), np.lexsort(rows.T[::-1]))


@quick
@given(seeds)
def test_blocks_are_those_within_a_cell_of_the_area(seed):
    rng = np.random.default_rng(seed)
    area = shapely.union_all(
        shapely.buffer(shapely.points(rng.uniform(0, 400, (8, 2))), rng.uniform(1, 60, 8))
    )
    every = [Grid(2.0, x, y, x + 20, y + 20) for x in range(0, 200, 20) for y in range(0, 200, 20)]
    near = {block for block in every if (area & shapely.box(*block.padded(1).bounds)).area > 0}
    assert set(Grid(2.0, 0, 0, 200, 200).blocks(40, area)) == near


@quick
@given(seeds, st.sampled_from([0.001, 0.5]))
def test_the_rims_hold_every_corner_that_the_search_gives_up_on(seed, lattice):
    rng = np.random.default_rng(seed)
    xy = (rng.uniform(0, 80, (9000, 2)) / lattice).round() * lattice
    gaps = shapely.union_all(
        shapely.buffer(shapely.points(rng.uniform(0, 80, (6, 2))), rng.uniform(2, 12, 6))
    )
    cloud = np.column_stack([xy, rng.uniform(0, 9, len(xy))])[~shapely.contains_xy(gaps, *xy.T)]
    lines = breakline_segments([shapely.LineString(rng.uniform(5, 75, (2, 3)))], 2.0)
    binned, whole = BinnedPoints(cloud, (-20, -20, 100, 100)), Mesh(cloud, lines)
    blocked, queries = bins_crossed(binned, lines), rng.uniform(0, 80, (20_000, 2))
    missed = queries[np.isnan(binned.sample(queries, 4, blocked)[0])]
    rim = binned.points(may_rim(binned, blocked, 4))
    assert len(missed) > 500 and len(rim) < 0.6 * len(cloud)
    np.testing.assert_allclose(Mesh(rim, lines).heights(missed), whole.heights(missed), atol=1e-9)


def test_water_by_block_has_the_levels_of_its_polygons(tmp_path):
    river = shapely.Polygon([(0, 0, 10), (100, 0, 9), (100, 10, 9), (0, 10, 10)])
    pond = shapely.force_3d(shapely.box(40, 5, 70, 30), 9.5)
    blocks = [Grid(1.0, west, 0, west + 50, 40) for west in (0, 50, 150)]
    *wet, dry = WaterSurface([river, pond]).by_block(blocks, workers_in(tmp_path, 1))
    x, y = Grid(1.0, 0, 0, 100, 40).centres().T
    expected = np.fmin(
        np.where(y < 10, 10 - x / 100, np.nan), np.where(shapely.contains_xy(pond, x, y), 9.5, np.nan)
    )
    np.testing.assert_allclose(np.hstack([one.levels() for one in wet]).ravel(), expected, atol=1e-9)
    assert dry.is_empty


@pytest.mark.filterwarnings("ignore")
def test_a_survey_triangulates_dry_blocks_once_and_its_depth_is_that_of_the_tool(tmp_path, monkeypatch):
    pond = shapely.Point(70, 50).buffer(30)
    x, y = scatter(1000, 100, 1)
    inland = shore_distance(pond, x, y)
    bed = points(x, y, 900 + 0.1 * inland.clip(None, 20), np.where(inland > 0, 2, 40))
    write_tiles(tmp_path / "tiles", joined(bed, points(x, y, 900.0, 41, inland <= 0)), 250)
    values, triangulated, run_into = {"INPUT": tmp_path / "tiles", "WORKERS": 1}, Counter(), workers._run_into

    def counted(memo, key, task):
        if task.func is tin._sample_block:
            triangulated[task.args[2]] += 1
        run_into(memo, key, task)

    monkeypatch.setattr(workers, "_run_into", counted)
    topobathy.run("survey", **values, MIN_LAKE_AREA=1000, OUTPUT=tmp_path / "survey")
    assert {count for block, count in triangulated.items() if block.west > ORIGIN[0] + 300} == {1}
    assert max(triangulated.values()) == 2
    topobathy.run("depth", **values, OUTPUT=tmp_path / "depth.tif")
    with (
        rasterio.open(tmp_path / "depth.tif") as alone,
        rasterio.open(tmp_path / "survey/depth.tif") as shared,
    ):
        np.testing.assert_array_equal(shared.read(), alone.read())
        assert shared.read().max() == pytest.approx(3, abs=0.1)

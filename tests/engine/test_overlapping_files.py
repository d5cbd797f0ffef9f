"""A point counts once, however often the input holds it; files that only share ground keep all of theirs."""

import shutil

import laspy
import numpy as np
import pytest
from scenes import DATA, joined, needs_data, points, rough, scatter, subset, write_las

import topobathy
from topobathy import TopobathyError
from topobathy.reading import edits, store
from topobathy.reading import tiles as tile_reading
from topobathy.reading.classes import ClassScheme, GreenRule
from topobathy.reading.decode import Recipe
from topobathy.reading.files import find_files
from topobathy.reading.remarks import remarks_on
from topobathy.runtime.feedback import Feedback
from topobathy.runtime.memo import Memo
from topobathy.runtime.workers import Workers

pytestmark = pytest.mark.filterwarnings("ignore")
START = 284_919_200


def read(source, scratch, green=None):
    """The store, its points in order, and all that the user is told."""
    said = []
    workers = Workers(1, None, Feedback(lambda _: None), Memo(scratch), scratch)
    opened = [tile_reading.open_tile(path) for path in find_files([str(source)], said.append)]
    tiles = tile_reading.without_twins(opened, said.append)
    found = store.PointStore(tiles, Recipe(1, 1, ClassScheme(), GreenRule.parse(green), audit=True), workers)
    cloud = found.window(tuple(np.add(found.bounds, [-1, -1, 1, 1]))).read()
    cloud = cloud[["x", "y", "z", "code", "swath"]]
    return found, np.sort(cloud, order=["x", "y", "z"]), " ".join([*said, *remarks_on(found)])


def line(seed=0, west=0, width=100, lift=0.0, start=START, **fields):
    x, y = scatter(width, 100, 1, seed, west)
    fields = {"gps_time": start + x / 60 + y * 1e-5, "intensity": 5000 + (x * y).astype(int), **fields}
    return points(x, y, rough(x, y) + lift, **fields)


def buffered(cloud, buffer=10):
    for x, y in ((0, 0), (0, 50), (50, 0), (50, 50)):
        near = np.maximum(abs(cloud["x"] - x - 25), abs(cloud["y"] - y - 25))
        yield f"t_{x}_{y}.laz", subset(cloud, near <= 25 + buffer), near[near <= 25 + buffer] > 25


def resave(source, path, change=lambda las: None, **conversion):
    las = laspy.read(source)
    las = laspy.convert(las, **conversion) if conversion else las
    change(las)
    path.parent.mkdir(exist_ok=True)
    las.write(path)


def coarser(las):
    las.change_scaling([0.01] * 3, las.header.offsets + 0.004)


def shuffled(las):
    las.points = las.points[np.random.default_rng(0).permutation(len(las.points))]


def in_week_seconds(las):
    las.gps_time = (las.gps_time + 1e9) % 604_800


def without_ids(las):
    shuffled(las)
    las.point_source_id[:] = 0


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"change": coarser},
        {"change": shuffled},
        {"change": in_week_seconds, "point_format_id": 1},
        {"point_format_id": 0},
        {"change": without_ids},
    ],
)
def test_a_tile_in_another_form_counts_once(tmp_path, options):
    tile = write_las(tmp_path / "in/LAZ/a.laz", line())
    _, alone, _ = read(tile, tmp_path)
    resave(tile, tmp_path / "in/LAS/other name.las", **options)
    found, cloud, said = read(tmp_path / "in", tmp_path)
    assert np.array_equal(cloud[["x", "y", "z"]], alone[["x", "y", "z"]]) and found.count() == 10_000
    assert "other name.las" in said and len(found.swaths) == 1


@pytest.mark.parametrize("form", ["buffers", "narrow buffers", "merged beside", "merged from buffers", "all"])
def test_buffers_and_merged_files_count_once(tmp_path, monkeypatch, form):
    for module in (store, tile_reading):
        monkeypatch.setattr(module, "CHUNK_POINTS", 3000)
    whole = line()
    tiles = list(buffered(whole, {"narrow buffers": 0.5, "merged beside": 0}.get(form, 10)))
    for number, (name, cloud, _) in enumerate(tiles if form != "merged from buffers" else ()):
        write_las(tmp_path / "in" / name, cloud, offset=7 * number)
    if form in ("merged beside", "all"):
        write_las(tmp_path / "in/merged.laz", whole)
    if form in ("merged from buffers", "all"):
        write_las(tmp_path / "in/joined.laz", *(cloud for _, cloud, _ in tiles))
    found, cloud, said = read(tmp_path / "in", tmp_path)
    assert np.array_equal(cloud, read(write_las(tmp_path / "whole.laz", whole), tmp_path)[1])
    assert found.count() == found.swaths[1].points == 10_000 and found.rebuilt is None
    assert (
        f"{sum(c.classes.sum() for c in found.delivered.values()) - 10_000:,} points are in the input" in said
    )


def test_the_classified_copy_is_the_one_that_counts(tmp_path):
    whole = line()
    for name, cloud, in_buffer in buffered(whole):
        write_las(tmp_path / "in/tiles" / name, cloud | {"classification": np.where(in_buffer, 1, 2)})
    write_las(tmp_path / "in/raw/a.laz", subset(whole, slice(100)) | {"classification": np.zeros(100, int)})
    _, cloud, said = read(tmp_path / "in", tmp_path)
    assert cloud["code"].tolist() == [2] * 10_000 and "another class" in said


@pytest.mark.parametrize(
    ("first", "second", "green", "swaths", "words"),
    [
        ({}, {"point_source_id": 2}, None, 2, ""),
        # The very same places, flown again.
        ({}, {"seed": 0, "west": 0, "start": START + 300}, None, 2, "pauses"),
        ({"gps_time": 0}, {"gps_time": 0}, None, 2, "taken as flight lines"),
        ({"gps_time": 0, "point_source_id": 0}, {"gps_time": 0, "point_source_id": 0}, None, 2, "ID is 0"),
        ({"point_source_id": 0}, {"point_source_id": 0, "west": 88}, None, 2, "taken as flight lines"),
        # Green and infrared; ground and trees; and one line that pauses over a lake.
        ({}, {"seed": 0, "west": 0}, "file=a*", 1, ""),
        ({}, {"classes": 5}, None, 1, ""),
        ({}, {"west": 100, "start": START + 30}, None, 1, ""),
    ],
)
def test_files_that_only_share_ground_keep_every_point(tmp_path, first, second, green, swaths, words):
    write_las(tmp_path / "in/a.laz", line(**first))
    other = line(**{"seed": 1, "west": 40, **second})
    write_las(tmp_path / "in/b.laz", other | {"intensity": other["intensity"] + 1})
    found, cloud, said = read(tmp_path / "in", tmp_path, green)
    assert len(cloud) == 20_000 and len(found.swaths) == len(set(cloud["swath"])) == swaths
    assert words in said if words else said == ""


def test_tilted_tiles_and_dense_lines_are_taken_for_what_they_are(tmp_path):
    whole = line(gps_time=0)
    for side in (0, 1):
        write_las(tmp_path / f"tilted/{side}.laz", subset(whole, (whole["x"] > whole["y"]) == side))
        # At a thousand to the square metre and in centimetres, many coincide by chance.
        x, y = np.random.default_rng(side).uniform(0, 5, (2, 25_000))
        dense = write_las(tmp_path / "dense.laz", points(x, y, 5.0, gps_time=0, point_source_id=side + 1))
        resave(dense, tmp_path / f"dense/{side}.laz", lambda las: las.change_scaling([0.01] * 3))
    assert read(tmp_path / "tilted", tmp_path)[2] == ""
    assert not any(
        len(own.keys() - {path}) for path, own in read(tmp_path / "dense", tmp_path)[0].repeated.found.items()
    )


def test_two_versions_of_one_tile_are_refused_by_name(tmp_path):
    write_las(tmp_path / "in/before/a.laz", line())
    write_las(tmp_path / "in/after/a.laz", line(lift=0.03))
    with pytest.raises(TopobathyError, match=r"after.a\.laz and .*before.a\.laz hold the same returns"):
        read(tmp_path / "in", tmp_path)


def test_a_copy_of_a_buffer_gets_the_classes_of_its_original(tmp_path, monkeypatch):
    for module in (store, tile_reading, edits):
        monkeypatch.setattr(module, "CHUNK_POINTS", 3000)
    whole = line(classes=1)
    on_roof = (abs(whole["x"] - 50) < 6) & (abs(whole["y"] - 50) < 6)
    whole["z"] = np.where(on_roof, 70, 50 + 0.02 * whole["x"])
    for name, cloud, _ in buffered(whole):
        write_las(tmp_path / "in" / name, cloud)
    write_las(tmp_path / "in/merged.laz", whole)
    results = topobathy.run("classifyground", INPUT=tmp_path / "in", OUTPUT=tmp_path / "out")
    assert (
        results["GROUND_POINTS"] == np.count_nonzero(~on_roof) and not (tmp_path / "out/merged.laz").exists()
    )
    for name, cloud, _ in buffered(whole):
        copy = laspy.read(tmp_path / "out" / name)
        assert np.array_equal(copy.classification == 2, cloud["z"] < 70)


def test_describe_counts_a_buffer_once(tmp_path):
    for name, cloud, _ in buffered(line()):
        write_las(tmp_path / name, cloud)
    assert topobathy.run("describe", INPUT=tmp_path)["POINT_COUNT"] == 10_000


def test_files_as_swaths_are_aligned(tmp_path):
    for name, west, lift in (("a", 0, 0.0), ("b", 40, 0.15)):
        x, y = scatter(100, 100, 2, west, west)
        write_las(tmp_path / f"in/{name}.laz", points(x, y, 5 + lift, gps_time=0))
    topobathy.run("alignswaths", INPUT=tmp_path / "in", OUTPUT=tmp_path / "out")
    heights = [np.mean(laspy.read(tmp_path / f"out/{name}.laz").z) for name in "ab"]
    assert heights == pytest.approx([5.075, 5.075], abs=0.002)


def test_an_update_of_buffered_tiles_equals_a_fresh_run(tmp_path):
    from test_update import differences

    passes = [line(n, start=START + 300 * n) for n in (0, 1)]
    tiles = list(buffered(joined(*(own | {"z": 0.01 * own["x"] + 0.05 * n} for n, own in enumerate(passes)))))
    for name, cloud, _ in tiles[:3]:
        write_las(tmp_path / "tiles" / name, cloud)
    values = {"INPUT": tmp_path / "tiles", "REVIEW": False}
    topobathy.run("survey", **values, OUTPUT=tmp_path / "out")
    write_las(tmp_path / "tiles" / tiles[3][0], tiles[3][1])
    updated = topobathy.run("update", FOLDER=tmp_path / "out")
    topobathy.run("survey", **values, OUTPUT=tmp_path / "fresh")
    assert differences(tmp_path / "out", tmp_path / "fresh") == [] and updated["RMSDZ"] == pytest.approx(
        0.05, abs=0.002
    )


@needs_data
def test_a_real_copc_file_beside_its_plain_copy(tmp_path):
    source = DATA / "river/autzen_test.copc.laz"
    (tmp_path / "in").mkdir()
    shutil.copy(source, tmp_path / "in")
    las = laspy.read(source)
    plain = laspy.LasData(laspy.LasHeader(version="1.4", point_format=7))
    plain.header.scales, plain.header.offsets = las.header.scales, las.header.offsets
    plain.points = las.points[np.argsort(las.gps_time)]
    plain.write(tmp_path / "in/flight.las")
    assert read(tmp_path / "in", tmp_path)[0].census.classes.sum() == 61_201


@needs_data
@pytest.mark.parametrize(("name", "swaths"), [("boresight/Truck.adc.laz", 2), ("lakes/Topography.laz", 1)])
def test_the_passes_of_a_real_file_with_one_id(tmp_path, name, swaths):
    found, _, said = read(DATA / name, tmp_path)
    assert len(found.swaths) == swaths and ("Every point source ID is 1" in said) == (swaths > 1)

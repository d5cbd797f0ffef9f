"""No file, unit, header fault or time offset is passed over in silence."""

import struct
from pathlib import Path

import laspy
import numpy as np
import pytest
from scenes import DATA, joined, needs_data, points, rough, scatter, write_las
from test_overlapping_files import START, line, read

import topobathy
from topobathy import TopobathyError
from topobathy.reading.files import find_files
from topobathy.reading.tiles import georeference_of, open_tile, read_chunks, without_twins

pytestmark = pytest.mark.filterwarnings("ignore")


def test_every_file_under_a_folder_is_read_or_named(tmp_path):
    for name in ("top/sample.laz", "top/tiles/a.laz", "top/b.zlas", "elsewhere/c.las", "linked/d/e.las"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    said = []
    assert find_files([str(tmp_path / "top")], said.append) == [tmp_path / "top/sample.laz"]
    assert "tiles/a.laz" in said[0] and "b.zlas" in said[1]
    said = []
    assert len(find_files([str(tmp_path / "top"), str(tmp_path / "top/tiles")], said.append)) == 2
    assert len(said) == 1
    try:
        (tmp_path / "linked/more").symlink_to(tmp_path / "elsewhere")
        (tmp_path / "linked/loop").symlink_to(tmp_path / "linked")
    except OSError:
        pytest.skip("links cannot be made here")
    assert [path.name for path in find_files([str(tmp_path / "linked")])] == ["c.las", "e.las"]


def test_a_tile_with_no_height_unit_among_others_is_named(tmp_path):
    write_las(tmp_path / "a.laz", line(width=5), crs="EPSG:26910")
    write_las(tmp_path / "b.laz", line(width=5, west=5))
    tiles = without_twins([open_tile(path) for path in find_files([str(tmp_path)])], print)
    for z_unit, is_named in (("auto", True), ("m", False)):
        said = []
        georeference_of(tiles, None, z_unit, said.append)
        assert any("a.laz" in text for text in said) == is_named


@pytest.mark.parametrize(
    ("height", "factor"),
    [
        (rough, 1 / 0.3048),
        (lambda x, y: -2 - 0.01 * y, 1 / 0.3048),
        (rough, 1),
        (lambda x, y: 0.1 * x + 1, 1),
    ],
)
def test_a_tile_in_feet_among_metres_is_named(tmp_path, height, factor):
    for name, west, own in (("a", 0, 1), ("b", 50, factor)):
        x, y = scatter(50, 50, 2, west=west)
        write_las(tmp_path / f"in/{name}.laz", points(x, y, own * height(x, y)))
    said = read(tmp_path / "in", tmp_path)[2]
    assert "b.laz (beside a.laz)" in said if factor > 1 else said == ""


def patch(path, offset, data):
    content = bytearray(Path(path).read_bytes())
    content[offset : offset + len(data)] = data
    Path(path).write_bytes(content)


@pytest.mark.parametrize(("code", "point_format"), [(7, 6), (1, 6), (1, 1)])
def test_noise_outside_the_headers_heights_is_a_fault_of_the_header(tmp_path, code, point_format):
    cloud = line(width=600)
    birds = points(cloud["x"][:228], cloud["y"][:228], 900.0 + np.arange(228), code, gps_time=START)
    tile = write_las(tmp_path / "a.laz", joined(cloud, birds), point_format=point_format)
    patch(tile, 211, struct.pack("<d", cloud["z"].max()))
    found, _, said = read(tile, tmp_path)
    assert (
        found.census.classes.sum() == len(cloud["x"]) + 228
        and f"a.laz (by {1127 - cloud['z'].max():,.0f} units)" in said
    )


@needs_data
@pytest.mark.parametrize(
    "name",
    [
        "bathy/2019_saipan_waveform.laz",
        "isprs/samp11.laz",
        "river/autzen_test.copc.laz",
        "headers/fullwave.laz",
    ],
)
def test_real_files_by_other_encoders_are_sound_whatever_their_headers_say(tmp_path, name):
    tile = tmp_path / "a.laz"
    tile.write_bytes((DATA / name).read_bytes())
    patch(tile, 211, struct.pack("<2d", -900, -901))
    assert "the headers are wrong" in read(tile, tmp_path)[2]


@needs_data
@pytest.mark.parametrize("start", [5, 36_000, 36_110, 50_000])
def test_a_copc_file_is_read_from_any_point(start):
    """Its first chunk has 36,110 points."""
    path = DATA / "river/autzen_test.copc.laz"
    (chunk,) = read_chunks(open_tile(path), start, 11_000)
    assert np.array_equal(chunk.array, laspy.read(path).points.array[start : start + 11_000])


def with_offset(path, millions, *clouds):
    """As LAS 1.5, whose times are GPS time less so many million seconds."""
    las = laspy.convert(laspy.read(write_las(path, *clouds)), file_version="1.5")
    las.gps_time = las.gps_time + 1e9 - 1e6 * millions
    las.header.gps_time_offset, las.header.global_encoding.value = millions, 17 | 64
    las.write(path)


def test_the_time_offset_of_las_1_5_is_honoured_and_kept(tmp_path):
    for west, millions in ((0, 1284), (50, 1200)):
        lines = [line(n, west, 50, start=START + 300 * n, point_source_id=0) for n in (0, 1)]
        clouds = [cloud | {"z": 0 * cloud["z"] + 5 + 0.1 * n} for n, cloud in enumerate(lines)]
        with_offset(tmp_path / f"in/{west}.laz", millions, *clouds)
    swaths = read(tmp_path / "in", tmp_path)[0].swaths
    assert [seen.first_time for seen in swaths.values()] == pytest.approx([START, START + 300], abs=0.1)
    topobathy.run("alignswaths", INPUT=tmp_path / "in", OUTPUT=tmp_path / "out")
    before, after = (laspy.read(tmp_path / folder / "0.laz") for folder in ("in", "out"))
    assert (after.header.gps_time_offset, after.header.global_encoding.value) == (1284, 81)
    assert np.array_equal(before.gps_time, after.gps_time) and np.abs(after.z - 5.05).max() < 0.002
    assert after.header.min_gps_time == before.gps_time.min()


@pytest.mark.parametrize("point_format", [1, 6])
def test_damage_that_throws_points_out_of_the_box_is_still_refused(tmp_path, point_format):
    tile = Path(write_las(tmp_path / "a.laz", line(), point_format=point_format))
    sound = tile.read_bytes()
    for place in np.linspace(0.05, 0.5, 10):
        tile.write_bytes(sound)
        patch(tile, int(place * len(sound)), bytes(range(16)))
        with pytest.raises(TopobathyError, match="corrupt"):
            read(tile, tmp_path)

"""Points on their way through scratch and into cells, against numpy and shapely on the same points."""

import json

import laspy
import numpy as np
import pytest
import rasterio
import shapely
from scenes import ORIGIN, points, rough, scatter, write_tiles

import topobathy
from topobathy.reading import tiles
from topobathy.reading.records import PER_METRE, pack
from topobathy.surface.polygons import closed, clusters, parts


@pytest.mark.parametrize("scale", [0.001, -0.01])
def test_each_class_has_the_box_of_its_points(scale):
    rng = np.random.default_rng(0)
    record = laspy.PackedPointRecord.zeros(500, laspy.PointFormat(6))
    stored = rng.integers(-100_000, 100_000, (500, 3), np.int32)
    codes, withheld = rng.choice([1, 2, 40, 255], 500), rng.random(500) < 0.2
    record["classification"], record["withheld"] = codes, withheld
    offsets, raw = np.array([500_000.0, 5_000_000, -20]), record.array.view(np.uint8).reshape(500, -1)
    boxes = pack(raw, stored, True, np.full(3, scale), offsets, np.ones(3), np.empty(0, bool))[4]
    for code in (1, 2, 40, 255):
        for out in (0, 1):
            own = (stored * scale + offsets)[(codes == code) & (withheld == out)]
            np.testing.assert_allclose(boxes[code, out], [own.min(0), own.max(0)], 0, 1 / PER_METRE)
    assert np.isinf(boxes[3]).all()


def test_a_file_of_many_chunks_gives_the_highest_point_of_each_cell(tmp_path, monkeypatch):
    monkeypatch.setattr(tiles, "CHUNK_POINTS", 7_000)
    x, y = scatter(100, 100, 4)
    (path,) = write_tiles(tmp_path / "tiles", points(x, y, rough(x, y)))
    topobathy.run("surface", INPUT=path, CELL_SIZE=5, OUTPUT=tmp_path / "a.tif")
    tile, highest = laspy.read(path), np.full((20, 20), -np.inf)
    column, row = np.minimum((tile.xyz[:, :2] - ORIGIN) // 5, 19).astype(int).T
    np.maximum.at(highest, (19 - row, column), tile.xyz[:, 2])
    with rasterio.open(tmp_path / "a.tif") as file:
        np.testing.assert_allclose(file.read(1), highest, atol=1e-4)


def test_density_counts_the_very_points_inside_a_ragged_boundary(tmp_path):
    x, y = scatter(300, 200, 2)
    paths = write_tiles(tmp_path / "tiles", points(x, y, rough(x, y)))
    turn = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    radius = 70 + 20 * np.sin(9 * turn)
    ring = np.column_stack([150 + radius * np.cos(turn), 100 + radius * np.sin(turn)])
    boundary = shapely.Polygon(ring + ORIGIN)
    crs = {"type": "name", "properties": {"name": laspy.read(paths[0]).header.parse_crs().to_2d().to_wkt()}}
    (tmp_path / "a.geojson").write_text(json.dumps({**boundary.__geo_interface__, "crs": crs}))
    results = topobathy.run(
        "density", INPUT=paths, BOUNDARY=tmp_path / "a.geojson", OUTPUT=tmp_path / "a.tif"
    )
    inside = sum(shapely.intersects_xy(boundary, *laspy.read(path).xyz[:, :2].T).sum() for path in paths)
    assert results["FIRST_RETURN_DENSITY"] * boundary.area == pytest.approx(inside, abs=0.5)


def test_clusters_close_as_the_whole_does():
    corners = np.random.default_rng(0).integers(0, 150, (120, 2))
    area = shapely.union_all(shapely.box(*corners.T, *(corners + 2).T))
    found = clusters(area, 4)
    assert len(found) > 10 and sum(piece.area for piece in found) == area.area
    together = shapely.union_all(parts([closed(piece, 3) for piece in found]))
    assert together.symmetric_difference(closed(area, 3)).area < 1e-6

"""The water does not depend on the blocks in which it is found."""

import numpy as np
import pyogrio
import shapely
import shapely.affinity
from scenes import ORIGIN, subset, valley, write_las

from topobathy.reading import store
from topobathy.runner import run_tool
from topobathy.runtime.feedback import Feedback


def river_with_a_void():
    river = shapely.LineString([(-20, 20), (110, 90), (240, 60)]).buffer(18)
    cloud = valley(river, lambda x, y: 20 - 0.001 * x, 220, 130, 1, returns=2)
    return subset(cloud, (cloud["intensity"] > 2000) | (cloud["x"] > 90))


def water_in(tile, path):
    run_tool("wateredge", {"INPUT": str(tile), "OUTPUT": str(path), "WORKERS": 1}, Feedback(lambda _: None))
    return shapely.union_all(shapely.from_wkb(pyogrio.raw.read(path)[2]))


def test_smaller_blocks_give_the_same_shore(tmp_path, monkeypatch):
    tile = write_las(tmp_path / "a.laz", river_with_a_void())
    found = []
    for side in (2048, 64):
        monkeypatch.setattr(store, "WIDEST_BLOCK", side)
        found.append(water_in(tile, tmp_path / f"{side}.gpkg"))
    # Outlines are simplified by a tenth of a cell, which is 1.2 m here.
    assert found[0].area > 8000 and found[0].hausdorff_distance(found[1]) < 0.12


def test_a_survey_that_is_shifted_gives_the_same_shore(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "WIDEST_BLOCK", 64)
    cloud, found = river_with_a_void(), []
    for x, y in ((0, 0), (137.3, 211.7)):
        tile = write_las(tmp_path / f"{x}.laz", cloud | {"x": cloud["x"] + x, "y": cloud["y"] + y})
        found.append(shapely.affinity.translate(water_in(tile, tmp_path / f"{x}.gpkg"), -x, -y))
    # But for the edge of the data, which is drawn on cells of whole metres.
    inner = shapely.box(*(ORIGIN + 3), *(ORIGIN + np.array([217, 127])))
    assert found[0].intersection(inner).hausdorff_distance(found[1].intersection(inner)) < 0.12
    assert found[0].symmetric_difference(found[1]).intersection(inner).area < 0.001 * found[0].area

"""The compiled shortcuts against scipy and plain triangulation."""

import numpy as np
import pytest
import shapely
from scipy import ndimage

from topobathy.bathy import coverage
from topobathy.surface import masks
from topobathy.surface.grid import Grid
from topobathy.surface.mesh import Mesh
from topobathy.survey.classes import Role
from topobathy.survey.records import POINT
from topobathy.survey.window import xyz


@pytest.mark.parametrize("share", [0.001, 0.05, 0.6, 0.97])
def test_distances_and_windows(share):
    rng = np.random.default_rng(1)
    mask, allowed, values = rng.random((70, 93)) < share, rng.random((70, 93)) < 0.6, rng.random((70, 93))
    distance = ndimage.distance_transform_edt(~mask)
    np.testing.assert_allclose(masks.distance_to(mask), distance, rtol=1e-6)
    np.testing.assert_allclose(masks.distance_to(mask, 4).clip(0, 4), distance.clip(0, 4), rtol=1e-6)
    rows, columns = np.indices(mask.shape)
    row, column = (masks.nearest(index, mask)[0] for index in (rows, columns))
    assert mask[row, column].all() and np.allclose(np.hypot(row - rows, column - columns), distance)
    for radius in (0, 1, 1.5, 5, 12.3):
        np.testing.assert_array_equal(masks.dilated(mask, radius), distance <= radius)
    for size in (3, 8, 15):
        np.testing.assert_allclose(
            masks.share(values, size), ndimage.uniform_filter(values, size, mode="constant")
        )
        highest = masks.window_extreme(values, size // 2, (size - 1) // 2, True)
        np.testing.assert_array_equal(highest, ndimage.maximum_filter(values, size, mode="nearest"))
    grown = ndimage.binary_dilation(mask, iterations=6, mask=mask | allowed)
    np.testing.assert_array_equal(masks.grown_within(mask, allowed, 6), grown)


def test_thinning_leaves_the_mapped_area_as_it_is():
    xy = np.random.default_rng(0).uniform(0, 90, (50_000, 2)).round(3)
    xy = xy[(np.hypot(*(xy - 30).T) > 2.4) & (np.hypot(*(xy - (30, 60)).T) > 9)]
    points = np.zeros(len(xy), POINT)
    points["x"], points["y"], points["role"] = *xy.T, np.where(xy[:, 0] > 60, Role.GROUND, Role.BOTTOM)

    def mapped(points):
        mesh = Mesh(xyz(points))
        on_bottom = (points["role"][mesh.source] == Role.BOTTOM)[mesh.triangles].any(axis=1)
        return mesh.outline(on_bottom & (mesh.longest_edges <= 4.56))

    thinned = coverage._thinned(points, Grid.covering((0, 0, 90, 90), 4.56 / 2.83).padded(1))
    assert len(thinned) < 0.5 * len(points)
    assert shapely.symmetric_difference(mapped(thinned), mapped(points)).area < 1e-9

"""The compiled shortcuts against scipy and plain triangulation."""

import os
import subprocess
import sys

import numba
import numpy as np
import pytest
import shapely
from scenes import ROOT
from scipy import ndimage

from topobathy.bathy.thinning import thinned
from topobathy.surface import masks
from topobathy.surface.mesh import Mesh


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
    np.testing.assert_allclose(masks.blurred(values, 1.8), ndimage.gaussian_filter(values, 1.8), rtol=1e-6)
    grown = ndimage.binary_dilation(mask, iterations=6, mask=mask | allowed)
    np.testing.assert_array_equal(masks.grown_within(mask, allowed, 6), grown)


def test_long_distances_agree_across_the_limit_of_the_quick_method():
    mask = np.zeros((420, 430), bool)
    mask[[3, 400], [5, 20]] = True
    distance = ndimage.distance_transform_edt(~mask)
    for radius in (179.5, 180, 180.5, 300):
        np.testing.assert_array_equal(masks.dilated(mask, radius), distance <= radius)
        found = masks.distance_to(mask, radius).clip(0, radius)
        np.testing.assert_allclose(found, distance.clip(0, radius), rtol=1e-6)


@pytest.mark.parametrize("step", [0.001, 0.5], ids=["scattered", "on a lattice, with ties and repeats"])
@pytest.mark.parametrize("count, max_edge, most", [(50_000, 4.56, 0.3), (50_000, 1.2, 1), (3000, 4.56, 1)])
def test_thinning_leaves_the_mapped_area_as_it_is(count, max_edge, most, step):
    rng = np.random.default_rng(0)
    xy = np.round(rng.uniform(0, 90, (count, 2)) / step) * step
    xy = xy[(np.hypot(*(xy - 30).T) > 2.4) & (np.hypot(*(xy - (30, 60)).T) > 9)]
    xyz = np.column_stack([xy, rng.permutation(len(xy)) / 1000 - 20])
    is_bottom = (xy[:, 0] < 60 + 5 * np.sin(xy[:, 1])) ^ (rng.random(len(xy)) < 0.001)

    def mapped(xyz, is_bottom):
        mesh = Mesh(xyz)
        on_bottom = is_bottom[mesh.source][mesh.triangles].any(axis=1)
        return mesh.outline(on_bottom & (mesh.longest_edges <= max_edge))

    few = thinned(xyz, is_bottom, (0, 0, 90, 90), max_edge)
    assert len(few[0]) <= most * len(xyz)
    assert shapely.symmetric_difference(mapped(*few), mapped(xyz, is_bottom)).area < 1e-9


@pytest.mark.skipif(numba.version_info.short < (0, 68), reason="older pins take the long way")
def test_a_kernel_is_compiled_when_the_cache_lacks_it_and_loaded_without_the_compiler_after(tmp_path):
    (tmp_path / "job.py").write_text(
        "import sys, numba, numpy\n"
        "from topobathy.runtime.kernels import load_kernels_quickly\n"
        "load_kernels_quickly()\n"
        "@numba.njit(cache=True)\n"
        "def squares(count):\n"
        "    return numpy.arange(count) ** 2\n"
        "print(squares(4).sum(), 'numba.np.arraymath' in sys.modules)\n"
    )
    command, environment = [sys.executable, tmp_path / "job.py"], {**os.environ, "PYTHONPATH": str(ROOT)}
    printed = [subprocess.check_output(command, env=environment, text=True).strip() for _ in range(2)]
    assert printed == ["14 True", "14 False"]

"""The ground filter on breaks, noise and undergrowth made from geometry, and on labelled surveys."""

from pathlib import Path

import laspy
import numpy as np
import pytest
from gis import run
from scenes import DATA, joined, needs_data, noise, points, read_tiles, scatter, write_las


def is_ground(folder, *clouds, **settings):
    tile = write_las(folder / "a.laz", *clouds)
    return read_tiles(run("classifyground", INPUT=tile, **settings)["OUTPUT"]).classification == 2


def aslant(x, y):
    return 0.8 * x + 0.6 * y


BREAKS = {
    "terraces": lambda x, y: 2 * (aslant(x, y) // 12),
    "cliff": lambda x, y: 15.0 * (y > 60 + 20 * np.sin(x / 12)),
    "embankment": lambda x, y: (5 - (abs(aslant(x, y) - 80) - 2).clip(0) / 1.5).clip(0),
    "ridge": lambda x, y: -0.7 * abs(aslant(x, y) - 80),
}


@pytest.mark.parametrize("density", [0.25, pytest.param(8, marks=pytest.mark.slow)])
def test_breaks_are_kept_and_a_house_beside_them_is_not(tmp_path, density):
    x, y = scatter(120, 120, density)
    house = (abs(x - 30) < 7) & (abs(y - 20) < 6)
    clouds = [
        points(x + 300 * n, y, np.where(house, shape(x, y)[house].max() + 4, shape(x, y)) + noise(x, 0.03), 1)
        for n, shape in enumerate(BREAKS.values())
    ]
    for name, found in zip(BREAKS, is_ground(tmp_path, *clouds).reshape(len(BREAKS), -1)):
        assert found[~house].mean() > 0.985 and not found[house].any(), name


def test_a_roof_is_ground_only_if_wider_than_max_width(tmp_path):
    x, y = scatter(170, 170, 1)
    along, across = 0.92 * (x - 85) + 0.39 * (y - 85), 0.92 * (y - 85) - 0.39 * (x - 85)
    roof = (abs(along) < 55) & (abs(across) < 23)
    cloud = points(x, y, 4 * roof + noise(x), 1)
    assert np.mean(is_ground(tmp_path, cloud) == ~roof) > 0.999
    assert is_ground(tmp_path, cloud, MAX_WIDTH=30)[roof].mean() > 0.9


def test_tolerance_is_the_thickness_of_level_ground(tmp_path):
    x, y = scatter(50, 50, 4)
    layers = [points(x, y, height + noise(x, 0.01), 1) for height in (0, 0.09, 0.25)]
    for tolerance, expected in ((0.05, [1, 0, 0]), (None, [1, 1, 0]), (0.35, [1, 1, 1])):
        shares = is_ground(tmp_path, *layers, TOLERANCE=tolerance).reshape(3, -1).mean(axis=1)
        assert shares == pytest.approx(expected, abs=0.02)


def test_a_noisy_sensor_keeps_its_ground(tmp_path):
    """The lowest of 16 returns lies 18 cm down, so that 15 cm above it would hold under half of them."""
    x, y = scatter(48, 48, 16)
    car = (abs(x - 20) < 2) & (abs(y - 20) < 1)
    found = is_ground(tmp_path, points(x, y, 1.2 * car + noise(x, 0.1), 1))
    assert found[~car].mean() > 0.95 and not found[car].any()


def test_undergrowth_is_left_out_on_a_wooded_slope(tmp_path):
    x, y = scatter(80, 80, 1)
    rng = np.random.default_rng(3)
    plant, tree = rng.random((2, len(x))) < [[0.4], [0.6]]
    z = 0.3 * x + noise(x) + plant * rng.uniform(0.25, 0.6, len(x))
    floor = points(x, y, z, 1, return_number=1 + tree, number_of_returns=1 + tree)
    crowns = points(x, y, z + rng.uniform(5, 15, len(x)), 1, tree, number_of_returns=2)
    found = is_ground(tmp_path, joined(floor, crowns))[: len(x)]
    assert found[~plant].mean() > 0.97 and found[plant].mean() < 0.15


def test_a_wooded_levee_keeps_its_crest_and_sheds_its_plants(tmp_path):
    """Plants of any height from 10 cm up take 40% of the pulses. Taking them all would lift it by 18 cm."""
    x, y = scatter(100, 100, 1)
    rng, off_crest = np.random.default_rng(4), (abs(aslant(x, y) % 35 - 17) - 1.5).clip(0)
    plant, tree = rng.random((2, len(x))) < [[0.4], [0.6]]
    height = plant * (0.1 + rng.exponential(0.35, len(x)))
    z = (2 - off_crest / 2).clip(0) + noise(x, 0.03) + height
    floor = points(x, y, z, 1, return_number=1 + tree, number_of_returns=1 + tree)
    found = is_ground(tmp_path, joined(floor, points(x, y, z + 10, 1, tree, number_of_returns=2)))[: len(x)]
    assert found[~plant & (off_crest == 0)].mean() > 0.75 and found[~plant].mean() > 0.92
    assert found[plant].mean() < 0.2 and height[found].mean() < 0.03


@needs_data
@pytest.mark.parametrize(("sample", "smrf"), [(11, 9.13), (52, 4.11)])
def test_steep_isprs_samples_beat_the_published_filter(tmp_path, sample, smrf):
    las = laspy.read(DATA / f"isprs/samp{sample}.laz")
    truth = np.array(las.classification) == 2
    las.classification[:] = 0
    las.write(tmp_path / "a.laz")
    ours = laspy.read(Path(run("classifyground", INPUT=str(tmp_path))["OUTPUT"], "a.laz")).classification == 2
    assert 100 * np.mean(ours != truth) < smrf

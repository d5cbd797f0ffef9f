"""Check points of every type, surveyed from the scene."""

from __future__ import annotations

import numpy as np
import scipy

from ..arrays import Array
from .scene import VISIBLE_DEPTH, Scene

SURVEY_NOISE = 0.01


def survey_points(scene: Scene, rng: np.random.Generator) -> tuple[Array, list[str], list[str]]:
    """x, y, z, and the type and land cover of each point."""
    xy = rng.uniform(6, scene.size - 6, (20_000, 2))
    shore, terrain = scene.sample(scene.shore, xy), scene.sample(scene.terrain, xy)
    depth = scene.sample(scene.level, xy) - terrain
    to_tree = scipy.spatial.KDTree(scene.trees).query(xy)[0]
    clear = (scipy.spatial.KDTree([(b.x, b.y) for b in scene.buildings]).query(xy)[0] > 20) & (
        abs(xy[:, 0] - scene.bridge_x) > 20
    )
    open_land = clear & (shore > 12) & (to_tree > 9)
    sites = [
        ("NVA", "open", open_land, 0, 32),
        ("Control", "open", open_land, 32, 40),
        ("VVA", "forest", clear & (shore > 8) & (to_tree < 2), 0, 30),
        ("BVA", "submerged", clear & (shore < -2) & (depth < VISIBLE_DEPTH - 0.5), 0, 30),
        # One in the deep pool, which a right answer lists as in a void.
        ("BVA", "submerged", depth > VISIBLE_DEPTH + 1.2, 0, 1),
    ]
    chosen, kinds, covers = [], [], []
    for kind, cover, suitable, start, end in sites:
        chosen.append(np.flatnonzero(suitable)[start:end])
        kinds += [kind] * len(chosen[-1])
        covers += [cover] * len(chosen[-1])
    index = np.concatenate(chosen)
    return (
        np.column_stack([xy[index], terrain[index] + rng.normal(0, SURVEY_NOISE, len(index))]),
        kinds,
        covers,
    )

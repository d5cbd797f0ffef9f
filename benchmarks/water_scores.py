"""Scores water against the truth of a simulated landscape."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import rasterio
import shapely

from topobathy.arrays import Array, Geometry
from topobathy.hydro.flattening import WaterSurface
from topobathy.surface.grid import Grid
from topobathy.surface.polygons import merged, parts

# A body is found, or listed as possible, when this share of it is.
FOUND_SHARE = 0.5
# Levels are not judged this close (m) to a step.
STEP_REACH = 10.0
# Nor this close to the shore of the truth, where a cell may belong to either of two waters.
SHORE_REACH = 1.0


def read(path: Path) -> tuple[Array, dict[str, Array]]:
    """Nothing, if the file is absent."""
    if not path.exists():
        return np.empty(0, object), {}
    meta, _, shapes, columns = pyogrio.raw.read(path)
    return shapely.from_wkb(shapes), dict(zip(meta["fields"], columns))


def area_of(shapes: Array) -> Geometry:
    return merged(shapely.make_valid(shapely.force_2d(shapes)))


class Truth:
    """Ground that was not flown is neither water nor land, so every score leaves it out."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.facts: dict[str, Any] = json.loads((folder / "truth.json").read_text())
        self.bodies, self.fields = read(folder / "truth_water.gpkg")
        self.decoys, self.decoy_fields = read(folder / "truth_decoys.gpkg")
        self.steps = read(folder / "truth_steps.gpkg")[0]
        self.flown = area_of(read(folder / "truth_flown.gpkg")[0])
        self.water = merged(area_of(self.bodies).intersection(self.flown))
        with rasterio.open(folder / "truth_water_level.tif") as raster:
            self.level = raster.read(1, masked=True).filled(np.nan)
            self.grid = Grid.covering(tuple(raster.bounds), raster.res[0])


@dataclass
class OutlineScore:
    iou: float
    over_rules: int
    # The names of bodies over the size rules that were not found.
    listed: list[str]
    unlisted: list[str]
    # In m².
    false_water: float
    on_decoys: dict[str, float]
    # Each body found: its confidence, and whether most of it is water.
    outcomes: list[tuple[float, bool]]


def score_outlines(truth: Truth, water: Path, possible: Path) -> OutlineScore:
    shapes, fields = read(water)
    found = merged(area_of(shapes).intersection(truth.flown))
    shown = found.union(area_of(read(possible)[0]))
    over = np.flatnonzero(truth.fields["over_rules"])
    listed, unlisted = [], []
    for body, name in zip(shapely.intersection(truth.bodies[over], truth.flown), truth.fields["name"][over]):
        if body.intersection(found).area < FOUND_SHARE * body.area:
            (listed if body.intersection(shown).area >= FOUND_SHARE * body.area else unlisted).append(name)
    covered = shapely.area(shapely.intersection(truth.decoys, found))
    is_right = shapely.area(shapely.intersection(shapes, truth.water)) > FOUND_SHARE * shapely.area(
        shapely.intersection(shapes, truth.flown)
    )
    return OutlineScore(
        found.intersection(truth.water).area / found.union(truth.water).area,
        len(over),
        listed,
        unlisted,
        found.difference(truth.water).area,
        {name: area for name, area in zip(truth.decoy_fields["name"], covered) if area >= 1},
        list(zip(fields.get("confidence", ()), is_right)),
    )


@dataclass
class LevelScore:
    # Over all true water that was levelled, steps included.
    rmse: float
    # These two leave out what is near a step.
    rmse_clear: float
    worst: float
    # The share of the true water that was levelled.
    share: float
    errors: Array


def score_levels(truth: Truth, breaklines: Path) -> LevelScore:
    is_wet = truth.grid.mask(truth.water.buffer(-SHORE_REACH))
    surface, levels = WaterSurface(parts(read(breaklines)[0])), np.full(truth.grid.shape, np.nan)
    for index, polygon in enumerate(surface.polygons):
        own = truth.grid.mask(shapely.force_2d(polygon))
        levels[own] = np.fmin(levels[own], surface.heights_in(index, truth.grid.centres(own)))
    errors = np.where(is_wet, levels - truth.level, np.nan)
    near_steps = truth.grid.mask(merged(shapely.buffer(truth.steps, STEP_REACH)))
    levelled, clear = errors[np.isfinite(errors)], errors[np.isfinite(errors) & ~near_steps]
    if not len(clear):
        return LevelScore(np.nan, np.nan, np.nan, 0, errors)
    rmse, rmse_clear = (float(np.sqrt(np.mean(values**2))) for values in (levelled, clear))
    return LevelScore(rmse, rmse_clear, float(abs(clear).max()), len(levelled) / is_wet.sum(), errors)

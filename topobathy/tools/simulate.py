"""Writes a simulated survey and its truth."""

from __future__ import annotations

import json
import math
from pathlib import Path

import laspy
import numpy as np
import shapely
from laspy.vlrs.known import WktCoordinateSystemVlr
from pyproj import CRS

from ..arrays import Array, Geometry
from ..output.raster import BlockRaster
from ..output.vector import write_csv, write_layer
from ..simulation.checkpoints import survey_points
from ..simulation.flight import FLYING_HEIGHT, RANGE_NOISE, SPEED, Swath, fly, plan_swaths
from ..simulation.scene import SEA_LEVEL, VISIBLE_DEPTH, Scene
from ..surface.grid import Grid
from ..surface.polygons import merged, parts
from ..survey.georeference import Georeference
from .job import Job

# Horizontal and vertical EPSG codes, and the south-west corner in metres: the shore of Puget Sound.
_PLACES = {"m": (6339, 5703, (522_000.0, 5_215_000.0)), "ftUS": (6599, 6360, (333_000.0, 197_000.0))}
_WATER_CLASSES = (9, 40, 41, 45)


def run(job: Job) -> None:
    horizontal, vertical, corner = _PLACES[job["UNIT"]]
    georeference = Georeference(CRS.from_epsg(horizontal), CRS.from_epsg(vertical), job["UNIT"])
    folder, origin, size = job.targets["OUTPUT"], np.array(corner), job["SIZE"]
    rng = np.random.default_rng(job["SEED"])
    with job.feedback.stage("Shaping the land", 0.15):
        scene = Scene(size, rng)
    swaths = plan_swaths(size)
    edges = np.linspace(0, size, max(2, math.ceil(size / 500)) + 1).round()
    tiles = [(x0, y0, x1, y1) for x0, x1 in zip(edges, edges[1:]) for y0, y1 in zip(edges, edges[1:])]
    (folder / "tiles").mkdir()
    for old in job.staging.final(folder / "tiles").glob("sim_*.laz"):
        job.staging.retire(old)
    with job.feedback.stage("Flying", 0.8) as report:
        for done, tile in enumerate(tiles, 1):
            returns = np.concatenate(
                [fly(scene, s, tile, job["DENSITY"], job["SENSOR"] == "topobathy", rng) for s in swaths]
            )
            code = {"unclassified": 1, "ground": 2}.get(job["WATER_CLASS"])
            if code:
                returns["classification"][np.isin(returns["classification"], _WATER_CLASSES)] = code
            _write_tile(
                folder / "tiles" / f"sim_{tile[0]:04.0f}_{tile[1]:04.0f}.laz", returns, origin, georeference
            )
            report(done / len(tiles))

    points, kinds, covers = survey_points(scene, np.random.default_rng([job["SEED"], 1]))
    points = ((points + (*origin, 0)) / georeference.xy).round(3)
    ids = [f"CP{number:03}" for number in range(1, len(points) + 1)]
    write_csv(
        folder / "checkpoints.csv",
        {
            "id": ids,
            **dict(zip(("easting", "northing", "elevation"), points.T)),
            "type": kinds,
            "cover": covers,
        },
    )
    _write_trajectory(folder / "trajectory.csv", swaths, size, origin, georeference)
    _write_truth(job, folder, scene, swaths, origin, georeference)
    job.results.update(TILES=folder / "tiles", CHECKPOINT_FILE=folder / "checkpoints.csv")


def _write_tile(path: Path, returns: Array, origin: Array, georeference: Georeference) -> None:
    header = laspy.LasHeader(version="1.4", point_format=6)
    header.scales, header.offsets = np.full(3, 0.001), np.round([*origin / georeference.xy, 0])
    header.global_encoding.value, header.generating_software = 17, "Topobathy Tools"
    header.vlrs.append(WktCoordinateSystemVlr(georeference.wkt))
    tile = laspy.LasData(header)
    for axis, start in zip("xyz", (*origin, 0)):
        setattr(tile, axis, (returns[axis] + start) / georeference.xy)
    for name in (returns.dtype.names or ())[3:]:
        tile[name] = returns[name]
    tile.write(path)


def _write_trajectory(
    path: Path, swaths: list[Swath], size: float, origin: Array, georeference: Georeference
) -> None:
    x = np.arange(-120, size + 120, SPEED / 10)
    time, y = np.concatenate([s.start + x / SPEED for s in swaths]), np.repeat([s.y for s in swaths], len(x))
    position = np.column_stack(
        [np.tile(x, len(swaths)) + origin[0], y + origin[1], np.full(len(y), FLYING_HEIGHT)]
    )
    write_csv(path, {"time": time, **dict(zip("xyz", position.T / georeference.xy))})


def _write_truth(
    job: Job, folder: Path, scene: Scene, swaths: list[Swath], origin: Array, georeference: Georeference
) -> None:
    def write(name: str, polygons: list[Geometry], fields: dict[str, list[str]]) -> None:
        placed = shapely.transform(np.array(polygons, object), lambda xy: xy + origin)
        write_layer(folder / f"truth_{name}.gpkg", placed, "Polygon", fields, georeference)

    sea, lake = (scene.where_negative(scene.shores[name]) for name in ("tidal", "lake"))
    rivers = scene.where_negative(scene.shore).difference(merged([sea, lake]).buffer(1e-6))
    water = [
        (p, kind)
        for area, kind in ((rivers, "river"), (lake, "lake"), (sea, "tidal"))
        for p in parts(area)
        if p.area > 10
    ]
    write("water", [polygon for polygon, _ in water], {"type": [kind for _, kind in water]})
    hidden = [
        shapely.box(*scene.deck).intersection(rivers),
        scene.where_negative(scene.terrain - scene.level + VISIBLE_DEPTH),
    ]
    write("voids", list(parts(merged(hidden))), {})
    write("decks", [shapely.box(*scene.deck)], {})
    grid = Grid.covering((*origin, *(origin + scene.size)), 1.0)
    for name, field in (
        ("terrain", scene.terrain),
        ("water_level", np.where(scene.shore < 3, scene.level, np.nan)),
    ):
        raster = BlockRaster(grid, georeference, job.scratch)
        raster.write(grid, scene.sample(field, grid.centres() - origin).reshape(grid.shape) / georeference.z)
        raster.save(folder / f"truth_{name}.tif")
    truth = {
        "seed": job["SEED"],
        "swath_offsets": {swath.id: swath.offset for swath in swaths},
        "range_noise": RANGE_NOISE,
        "sea_level": SEA_LEVEL,
        "lake_level": scene.lake_level,
        "visible_depth": VISIBLE_DEPTH,
    }
    (folder / "truth.json").write_text(json.dumps(truth, indent=2))

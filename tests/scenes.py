"""Small surveys made from geometry. Coordinates are metres from ORIGIN, in UTM zone 10."""

import os
from pathlib import Path
from types import SimpleNamespace

import laspy
import numpy as np
import pytest
import shapely
from laspy.vlrs.known import WktCoordinateSystemVlr

ROOT = Path(__file__).resolve().parent.parent
ORIGIN = np.array([500_000.0, 5_000_000.0])
US_FOOT = 1200 / 3937
DATA = Path(os.environ.get("TOPOBATHY_DATA", ROOT.parent / "shared" / "data"))
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public lidar files are absent")


def wkt_of(code):
    try:
        from osgeo import osr
    except ImportError:
        from pyproj import CRS

        return CRS(code).to_wkt("WKT1_GDAL")
    crs = osr.SpatialReference()
    crs.SetFromUserInput(code)
    return crs.ExportToWkt()


def scatter(width, height, density=4, seed=0, west=0, south=0):
    """One point in each cell of a lattice, as a scanner leaves them."""
    step = density**-0.5
    x, y = (
        a.ravel() for a in np.meshgrid(np.arange(0, width - 1e-9, step), np.arange(0, height - 1e-9, step))
    )
    jitter = np.random.default_rng(seed).uniform(0.02, 0.98, (2, len(x))) * step
    x, y = (x + jitter[0]).round(3), (y + jitter[1]).round(3)
    inside = (x < width) & (y < height)
    return x[inside] + west, y[inside] + south


def noise(x, sigma=0.02, seed=1):
    return np.random.default_rng(seed).normal(0, sigma, len(x))


def points(x, y, z, classes=2, where=True, **fields):
    columns = {"x": x, "y": y, "z": z, "classification": classes, "intensity": 20_000, "point_source_id": 1}
    columns |= {"return_number": 1, "number_of_returns": 1, "withheld": 0, "user_data": 0, **fields}
    chosen = np.broadcast_to(where, np.shape(x))
    return {name: np.broadcast_to(values, np.shape(x))[chosen] for name, values in columns.items()}


def joined(*clouds):
    return {name: np.concatenate([cloud[name] for cloud in clouds]) for name in clouds[0]}


def subset(cloud, chosen):
    return {name: values[chosen] for name, values in cloud.items()}


def write_las(
    path,
    *clouds,
    crs="EPSG:26910+5703",
    point_format=6,
    origin=ORIGIN,
    xy_unit=1,
    z_unit=1,
    vlrs=(),
    offset=0,
):
    cloud = joined(*clouds)
    header = laspy.LasHeader(version="1.4" if point_format >= 6 else "1.2", point_format=point_format)
    header.scales, header.offsets = (
        np.array([0.001, 0.001, 0.0001]),
        np.round([*(origin / xy_unit + offset), 0]),
    )
    header.global_encoding.value = 17 if point_format >= 6 else 1
    header.vlrs.extend([WktCoordinateSystemVlr(wkt_of(crs))] if crs else [])
    header.vlrs.extend(vlrs)
    las = laspy.LasData(header)
    if len(cloud["x"]):
        las.x, las.y = (cloud["x"] + origin[0]) / xy_unit, (cloud["y"] + origin[1]) / xy_unit
        las.z = cloud["z"] / z_unit
        las.gps_time = 284_919_200 + np.arange(len(cloud["x"])) * 1e-4
        for name in cloud.keys() - {"x", "y", "z"}:
            las[name] = cloud[name]
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    las.write(str(path))
    return str(path)


def write_tiles(folder, cloud, size=100, **options):
    """Each tile has an offset of its own, as in real deliveries."""
    column, row = cloud["x"] // size, cloud["y"] // size
    return [
        write_las(
            folder / f"tile_{c:.0f}_{r:.0f}.laz",
            subset(cloud, (column == c) & (row == r)),
            offset=7 * c + 13 * r,
            **options,
        )
        for c, r in np.unique(np.column_stack([column, row]), axis=0)
    ]


def rough(x, y):
    return 50 + 0.05 * x + 2 * np.sin(x / 9) * np.cos(y / 13) + 0.3 * np.sin(1.7 * x + 2.3 * y)


def shore_distance(water, x, y):
    """Negative in the water."""
    distance = shapely.distance(shapely.points(x, y), water.boundary.simplify(0.02))
    return np.where(shapely.contains_xy(water, x, y), -distance, distance)


def valley(water, level, width, height, density=3, returns=None, margin=None, seed=0):
    """Ground that rises from a shore. The water is void, or has returns of the class `returns`."""
    x, y = scatter(width, height, density, seed)
    if margin:
        near = shapely.contains_xy(water.buffer(margin), x, y)
        x, y = x[near], y[near]
    inland = shore_distance(water, x, y)
    z = (
        (level(x, y) if callable(level) else level)
        + noise(x, 0.015, seed)
        + 2 * (1 - np.exp(-inland.clip(0) / 10))
    )
    cloud = points(x, y, z, where=inland > 0)
    return cloud if returns is None else joined(cloud, points(x, y, z, returns, inland <= 0, intensity=2000))


def iou(first, second):
    return first.intersection(second).area / first.union(second).area


def read_tiles(folder):
    """The points of every tile in a folder, in order of name."""
    tiles = [laspy.read(path) for path in sorted(Path(folder).glob("*.la[sz]"))]
    names = ("xyz", "classification", "withheld", "user_data", "point_source_id", "gps_time")
    return SimpleNamespace(
        **{n: np.concatenate([np.asarray(getattr(tile, n)) for tile in tiles]) for n in names}
    )

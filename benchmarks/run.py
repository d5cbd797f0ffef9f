"""Speed and memory. Usage: run.py [dem] [survey] [river]; with no names, all of them."""

from __future__ import annotations

import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import laspy
import numpy as np
import pyogrio
import shapely
from pyproj import CRS

import topobathy

DECODE = """
import sys, laspy
from laspy import DecompressionSelection as D
for path in sys.argv[1:]:
    with laspy.open(path, decompression_selection=D.base() | D.Z | D.CLASSIFICATION | D.FLAGS) as file:
        for chunk in file.chunk_iterator(1_000_000): pass
"""
# Run from a small parent, since a child's peak memory starts at its parent's.
MEASURE = (
    "import os, subprocess, sys; p = subprocess.Popen(sys.argv[1:], stdout=-3, stderr=-3); _, s, "
    "u = os.wait4(p.pid, 0); print(u.ru_maxrss); sys.exit(s != 0)"
)


def measure(name: str, *arguments: object) -> None:
    """Wall time, start-up included, and the peak memory of the largest process."""
    start = time.perf_counter()
    command = [sys.executable, "-c", MEASURE, sys.executable, *map(str, arguments)]
    peak = int(subprocess.run(command, check=True, capture_output=True).stdout)
    print(f"| {name} | {time.perf_counter() - start:.1f} | {peak / 1024:.0f} |", flush=True)


def tool(name: str, *arguments: object) -> None:
    measure(name, "-m", "topobathy", *arguments)


def simulated(folder: Path) -> Path:
    if not (folder / "survey").exists():
        topobathy.run("simulate", SIZE=2000, DENSITY=3, OUTPUT=folder / "survey")
    return folder / "survey"


def dem(folder: Path) -> None:
    tiles = sorted((simulated(folder) / "tiles").iterdir())
    count = sum(laspy.open(path).header.point_count for path in tiles)
    measure(f"laspy decoding alone, {count / 1e6:.1f} M points in {len(tiles)} tiles", "-c", DECODE, *tiles)
    for name, *options in (
        ("topobathydem", "--clip", "false"),
        ("topobathydem",),
        ("hydrodem",),
        ("swathseparation",),
    ):
        tool(
            f"`{' '.join([name, *options])}`",
            name,
            "--input",
            *tiles,
            *options,
            "--output",
            folder / "out.tif",
        )


def survey(folder: Path) -> None:
    inputs = (
        "--input",
        simulated(folder) / "tiles",
        "--checkpoint-file",
        simulated(folder) / "checkpoints.csv",
    )
    tool("`survey --review false`", "survey", *inputs, "--review", "false", "--output", folder / "core")
    tool("`survey`", "survey", *inputs, "--output", folder / "full")


def write_river(folder: Path) -> None:
    """50 km long and 40 m wide, falling 1 in 1,000, with a vertex every 10 cm and ground 5 m up each bank."""
    rng = np.random.default_rng(0)

    def place(station: np.ndarray, offset: np.ndarray) -> np.ndarray:
        course = np.linspace(0, 50_000, 500_001)
        heading = 0.6 + np.sin(course / 250)
        x, y = (np.interp(station, course, 0.1 * np.cumsum(f(heading))) for f in (np.cos, np.sin))
        turn = np.interp(station, course, heading)
        return np.column_stack([500_000 + x - offset * np.sin(turn), 5_000_000 + y + offset * np.cos(turn)])

    along = np.linspace(0, 50_000, 500_000)
    left, right = (place(along, side * (20 + 0.3 * np.sin(along / 3))) for side in (1, -1))
    river = shapely.Polygon(np.concatenate([left, right[::-1]]))
    pyogrio.raw.write(
        folder / "river.gpkg", shapely.to_wkb([river]), [], [], geometry_type="Polygon", crs="EPSG:26910"
    )
    station, inland = rng.uniform(0, 50_000, 2_000_000), rng.uniform(0, 5, 2_000_000)
    header = laspy.LasHeader(version="1.4", point_format=6)
    header.offsets, header.scales = np.array([500_000, 5_000_000, 0.0]), np.full(3, 0.001)
    header.add_crs(CRS("EPSG:26910+5703"))
    banks = laspy.LasData(header)
    banks.x, banks.y = place(
        station, rng.choice([-1, 1], len(station)) * (20 + 0.3 * np.sin(station / 3) + inland)
    ).T
    banks.z = 60 - 0.001 * station + 0.2 * inland + rng.normal(0, 0.02, len(station))
    banks.classification = np.full(len(station), 2)
    banks.write(folder / "banks.laz")


def river(folder: Path) -> None:
    write_river(folder)
    inputs = ("--input", folder / "banks.laz", "--water", folder / "river.gpkg")
    tool(
        "`breaklines`, 50 km river of 1,000,000 vertices",
        "breaklines",
        *inputs,
        "--output",
        folder / "levelled.gpkg",
        "--centerlines",
        folder / "lines.gpkg",
    )
    _, _, _, (_, kinds, lowest, highest, *_) = pyogrio.raw.read(folder / "levelled.gpkg")
    if list(kinds) != ["river"] or abs(lowest[0] - 10) > 0.05 or abs(highest[0] - 60) > 0.05:
        raise SystemExit(f"The river should fall from 60 to 10 m, but gave {kinds}, {highest}, {lowest}.")


if __name__ == "__main__":
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Run | Seconds | Peak MB, one process |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        # The first run of all compiles the numba kernels.
        small = topobathy.run("simulate", SIZE=400, OUTPUT=Path(scratch) / "small")
        subprocess.run(
            [
                sys.executable,
                "-m",
                "topobathy",
                "survey",
                "--input",
                small["TILES"],
                "--output",
                f"{scratch}/warm",
            ],
            capture_output=True,
            check=True,
        )
        for benchmark in (dem, survey, river):
            if benchmark.__name__ in sys.argv or len(sys.argv) == 1:
                benchmark(Path(scratch))

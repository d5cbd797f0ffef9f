"""The USGS rules for the points of LAS files. Each check yields a kind, a size and a comment."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from pathlib import Path

import numpy as np
import shapely

from ..arrays import XY, Array
from ..reading.audit import MAX_SHIFT, SAME_SHIFT, Audit, shared_returns
from ..reading.census import Census
from ..reading.classes import TERRAIN
from ..reading.passes import WEEK, split_at_pauses
from ..reading.tiles import ADJUSTMENT, Tile
from .file_checks import ADJUSTED_TIME, Fault
from .issues import Issue

NOISE_CLASSES = [7, 18]
# Shares of a file's points. Weak returns round to no intensity, and two clocks may tick together by chance.
MAX_DARK, MAX_CLASHING = 0.1, 0.01
# Outliers among the ground are withheld, but no more than this share of it is outliers.
MAX_WITHHELD_GROUND = 0.05
# The brightest return of a file scaled to 16 bits is over the first, and that of a delivery over the second.
EIGHT_BITS, TWELVE_BITS = 2**8 - 1, 2**12 - 1
# Two passes under one ID count if each has so many sampled returns, and their hulls share this much of one.
MIN_PASS_RETURNS, MIN_PASS_OVERLAP = 20, 0.05
# So many sampled returns must be in both of two files.
MIN_SHARED_RETURNS = 3
# The samples of so many files stay in memory, which is a few rows of tiles.
_HELD_SAMPLES = 512


def point_faults(tile: Tile, census: Census, delivery: Census) -> Iterator[Fault]:
    audit = census.audit
    unnumbered = int(census.swaths[0].points) if 0 in census.swaths else 0
    counted = [
        ("return numbers", census.by_return[0], "has {:,} points with return number 0"),
        ("return numbers", audit.misnumbered, "has {:,} points numbered above their number of returns"),
        ("class 0", census.kept[0], "has {:,} class 0 points that are not withheld"),
        ("class 12", census.classes[12], "has {:,} points in class 12, which may not stand for overlap"),
        ("overlap flag", audit.overlap, "has {:,} points with the overlap flag, banned since 2021"),
        (
            "noise not withheld",
            census.kept[NOISE_CLASSES].sum(),
            "has {:,} noise points that are not withheld",
        ),
        ("duplicate points", audit.duplicates, "has {:,} points that repeat another's x, y, z and time"),
        ("shifted copy", audit.shifted, f"has {{:,}} points that repeat others {audit.shift:.3f} m away"),
        ("swath ID", unnumbered, "has {:,} points with point source ID 0"),
    ]
    for kind, count, message in counted:
        if count:
            yield kind, float(count), message.format(count)
    for swath in _flown_twice(audit.sample):
        yield (
            "swath ID",
            0,
            f"has the point source ID {swath} on two passes over the same ground",
        )
    is_terrain = np.isin(census.roles, TERRAIN)
    withheld = census.withheld[is_terrain].sum()
    if withheld > MAX_WITHHELD_GROUND * census.classes[is_terrain].sum():
        yield "valid points withheld", float(withheld), f"withholds {withheld:,} ground or bottom points"
    if census.kept.any() and not delivery.kept[np.isin(delivery.roles, TERRAIN)].any():
        yield "no ground", 0, "has no ground or bottom class, and nor has any other file"
    if audit.measured:
        yield from _time_faults(tile, audit)
        yield from _intensity_faults(audit, delivery.audit.brightest)


def _time_faults(tile: Tile, audit: Audit) -> Iterator[Fault]:
    if audit.untimed:
        yield "GPS time", float(audit.untimed), f"has {audit.untimed:,} points with a GPS time of 0, or none"
    if tile.encoding & ADJUSTED_TIME and audit.untimed < audit.measured:
        if 0 < audit.first_time <= WEEK:
            yield "GPS time", 0, "has seconds of the week, though its header says adjusted standard time"
        if audit.last_time >= ADJUSTMENT:
            yield (
                "GPS time",
                0,
                "has standard GPS time that is not adjusted, though its header says that it is",
            )
    if audit.clashes > MAX_CLASHING * audit.measured:
        text = f"has {audit.clashes:,} points with the time, channel and return number of another pulse"
        yield "pulse times", float(audit.clashes), text


def _intensity_faults(audit: Audit, brightest_of_all: int) -> Iterator[Fault]:
    if audit.dark > MAX_DARK * audit.measured:
        yield "intensity", float(audit.dark), f"has {audit.dark:,} points with an intensity of 0"
    if audit.brightest and (audit.brightest <= EIGHT_BITS or brightest_of_all <= TWELVE_BITS):
        yield "intensity scale", 0, f"has intensities of at most {audit.brightest:,}, not scaled to 16 bits"


def _flown_twice(sample: Array) -> Iterator[int]:
    """The IDs that stand for more than one swath."""
    sample = sample[(sample["swath"] > 0) & (sample["time"] != 0) & np.isfinite(sample["time"])]
    for swath in np.unique(sample["swath"]).tolist():
        own = sample[sample["swath"] == swath]
        passes = (own["xyz"][index][:, XY] for index in split_at_pauses(own["time"]))
        hulls = [shapely.multipoints(xy).convex_hull for xy in passes if len(xy) >= MIN_PASS_RETURNS]
        shared = ((a.intersection(b).area, min(a.area, b.area)) for a, b in combinations(hulls, 2))
        if any(area > MIN_PASS_OVERLAP * smaller for area, smaller in shared):
            yield swath


def copies_between(censuses: dict[Path, Census], names: dict[Path, str]) -> Iterator[Issue]:
    """By the sample of each file's returns, so only where two files share a few in a hundred."""
    paths = [path for path, census in censuses.items() if census.by_class]
    boxes = np.array([censuses[path].outline for path in paths], object)
    sample_of = lru_cache(_HELD_SAMPLES)(lambda number: censuses[paths[number]].audit.sample)
    for first, second in sorted(
        shapely.STRtree(boxes).query(boxes, "dwithin", distance=MAX_SHIFT).T.tolist()
    ):
        if first >= second:
            continue
        count, shift = shared_returns(sample_of(first), sample_of(second), MIN_SHARED_RETURNS)
        if count:
            place = shapely.shortest_line(boxes[first].centroid, boxes[second]).coords[-1]
            text = f"{names[paths[first]]} and {names[paths[second]]} hold some of the same returns"
            if shift <= 2 * SAME_SHIFT:
                yield Issue.at("duplicate points", np.array(place), 0, f"{text}.")
            else:
                yield Issue.at("shifted copy", np.array(place), shift, f"{text}, {shift:.3f} m apart.")

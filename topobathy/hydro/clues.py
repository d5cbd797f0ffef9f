"""Measures each kind of evidence of water in the outline and the samples of one area."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
import shapely

from ..arrays import XY, Array, Geometry, Z, group_mean
from ..surface.polygons import contains, mean_width
from .evidence import COARSE
from .samples import (
    BESIDE,
    CLASSED,
    DARK,
    GLITTER,
    INLAND_RISE,
    LANDLIKE,
    LAYERED,
    LIGHT,
    LOWEST,
    ON_SHEET,
    PATCH_CELLS,
    PULSES,
    RISE,
    ROOF,
    SHORE_LIGHT,
    SHORE_STEP,
    SLOPE,
    TALL,
    WALLED,
    WAVES,
)
from .scale import Scale

# Classes count from so many cells and this share of the area.
MIN_WET_CELLS, MIN_WET_SHARE = 4, 0.001
# A shore or a surface speaks with full weight from so many samples.
ENOUGH_SHORE, ENOUGH_SURFACE = 12, 12
# A rise and a drop inland (m), beyond noise; and the rise that makes a bank of a sheet's edge.
RISING, FALLING, BANK = 0.04, -0.06, 0.12
# The shares of a shore from which it begins to rise, and does.
RISING_SHARE = (0.45, 0.9)
# From the first to the second number of widths long, the slope that an area may have grows to a river's.
SLENDER, STILL_SLOPE, RIVER_SLOPE = (2.3, 5.5), 0.0005, 0.02
# How much (m) a level shore and a level surface vary, besides any fall, the banks' own slope and waves.
SHORE_SPREAD, SURFACE_SPREAD = 0.2, 0.06
# In those of a shore: from where the edge of the data begins to stray from a contour, and does.
OFF_CONTOUR = (0.8, 1.6)
# No land is as level (m) as the first figure, between districts of which so many span an area.
DEAD_LEVEL, DISTRICTS, MAX_WAVES = 0.01, 5, 0.3
# From how many times darker than its shore an area is a little dark, and wholly.
# The same for how much brighter than most land, as salt and concrete are.
DARKER, BRIGHTER = (1.6, 3.3), (1.0, 1.25)
# Two surfaces whose intensities differ by the first factor are of one stuff, and by the second are not.
ALIKE = (1.015, 1.05)
# Returns within this reach (m), level to this (m), lie below banks that are so much (m) higher.
BANK_REACH, LEVEL_STEP, FREEBOARD = 50, 0.08, 0.15
# An area is small up to the first size, in m² or in cells, and is so no longer at this many times that.
SMALL_AREA, SMALL_CELLS, NOT_SMALL = 50.0, 20, 8
# In such sizes: what any shadow or puddle makes, and what no longer.
TINY = (1.2, 2.5)
# How far (m) a sheet stops short at least.
SHEET_RIM = 1.0
# Any hollow has a level floor, so a sheet is small up to so many times the size.
SMALL_SHEET = 4
# In metres: from no width to speak of, to more than any shadow or yard has. The same for a surface's length.
NARROW, WIDE, SHORT, LONG = 5.0, 60.0, 20.0, 120.0
# The area (m²) and width (m) from which a void begins to be, and is, more than a shadow.
LARGE, BROAD = (600.0, 1800.0), (8.0, 14.0)
# The roughness (m) at which water begins to be, and is, choppy; and the lengths (m) that can raise that.
CHOPPY, FETCH = (0.05, 0.1), (60.0, 200.0)
# The same for a swell; and, in its roughness, how much its mean level varies from when it is steady to not.
SWELL, OPEN_SEA, STEADY = (0.03, 0.06), (100.0, 200.0), (0.5, 1.2)
# The slopes across from which a surface begins to be, and is, too tilted for water.
CROSSFALL = (0.002, 0.007)
# The shares of the pulses from which a surface begins to be, and is, free of drop-outs.
FULL = (0.15, 0.6)
# The shares of an area from which its returns begin to speak, and do speak, against all of it.
SHOWN = (0.05, 0.3)
# Where there are returns from below, this share of the glitter only tells the same again.
SPLIT_SHARE = 0.4
# The shares of walls from which a rim begins to be, and is, a roof.
ROOFED = (0.5, 0.8)
# The same for the shares of it that lie by faint returns from a roof.
DARK_ROOF = (0.1, 0.4)
# Paving fills over this share of its rectangle, and a disc 0.79.
SQUARE_FILL = 0.84
# Canals and ponds are dug square too, so banks all round take away this share of what corners say.
BASIN_SHARE = 0.8


@dataclass
class Sighted:
    """An area whose returns fit a level."""

    polygon: Geometry
    is_sheet: bool = False
    # For an area that no laser may have been pointed at: the part of it clear of the data.
    unflown: Geometry = None
    # Whether it is such an area or was parted from one, so that its outline is not all its own.
    is_cut: bool = False


def ramp(value: float | np.floating[Any], start: float, end: float) -> float:
    """From 0 at the start to 1 at the end, in equal ratios."""
    return min(1.0, math.log(max(float(value), start) / start) / math.log(end / start))


def own_evidence(sighted: Sighted, shore: Array, surface: Array, scale: Scale) -> dict[str, float]:
    """All that does not depend on the areas round it."""
    polygon, unflown = sighted.polygon, sighted.unflown
    area, is_sheet = polygon.area, sighted.is_sheet
    smallest = max(SMALL_AREA, SMALL_CELLS * scale.cell**2)
    outline = shapely.Polygon(polygon.exterior).simplify(1.5 * scale.cell)
    width = mean_width(polygon.simplify(1.5 * scale.cell))
    extent = 2 * shapely.minimum_bounding_radius(outline)
    fall = extent * STILL_SLOPE * (RIVER_SLOPE / STILL_SLOPE) ** ramp(extent / mean_width(outline), *SLENDER)
    # The fringe of a gap in the data may lie in water, and says nothing of the gap.
    surface = surface if unflown is None else surface[contains(unflown, surface)]
    waves = float(np.median(surface[:, WAVES])) if len(surface) else 0.0
    classed = surface[:, CLASSED].sum()
    fill = outline.area / max(outline.minimum_rotated_rectangle.area, 1e-9)
    rounded = ramp(area, *LARGE) * ramp(width, *BROAD) * (1 - ramp(fill, SQUARE_FILL - 0.04, SQUARE_FILL))
    # The edge of the data has corners too.
    enclosed = len(shore) * SHORE_STEP * scale.cell / outline.length
    corners = ramp(fill, SQUARE_FILL, SQUARE_FILL + 0.08) * ramp(enclosed, 0.5, 0.9)
    shown = min(1, len(surface) * (PATCH_CELLS * scale.cell) ** 2 / area)
    of_shore = _of_shore(sighted, shore, surface, fall, waves, shown)
    # A sheet stops short of its banks.
    unseen = is_sheet * of_shore.get("shore rises", 0) ** 2 * SHEET_RIM * outline.length
    return {
        "water classes": float(classed >= MIN_WET_CELLS and classed * scale.cell**2 > MIN_WET_SHARE * area),
        "classed as land, unlike other water": float(is_sheet and scale.has_water_class),
        "drop-outs": 1 - ramp(surface[:, PULSES].sum() / (scale.pulses * area / scale.cell**2), *FULL),
        "wide": ramp(width, NARROW, WIDE),
        "a large, rounded void": 0.0 if is_sheet or sighted.is_cut else rounded,
        "tiny": 1 - ramp((area + unseen) / smallest, *TINY),
        "small": 1 - ramp(area / smallest / (SMALL_SHEET if is_sheet else 1), 1, NOT_SMALL),
        "square corners": corners * (1 - ramp(banked_share(shore), *RISING_SHARE) * BASIN_SHARE),
        "may be unflown": float(unflown is not None),
        **_of_surface(surface, shore, fall, shown, scale),
        **of_shore,
    }


def _of_surface(surface: Array, shore: Array, fall: float, shown: float, scale: Scale) -> dict[str, float]:
    if not len(surface):
        return {}
    weight, extent = min(1, len(surface) / ENOUGH_SURFACE), math.hypot(*np.ptp(surface[:, XY], axis=0))
    spread, waves = _spread_and_waves(surface, extent)
    length = weight * ramp(extent, SHORT, LONG)
    # Where water is most of what is classed as ground, only its own shore shows how bright the land is.
    banks = shore[np.isfinite(shore[:, SHORE_LIGHT]), SHORE_LIGHT]
    contrast = max(np.quantile(banks, 0.6), 1) / max(np.median(surface[:, LIGHT]), 1) if len(banks) else 1.0
    darker = ramp(contrast, *DARKER)
    # A boat or a bar does not speak for the void round it.
    against = weight * ramp(shown, *SHOWN)
    landlike = against * ramp(surface[:, LANDLIKE].mean(), 0.3, 0.9) * (1 - darker)
    # No land lets light through, unless plants stand on it.
    landlike *= 1 - np.mean(surface[:, LAYERED] * (1 - surface[:, TALL]))
    dead_level = length * (1 - ramp(spread / (DEAD_LEVEL + waves / 4), 1, 2.5))
    # Paving is tilted to drain, and water only along its fall or by its waves.
    tilt = ramp(np.median(surface[:, SLOPE]) - 1.5 * spread / max(extent, 1), *CROSSFALL)
    # Only a long reach may be a river's, which falls.
    slack = 2 * DEAD_LEVEL + waves / 4 + fall * ramp(extent, LONG, 2 * LONG)
    # Returns that are classed as water may be a bed's, which slopes as it likes.
    paved = against * _plainness(surface) * np.mean(surface[:, CLASSED] == 0)
    plants, layered = surface[:, TALL].mean() * (1 - dead_level), surface[:, LAYERED].mean()
    # Whatever splits the pulses glitters, be it leaves or clear water.
    glitter = surface[:, GLITTER].mean() * (1 - plants) * (1 - SPLIT_SHARE * layered)
    # Land that is as rough as a sea is not as level over so many of its bumps.
    is_rough = ramp(waves, *SWELL) * (1 - surface[:, TALL].mean()) * (1 - landlike)
    swell = against * is_rough * ramp(extent, *OPEN_SEA) * (1 - ramp(spread / max(waves, SWELL[0]), *STEADY))
    return {
        "waves on one level": swell,
        "even as paving, and not dead level": paved
        * ramp(surface[:, PULSES].mean() / (scale.pulses * PATCH_CELLS**2), *FULL)
        * ramp(spread / slack, 1, 2),
        "cambered": paved * tilt * (1 - max(dead_level, swell)),
        "dark": weight * max(surface[:, DARK].mean(), darker),
        "glitters": weight * glitter * (1 - ramp(scale.cell, *COARSE)),
        "returns from below": weight * layered,
        "plants on it": weight * plants,
        "returns like land's": landlike,
        "as bright as its shore": landlike * (1 - ramp(max(contrast, 1 / contrast), *ALIKE)),
        "bright and even": landlike
        * ramp(np.median(surface[:, LIGHT]) / max(scale.land_intensity, 1), *BRIGHTER),
        "level from end to end": length * (1 - ramp(spread / (SURFACE_SPREAD + waves / 2), 0.5, 1.5)),
        "dead level": dead_level,
        "rough for its size": weight
        * ramp(np.median(surface[:, WAVES]), *CHOPPY)
        * (1 - ramp(extent, *FETCH)),
        "not level": weight * ramp(spread / (SURFACE_SPREAD + waves + fall), 1, 3),
    }


def _plainness(surface: Array) -> float:
    """The share that neither glitters nor lets light through, and so may be paving, however dark."""
    return float(1 - np.maximum(surface[:, GLITTER], surface[:, LAYERED]).mean()) if len(surface) else 0.0


def _spread_and_waves(surface: Array, extent: float) -> tuple[float, float]:
    """How the mean heights of an area's districts differ, and how much its own waves let them."""
    corners = np.floor((surface[:, XY] - surface[:, XY].min(axis=0)) / max(extent / DISTRICTS, 1))
    keys, district, counts = np.unique(corners @ (1, 2 * DISTRICTS), return_inverse=True, return_counts=True)
    low, high = np.quantile(surface[:, Z], [0.05, 0.95])
    heights = surface[:, Z].clip(low, high)
    means = group_mean(district, heights, len(keys))
    # What a district varies by, less what the differences between districts would explain as its slope.
    spread = float(np.ptp(np.quantile(np.repeat(means, counts), [0.1, 0.9])))
    swell = max(float(np.std(heights - means[district])) - spread / 4, 0)
    return spread, min(math.hypot(swell, np.median(surface[:, WAVES])), MAX_WAVES)


def _of_shore(
    sighted: Sighted, shore: Array, surface: Array, fall: float, waves: float, shown: float
) -> dict[str, float]:
    """Where returns show the surface, its being level does not rest on the shore."""
    if not len(shore):
        return {}
    is_sheet = sighted.is_sheet
    # Any land has sheets, and any gap has a rim, so those need a real bank.
    least_rise = BANK if is_sheet or sighted.unflown is sighted.polygon else RISING
    evidence = {
        "walls beside it": float(shore[:, WALLED].mean()),
        "faint returns high above it": ramp(shore[:, ROOF].mean(), *DARK_ROOF),
    }
    beside = shore[np.isfinite(shore[:, BESIDE])]
    evidence["below the banks"] = min(1, len(beside) / ENOUGH_SHORE) * _below_banks(surface, beside)
    # Level ground beside a void may be more of the water, and says nothing of a rise.
    banks = shore[np.isfinite(shore[:, :ON_SHEET]).all(axis=1) & (shore[:, ON_SHEET] < 0.5)]
    if len(banks):
        weight, rise = min(1, len(banks) / ENOUGH_SHORE, 3 * len(banks) / len(shore)), banks[:, RISE]
        # Where nearly all that rims it is raised, it is a hole in a dark roof, and the ground is no shore.
        basin = weight * (1 - ramp(evidence["walls beside it"], *ROOFED))
        # A river's shores fall with it; the rim of a dry void follows the hills.
        spread = np.ptp(np.quantile(banks[:, [LOWEST, BESIDE]], [0.1, 0.75], axis=0), axis=0).min()
        tolerance = SHORE_SPREAD + 0.4 * max(np.median(rise), 0)
        # Half of all hillsides rise from where the data stop, but hardly any along a contour.
        on_contour = 1 if sighted.unflown is None else 1 - ramp(spread / tolerance, *OFF_CONTOUR)
        evidence |= {
            "shore rises": basin * on_contour * ramp(np.mean(rise > least_rise), *RISING_SHARE),
            "shore falls away" if is_sheet else "ground falls behind its rim": weight
            * ramp(np.mean((rise <= RISING) & (banks[:, INLAND_RISE] < FALLING - waves)), 0.08, 0.35),
            "no bank": weight * is_sheet * (1 - ramp(np.mean(rise > RISING), 0.25, 0.5)),
            "level shore": basin * (1 - ramp(spread / tolerance, 0.4, 1.5)),
            "uneven shore": weight * ramp(spread / (tolerance + fall / 2), 0.8, 2.5) * (1 - shown),
        }
    return evidence


def banked_share(shore: Array) -> float:
    """Of real banks, which water has, and the plot of a building or a gap in the data has not."""
    rise = shore[np.isfinite(shore[:, RISE]) & (shore[:, ON_SHEET] < 0.5), RISE]
    return float(np.mean(rise > BANK)) if len(rise) else 0.0


def _below_banks(surface: Array, shore: Array) -> float:
    """The share of the shore that stands clear above level returns."""
    if len(surface) < 6 or not len(shore):
        return 0.0
    shore = shore[:: max(1, len(shore) // 2000)]
    distance, neighbours = scipy.spatial.KDTree(surface[:, XY]).query(shore[:, XY], k=min(len(surface), 12))
    near = distance[:, 0] < BANK_REACH
    heights = np.sort(surface[neighbours, Z], axis=1)[near]
    # Boats and jetties stand on water, so the lower returns show its surface.
    if not len(heights) or np.quantile(heights[:, 3] - heights[:, 0], 0.25) >= LEVEL_STEP:
        return 0.0
    return ramp(np.mean(shore[near, BESIDE] - heights[:, 2] > FREEBOARD), 0.4, 0.9)

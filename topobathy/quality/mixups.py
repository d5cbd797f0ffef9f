"""Residuals that come from a wrong unit or datum, and say nothing about the lidar."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, rms
from ..reading.georeference import UNITS

# The geoid lies within this many metres of the ellipsoid everywhere.
_GEOID_RANGE = 110.0


def height_mixup(lidar: Array, survey: Array) -> str | None:
    """What the heights, in metres as they were read, look like; None if nothing is amiss."""
    tested = np.isfinite(lidar + survey)
    lidar, survey = lidar[tested], survey[tested]
    if not len(lidar) or np.median(np.abs(lidar - survey)) < 0.5:
        return None

    def typical(errors: Array) -> float:
        return float(np.median(np.abs(errors)))

    shift = float(np.median(lidar - survey))
    scatter = typical(lidar - survey - shift)
    for factor, real, read in ((UNITS["ft"], "feet", "metres"), (1 / UNITS["ft"], "metres", "feet")):
        left = typical(lidar - factor * survey)
        if left < min(0.3, 0.1 * typical(lidar - survey), scatter + 0.15):
            return (
                f"The check-point heights look like {real} read as {read}: converted, they fit to "
                f"{rms(lidar - factor * survey):.3f} m. Set CHECKPOINT_Z_UNIT, or "
                "Z_UNIT if the lidar is wrong."
            )
    if 1 <= abs(shift) <= _GEOID_RANGE and scatter < max(0.15, 0.03 * abs(shift)):
        return (
            f"The lidar lies {shift:+.2f} m from nearly all the check points, which "
            "looks like ellipsoid heights "
            "against orthometric ones, or two vertical datums. Convert one of "
            "them; no height is shifted here."
        )
    return None

"""Residuals that come from a wrong unit or datum, and say nothing about the lidar."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, rms
from ..reading.georeference import UNITS

# The geoid lies within this many metres of the ellipsoid everywhere.
_GEOID_RANGE = 110.0
# In metres: the least error that suggests a mix-up, and the least shift that suggests another datum.
_SUSPECT_ERROR, _DATUM_SHIFT = 0.5, 1
# The error (m) that may be left once the unit is put right, and the scatter (m) of an honest survey.
_GOOD_FIT, _SCATTER = 0.3, 0.15


def height_mixup(lidar: Array, survey: Array) -> str | None:
    """What the heights, in metres as they were read, look like; None if nothing is amiss."""
    tested = np.isfinite(lidar + survey)
    lidar, survey = lidar[tested], survey[tested]
    if not len(lidar) or np.median(np.abs(lidar - survey)) < _SUSPECT_ERROR:
        return None

    def typical(errors: Array) -> float:
        return float(np.median(np.abs(errors)))

    shift = float(np.median(lidar - survey))
    scatter = typical(lidar - survey - shift)
    for factor, real, read in ((UNITS["ft"], "feet", "metres"), (1 / UNITS["ft"], "metres", "feet")):
        left = typical(lidar - factor * survey)
        if left < min(_GOOD_FIT, 0.1 * typical(lidar - survey), scatter + _SCATTER):
            return (
                f"The check-point heights look like {real} read as {read}: converted, they fit to "
                f"{rms(lidar - factor * survey):.3f} m. Set CHECKPOINT_Z_UNIT, or "
                "Z_UNIT if the lidar is wrong."
            )
    if _DATUM_SHIFT <= abs(shift) <= _GEOID_RANGE and scatter < max(_SCATTER, 0.03 * abs(shift)):
        return (
            f"The lidar lies {shift:+.2f} m from nearly all the check points, which "
            "looks like ellipsoid heights "
            "against orthometric ones, or two vertical datums. Convert one of "
            "them; no height is shifted here."
        )
    return None

"""The shift in three dimensions between each pair of swaths."""

from __future__ import annotations

import numpy as np

from ..arrays import XY
from ..assembly.layers import VectorLayer
from ..assembly.step import Outputs, step
from ..calibration.shifts import PairShift
from ..products.inputs import limits
from ..products.points import points, several_swaths
from ..products.shifts import swath_shifts
from ..quality.limits import Limits
from ..reading.store import PointStore
from ..report.shifts import TEST, arrows, of_shifts


@step({"ARROWS": "swath_shift_arrows.gpkg"}, wants=(several_swaths,), test=TEST, early=(swath_shifts,))
def run(
    limits: Limits = limits, pairs: list[PairShift] = swath_shifts, store: PointStore = points
) -> Outputs:
    limit, (west, south, east, north) = limits.allowed_shift, store.bounds
    findings = of_shifts(pairs, limit)
    seen = [pair for pair in pairs if np.isfinite(pair.shift[XY]).any()]
    lines, times = arrows(seen, limit, max(east - west, north - south))
    lengths = np.array([pair.horizontal for pair in seen], float)
    fields = {
        "swath_a": np.array([pair.a for pair in seen], int),
        "swath_b": np.array([pair.b for pair in seen], int),
        "shift": lengths,
        "over": lengths > limit,
        "enlarged": np.full(len(seen), times),
    }
    return Outputs(
        {
            "OUTPUT": VectorLayer(findings.table("swath_shifts").fields()),
            "ARROWS": VectorLayer(fields, lines, "MultiLineString", {"name": "arrows"}, True),
        },
        {"MAX_SHIFT": max(lengths, default=None)},
        findings,
    )

"""Corrects green returns for refraction."""

from __future__ import annotations

import json
from functools import partial
from typing import Any

import laspy
import numpy as np

from .. import __version__
from ..arrays import Array
from ..assembly.copies import Copies, copies
from ..assembly.step import Outputs, step
from ..bathy.refraction import COUNTS
from ..products.inputs import frame
from ..products.refraction import MARK, Refracted, refracted
from ..reading.georeference import Georeference


@step()
def run(copies: Copies = copies, found: Refracted = refracted, frame: Georeference = frame) -> Outputs:
    facts = {"version": __version__, "phase_index": found.phase_index, "group_index": found.group_index}
    mark, results = (
        laspy.VLR(*MARK, "Corrected for refraction", json.dumps(facts).encode()),
        dict(zip(COUNTS, found.counts)),
    )
    shift = partial(_shift, np.array([frame.xy, frame.xy, frame.z]))
    return Outputs({}, copies.write(shift, records=[mark] if results["CORRECTED_POINTS"] else []) | results)


def _shift(units: Array, points: Any, edits: tuple[Array, Array] | None) -> None:
    if edits is not None:
        index, shifts = edits
        for name, steps in zip("XYZ", np.round(shifts / (units * points.scales)).astype(np.int32).T):
            points.array[name][index] += steps

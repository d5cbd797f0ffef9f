"""Classifies noise and ground."""

from __future__ import annotations

from ..arrays import Array
from ..assembly.copies import Copies, copies, set_classes
from ..assembly.step import Outputs, step
from ..products.classes import ground_classes
from ..surface.ground import GROUND, HIGH_NOISE, LOW_NOISE


@step()
def run(copies: Copies = copies, counts: Array = ground_classes) -> Outputs:
    codes = {"GROUND_POINTS": GROUND, "LOW_NOISE_POINTS": LOW_NOISE, "HIGH_NOISE_POINTS": HIGH_NOISE}
    return Outputs({}, copies.write(set_classes) | {key: counts[code] for key, code in codes.items()})

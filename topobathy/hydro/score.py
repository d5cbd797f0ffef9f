"""How likely an area is to be water: one sum of named evidence."""

from __future__ import annotations

import math
from dataclasses import dataclass

# Each kind of evidence runs from 0 to 1, and adds its weight to the log of the odds of water.
# The weights are a logistic fit to simulated and real areas, rounded, and held to what physics allows.
PRIOR = -5.0
ACROSS, LEADS_ON = "more water just beyond", "a channel at the level of the water"
POOL = "at the level of the water nearby"
WEIGHTS = {
    "water classes": 12.0,
    "drop-outs": 4.0,
    "dark": 1.0,
    "glitters": 3.5,
    "returns from below": 2.5,
    "level from end to end": 1.5,
    "dead level": 3.0,
    "waves on one level": 4.5,
    "wide": 1.0,
    "a large, rounded void": 3.0,
    "shore rises": 4.0,
    "level shore": 1.0,
    "below the banks": 2.5,
    "adjoins water": 9.5,
    POOL: 7.0,
    ACROSS: 2.5,
    LEADS_ON: 7.0,
    "classed as land, unlike other water": -2.0,
    "small": -1.5,
    "tiny": -5.0,
    "returns like land's": -3.5,
    "as bright as its shore": -3.0,
    "bright and even": -3.5,
    "plants on it": -4.0,
    "cambered": -3.0,
    "even as paving, and not dead level": -2.5,
    "rough for its size": -2.5,
    "not level": -3.5,
    "no bank": -3.0,
    "shore falls away": -3.5,
    "ground falls behind its rim": -2.0,
    "uneven shore": -3.0,
    "square corners": -4.5,
    "walls beside it": -3.5,
    "faint returns high above it": -6.0,
    "may be unflown": -2.5,
    "above the water beside it": -5.5,
    "data stop there": -7.0,
}
# From these probabilities an area is shown as possible water, and taken as water.
POSSIBLE, TAKEN = 0.1, 0.5


@dataclass(frozen=True)
class Score:
    evidence: dict[str, float]

    @property
    def terms(self) -> dict[str, float]:
        return {name: WEIGHTS[name] * amount for name, amount in self.evidence.items()}

    @property
    def probability(self) -> float:
        return 1 / (1 + math.exp(-PRIOR - sum(self.terms.values())))

    def reasons(self, sign: int, most: int = 3) -> str:
        """The weightiest evidence for water, or with a sign of -1 against it."""
        terms = sorted((-sign * term, name) for name, term in self.terms.items() if sign * term >= 0.5)
        return ", ".join(name for _, name in terms[:most])

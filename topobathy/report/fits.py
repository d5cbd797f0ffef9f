"""What the report says of how the water's returns fit its levels."""

from __future__ import annotations

from ..hydro.levelling import Breaklines
from ..interface.summary import REVIEW
from ..quality.evidence import Evidence
from .findings import Findings

# Much water gives few returns, so a pass needs them on only this share of it.
LEAST_SEEN = 0.1


def of_fits(breaklines: Breaklines) -> Findings:
    findings, fits = Findings(), [fit for fit in breaklines.fits if fit]
    area, void = sum(body.polygon.area for body in breaklines.bodies), len(breaklines.bodies) - len(fits)
    note = f"{void} of {len(breaklines.bodies)} bodies have no returns, and are levelled by their banks."
    findings.judge(
        "level_misfits",
        "Water that misfits its level",
        sum(len(fit.misfits) for fit in fits),
        "",
        0,
        "bank_conflicts" if any(fit.misfits for fit in fits) else "breaklines",
        evidence=Evidence(round(sum(fit.area for fit in fits)), "m²", round(area), 1, LEAST_SEEN),
        otherwise=REVIEW,
        kinds=("misfit",),
        note=note if void else "" if fits else "No water is flattened.",
    )
    if count := len(breaklines.unplaced):
        findings.judge(
            "unplaced_steps",
            "Steps in the water that the points do not place",
            count,
            "",
            0,
            "bank_conflicts",
            evidence=Evidence(count, "steps"),
            otherwise=REVIEW,
            kinds=("uncertain step",),
        )
    return findings

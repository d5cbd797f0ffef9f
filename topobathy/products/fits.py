"""Where the water's returns do not fit the level that we gave it, or do not place a step."""

from __future__ import annotations

from ..hydro.levelling import Breaklines
from ..quality.issues import Issue
from ..reading.georeference import Georeference
from ..runtime.graph import product
from ..runtime.job import Warn, job_warn
from .inputs import georeference
from .levels import NAMED_FAULTS, own_breaklines


@product()
def level_misfits(
    breaklines: Breaklines = own_breaklines, georeference: Georeference = georeference, warn: Warn = job_warn
) -> list[Issue]:
    """The worst first."""
    issues = [
        Issue.at(
            "misfit",
            misfit.xy,
            abs(misfit.height),
            f"Over about {misfit.area:,.0f} m², the returns of body {number} lie {abs(misfit.height):.2f} m "
            f"{'above' if misfit.height > 0 else 'below'} its level. Check its type and its outline, and "
            "whether it holds a step or was flown at two stages.",
        )
        for number, fit in enumerate(breaklines.fits, 1)
        for misfit in (fit.misfits if fit else [])
    ]
    issues.sort(key=lambda issue: -issue.size)
    if issues:
        places = _places(issues, georeference)
        warn(f"At {len(issues)} place(s) the returns from the water do not fit its level: {places}.")
    return issues


@product()
def unplaced_steps(
    breaklines: Breaklines = own_breaklines, georeference: Georeference = georeference, warn: Warn = job_warn
) -> list[Issue]:
    """The highest first."""
    issues = [
        Issue(
            "uncertain step",
            step.line.interpolate(0.5, normalized=True),
            step.height,
            f"The water drops {step.height:.2f} m here or within {step.doubt:.0f} m; the points do not show "
            "where. Compare with imagery, and split the water polygon at the gate or crest.",
        )
        for step in sorted(breaklines.unplaced, key=lambda step: -step.height)
    ]
    if issues:
        places = _places(issues, georeference)
        warn(f"The points do not show just where {len(issues)} step(s) in the water lie: {places}.")
    return issues


def _places(issues: list[Issue], georeference: Georeference) -> str:
    unit = georeference.xy
    return "; ".join(f"{i.point.x / unit:.0f}, {i.point.y / unit:.0f}" for i in issues[:NAMED_FAULTS])

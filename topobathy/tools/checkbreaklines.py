"""Checks anyone's breaklines."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import shapely

from ..errors import TopobathyError
from ..hydro import checks
from ..hydro.bodies import RIVER, Body, bodies_of, outlines
from ..hydro.dem_evidence import gauges_of, level_basins
from ..hydro.observations import Gauges
from ..interface.summary import REVIEW
from ..quality.issues import Issue
from ..report.findings import Table
from ..surface.polygons import merged, parts
from ..reading.dem import Dem
from .job import Job


def run(job: Job) -> None:
    path = job.path("DEM")
    if not job["INPUT"] and path is None:
        raise TopobathyError("Breaklines are checked against the ground. Give INPUT (tiles) or DEM.")
    dem = Dem(path, job["CRS"], job["Z_UNIT"], job.feedback.warn) if path and not job["INPUT"] else None
    georeference = job.georeference = dem.georeference if dem else job.delivery.georeference
    issues: list[Issue] = []
    # In a survey, the breaklines to check are those that it has just made.
    layer = None if job.is_step else job.layer("BREAKLINES", georeference)
    if layer is None:
        bodies = [
            replace(body, feature=number) for number, body in enumerate(job.waters.breaklines.bodies, 1)
        ]
    else:
        georeference.check_datum(layer.name, layer.stated)
        issues += checks.invalid_geometries(layer.geometries)
        bodies = bodies_of(
            layer, job["TYPE_FIELD"], lambda text: None if "repaired" in text else job.feedback.warn(text)
        )
    bodies = [
        replace(b, kind=checks.kind_by_shape(b.polygon))
        if not b.kind and checks.has_heights(b.polygon)
        else b
        for b in bodies
    ]
    drawn = merged(shapely.force_2d(outlines(bodies)))
    if bodies and not drawn.intersects(shapely.box(*(dem or job.delivery.store).bounds)):
        raise TopobathyError(
            "BREAKLINES does not overlap the ground that it is checked against. Check the CRS of both."
        )
    gauges = gauges_of(dem, drawn) if dem else Gauges.of_points(job.delivery.store, drawn, job.workers)
    if not dem:
        # The bed of a stream too small to flatten is no bank of the river that it joins.
        streams = merged([b.polygon for b in job.waters.bodies if b.kind == RIVER and not b.flatten])
        gauges.drop_banks(merged([p for p in parts(streams) if p.intersection(drawn).area < 0.2 * p.area]))

    limits = checks.Tolerances(*(job[key] for key in ("TOLERANCE", "MAX_TILT", "MAX_FLOAT", "MAX_DIG")))
    issues += checks.meeting_faults(bodies, limits.level)
    with job.feedback.stage("Checking breaklines") as report:
        for done, body in enumerate(bodies, 1):
            issues += _body_faults(job, body, gauges, limits)
            report(done / len(bodies))
    if dem:
        job.feedback.warn(
            "With a DEM alone, missed lakes are found by being level; missed rivers need the points."
        )
    required = (
        level_basins(dem, job["MIN_LAKE_AREA"])
        if dem
        else [body for body in job.waters.bodies if body.flatten]
    )
    issues += checks.unflattened(required, drawn, job["MIN_LAKE_AREA"] / 4)

    issues.sort(key=lambda issue: (issue.kind, -issue.size))
    job.save_issues("OUTPUT", issues)
    job.results["ISSUE_COUNT"] = len(issues)
    job.findings.judge(
        "breakline_faults", "Breakline faults", len(issues), "", 0, job.key("OUTPUT"), otherwise=REVIEW
    )
    job.findings.section(
        "Breakline check",
        f"Lakes level and rivers never rising within {limits.level:g} m, "
        f"opposite banks within {limits.tilt:g} m, and edges "
        f"no more than {limits.floating:g} m above or {limits.dug_in:g} m below the ground and water.",
        Table.of_issues("breakline_faults", "Faults", issues),
    )


def _body_faults(job: Job, body: Body, gauges: Gauges, limits: checks.Tolerances) -> Iterator[Issue]:
    seen, z = gauges.of(body.polygon), checks.vertices_of(body.polygon)[:, 2]
    # Software that adds Z without knowing it writes zeros.
    is_zeroed = not z.any() and len(seen.banks) > 0 and abs(seen.banks[:, 2]).min() > 3
    if not checks.has_heights(body.polygon) or is_zeroed:
        yield Issue(
            "missing Z",
            shapely.force_2d(body.polygon.point_on_surface()),
            0,
            f"Feature {body.feature} has vertices without a height.",
        )
        return
    if not len(seen.banks):
        job.feedback.warn(
            f"Feature {body.feature} has no ground beside it, so its edge was not checked for floating."
        )
    yield from checks.floating_edges(body, seen, gauges.band, limits.floating)
    if body.kind == RIVER:
        yield from checks.river_faults(body.polygon, body.feature, seen, gauges.patch, limits)
    else:
        yield from checks.uneven_lake(body, limits.level)
        yield from checks.dug_in_lake(body, seen, limits.dug_in)

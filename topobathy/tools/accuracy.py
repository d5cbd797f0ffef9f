"""Check points against the point cloud and the DEM."""

from __future__ import annotations

from collections import Counter

import numpy as np
import shapely

from ..arrays import Array
from ..errors import TopobathyError
from ..interface.summary import REVIEW
from ..writing.vector import text
from ..quality.mixups import height_mixup
from ..quality.sites import IN_VOID, OFF_DATA, OK, SURROUNDINGS, Site, examine_site
from ..report.accuracy import Comparison, describe_accuracy, judge_accuracy, statistics_table
from ..reading import checkpoints
from ..reading.checkpoints import CheckPoints
from ..reading.dem import Dem
from ..reading.georeference import Georeference
from ..reading.groups import BVA, GROUPS, NVA, VVA
from .job import Job

NO_HEIGHT, UNKNOWN_TYPE, NO_DATA = "no surveyed height", "unknown type", "NoData in the DEM"
# Tiles this near (m) to a check point are read, for triangles that cross a tile's edge.
TILE_REACH = 50.0


def read_checkpoints(job: Job, dem: Dem | None = None) -> CheckPoints:
    if (job["CHECKPOINTS"] is None) == (job["CHECKPOINT_FILE"] is None):
        raise TopobathyError(
            "Give the check points once: as CHECKPOINTS (a layer) or as CHECKPOINT_FILE (text, Excel)."
        )
    georeference = job.delivery.georeference if job["INPUT"] or dem is None else dem.georeference
    reading = checkpoints.Reading(
        georeference, job["COLUMNS"], job["CHECKPOINT_CRS"], job["CHECKPOINT_Z_UNIT"], job.feedback.warn
    )
    layer, path = job.layer("CHECKPOINTS", georeference), job.path("CHECKPOINT_FILE")
    if path is not None:
        on_data = job.delivery.on_data if dem is None else lambda xy: dem.sample(xy, georeference)[1]
        return checkpoints.from_file(path, reading, on_data)
    if layer is None or not len(layer.geometries):
        raise TopobathyError("CHECKPOINTS has no points. Check the layer, its filter and its selection.")
    return checkpoints.from_layer(layer, reading)


def run(job: Job) -> None:
    if not job["INPUT"] and not job["DEM"]:
        raise TopobathyError("There is nothing to test. Give INPUT (tiles), DEM, or both.")
    job.delivery.do_without("intensity", "swaths")
    like, path = job.delivery.georeference if job["INPUT"] else None, job.path("DEM")
    dem = Dem(path, job["CRS"], job["Z_UNIT"], job.feedback.warn, like) if path else None
    points = read_checkpoints(job, dem)
    georeference = like or (dem.georeference if dem else job.delivery.georeference)
    job.georeference = georeference
    groups, surveyed = np.array(points.groups, object), points.xyz[:, 2]

    sites = _examine_sites(job, points) if job["INPUT"] else [Site(OK)] * len(groups)
    status = np.array([site.status for site in sites], object)
    z_cloud, z_dem = np.array([site.height for site in sites]), np.full(len(groups), np.nan)
    if dem is not None:
        z_dem, on_raster = _sample_dems(job, dem, points, georeference)
        # A DEM that has a value in a void of the points has interpolated across it.
        z_dem[status == IN_VOID] = np.nan
        missed = (status == OK) & np.isnan(z_dem)
        status[missed] = np.where(on_raster, NO_DATA, "off the DEM" if job["INPUT"] else OFF_DATA)[missed]
    status[(status == OK) & ~np.isin(groups, GROUPS)] = UNKNOWN_TYPE
    status[np.isnan(surveyed)] = NO_HEIGHT
    depths = np.where(
        np.isnan(points.depths), np.array([site.water_level for site in sites]) - surveyed, points.depths
    )
    errors = {
        name: z - surveyed
        for name, z, used in (("cloud", z_cloud, job["INPUT"]), ("DEM", z_dem, dem))
        if used
    }
    comparison = Comparison(points, errors, status, np.array([site.slope for site in sites]), depths)

    mixup = height_mixup(comparison.dz() + surveyed, surveyed)
    if mixup:
        job.feedback.warn(mixup)
        job.findings.judge(
            "height_mixup", "Unit or datum mix-ups", 1, "", 0, job.key("OUTPUT"), otherwise=REVIEW, note=mixup
        )
    for reason, count in Counter(status[status != OK]).items():
        names = ", ".join(np.array(points.ids)[status == reason][:10])
        job.feedback.warn(f"{count} check point(s) have the status '{reason}': {names}.")
    for key, group, figure in (
        ("NVA_RMSE", NVA, "rmse"),
        ("NVA_95", NVA, "rmse_95"),
        ("VVA_P95", VVA, "p95"),
        ("BVA_RMSE", BVA, "rmse"),
    ):
        job.results[key] = comparison.figures(group).get(figure)
    fields = {
        "id": text(points.ids),
        "group": groups,
        "cover": text(points.covers),
        "z_survey": surveyed / georeference.z,
        "z_cloud": z_cloud / georeference.z,
        "z_dem": z_dem / georeference.z,
        "dz_cloud": z_cloud - surveyed,
        "dz_dem": z_dem - surveyed,
        "status": status,
        "flags": text(comparison.flags(job.limits)),
        "slope": comparison.slopes.round(1),
        "depth": depths.round(3),
    }
    job.save_layer(
        "OUTPUT",
        shapely.points(points.xyz[:, :2]),
        "Point",
        fields,
        {"name": "checkpoints", "target": job.limits.nva_rmse},
    )
    job.save_layer("STATISTICS", None, None, statistics_table(comparison).fields())
    area = job.delivery.store.bounds if job.is_step else dem.bounds if dem else job.delivery.header_bounds
    judge_accuracy(
        job.findings, comparison, job.limits, job["EDITION"], job["SURVEY_RMSE"], area, job.key("OUTPUT")
    )
    describe_accuracy(job.findings, comparison, job.limits, job["EDITION"], job.key("OUTPUT"))


def _examine_sites(job: Job, points: CheckPoints) -> list[Site]:
    store = job.delivery.store_near(shapely.points(points.xyz[:, :2]), TILE_REACH, SURROUNDINGS)
    if not store.count():
        return [Site(OFF_DATA)] * len(points.ids)
    land_edge = job["MAX_GROUND_EDGE"] or max(10.0, 6 * min(store.terrain_spacing, 3 * store.spacing))
    sites = []
    with job.feedback.stage("Testing check points", 0.6) as report:
        for xy, group in zip(points.xyz[:, :2], points.groups):
            sites.append(examine_site(store, xy, land_edge, job["MAX_EDGE"], group == BVA))
            if len(sites) % 20 == 0:
                report(len(sites) / len(points.ids))
    return sites


def _sample_dems(job: Job, dem: Dem, points: CheckPoints, georeference: Georeference) -> tuple[Array, Array]:
    """In a survey, submerged points are tested against the topobathy DEM, not the flattened water."""
    heights, on_raster = dem.sample(points.xyz[:, :2], georeference)
    if job.is_step:
        submerged, path = np.array(points.groups) == BVA, job["BATHY_DEM"]
        bathy = Dem(path, None, None, job.feedback.warn, georeference) if path else None
        heights[submerged] = bathy.sample(points.xyz[submerged, :2], georeference)[0] if bathy else np.nan
    return heights, on_raster

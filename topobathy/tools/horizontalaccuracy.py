"""The horizontal accuracy to expect, by ASPRS 2014."""

from __future__ import annotations

import math

from ..report.findings import Column, Table
from .job import Job


def run(job: Job) -> None:
    height, imu, gnss = job["FLYING_HEIGHT"], job["IMU_ERROR"], job["GNSS_ERROR"]
    radial = math.hypot(gnss, math.tan(math.radians(imu)) * height / 0.55894170)
    job.results.update(RMSE_R=radial, ACCURACY_95=1.7308 * radial)
    job.findings.judge(
        "horizontal_95",
        "Horizontal accuracy at 95%",
        1.7308 * radial,
        "m",
        None,
        note="Computed from the sensor's errors, not measured.",
    )
    columns = [Column("RMSE_R", "RMSEr", "m"), Column("ACCURACY_95", "At 95% confidence", "m")]
    job.findings.section(
        "Horizontal accuracy",
        f"RMSEr = √(GNSS² + (tan(IMU) × height / 0.55894170)²), for {height:g} m, "
        f"{imu:g}° and {gnss:g} m; the 95% figure is 1.7308 RMSEr.",
        Table("horizontal_accuracy", "Horizontal accuracy", columns, [dict(job.results)]),
    )

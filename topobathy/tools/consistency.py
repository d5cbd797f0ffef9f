"""Flight-line consistency."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ..arrays import Array, grown
from ..quality.consistency import block_consistency
from ..quality.separation import ALL
from ..quality.statistics import describe
from ..report.findings import Column, Histogram, Table
from ..surface.grid import blocks_over
from .job import Job


def run(job: Job) -> None:
    job.delivery.do_without("intensity")
    store, radius, max_dz = job.delivery.store, job["RADIUS"], job["MAX_DZ"]
    tasks = [
        (
            store.window(grown(block.bounds, radius + 0.01)),
            block.bounds,
            radius,
            max_dz,
            job.delivery.green is not None,
        )
        for block in blocks_over(store.cover, 1.0, store.block_size)
    ]
    sums: dict[tuple[str, int], Array] = defaultdict(lambda: np.zeros(3))
    for found in job.workers.map("Matching points between lines", block_consistency, tasks, 0.9):
        for line, values in found.items():
            sums[line] += values
    rows = [
        {
            "sensor": sensor,
            "swath": swath,
            "points": int(count),
            "mean_dz": total / count,
            "magnitude": magnitude / count,
        }
        for (sensor, swath), (count, total, magnitude) in sorted(sums.items())
        if count
    ]
    columns = [Column("sensor", "Sensor"), Column("swath", "Swath"), Column("points", "Matches")]
    lines = Table(
        "consistency_lines",
        "Consistency of each flight line",
        [
            *columns,
            Column("mean_dz", "Mean against the others", "m"),
            Column("magnitude", "Mean magnitude", "m"),
        ],
        rows,
    )
    job.save_layer("OUTPUT", None, None, lines.fields())
    magnitudes = {
        row["sensor"]: np.array([r["magnitude"] for r in rows if r["sensor"] == row["sensor"]])
        for row in rows
    }
    mean = job.results["MEAN_MAGNITUDE"] = float(magnitudes[ALL].mean()) if rows else None
    note = (
        f"Differences over {max_dz:g} m are not seen by this test."
        if rows
        else "No two flight lines have points that near."
    )
    if not rows:
        job.feedback.warn(note)
    job.findings.judge(
        "consistency",
        "Flight-line consistency",
        mean,
        "m",
        job.limits.consistency,
        "swath_separation",
        note=note,
    )
    figures = (
        ("mean", "Mean"),
        ("std_error", "Standard error"),
        ("std", "σ"),
        ("range", "Range"),
        ("min", "Min"),
        ("max", "Max"),
    )
    columns = [
        Column("sensor", "Sensor"),
        Column("count", "Lines"),
        *(Column(key, label, "m") for key, label in figures),
    ]
    job.findings.section(
        "Flight-line consistency",
        f"Each point is compared with the nearest point of every other line that lies within {radius:g} m "
        f"horizontally and {max_dz:g} m vertically. Slope and vegetation add to the result.",
        Table(
            "consistency",
            "Mean magnitude over the flight lines",
            columns,
            [{"sensor": s, **describe(m)} for s, m in magnitudes.items()],
        ),
        *(
            Histogram(f"Flight lines, {s} points", m, "Mean magnitude of the difference (m)")
            for s, m in magnitudes.items()
        ),
        lines,
    )

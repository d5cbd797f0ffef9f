"""Smooth-surface repeatability and overlap consistency."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from ..arrays import Array, grown, rms
from ..errors import TopobathyError
from ..interface.summary import FAIL, REVIEW
from ..quality.repeatability import SAMPLE_CELLS, block_samples, measure_sample, spread_samples
from ..report.findings import Column, Table
from ..surface.grid import blocks_over
from ..surface.polygons import parts, repaired
from ..reading.classes import Role
from .job import Job

MAX_SAMPLE_AREA = 1e6
# Fewer found samples than this may be a lawn or a kerb, and cannot fail a survey.
MIN_SAMPLES = 5


def _samples(job: Job) -> Array:
    layer, store = job.delivery.layer("SAMPLES"), job.delivery.store
    if layer is not None:
        samples = parts(shapely.force_2d(repaired(layer.geometries)))
        if (shapely.area(shapely.envelope(samples)) > MAX_SAMPLE_AREA).any():
            raise TopobathyError(
                f"{layer.name} has a sample over the limit of 1 km². Draw samples of about 100 cells."
            )
        return samples
    side = SAMPLE_CELLS * job.limits.quality_cell
    tasks = [
        (store.window(b.bounds), b, store.count([Role.GROUND]) > 0)
        for b in blocks_over(store.cover, side, store.block_size)
    ]
    return spread_samples(
        np.concatenate(list(job.workers.map("Finding hard, level surfaces", block_samples, tasks))), side
    )


def run(job: Job) -> None:
    job.delivery.do_without("intensity")
    samples, store, cell = _samples(job), job.delivery.store, job.limits.quality_cell
    tasks = [
        (store.window(grown(sample.bounds, 3 * cell + 8 * store.spacing)), sample, cell) for sample in samples
    ]
    measured = list(job.workers.map("Measuring samples", measure_sample, tasks))
    within = [
        ({"sample": n, "swath": swath}, values)
        for n, (own, _) in enumerate(measured, 1)
        for swath, values in own.items()
    ]
    between = [
        ({"sample": n, "swath_a": a, "swath_b": b}, dz)
        for n, (_, pairs) in enumerate(measured, 1)
        for (a, b), dz in pairs.items()
    ]
    nothing = (
        "No sample area has enough single returns."
        if len(samples)
        else "No hard, level surface with enough single returns was found; give SAMPLES."
    )
    if not within:
        job.feedback.warn(nothing)
    section = job.findings.section(
        "Smooth-surface repeatability and overlap consistency",
        f"Single returns in cells of {cell:g} m, on {len(samples)} "
        f"{'supplied' if job['SAMPLES'] else 'automatically chosen'} sample areas. "
        "Within a swath: the range in each cell, less what its slope explains. Between swaths: "
        "the difference of their TINs.",
    )
    is_thin = not job["SAMPLES"] and len(samples) < MIN_SAMPLES
    for output, key, title, swaths, items, limit in (
        ("OUTPUT", "RMSDZ", "Smooth-surface repeatability", {"swath": "Swath"}, within, job.limits.precision),
        (
            "OVERLAP",
            "OVERLAP_RMSDZ",
            "Overlap consistency",
            {"swath_a": "Swath a", "swath_b": "Swath b"},
            between,
            job.limits.rmsdz,
        ),
    ):
        rows: list[dict[str, Any]] = [
            {
                **ids,
                "area_m2": samples[ids["sample"] - 1].area,
                "cells": len(v),
                "min": v.min(),
                "max": v.max(),
                "rmsdz": rms(v),
            }
            for ids, v in items
        ]
        columns = [
            Column("sample", "Sample"),
            *(Column(*item) for item in swaths.items()),
            Column("area_m2", "Area", "m²"),
            Column("cells", "Cells"),
        ]
        name = title.split()[-1] if output == "OUTPUT" else "overlap_consistency"
        table = Table(
            name,
            title,
            [*columns, Column("min", "Min", "m"), Column("max", "Max", "m"), Column("rmsdz", "RMSDz", "m")],
            rows,
        )
        section.items.append(table)
        job.save_layer(
            output, [samples[row["sample"] - 1] for row in rows], "Polygon", table.fields(), "samples"
        )
        job.results[key] = rms(np.concatenate([values for _, values in items])) if items else None
        note = (
            f"{sum(row['rmsdz'] > limit for row in rows)} of {len(rows)} samples are over the limit."
            if rows
            else "No sample lies in two swaths."
            if within
            else nothing
        )
        if is_thin and rows:
            note += " Few were found, so look at them, or give SAMPLES."
        verdict = REVIEW if is_thin else FAIL
        job.findings.judge(
            name,
            f"{title}, RMSDz",
            job.results[key],
            "m",
            limit,
            job.key(output),
            otherwise=verdict,
            note=note,
        )
    largest = max((float(np.abs(dz).max()) for _, dz in between), default=None)
    job.findings.judge(
        "overlap_max",
        "Overlap consistency, largest difference",
        largest,
        "m",
        2 * job.limits.rmsdz,
        job.key("OVERLAP"),
        otherwise=REVIEW,
    )

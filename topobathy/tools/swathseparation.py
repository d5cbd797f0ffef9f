"""Swath separation, and the relative accuracy of each flight line."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import Any

import numpy as np

from ..arrays import Array, grown
from ..errors import TopobathyError
from ..interface.styles import SEPARATION_COLOURS
from ..quality.separation import ALL, Differences, block_separation
from ..quality.statistics import describe
from ..report.findings import Column, Histogram, Map, Table
from ..reading.classes import Role
from .job import Job

Pairs = dict[tuple[str, int, int], Differences]
# The share of the colour over the intensity.
OPACITY = 0.6


def colour_breaks(job: Job) -> list[float]:
    if not job["BREAKS"]:
        return [round(step * job.limits.rmsdz, 6) for step in (1, 2, 3)]
    words = re.split(r"[,;\s]+", job["BREAKS"].strip(" []()"))
    breaks = [float(word) for word in words if re.fullmatch(r"\d*\.?\d+", word)]
    if len(words) != 3 or len(breaks) != 3 or not 0 < breaks[0] < breaks[1] < breaks[2] <= 5:
        raise TopobathyError(
            f"BREAKS is '{job['BREAKS']}'. Give three rising values in metres, up to 5, "
            "such as 0.08, 0.16, 0.24."
        )
    return breaks


def run(job: Job) -> None:
    breaks, delivery = colour_breaks(job), job.delivery
    store, z_unit = delivery.store, delivery.georeference.z
    grid = delivery.grid(2, job["CELL_SIZE"])
    max_edge = max(2 * grid.cell, 5 * store.spacing)
    margin = max(3 * max_edge, 16 * store.spacing) + grid.cell + 2
    has_ground = store.count([Role.GROUND]) > 0
    if not has_ground:
        job.feedback.warn(
            "The data have no ground class, so the statistics of swath pairs use single returns."
        )
    tasks = [
        (
            store.window(grown(block.bounds, margin)),
            block,
            grid,
            area,
            max_edge,
            has_ground,
            delivery.green is not None,
        )
        for block, area in grid.blocks(store.block_size, delivery.bounded(delivery.footprint.area))
    ]
    separation, intensity = job.new_raster(grid), job.new_raster(grid)
    pairs: Pairs = defaultdict(Differences)
    for (spread, brightness, sums), (_, block, *_) in zip(
        job.workers.map("Comparing swaths", block_separation, tasks, 0.7), tasks
    ):
        separation.write(block, spread / z_unit)
        intensity.write(block, brightness)
        for pair, differences in sums.items():
            pairs[pair] += differences
    if separation.is_empty:
        job.feedback.warn("No two swaths overlap. Swaths are told apart by point source ID.")
    shares = np.zeros(4)
    image = job.new_raster(grid, "uint8", 4)
    stretch = intensity.quantiles(0.02, 0.98)
    for (block, spread), (_, brightness) in zip(separation.read(), intensity.read()):
        classes = np.where(np.isnan(spread), -1, np.searchsorted(breaks, spread * z_unit))
        shares += np.bincount(classes[classes >= 0], minlength=4)
        image.write(block, _colour(classes, brightness, *stretch))
    job.save_raster("OUTPUT", separation, {"name": "separation", "breaks": breaks, "z": z_unit})
    job.save_raster("IMAGE", image, {"name": "image", "breaks": breaks}, heights=False)
    _report(job, dict(sorted(pairs.items())), breaks, shares)


def _colour(classes: Array, brightness: Array, dark: float, bright: float) -> Array:
    grey = np.nan_to_num(
        (brightness - dark) / (bright - dark) if bright > dark else brightness * 0 + 0.5, nan=0.5
    ).clip(0, 1)
    colours = np.array([list(bytes.fromhex(colour[1:])) for colour in SEPARATION_COLOURS])[classes].transpose(
        2, 0, 1
    )
    rgb = np.where(classes >= 0, OPACITY * colours + (1 - OPACITY) * 255 * grey, 255 * grey)
    alpha = (classes >= 0) | np.isfinite(brightness)
    return np.concatenate([rgb * alpha, 255 * alpha[None]]).round()


def _report(job: Job, pairs: Pairs, breaks: list[float], shares: Array) -> None:
    overall = {(a, b): d for (sensor, a, b), d in pairs.items() if sensor == ALL}
    columns = [
        Column("swath_a", "Swath a"),
        Column("swath_b", "Swath b"),
        Column("mean_dz", "Mean b − a", "m"),
        Column("rmsdz", "RMSDz", "m"),
    ]
    columns += [Column("min_dz", "Min", "m"), Column("max_dz", "Max", "m"), Column("cells", "Cells")]
    rows: list[dict[str, Any]] = [
        dict(zip((c.key for c in columns), (a, b, d.total / d.cells, d.rmsdz, d.lowest, d.highest, d.cells)))
        for (a, b), d in overall.items()
    ]
    table = Table("swath_pairs", "Swath pairs", columns, rows)
    job.save_layer("PAIRS", [d.extent for d in overall.values()], "Polygon", table.fields(), "pairs")

    lines: dict[tuple[str, int], Differences] = defaultdict(Differences)
    for (sensor, *swaths), differences in pairs.items():
        for swath in swaths:
            lines[sensor, swath] += differences
    columns = [
        Column("sensor", "Sensor"),
        Column("swath", "Swath"),
        Column("magnitude", "Mean magnitude", "m"),
        Column("rmsdz", "RMSDz", "m"),
        Column("cells", "Cells"),
    ]
    rows = [
        {
            "sensor": sensor,
            "swath": swath,
            "magnitude": d.magnitude / d.cells,
            "rmsdz": d.rmsdz,
            "cells": d.cells,
        }
        for (sensor, swath), d in sorted(lines.items())
    ]
    by_line = Table("flight_lines", "Relative accuracy of each flight line", columns, rows)
    job.save_layer("LINES", None, None, by_line.fields())
    magnitudes = {
        sensor: np.array([r["magnitude"] for r in rows if r["sensor"] == sensor])
        for sensor, _ in sorted(lines)
    }

    job.results["RMSDZ"] = sum(overall.values(), Differences()).rmsdz
    layer, none = (
        job.key("PAIRS") or job.key("OUTPUT"),
        "" if overall else "No two swaths share ground under 10°.",
    )
    job.findings.judge(
        "rmsdz",
        "Swath overlap RMSDz",
        job.results["RMSDZ"],
        "m",
        job.limits.rmsdz,
        job.key("OUTPUT"),
        note=none,
    )
    # A pair that shares a handful of cells says little.
    worst = max((d.rmsdz or 0 for d in overall.values() if d.cells >= 30), default=None)
    job.findings.judge(
        "rmsdz_worst_pair",
        "RMSDz of the worst swath pair",
        worst,
        "m",
        job.limits.rmsdz,
        layer,
        note=none or "Among pairs that share 30 cells or more.",
    )
    edges = [0, *(100 * value for value in breaks)]
    names = [f"{low:g}–{high:g} cm" for low, high in zip(edges, edges[1:])] + [f"over {edges[-1]:g} cm"]
    summary = [Column("sensor", "Sensor"), Column("count", "Lines")]
    summary += [
        Column(k, label, "m")
        for k, label in (
            ("mean", "Average"),
            ("median", "Median"),
            ("rmse", "RMSE"),
            ("std", "σ"),
            ("std_95", "1.96 σ"),
        )
    ]
    job.findings.section(
        "Swath separation",
        "Each swath is a TIN sampled at cell centres. "
        "The image shows highest minus lowest swath for last returns, "
        "vegetation, roof edges and water included. The statistics are for ground under 10°, with a limit of "
        f"{job.limits.rmsdz:g} m RMSDz.",
        Map("Swath separation over intensity", [job.key("IMAGE") or job.key("OUTPUT")]),
        *(
            Histogram(f"Flight lines, {s} points", m, "Mean magnitude of the difference (m)")
            for s, m in magnitudes.items()
        ),
        Table(
            "separation_classes",
            "Overlap by separation",
            [Column("class", "Separation"), Column("share", "Share", "%")],
            [{"class": n, "share": 100 * s / shares.sum()} for n, s in zip(names, shares) if shares.any()],
        ),
        table,
        Table(
            "relative_accuracy",
            "Relative vertical accuracy",
            summary,
            [{"sensor": s, **describe(m)} for s, m in magnitudes.items()],
        ),
        by_line,
    )

"""Removes a vertical offset from each swath."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..arrays import Array, grown
from ..errors import TopobathyError
from ..writing.vector import write_csv
from ..quality import alignment as fit
from ..report.findings import Column, Table
from ..reading.classes import Role
from ..reading.groups import CONTROL, NVA
from .accuracy import read_checkpoints
from .copies import copy_paths, windows_of, write_copies
from .job import Job

# An offset over this (m) is a wrong unit or datum, not a calibration error.
MAX_CONTROL_SHIFT = 2.0


def run(job: Job) -> None:
    paths, delivery = copy_paths(job), job.delivery
    delivery.do_without("intensity")
    surveyed = _control_points(job)
    store = delivery.store
    has_ground, cell = store.count([Role.GROUND]) > 0, max(2.0, round(2 * store.spacing))
    if not has_ground:
        job.feedback.warn("The data have no ground class, so swaths are compared by their single returns.")
    max_edge = max(2 * cell, 5 * store.spacing)
    margin = max(3 * max_edge, 16 * store.spacing) + cell + 2
    tasks = [(*task, max_edge, has_ground) for task in windows_of(job, cell, margin)]
    patches = np.concatenate(list(job.workers.map("Comparing swaths", fit.block_patches, tasks, 0.4)))
    errors = [
        (swath, height - z)
        for x, y, z in surveyed
        for swath, height in fit.heights_by_swath(
            store.window(grown((x, y, x, y), margin)), np.array([x, y]), max_edge, has_ground
        ).items()
    ]
    control = np.array(errors).reshape(-1, 2)
    _check(job, patches, surveyed, control)
    alignment = fit.align(patches, control)
    if not alignment.is_tied.all() and alignment.groups.any():
        job.feedback.warn(
            f"The swaths form {alignment.groups.max() + 1} groups that share no ground. "
            "A group with no control point keeps its mean height."
        )
    _report(job, alignment, patches, control)
    if job["APPLY"]:
        step = max(abs(tile.scales[2]) for tile in delivery.tiles) * delivery.georeference.z
        if step > 0.004:
            job.feedback.warn(
                f"The files store heights in steps of {step:.3g} m, so offsets are rounded to that."
            )
        shifts = np.zeros(2**16)
        shifts[alignment.swaths] = alignment.offsets / delivery.georeference.z
        starts = np.array([start for _, (_, start, _) in sorted(store.swaths.items())])
        write_copies(job, paths, partial(_lower, shifts, starts if store.rebuilt_swaths else None))
    else:
        job.results["TILES"] = None


def _lower(shifts: Array, starts: Array | None, points: Any, _: Any) -> None:
    """`starts` are the first times of the swaths, if they were rebuilt from time."""
    swaths = (
        points.point_source_id
        if starts is None
        else np.searchsorted(starts, points.gps_time, "right").clip(1)
    )
    points.Z = points.Z - np.round(shifts / points.scales[2]).astype(np.int32)[swaths]


def _control_points(job: Job) -> Array:
    if not job["CHECKPOINTS"] and not job["CHECKPOINT_FILE"]:
        return np.empty((0, 3))
    points = read_checkpoints(job)
    groups = np.array(points.groups)
    if CONTROL not in groups:
        job.feedback.warn(
            "No point has the type 'control', so those on open ground are used. They are then no independent "
            "check of accuracy."
        )
    return points.xyz[(groups == (CONTROL if CONTROL in groups else NVA)) & np.isfinite(points.xyz[:, 2])]


def _check(job: Job, patches: Array, surveyed: Array, control: Array) -> None:
    if (job["CHECKPOINTS"] or job["CHECKPOINT_FILE"]) and not len(control):
        raise TopobathyError(
            f"None of the {len(surveyed)} control points lies on the ground of {job.delivery.name}. "
            "Check their CRS and types."
        )
    if len(control) and abs(np.median(control[:, 1])) > MAX_CONTROL_SHIFT:
        raise TopobathyError(
            f"The lidar lies {np.median(control[:, 1]):+.2f} m from the control points, which is no "
            "calibration error. Check their unit and vertical datum."
        )
    if not len(patches) and not len(control):
        job.feedback.warn("No two swaths share ground under 10°, so no offset is found.")


def _report(job: Job, alignment: fit.Alignment, patches: Array, control: Array) -> None:
    shifts = alignment.of(patches[:, fit.SWATH_B]) - alignment.of(patches[:, fit.SWATH_A])
    rows = []
    for swath, offset in zip(alignment.swaths.tolist(), alignment.offsets):
        own, errors = (patches[:, :2] == swath).any(axis=1), control[control[:, 0] == swath, 1]
        row = {
            "swath": swath,
            "offset": offset,
            "cells": int(patches[own, fit.CELLS].sum()),
            "control": len(errors),
        }
        for when, shift, moved in (("before", 0.0, 0.0), ("after", shifts[own], offset)):
            row[f"rms_{when}"] = fit.misfit(patches[own], shift)[1] if own.any() else None
            row[f"ctl_{when}"] = errors.mean() - moved if len(errors) else None
        rows.append(row)
    columns = [
        Column("swath", "Swath"),
        Column("offset", "Offset", "m"),
        Column("cells", "Cells"),
        Column("rms_before", "RMSDz before", "m"),
        Column("rms_after", "RMSDz after", "m"),
        Column("control", "Control points"),
        Column("ctl_before", "Control error before", "m"),
        Column("ctl_after", "Control error after", "m"),
    ]
    table = Table("swath_offsets", "Swath offsets", columns, rows)
    job.save_layer("OFFSETS", None, None, table.fields())
    write_csv(job.targets["OUTPUT"] / "swath_offsets.csv", table.fields())
    if len(patches):
        job.results.update(
            RMSDZ_BEFORE=fit.misfit(patches, 0.0)[1], RMSDZ_AFTER=fit.misfit(patches, shifts)[1]
        )
    job.results["MAX_OFFSET"] = np.abs(alignment.offsets).max(initial=0)

"""A vertical offset for each swath, from overlaps and control points."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Array, Geometry, grown
from ..errors import TopobathyError
from ..quality import alignment as fit
from ..quality.separation import reach_of
from ..reading.checkpoints import CheckPoints
from ..reading.classes import Role
from ..reading.groups import CONTROL, NVA
from ..reading.store import PointStore
from ..reading.window import Window, select, within
from ..runtime.graph import Missing, given, later, product
from ..runtime.job import Warn, job_warn, job_workers
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.footprint import Footprint
from .classes import windows_of
from .extent import footprint
from .inputs import check_points
from .points import points
from .water import water_area

# An offset over this (m) is a wrong unit or datum, not a calibration error.
MAX_CONTROL_SHIFT = 2.0


@given
def control_points(
    read: Callable[[], CheckPoints] = later(check_points), warn: Warn = job_warn
) -> Array | None:
    try:
        checks = read()
    except Missing:
        return None
    groups = np.array(checks.groups)
    if CONTROL not in groups:
        warn(
            "No point has the type 'control', so those on open ground are used. They are then no independent "
            "check of accuracy."
        )
    return checks.xyz[(groups == (CONTROL if CONTROL in groups else NVA)) & np.isfinite(checks.z)]


def _cell(store: PointStore) -> float:
    return max(2.0, round(2 * store.spacing))


def _ground(is_classified: bool, window: Window) -> Array:
    points = window.read()
    return select(points, fit.is_ground(points, is_classified))


def control_errors(surveyed: Array, store: PointStore, ground: Callable[[Window], Array]) -> Array:
    """A swath, its error at a control point and the number of that point, for each that it covers."""
    (max_edge, margin), errors = reach_of(_cell(store), store.spacing), []
    for number, (x, y, z) in enumerate(surveyed):
        window = store.window(grown((x, y, x, y), margin))
        points = ground(window)
        points = select(points, within(points, window.bounds))
        heights = fit.heights_by_swath(points, window.bounds, np.array([x, y]), max_edge)
        errors += [(swath, height - z, number) for swath, height in heights.items()]
    if not errors:
        raise TopobathyError(
            f"None of the {len(surveyed)} control points lies on the ground of {store.name}. "
            "Check their CRS and types."
        )
    if abs(shift := np.median([error for _, error, _ in errors])) > MAX_CONTROL_SHIFT:
        raise TopobathyError(
            f"The lidar lies {shift:+.2f} m from the control points, which is no calibration error. "
            "Check their unit and vertical datum."
        )
    return np.array(errors)


@dataclass(frozen=True)
class SwathOffsets:
    alignment: fit.Alignment
    patches: Array
    # As `control_errors` gives them.
    control: Array

    @property
    def shifts(self) -> Array:
        """How much of each patch's difference the offsets explain."""
        return self.alignment.of(self.patches[:, fit.SWATH_B]) - self.alignment.of(
            self.patches[:, fit.SWATH_A]
        )


@product(fields=("swaths",))
def swath_offsets(
    surveyed: Array | None = control_points,
    store: PointStore = points,
    footprint: Footprint = footprint,
    water: Geometry = water_area,
    workers: Workers = job_workers,
) -> SwathOffsets:
    cell = _cell(store)
    (max_edge, margin), warn = reach_of(cell, store.spacing), workers.feedback.warn
    places = list(windows_of(store, cell, margin))
    waters = clipped_each(water, [window.bounds for window, _ in places], workers)
    tasks = [
        partial(fit.block_patches, *place, wet, max_edge, footprint.cell)
        for place, wet in zip(places, waters)
    ]
    patches = np.concatenate(list(workers.map("Comparing swaths", tasks, 0.4)))
    ground = partial(_ground, store.count([Role.GROUND]) > 0)
    control = np.empty((0, 3)) if surveyed is None else control_errors(surveyed, store, ground)
    if not len(patches) and not len(control):
        warn("No two swaths share smooth land under 10°, so no offset is found.")
    alignment = fit.align(patches, control)
    if not alignment.is_tied.all() and alignment.groups.any():
        warn(
            f"The swaths form {alignment.groups.max() + 1} groups that share no ground. "
            "A group with no control point keeps its mean height."
        )
    return SwathOffsets(alignment, patches, control)

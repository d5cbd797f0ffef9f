"""The corrections that fit the swaths to each other and to control, and how well they then fit."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, group_mean, linked_labels
from ..calibration.approach import approached
from ..calibration.corrections import Corrections, Lines
from ..calibration.estimate import Estimate, Verdicts
from ..calibration.matches import Matches, Sample, block_matches, block_sample
from ..calibration.returns import Flight
from ..calibration.sampling import Sampling, scattered
from ..calibration.still_water import on_still_water
from ..errors import TopobathyError
from ..quality import alignment as fit
from ..reading.classes import Role
from ..reading.store import PointStore
from ..reading.window import Window, select, xyz
from ..runtime.graph import either, product
from ..runtime.job import job_workers
from ..runtime.workers import Workers
from .alignment import control_errors, control_points
from .points import points
from .poses import flight
from .shifts import places_of
from .water import water_area

# This share of the points is compared, within these bounds.
_SHARE, _FEWEST_POINTS, _MOST_POINTS = 1 / 16, 500_000, 2_000_000
# With less than this share of them found on land, it is sampled again.
_ENOUGH = 0.25
# In a survey of fewer points, more planes are tried.
_FEW_POINTS = 150_000
# The share of the plots that is kept from the solution, to test it on.
HELD_OUT = 0.2
# Planes are matched anew, so many times at most, until they move by less than this share of their width.
_ROUNDS, _AT_REST = 12, 0.05
# While they are still being matched, a correction is tried if it is so many standard errors from zero.
_PROMISING = 1.0
# Fewer ties than this, beside a sheet of water, are its waves and its boats.
_FEWEST_DRY = 30
_DRY = shapely.MultiPolygon()


@dataclass(frozen=True)
class Calibration:
    corrections: Corrections
    # The sensors that have points, the one with the most first.
    sensors: list[int]
    verdicts: Verdicts
    # The standard errors of the lines' drifts, and the number of ties that the solution has of each line.
    drift_errors: Array
    ties: Array
    # Of the ties that were held out: their two lines, and their distances before and after.
    lines: Array
    before: Array
    after: Array
    # As `quality.alignment` has them, by line, before it was lifted.
    control: Array


@product(fields=("swaths", "sensors"))
def calibration(
    flight: Flight = flight,
    surveyed: Array | None = control_points,
    store: PointStore = points,
    drawn: Geometry = either("WATER", water_area, None),
    workers: Workers = job_workers,
) -> Calibration:
    systems = np.array([flight.systems.index(piece.tile.system_id) for piece in store.pieces])
    fitted = partial(_fitted, flight, systems, store, workers)
    # Finding all the water would take longer than the rest, and only what could outvote the land matters.
    found, ties = fitted(_DRY if drawn is None else drawn, may_be_wet=drawn is None)
    if not found.ties.any():
        workers.feedback.warn("No two swaths share smooth land, so nothing is calibrated.")
    if surveyed is None:
        return found
    control = control_errors(
        surveyed, store, partial(_corrected_ground, store, flight, systems, found.corrections)
    )
    count, groups = linked_labels(len(found.ties), *ties.lines.T)
    lifts = _lifts(control, np.append(groups, count))
    return replace(found, corrections=replace(found.corrections, lifts=lifts), control=control)


def _check_poses(share: float, store: PointStore, workers: Workers) -> None:
    if share == 1:
        raise TopobathyError(
            f"The trajectory covers none of the points of {store.name} at their GPS times. Check that it is "
            "this flight's, in GPS time, and in the CRS of the points."
        )
    if share:
        workers.feedback.warn(
            f"About {100 * share:.2g}% of the points have no trajectory, and are unchanged."
        )


def _sampled(
    flight: Flight, systems: Array, store: PointStore, workers: Workers, water: Geometry
) -> tuple[Sampling, list[Sample]]:
    """Of a survey that is mostly water or canopy, more plots are needed for as many points."""
    wanted, size = float(np.clip(_SHARE * store.count(), _FEWEST_POINTS, _MOST_POINTS)), 0
    for _ in range(2):
        sampling = Sampling.of(store, wanted * (wanted / size if size else 1))
        sampling = sampling.closer if store.count() < _FEW_POINTS else sampling
        tasks = [
            partial(block_sample, *place, sampling, flight, systems)
            for place in places_of(store, water, workers)
        ]
        samples = list(workers.map("Sampling the land", tasks, 0.15))
        size = max(sum(sample.size for sample in samples), 1)
        if sampling.share == 1 or size > _ENOUGH * wanted:
            break
    return sampling, samples


def _fitted(
    flight: Flight,
    systems: Array,
    store: PointStore,
    workers: Workers,
    water: Geometry,
    may_be_wet: bool,
) -> tuple[Calibration, Matches]:
    """Also gives the ties that it rests on."""
    sampling, samples = _sampled(flight, systems, store, workers, water)
    counts = np.sum([sample.by_sensor for sample in samples], axis=0)
    _check_poses(sum(sample.unposed for sample in samples) / counts.sum(), store, workers)
    none = Corrections.none(Lines.of(np.concatenate([one.seconds for one in samples])), flight.sensor_count)
    estimate, used, held, is_land = _iterated(samples, none, sampling, store.spacing, may_be_wet, workers)
    final, verdicts = estimate.settled() if estimate else (none, Verdicts.blind(none))
    if not is_land:
        workers.feedback.warn(
            "The swaths share only what is taken for water. It calibrates the sensors, but its level may "
            "have changed, so the lines get no offset or drift. If it is land, give WATER."
        )
        final = replace(final, drifts=none.drifts)
    found = Calibration(
        final,
        np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist(),
        verdicts,
        estimate.line_errors(verdicts) if estimate else np.full(none.drifts.shape, np.nan),
        np.bincount(used.lines.ravel(), minlength=len(none.lines)),
        held.lines,
        held.delivered,
        estimate.misfits(held, final) if estimate else held.delivered,
        np.empty((0, 3)),
    )
    return found, used


def _iterated(
    samples: list[Sample],
    none: Corrections,
    sampling: Sampling,
    spacing: float,
    may_be_wet: bool,
    workers: Workers,
) -> tuple[Estimate | None, Matches, Matches, bool]:
    """The last estimate, if there are ties; those that it was given; those held out; and if they are land."""
    largest, kept_out = max(samples, key=lambda sample: sample.size), None
    tried = approached(largest.stored, none, spacing) if largest.size else none
    for _ in range(_ROUNDS):
        tasks = [partial(block_matches, sample.stored, tried, sampling.neighbours) for sample in samples]
        matches = Matches.joined(list(workers.map("Matching roofs and slopes", tasks, 0.15)))
        kept_out = _held_out(matches.ties["plot"]) if kept_out is None else kept_out
        is_land = True
        if may_be_wet and len(matches.ties):
            dry = matches[~on_still_water(matches.ties, matches.lines, sampling.side)]
            is_land = len(dry.ties) >= min(_FEWEST_DRY, len(matches.ties))
            matches = dry if is_land else matches
        is_held = np.isin(matches.ties["plot"], kept_out)
        used, held = matches[~is_held], matches[is_held]
        if not len(used.ties):
            return None, used, held, True
        estimate = Estimate(used, tried, sampling.sharing)
        tried = estimate.settled(_PROMISING)[0]
        if estimate.is_at_rest(tried, _AT_REST * spacing * math.sqrt(sampling.neighbours)):
            break
    else:
        workers.feedback.warn(f"The solution still moved after {_ROUNDS} rounds. Judge it by its misfit.")
    return estimate, used, held, is_land


def _held_out(plots: Array) -> Array:
    plots = np.unique(plots)
    return plots[np.argsort(scattered(plots))][: round(HELD_OUT * len(plots))]


def _corrected_ground(
    store: PointStore, flight: Flight, systems: Array, corrections: Corrections, window: Window
) -> Array:
    """With their lines, from 1, in the place of their swaths."""
    points, addresses = window.read_addressed()
    is_ground = fit.is_ground(points, store.count([Role.GROUND]) > 0)
    points = select(points, is_ground)
    returns = flight.in_scratch(window, points, addresses[is_ground], systems)
    xyz(points)[:], points["swath"] = corrections.place(returns), corrections.lines.locate(returns)[0] + 1
    return select(points, returns.is_posed)


def _lifts(control: Array, groups: Array) -> Array:
    """Lines that ties link move together. A group with no control of its own goes by all of it."""
    owners, lifts = groups[control[:, fit.SWATH].astype(int) - 1], np.full(len(groups), _lift(control))
    for group in np.unique(owners):
        lifts[groups == group] = _lift(control[owners == group])
    return lifts


def _lift(control: Array) -> float:
    """Zero where the control points' own scatter explains their mean."""
    names, numbers = np.unique(control[:, fit.POINT], return_inverse=True)
    errors = group_mean(numbers, control[:, fit.ERROR], len(names))
    mean, error = fit.robust_mean(errors)
    return 0.0 if abs(mean) < 2 * error else -mean

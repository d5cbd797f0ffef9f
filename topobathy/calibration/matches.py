"""The work on one block: its sample of returns, and their ties under the corrections found so far."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Array, Bounds, Geometry
from ..reading.window import Window, within
from ..runtime.memo import Stored
from .beams import LOOKS, PARAMETERS, levers_of, looks_of
from .corrections import Corrections, seconds_of
from .planes import TIE, find_ties
from .returns import Flight, Returns
from .sampling import Sampling

# One in so many of all returns is looked at, to tell which sensors there are and how many have a pose.
_CENSUS_STEP = 16


@dataclass(frozen=True)
class Sample:
    # The returns, the plot of each, and whether it is a seed.
    stored: Stored[tuple[Returns, Array, Array]]
    size: int
    # As `seconds_of` gives them.
    seconds: Array
    # Of all the block's returns, about so many are of each sensor, and so many have no pose.
    by_sensor: Array
    unposed: int


def block_sample(
    window: Window, block: Bounds, water: Geometry, sampling: Sampling, flight: Flight, systems: Array
) -> Sample:
    points, addresses = window.read_addressed()
    counted = np.flatnonzero(within(points, block))[::_CENSUS_STEP]
    census = flight.in_scratch(window, np.take(points, counted), addresses[counted], systems)
    chosen = sampling.chosen(points, window, water)
    returns = flight.in_scratch(window, np.take(points, chosen), addresses[chosen], systems)
    points, returns = np.take(points, chosen[returns.is_posed]), returns[returns.is_posed]
    return Sample(
        Stored((returns, sampling.plots(points), sampling.seeds(points) & within(points, block))),
        len(points),
        seconds_of(returns),
        _CENSUS_STEP * np.bincount(census.sensors, minlength=flight.sensor_count),
        _CENSUS_STEP * int((~census.is_posed).sum()),
    )


@dataclass(frozen=True)
class Matches:
    """Ties between strips, which are the looks of the lines. The second axis is strip a and strip b."""

    ties: Array
    # The distance between the two planes as they were delivered.
    delivered: Array
    # How far along its line each plane is.
    along: Array
    # How each parameter of its sensor moves it, in x, y and z.
    levers: Array
    # A draw of their error along the normal. Like that of the normal, it would pass for evidence.
    lever_doubts: Array

    @classmethod
    def joined(cls, parts: list[Matches]) -> Matches:
        levers = np.empty((0, 2, len(PARAMETERS), 3), np.float32)
        none = cls(np.empty(0, TIE), np.empty(0), np.empty((0, 2)), levers, levers[..., 0])
        return cls(*(np.concatenate([getattr(one, f.name) for one in (none, *parts)]) for f in fields(cls)))

    def __getitem__(self, chosen: Array) -> Matches:
        return Matches(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def lines(self) -> Array:
        return np.column_stack([self.ties["a"], self.ties["b"]]) // len(LOOKS)


def block_matches(
    sample: Stored[tuple[Returns, Array, Array]], corrections: Corrections, neighbours: int
) -> Matches:
    returns, plots, is_seed = sample.load()
    xyz, (lines, along) = corrections.place(returns), corrections.lines.locate(returns)
    moved, found = xyz - returns.xyz, []
    for ties, *sides in find_ties(
        xyz, lines * len(LOOKS) + looks_of(returns.beams), plots, is_seed, neighbours
    ):
        members = np.stack(sides, axis=1)
        first, second = moved[members].mean(axis=2).transpose(1, 0, 2)
        delivered = ties["distance"] - np.einsum("ij,ij->i", ties["normal"], second - first)
        # The nearest and the furthest point of a plane stand for it.
        ends = members[:, :, [0, -1]]
        some = returns[ends.ravel()]
        levers = levers_of(some.beams, some.poses, some.sensors, corrections.sensors)
        near, far = np.moveaxis(levers.reshape(*ends.shape, *levers.shape[1:]), 2, 0)
        doubts = np.einsum("nspk,nk->nsp", (near - far) / 2, ties["normal"])
        levers, doubts = ((near + far) / 2).astype(np.float32), doubts.astype(np.float32)
        found.append(Matches(ties, delivered, along[ends].mean(axis=2), levers, doubts))
    return Matches.joined(found)

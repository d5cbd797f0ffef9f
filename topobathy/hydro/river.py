"""One connected stretch of river: its levels by station, and its banks and centrelines once fitted."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy
import shapely

from ..arrays import XY, Array, Geometry, Z, group_extreme, group_members, group_quantile
from .isotonic import enforce_order
from .leaning import (
    LEAN,
    MAX_RISE,
    MAX_TILT,
    STRAIGHTENINGS,
    along_chord,
    bank_corrections,
    clearance,
    tilted_chords,
)
from .observations import BANK_QUANTILE, Observations, above_edge
from .skeleton import Reach, Skeleton
from .trends import pair_slopes

# A reach goes by its surface returns where this share of its stations have them.
SURFACE_SHARE = 0.3
# Most of the ground at a station is above this quantile.
GROUND_QUANTILE = 0.25
# So many stations give the slope at the end of a reach, if they lie within this (m) of a line.
END_STATIONS, EVEN_END = 7, 0.1
# A trough lies this far (m) under both ends, and this far under the outer half of each limb.
TROUGH_DEPTH, LIMB_FALL = 0.3, 0.15
# Returns are a closer guide than banks, and need only this share of those.
SURFACE_TROUGH = 0.5
# It needs so many stations on each side, and to leave at most this share of the misfit of a one-way fall.
LIMB_STATIONS, TROUGH_MISFIT = 10, 0.1


@dataclass(frozen=True)
class Conflict:
    xy: Array
    bank_above_water: float


@dataclass
class Series:
    """A reach at even stations. Heights are NaN where nothing was seen."""

    reach: Reach
    stations: Array
    bank: Array
    surface: Array
    # The height that most of the ground is above.
    ground: Array
    # Its nodes in the network, its direction and its profile are filled in by the fit.
    nodes: Array
    forward: bool = True
    profile: Array = None  # type: ignore[assignment]

    @property
    def level(self) -> Array:
        """The best guess at each station, from one kind of evidence so that its ends compare."""
        return self.surface if np.isfinite(self.surface).mean() > SURFACE_SHARE else self.bank


def despiked(values: Array, size: int = 5, ends: str = "mirror") -> Array:
    """A running median over the known values, which leaves a falling series and its weirs as they are."""
    known = np.isfinite(values)
    result = values.copy()
    if known.sum() >= 5:
        result[known] = scipy.ndimage.median_filter(
            values[known], min(size, known.sum() // 2 * 2 - 1), mode=ends
        )
    return result


def despiked_to_the_ends(values: Array) -> Array:
    """With each end carried on at its slope, since a mirror would flatten that of a steep river."""
    known = values[np.isfinite(values)]
    if len(known) < 2 * END_STATIONS:
        return despiked(values)
    result = values.copy()
    padded = np.concatenate([_before(known)[::-1], known, _before(known[::-1])])
    result[np.isfinite(values)] = despiked(padded, END_STATIONS)[END_STATIONS:-END_STATIONS]
    return result


def is_between(is_seen: Array) -> Array:
    """The stations between those that are seen, or just beyond."""
    is_near = scipy.ndimage.maximum_filter1d(is_seen, END_STATIONS)
    return np.logical_or.accumulate(is_near) & np.logical_or.accumulate(is_near[::-1])[::-1]


def _before(values: Array) -> Array:
    """By a robust line through the first few; through more if they are uneven, as boats make them."""
    for count in (END_STATIONS, min(3 * END_STATIONS, len(values))):
        slope = np.median(pair_slopes(np.arange(count), values[:count]))
        rest = values[:count] - slope * np.arange(count)
        if np.ptp(rest) < EVEN_END:
            break
    return np.median(rest) - slope * np.arange(1, END_STATIONS + 1)


class River:
    def __init__(self, polygon: Geometry, seen: Observations, spacing: float) -> None:
        self.polygon, self.skeleton, self._surface = polygon, Skeleton(polygon), seen.surface
        self.series = self._observe(seen, spacing)
        troughs = [trough for series in self.series if (trough := _trough(series)) is not None]
        if troughs:
            self.skeleton.trace(troughs)
            self.series = self._observe(seen, spacing)

    def _observe(self, seen: Observations, spacing: float) -> list[Series]:
        self._stations = []
        for reach in self.skeleton.reaches:
            start, end = reach.span
            stations = np.linspace(start, end, max(2, round((end - start) / spacing) + 1))
            self._stations.append(stations)
        if not self._stations:
            return []
        self._first = np.cumsum([0, *map(len, self._stations)])
        count = self._first[-1]
        ashore, afloat = (
            self.station_index(*self.skeleton.locate(p[:, XY])) for p in (seen.banks, seen.surface)
        )
        surface = group_quantile(afloat, seen.surface[:, Z], count, 0.5)
        bank, ground = (
            group_quantile(ashore, seen.banks[:, Z], count, q) for q in (BANK_QUANTILE, GROUND_QUANTILE)
        )
        # The lowest of a few points is a higher quantile than that of many.
        bank -= above_edge(seen, max(BANK_QUANTILE, 0.5 / (1 + len(ashore) / count)))
        return [
            Series(
                reach, stations, bank[start:end], surface[start:end], ground[start:end], np.arange(start, end)
            )
            for reach, stations, start, end in zip(
                self.skeleton.reaches, self._stations, self._first, self._first[1:]
            )
        ]

    def station_index(self, reach: Array, station: Array) -> Array:
        """The nearest station, counted through all the reaches."""
        starts, steps = np.array([(s[0], s[1] - s[0]) for s in self._stations])[reach].T
        return self._first[reach] + np.round((station - starts) / steps).astype(np.int64)

    def place_vertices(self, vertices: Array | slice = slice(None)) -> tuple[Array, Array]:
        return self.skeleton.place(
            self.skeleton.mesh.xy[vertices], self.skeleton.triangle_at_vertex[vertices]
        )

    def drape(self, pins: Array, caps: Array) -> None:
        """Gives the mesh its heights. `pins` is the level of any still water at a vertex, else NaN."""
        skeleton, mesh = self.skeleton, self.skeleton.mesh
        reach_of, station = places = self.place_vertices()
        pinned = np.isfinite(pins)
        z, lowest, highest, widths = np.empty((4, len(station)))
        vertices = group_members(reach_of, len(self.series))
        for series, members in zip(self.series, vertices):
            stations, profile = self._with_plane_ends(series, station[members[pinned[members]]])
            widths[members] = np.interp(station[members], series.reach.stations, series.reach.widths)
            leans = station[members] + np.outer((-LEAN, 0, LEAN), widths[members])
            lowest[members], z[members], highest[members] = np.sort(
                np.interp(leans, stations, profile), axis=0
            )
        order, mesh.z = self._bank_order(), self._with_low_tips(z)
        lean = (z + bank_corrections(mesh, self._surface, widths, caps)).clip(lowest, highest) - z
        for _ in range(STRAIGHTENINGS):
            z = enforce_order(np.where(pinned, pins, mesh.z + lean), order, pinned)
            tilts = [tilted_chords(reach, n, z, places, MAX_TILT) for n, reach in enumerate(skeleton.reaches)]
            if not any(map(len, tilts)):
                break
            lean *= clearance(mesh, np.concatenate(tilts), widths)
        upright, mesh.z = mesh.z, z
        for series, members in zip(self.series, vertices):
            self._plane_rising_ends(series, members[~pinned[members]], station, upright)
        # A bay lies between the heights of its mouth, so no water hides behind a higher bank.
        roots = skeleton.root[skeleton.triangle_at_vertex]
        in_bay = (roots != skeleton.triangle_at_vertex) & (skeleton.degree[roots] > 1) & ~pinned
        mouth = z[mesh.triangles[roots[in_bay]]]
        z[in_bay] = z[in_bay].clip(mouth.min(axis=1), mouth.max(axis=1))

    def _plane_rising_ends(self, series: Series, vertices: Array, station: Array, upright: Array) -> None:
        """No order holds the vertices past the last chord, so their leans can make a hollow there."""
        mesh, reach = self.skeleton.mesh, series.reach
        for end, is_past in ((0, station[vertices] < 0), (-1, station[vertices] > reach.stations[-1])):
            heights = mesh.heights(self._ray(reach, end))[:: 1 if bool(end) == series.forward else -1]
            if (heights > np.fmin.accumulate(heights) + MAX_RISE).any():
                fan, chord = vertices[is_past], [reach.left[end], reach.right[end]]
                leans = mesh.z[chord] - upright[chord]
                mesh.z[fan] = upright[fan] + along_chord(mesh.xy[fan], mesh.xy[chord], leans)

    def _with_low_tips(self, z: Array) -> Array:
        """Rivers share the tips of land where they meet, and none may lift another's bank."""
        z = z.copy()
        for series in self.series:
            reach = series.reach
            heights = np.interp(reach.stations, series.stations, series.profile)
            at_junction = self.skeleton.degree[reach.triangles[[0, -1]]] > 2
            for bank in (reach.left, reach.right):
                for tip in bank[[0, -1]][at_junction]:
                    z[tip] = min(z[tip], heights[bank == tip].max())
        return z

    def _with_plane_ends(self, series: Series, pinned: Array) -> tuple[Array, Array]:
        """Past the last chord the triangles fan out, and only a plane falls evenly across a fan."""
        stations, keep, last = series.stations, np.ones(len(series.stations), bool), series.reach.stations[-1]
        ends = [0.0, last]
        if self.skeleton.degree[series.reach.triangles[0]] == 1:
            ends.append(pinned[pinned < 0].max(initial=stations[0]))
            keep &= (stations >= 0) | (stations <= ends[-1])
        if self.skeleton.degree[series.reach.triangles[-1]] == 1:
            ends.append(pinned[pinned > last].min(initial=stations[-1]))
            keep &= (stations <= last) | (stations >= ends[-1])
        knots = np.union1d(stations[keep], ends)
        heights = np.interp(knots, stations, series.profile)
        for end, inner, chord in ((0, 1, 0.0), (-1, -2, last)):
            fan = (stations - chord) * (1 if end else -1) > 0
            if knots[inner] == chord and fan.any() and not ((pinned - chord) * (1 if end else -1) > 0).any():
                # The plane suits the whole fan, whatever its last station does.
                run = stations[fan] - chord
                slope = np.median((series.profile[fan] - heights[inner]) / run)
                heights[end] = heights[inner] + slope * (knots[end] - chord)
        return knots, heights

    def _chains(self) -> list[Array]:
        """For each reach its chords going downstream, with the chord across a junction at either end."""
        chords = []
        heads: dict[int, list[int]] = {}
        tails: dict[int, list[int]] = {}
        for index, series in enumerate(self.series):
            step = 1 if series.forward else -1
            chords.append(np.column_stack([series.reach.left, series.reach.right])[::step])
            head, *_, tail = series.reach.triangles[::step]
            heads.setdefault(head, []).append(index)
            tails.setdefault(tail, []).append(index)
        chains = list(chords)
        for node in heads.keys() & tails.keys():
            inflows, outflows = tails[node], heads[node]
            if len(outflows) == 1:
                for index in inflows:
                    chains[index] = np.concatenate([chains[index], chords[outflows[0]][:1]])
            else:
                for index in outflows:
                    chains[index] = np.concatenate([chords[inflows[0]][-1:], chains[index]])
        return chains

    def _bank_order(self) -> Array:
        """Successive chords share a vertex, so the centreline falls exactly where the other vertex does."""
        links = []
        for chain in self._chains():
            upper, lower = chain[:-1], chain[1:]
            leaves = np.where((upper[:, :1] == lower).any(axis=1), upper[:, 1], upper[:, 0])
            enters = np.where((lower[:, :1] == upper).any(axis=1), lower[:, 1], lower[:, 0])
            links.append(np.column_stack([leaves, enters]))
        return np.concatenate(links)

    def centrelines(self) -> list[Geometry]:
        mesh, lines = self.skeleton.mesh, []
        vertices = np.column_stack([mesh.xy, mesh.z])
        for series, chain in zip(self.series, self._chains()):
            points = vertices[chain].mean(axis=1)
            travelled = np.append(0, np.cumsum(np.hypot(*np.diff(points[:, :2], axis=0).T)))
            spaced = np.union1d(np.unique(np.floor(travelled / 0.5), return_index=True)[1], [len(points) - 1])
            ends = [self._end(series.reach, end) for end in ((0, -1) if series.forward else (-1, 0))]
            points = np.concatenate([ends[0], points[spaced], ends[1]])
            points[:, 2] = np.minimum.accumulate(points[:, 2])
            if len(points) > 1:
                lines.append(shapely.LineString(points))
        return lines

    def _ray(self, reach: Reach, end: int) -> Array:
        """Places on a centreline that is carried straight on from a free end, until it leaves the water."""
        if self.skeleton.degree[reach.triangles[end]] != 1:
            return np.empty((0, 2))
        steps = np.linspace(0, reach.overrun[end], 200)[:, None] * (1 if end else -1)
        ray = reach.middles[end] + steps * reach.tangents[end]
        wet = np.logical_and.accumulate(np.append(self.skeleton.wet, False)[self.skeleton.mesh.locate(ray)])
        return ray[wet]

    def _end(self, reach: Reach, end: int) -> Array:
        last = self._ray(reach, end)[1:][-1:]
        return np.column_stack([last, self.skeleton.mesh.heights(last)])

    def heights(self, xy: Array) -> Array:
        distance, vertex = self.skeleton.nearest_vertex(xy)
        z = self.skeleton.mesh.z[vertex]
        between = np.flatnonzero(distance > 1e-4)
        z[between] = np.where(np.isnan(inside := self.skeleton.mesh.heights(xy[between])), z[between], inside)
        return z

    def conflicts(self, limit: float) -> list[Conflict]:
        """The worst station of each place where bank and water disagree."""
        found: list[Conflict] = []
        for series in self.series:
            # Banks may stand high anywhere; that matters only where they are all there is to go by.
            is_seen = np.isfinite(series.surface)
            freeboards = (series.bank - series.surface)[is_seen & np.isfinite(series.bank)]
            by_banks = series.bank - (np.median(freeboards) if len(freeboards) else 0)
            high = np.where(is_between(is_seen), despiked(series.surface), by_banks) - series.profile
            excess = np.where(series.bank - series.profile < -limit, series.bank - series.profile, high)
            if not np.isfinite(excess).any():
                continue
            odd = (excess < -limit) | (excess > max(np.nanmedian(excess), 0) + 3 * limit)
            labels, count = scipy.ndimage.label(scipy.ndimage.maximum_filter1d(odd, 3))
            size = np.where(odd, np.abs(excess), 0)
            worst = np.flatnonzero(odd & (size == group_extreme(labels, size, count + 1, True)[labels]))
            worst = worst[np.unique(labels[worst], return_index=True)[1]]
            found += map(Conflict, series.reach.at(series.stations[worst]), excess[worst].tolist())
        return found


def _trough(series: Series) -> int | None:
    """The triangle where two rivers meet head on, their outflow being unmapped; else None."""
    level, share = despiked(series.level, 15), SURFACE_TROUGH if series.level is series.surface else 1
    stations, level = series.stations[np.isfinite(level)], level[np.isfinite(level)]
    if len(level) < 3 * LIMB_STATIONS:
        return None
    low, ends = int(np.argmin(level)), min(np.median(level[:5]), np.median(level[-5:]))
    if not LIMB_STATIONS <= low < len(level) - LIMB_STATIONS or ends < level[low] + share * TROUGH_DEPTH:
        return None

    def misfit(values: Array, rising: bool) -> float:
        return float(np.abs(scipy.optimize.isotonic_regression(values, increasing=rising).x - values).sum())

    both_ways = misfit(level[:low], False) + misfit(level[low:], True)
    one_way = min(misfit(level, False), misfit(level, True))
    limbs = min(np.median(level[: low // 2]), np.median(level[(low + len(level)) // 2 :]))
    is_wide = np.mean(level < level[low] + 0.5 * (min(level[0], level[-1]) - level[low])) > 0.1
    if both_ways > TROUGH_MISFIT * one_way or limbs <= level[low] + share * LIMB_FALL or not is_wide:
        return None
    chord = int(np.searchsorted(series.reach.stations, stations[low]))
    return int(series.reach.triangles[chord]) if 0 < chord < len(series.reach.stations) else None

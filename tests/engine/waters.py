"""Water made from geometry, as the levelling sees it: banks, and patches of the surface."""

from types import SimpleNamespace

import numpy as np
import shapely
from scenes import scatter

from topobathy.hydro import checks
from topobathy.hydro.bodies import Body, outlines
from topobathy.hydro.flattening import WaterSurface
from topobathy.hydro.kinds import Typist
from topobathy.hydro.levelling import level_water
from topobathy.hydro.observations import NO_SURFACE, Gauges
from topobathy.hydro.terraces import real_steps

BAND, PATCH = 1.5, 3.0
LIMITS = checks.Tolerances(0.01, 0.05, 0.1, 0.5)
IN_PROCESS = SimpleNamespace(
    map=lambda _, tasks, share: [task() for task in tasks],
    feedback=SimpleNamespace(warn=print),
)


def nothing(x, y):
    return np.zeros(len(x))


def gauged(water, level, returns=True, bank=None, waves=nothing, swath=nothing, data=None):
    """`returns` is a flag or a test of x and y. `bank` gives a height from x, y and the distance inland."""
    rng, (west, south, east, north) = np.random.default_rng(0), water.buffer(BAND).bounds
    box = {"width": east - west, "height": north - south, "west": west, "south": south}
    x, y = scatter(density=2, **box)
    ashore = shapely.contains_xy(
        water.buffer(BAND).difference(water).intersection(data or water.buffer(9)), x, y
    )
    x, y = x[ashore], y[ashore]
    inland = shapely.distance(shapely.points(x, y), water)
    z = level(x, y) + (bank(x, y, inland) if bank else 0.2 * inland) + rng.normal(0, 0.02, len(x))
    banks = np.column_stack([x, y, z])
    x, y = scatter(density=PATCH**-2, **box)
    seen = shapely.contains_xy(water, x, y) & (returns(x, y) if callable(returns) else returns)
    x, y = x[seen], y[seen]
    surface = np.column_stack([x, y, level(x, y) + waves(x, y) + rng.normal(0, 0.015, len(x)), swath(x, y)])
    return Gauges.of_unsorted(banks, surface, NO_SURFACE, BAND, PATCH)


def levelled(polygons, gauges, data=None, kind=""):
    """As supplied water is. `data` is the area surveyed, by default well beyond the water."""
    typist = Typist(gauges, data or shapely.union_all(polygons).envelope.buffer(50), 2.0)
    bodies = typist.typed(
        [Body(polygon, kind, feature=n) for n, polygon in enumerate(polygons, 1)], IN_PROCESS
    )
    return level_water(bodies, gauges, None, IN_PROCESS)


def errors(result, level, clear_of_steps=None):
    """Of the water's surface, on a lattice."""
    found, polygons = [], outlines(result.bodies)
    for index, polygon in enumerate(polygons):
        west, south, east, north = polygon.bounds
        x, y = scatter(east - west, north - south, 0.25, west=west, south=south)
        inside = shapely.contains_xy(polygon.difference(clear_of_steps or shapely.Polygon()), x, y)
        x, y = x[inside], y[inside]
        found.append(WaterSurface(polygons).heights_in(index, np.column_stack([x, y])) - level(x, y))
    return np.concatenate(found)


def faults(bodies, gauges):
    steps = real_steps(bodies, gauges)
    found = checks.meeting_faults(bodies, LIMITS.level, str, steps, IN_PROCESS)
    for body in bodies:
        found += checks.body_faults(body, steps, np.empty((0, 3)), LIMITS, gauges)[0]
    return [issue.kind for issue in found]

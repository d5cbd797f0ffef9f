"""The points along a line."""

from __future__ import annotations

import numpy as np
import shapely

from ..assembly.step import Outputs, step
from ..errors import TopobathyError
from ..products.inputs import frame
from ..products.points import Decoder, decoder
from ..reading.georeference import Georeference
from ..reading.records import POINT
from ..reading.window import select
from ..runtime.graph import setting
from ..runtime.job import Job, this_job
from ..surface.grid import blocks_over
from ..surface.polygons import contains_points
from ..writing.vector import write_csv

MAX_POINTS, MAX_LENGTH = 50_000, 200_000.0


@step(fields=("swaths",))
def run(
    width: float,
    text: str = setting("LINE"),
    decoder: Decoder = decoder,
    georeference: Georeference = frame,
    job: Job = this_job,
) -> Outputs:
    half, line = width / 2, shapely.from_wkt(text, on_invalid="ignore")
    if line is None or line.geom_type != "LineString" or not 0 < line.length * georeference.xy <= MAX_LENGTH:
        raise TopobathyError(
            "LINE is not a WKT line string of up to 200 km. Write it as LINESTRING (x y, x y)."
        )
    line = shapely.transform(line, lambda xy: xy * georeference.xy)
    store, strip = decoder.read_near(np.array([line]), half, half), line.buffer(half, cap_style="flat")
    found = [np.empty(0, POINT)]
    for block in blocks_over(strip, 1.0, 256):
        points = store.window(block.bounds).read()
        found.append(select(points, contains_points(strip, points["x"], points["y"])))
    points = np.concatenate(found)
    points = points[np.lexsort((points["z"], points["y"], points["x"]))][
        :: max(1, -(-len(points) // MAX_POINTS))
    ]
    along = shapely.line_locate_point(line, shapely.points(points["x"], points["y"]))
    fields = {
        "distance_m": along,
        "x": points["x"] / georeference.xy,
        "y": points["y"] / georeference.xy,
        "z": points["z"] / georeference.z,
        "class": points["code"],
        "swath": points["swath"],
    }
    order = np.argsort(along, kind="stable")
    write_csv(job.targets["OUTPUT"], {name: values[order] for name, values in fields.items()})
    return Outputs()

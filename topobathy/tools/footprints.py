"""The tile index, the swath extents and the void mask."""

from __future__ import annotations

from ..arrays import Geometry
from ..assembly.layers import VectorLayer
from ..assembly.step import Outputs, step
from ..products.density import voids
from ..products.outlines import SwathOutline, TileOutlines, survey_outline, swath_outlines, tile_outlines
from ..quality.voids import Voids
from ..report.surfaces import of_swaths
from ..runtime.graph import either
from ..writing.vector import text

_swaths, _voids = either("SWATHS", swath_outlines, None), either("VOIDS", voids, None)
_outline = either("OUTLINE", survey_outline, None)


@step(
    {"OUTPUT": "tiles.gpkg", "SWATHS": "swaths.gpkg", "OUTLINE": "boundary.gpkg"},
    substitutes={_swaths: swath_outlines, _voids: None, _outline: survey_outline},
    early=(swath_outlines,),
)
def run(
    tiles: TileOutlines = tile_outlines,
    swaths: list[SwathOutline] | None = _swaths,
    voids: Voids | None = _voids,
    outline: Geometry | None = _outline,
) -> Outputs:
    findings, polygons = of_swaths(swaths or []), [swath.polygon for swath in swaths or ()]
    fields = {"file": text(tiles.files), "points": tiles.points, "empty": tiles.points == 0}
    layers = {
        "OUTPUT": VectorLayer(fields, tiles.polygons, "MultiPolygon", {"name": "tiles"}),
        "SWATHS": VectorLayer(
            findings.table("swaths").fields(), polygons, "MultiPolygon", {"name": "swaths"}
        ),
        "VOIDS": VectorLayer.of_voids(voids) if voids else None,
        "OUTLINE": None if outline is None else _boundary(outline),
    }
    return Outputs(layers, {}, findings)


def _boundary(outline: Geometry) -> VectorLayer:
    return VectorLayer({"area_m2": [round(outline.area, 1)]}, [outline], "MultiPolygon", {"name": "boundary"})

"""Reads vector inputs into the survey's projection, in metres."""

from __future__ import annotations

import dataclasses
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..arrays import Array
from ..errors import TopobathyError
from ..interface.locations import Source
from .georeference import UNITS, Georeference, Stated, parse_crs

DIMENSIONS = {"point": 0, "line": 1, "polygon": 2}
MAX_FEATURES, MAX_VERTICES = 1_000_000, 20_000_000
USGS_LAYERS = {"Waterbodies": "lake", "Rivers": "river", "Ocean": "tidal"}


@dataclass
class Layer:
    # For messages. The same features give the same products under any name.
    name: str = dataclasses.field(compare=False)
    geometries: Array
    fields: dict[str, Array]
    stated: Stated
    # Metres per unit of Z as stored.
    z_factor: float = 1.0

    def field(self, name: str) -> Array | None:
        return next((values for key, values in self.fields.items() if key.lower() == name.lower()), None)

    def required_field(self, name: str) -> Array:
        values = self.field(name)
        if values is None:
            raise TopobathyError(
                f"{self.name} has no field '{name}'. Its fields are: {', '.join(self.fields) or 'none'}."
            )
        return values

    def take(self, wanted: Array) -> Layer:
        fields = {key: values[wanted] for key, values in self.fields.items()}
        return Layer(self.name, self.geometries[wanted], fields, self.stated, self.z_factor)


def read_raw(source: Source, kinds: tuple[str, ...]) -> Layer:
    """The features as stored."""
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    if not source.path.exists():
        raise TopobathyError(f"{source.name} does not exist. Check the path.")
    try:
        with warnings.catch_warnings():
            # pyogrio warns that it drops M values, which mean nothing here.
            warnings.simplefilter("ignore")
            names = (
                [source.layer]
                if source.layer
                else _choose_layers(source, pyogrio.list_layers(source.path), kinds)
            )
            features = sum(pyogrio.read_info(source.path, layer=name)["features"] for name in names)
            _check_size(source, features, MAX_FEATURES, "features")
            parts = [pyogrio.raw.read(source.path, layer=name) for name in names]
    except (DataSourceError, DataLayerError) as error:
        raise TopobathyError(
            f"{source.name} cannot be read as a layer ({error}). Save it as a GeoPackage."
        ) from error
    if any(part[2] is None for part in parts):
        raise TopobathyError(f"{source.name} has no geometry. Give a {' or '.join(kinds)} layer.")
    shapes = np.concatenate([part[2] for part in parts])
    # A vertex takes at most 32 bytes, so the worst is refused before it is built.
    _check_size(source, sum(len(shape or b"") for shape in shapes) // 32, MAX_VERTICES, "vertices")
    geometries = shapely.from_wkb(shapes, on_invalid="fix")
    _check_size(source, shapely.get_num_coordinates(geometries).sum(), MAX_VERTICES, "vertices")
    fields = dict(zip(parts[0][0]["fields"], parts[0][3])) if len(parts) == 1 else {}
    if names[0] in USGS_LAYERS and "type" not in fields:
        fields["type"] = np.repeat([USGS_LAYERS[name] for name in names], [len(part[2]) for part in parts])
    text = source.crs or parts[0][0]["crs"]
    crs = parse_crs(source.name, text) if text and "undefined" not in text[:40].lower() else None
    return Layer(source.name, geometries, fields, Stated.of(crs))


def _check_size(source: Source, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise TopobathyError(
            f"{source.name} is over the limit of {limit:,} {what}. Clip it to the survey first."
        )


def _choose_layers(source: Source, listed: Array, kinds: tuple[str, ...]) -> list[str]:
    if not len(listed):
        raise TopobathyError(f"{source.name} holds no layer. Check the file.")
    fitting = [name for name, kind in listed if kind and any(k in kind.lower() for k in (*kinds, "unknown"))]
    if len(fitting) > 1 and not set(fitting) <= set(USGS_LAYERS):
        raise TopobathyError(
            f"{source.name} holds several layers ({', '.join(fitting)}). Name one, as "
            f"'{source.path}|layername={fitting[0]}'."
        )
    return fitting or [listed[0][0]]


def read_layer(
    source: Source, kinds: tuple[str, ...], georeference: Georeference, warn: Callable[[str], None]
) -> Layer:
    """The features that have a geometry. Z is in the layer's vertical unit if it has one, else the data's."""
    layer = read_raw(source, kinds)
    missing = shapely.is_missing(layer.geometries) | shapely.is_empty(layer.geometries)
    if missing.any():
        warn(f"{source.name}: {missing.sum()} feature(s) have no geometry and are left out.")
        layer = layer.take(~missing)
    if "polygon" in kinds and "line" not in kinds:
        layer = _closed_lines_as_polygons(layer, warn)
    if not np.isin(shapely.get_dimensions(layer.geometries), [DIMENSIONS[kind] for kind in kinds]).all():
        raise TopobathyError(
            f"{source.name} holds other shapes than {' or '.join(kinds)}s. Convert them first."
        )
    if layer.stated.horizontal is None and len(layer.geometries):
        warn(f"{source.name} has no CRS and is taken to be in {georeference.horizontal.name}.")
    # Only a vertical CRS counts: GeoJSON reports a 3D geographic one whatever its heights are in.
    layer.z_factor = UNITS[(layer.stated.vertical and layer.stated.z_unit) or georeference.z_unit]

    def convert(coordinates: Array) -> Array:
        xy = georeference.xy_from(layer.stated.horizontal, coordinates[:, :2])
        if not np.isfinite(xy).all():
            raise TopobathyError(
                f"{source.name} cannot be reprojected to the data's CRS. Check the layer's CRS."
            )
        return np.column_stack([xy, coordinates[:, 2:] * layer.z_factor])

    layer.geometries = shapely.transform(layer.geometries, convert, include_z=None)
    return layer


def _closed_lines_as_polygons(layer: Layer, warn: Callable[[str], None]) -> Layer:
    """Shorelines often come from CAD as closed lines, with each island as a line of its own."""
    lines = (shapely.get_dimensions(layer.geometries) == 1) & shapely.is_closed(layer.geometries)
    if not len(lines) or not lines.all():
        return layer
    polygons = np.array(
        [shapely.build_area(shapely.node(line) if not line.is_simple else line) for line in layer.geometries]
    )
    if shapely.is_empty(polygons).any():
        return layer
    outer, inner = shapely.STRtree(polygons).query(polygons, "contains_properly")
    depth = np.bincount(inner, minlength=len(polygons))
    for water, island in zip(outer, inner):
        if depth[island] % 2 and depth[water] == depth[island] - 1:
            polygons[water] = polygons[water].difference(polygons[island])
    if len(inner):
        warn(f"{layer.name}: {(depth % 2).sum()} closed line(s) inside others are taken as islands.")
    return replace(layer, geometries=polygons).take(depth % 2 == 0)

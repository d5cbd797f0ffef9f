"""Polygons and rasters, however they were saved."""

import numpy as np
import pytest
import shapely
from gis import Raster, features, refusal, run, write_layer, write_raster
from osgeo import gdal, ogr
from scenes import ORIGIN, valley, write_las

LAKE = shapely.Point(60, 60).buffer(40, quad_segs=32).difference(shapely.box(50, 50, 70, 70))


@pytest.fixture(scope="module")
def tile(tmp_path_factory):
    return write_las(tmp_path_factory.mktemp("lake") / "a.laz", valley(LAKE, 20.0, 120, 120))


def from_wkt(path, text):
    file = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    shape = ogr.CreateGeometryFromWkt(text)
    layer = file.CreateLayer("water", geom_type=shape.GetGeometryType())
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(shape)
    layer.CreateFeature(feature)
    return str(path)


def saved(folder, form):
    plain, (x, y) = str(folder / "lake.gpkg"), ORIGIN
    if form == "curved":
        ring = f"CIRCULARSTRING({x + 20} {y + 60},{x + 100} {y + 60},{x + 20} {y + 60})"
        island = ",".join(f"{x + a} {y + b}" for a, b in LAKE.interiors[0].coords)
        return from_wkt(plain, f"CURVEPOLYGON({ring},({island}))")
    shapes = {
        "closed lines": [shapely.LineString(ring) for ring in shapely.get_rings(LAKE)],
        "invalid": [shapely.MultiPolygon([LAKE, shapely.box(30, 55, 40, 65)])],
        "multipart": [shapely.MultiPolygon([LAKE])],
    }.get(form, [LAKE])
    write_layer(plain, shapes)
    if form in ("ZM", "no prj"):
        gdal.VectorTranslate(str(folder / "lake.shp"), plain, options="-dim XYZM")
        if form == "no prj":
            (folder / "lake.prj").unlink()
        return str(folder / "lake.shp")
    return plain


@pytest.mark.parametrize("form", ["curved", "closed lines", "invalid", "multipart", "ZM", "no prj"])
def test_every_form_of_a_lake_gives_the_same_breakline(tmp_path, tile, form):
    (body,) = features(run("breaklines", INPUT=tile, WATER=saved(tmp_path, form))["OUTPUT"])
    assert body.area_m2 == pytest.approx(LAKE.area, rel=0.002) and len(body.shape.interiors) == 1
    assert body.z_min == body.z_max == pytest.approx(20, abs=0.02)


@pytest.mark.parametrize(
    ("name", "driver", "nodata"),
    [
        ("a.img", "HFA", -3.4028234663852886e38),
        ("a.asc", "AAIGrid", -9999),
        ("a.flt", "EHdr", -32767),
        ("a.vrt", "VRT", 0),
        ("a.tif", "GTiff", float("nan")),
    ],
)
def test_dems_in_other_formats_and_with_any_nodata(tmp_path, name, driver, nodata):
    z = np.full((20, 20), 7.25)
    z[:5, :5] = np.nan
    source = write_raster(tmp_path / "source.tif", z, nodata=nodata)
    gdal.Translate(str(tmp_path / name), source, format=driver)
    (tmp_path / "cp.csv").write_text("x,y,z\n500010.5,5000010.5,7\n500002,5000018,7\n")
    results = run("accuracy", DEM=str(tmp_path / name), CHECKPOINT_FILE=str(tmp_path / "cp.csv"))
    assert results["NVA_RMSE"] == 0.25
    assert [point.status for point in features(results["OUTPUT"])] == ["ok", "NoData in the DEM"]


def test_an_output_may_not_replace_an_input(tmp_path, tile):
    water = write_layer(tmp_path / "water.gpkg", [LAKE])
    before = (tmp_path / "water.gpkg").read_bytes()
    assert "is an input" in refusal("breaklines", INPUT=tile, WATER=water, OUTPUT=water)
    assert "is an input" in refusal("ignoredground", INPUT=tile, OUTPUT=tile.rsplit("/", 1)[0])
    assert (tmp_path / "water.gpkg").read_bytes() == before


def test_a_boundary_of_closed_lines(tmp_path, tile):
    boundary = write_layer(tmp_path / "edge.gpkg", [shapely.LineString(shapely.box(0, 0, 15, 15).exterior)])
    assert np.isfinite(Raster(run("surface", INPUT=tile, BOUNDARY=boundary)["OUTPUT"]).z).sum() == 225

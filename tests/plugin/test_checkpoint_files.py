"""Check points as surveyors write them."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest
from gis import features, refusal, run
from osgeo import osr
from scenes import ORIGIN, points, scatter, write_las

SITES = np.array([[10, 12], [30, 40], [50, 8], [20, 55], [44, 31.5]])
ERRORS = np.array([0.03, -0.04, 0.0, 0.05, -0.01])
XY, Z = SITES + ORIGIN, 100 + 0.2 * SITES[:, 0] - ERRORS
RMSE = np.sqrt(np.mean(ERRORS**2))


@pytest.fixture(scope="module")
def tile(tmp_path_factory):
    x, y = scatter(60, 60, 2)
    return write_las(tmp_path_factory.mktemp("slope") / "a.laz", points(x, y, 100 + 0.2 * x))


@pytest.fixture
def check(tmp_path, tile):
    def check(header, rows, action=run, **settings):
        lines = [header, *(";".join(map(str, row)) for row in rows)]
        (tmp_path / "cp.csv").write_text("\n".join(lines), encoding="utf-8")
        return action("accuracy", INPUT=tile, CHECKPOINT_FILE=str(tmp_path / "cp.csv"), **settings)

    return check


def degrees():
    source, target = osr.SpatialReference(), osr.SpatialReference()
    source.ImportFromEPSG(26910), target.ImportFromEPSG(4269)
    return np.array(osr.CoordinateTransformation(source, target).TransformPoints(XY.tolist()))[:, :2]


def dms(value, form):
    minutes, seconds = divmod(round(abs(value) * 3600, 5), 60)
    side = "W" if value < 0 else "N"
    return form.format(
        d=int(minutes // 60),
        m=int(minutes % 60),
        s=f"{seconds:.5f}",
        h=side,
        sign="-" * (side == "W"),
        x=abs(value),
    )


@pytest.mark.parametrize(
    "header",
    ["Pt;N;E;Ortho Ht", "Name;Y;X;Elev (m)", "ID;Northing_m;Easting_m;NAVD88 Elev", "#;NORTH [m];EAST [m];Z"],
)
def test_header_spellings(check, header):
    results = check(header, [(n, y, x, z) for n, ((x, y), z) in enumerate(zip(XY, Z))])
    assert results["NVA_RMSE"] == pytest.approx(RMSE, abs=2e-4)


@pytest.mark.parametrize(
    "form",
    [
        "{sign}{x:.9f}",
        "{x:.9f}{h}",
        "{d}°{m:02}′{s}″{h}",
        "{h}{d} {m} {s}",
        "{sign}{d}:{m}:{s}",
        "{d}d{m}'{s}\" {h}",
    ],
)
def test_latitudes_and_longitudes(check, form):
    rows = [(n, dms(lat, form), dms(lon, form), z) for n, ((lat, lon), z) in enumerate(zip(degrees(), Z))]
    results = check("Point;Latitude;Longitude;Elevation", rows, CHECKPOINT_CRS="EPSG:4269")
    assert results["NVA_RMSE"] == pytest.approx(RMSE, abs=2e-4)


def test_degrees_need_their_crs_and_their_sign(check):
    rows = [(lat, -lon, z) for (lat, lon), z in zip(degrees(), Z)]
    assert "CHECKPOINT_CRS" in check("lat;lon;z", rows, refusal)
    assert "west longitudes" in check("lat;lon;z", rows, refusal, CHECKPOINT_CRS="EPSG:4269")


@pytest.mark.parametrize("column", ["type", "Land Cover", "Desc"])
def test_land_covers_give_groups_and_unknown_ones_are_listed(check, column):
    covers = ["BE", "tg", "Bare Earth", "submerged", "XQ"]
    results = check(f"x;y;z;{column}", [(*xy, z, cover) for xy, z, cover in zip(XY, Z, covers)])
    found = features(results["OUTPUT"])
    assert [point.group for point in found] == ["NVA", "VVA", "NVA", "BVA", "XQ"]
    assert found[4].status == "unknown type" and "type XQ" in results.log and found[1].cover == "tg"


def test_repeated_ids_are_all_tested(check):
    results = check("id;x;y;z", [("A", *xy, z) for xy, z in zip(XY, Z)])
    assert results["NVA_RMSE"] == pytest.approx(RMSE, abs=2e-4) and "repeats the id(s) A" in results.log


@pytest.mark.parametrize(
    ("heights", "words"),
    [
        (Z / 0.3048, "feet read as metres"),
        (Z * 0.3048, "metres read as feet"),
        (Z - 22.4, "ellipsoid"),
        (Z + 0.2, None),
    ],
)
def test_unit_and_datum_mix_ups_are_called_out(check, heights, words):
    log = check("x;y;z", [(*xy, z) for xy, z in zip(XY, heights)]).log
    called = [name for name in ("feet read as metres", "metres read as feet", "ellipsoid") if name in log]
    assert called == ([words] if words else [])


def test_a_workbook_with_a_title_blank_rows_and_numbers_as_text(tmp_path, tile):
    book = openpyxl.Workbook()
    book.create_sheet("Notes", 0).append(["Surveyed in 2021"])
    for row in (["Job", 2021, 7, 14], [], [None, "Point", "Easting", "Northing", "Elev"], []):
        book["Sheet"].append(row)
    for number, ((x, y), z) in enumerate(zip(XY, Z)):
        book["Sheet"].append([None, number, f"{x:,.3f}", y, f"{z:.3f}"])
    book.save(tmp_path / "cp.xlsx")
    results = run("accuracy", INPUT=tile, CHECKPOINT_FILE=str(tmp_path / "cp.xlsx"))
    assert results["NVA_RMSE"] == pytest.approx(RMSE, abs=2e-4)


def test_ids_stay_text_in_the_report_and_in_csv(check, tmp_path):
    rows = [(name, *xy, z + 1) for name, xy, z in zip(("<script>", "=1+1"), XY, Z)]
    results = check("id;x;y;z", rows, REPORT=str(tmp_path / "r.html"), OUTPUT=str(tmp_path / "out.csv"))
    page = Path(results["REPORT"]).read_text()
    assert "&lt;script&gt;" in page and "<script>" not in page
    assert "\n'=1+1," in (tmp_path / "out.csv").read_text()


def test_too_many_rows_are_refused(check):
    assert "limit of 100,000 rows" in check("x;y;z", [(1, 2, 3)] * 100_001, refusal)

"""FGDC (CSDGM 1998) metadata for a product."""

from __future__ import annotations

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent  # nosec B405: writes XML, parses none

from pyproj import Transformer
from pyproj.exceptions import ProjError

from ..arrays import Bounds
from ..interface.summary import quantity
from ..reading.georeference import Georeference
from .findings import Findings, Written

UNKNOWN = "Unknown"
_UNITS = {"m": "meters", "ft": "international feet", "ftUS": "survey feet"}


def _add(parent: Element, content: dict[str, Any]) -> None:
    for tag, value in content.items():
        if isinstance(value, dict):
            _add(SubElement(parent, tag), value)
        elif value is not None:
            SubElement(parent, tag).text = "".join(letter for letter in str(value) if letter >= " ")


def _geographic_box(georeference: Georeference, bounds: Bounds) -> dict[str, str] | None:
    crs = georeference.horizontal
    try:
        west, south, east, north = (edge / georeference.xy for edge in bounds)
        box = Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform_bounds(
            west, south, east, north
        )
    except ProjError:
        return None
    return {
        name: f"{box[index]:.6f}"
        for name, index in (("westbc", 0), ("eastbc", 2), ("northbc", 3), ("southbc", 1))
    }


def write_metadata(
    path: Path,
    product: Written,
    facts: dict[str, Any],
    findings: Findings,
    georeference: Georeference,
    bounds: Bounds,
) -> None:
    """Who published the data, and on what terms, is not in the tiles: those elements say 'Unknown'."""
    date, is_raster, crs = (
        facts["created"][:10].replace("-", ""),
        product.kind == "raster",
        georeference.horizontal,
    )
    flown = sorted(
        row[end][:10].replace("-", "")
        for t in findings.tables()
        if t.id == "swaths"
        for row in t.rows
        for end in ("start", "end")
        if row[end]
    )
    accuracy = [
        f"{t.name}: {quantity(t.value, t.unit)} ({t.verdict})."
        for t in findings.tests
        if t.id.startswith(("nva_9", "nva_r", "vva_p", "vva_r", "bva")) and t.value is not None
    ]
    address = {"addrtype": "mailing", "city": UNKNOWN, "state": UNKNOWN, "postal": UNKNOWN}
    ellipsoid, vertical = crs.ellipsoid, georeference.vertical
    root = Element("metadata")
    _add(
        root,
        {
            "idinfo": {
                "citation": {
                    "citeinfo": {
                        "origin": UNKNOWN,
                        "pubdate": date,
                        "title": f"{facts['title']}: {product.name}",
                        "geoform": f"{'raster' if is_raster else 'vector'} digital data",
                    }
                },
                "descript": {
                    "abstract": product.description,
                    "purpose": "A product of a lidar survey.",
                    "supplinf": f"File: {product.path.name}.",
                },
                "timeperd": {
                    "timeinfo": {"rngdates": {"begdate": flown[0], "enddate": flown[-1]}}
                    if flown
                    else {"sngdate": {"caldate": UNKNOWN}},
                    "current": "ground condition",
                },
                "status": {"progress": "Complete", "update": UNKNOWN},
                "spdom": {"bounding": _geographic_box(georeference, bounds)},
                "keywords": {"theme": {"themekt": "None", "themekey": "lidar"}},
                "accconst": UNKNOWN,
                "useconst": UNKNOWN,
            },
            "dataqual": {
                "logic": "The tests and their verdicts are in report.html.",
                "complete": "Withheld points and noise are not used.",
                "posacc": {"vertacc": {"vertaccr": " ".join(accuracy) or "Not tested."}},
                "lineage": {
                    "procstep": {
                        "procdesc": (
                            f"Made by Topobathy Tools {facts['software']['topobathy']} from "
                            f"{len(facts['inputs'])} lidar file(s)."
                        ),
                        "procdate": date,
                    }
                },
            },
            "spdoinfo": {"direct": "Raster" if is_raster else "Vector"},
            "spref": {
                "horizsys": {
                    "planar": {
                        "gridsys": {"gridsysn": "other grid system", "othergrd": georeference.wkt},
                        "planci": {
                            "plance": "row and column" if is_raster else "coordinate pair",
                            "plandu": _UNITS.get(georeference.xy_unit, georeference.xy_unit),
                        },
                    },
                    "geodetic": ellipsoid
                    and {
                        "horizdn": crs.datum and crs.datum.name,
                        "ellips": ellipsoid.name,
                        "semiaxis": ellipsoid.semi_major_metre,
                        "denflat": ellipsoid.inverse_flattening,
                    },
                },
                "vertdef": vertical
                and {
                    "altsys": {
                        "altdatum": (vertical.datum or vertical).name,
                        "altres": "0.001",
                        "altunits": "meters" if georeference.z_unit == "m" else "feet",
                        "altenc": "Explicit elevation coordinate included with horizontal coordinates",
                    }
                },
            },
            "metainfo": {
                "metd": date,
                "metc": {
                    "cntinfo": {"cntorgp": {"cntorg": UNKNOWN}, "cntaddr": address, "cntvoice": UNKNOWN}
                },
                "metstdn": "FGDC Content Standard for Digital Geospatial Metadata",
                "metstdv": "FGDC-STD-001-1998",
            },
        },
    )
    indent(root)
    ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)

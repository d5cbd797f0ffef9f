"""Reads the CRS records of a LAS header, including the faulty ones that deliveries carry."""

from __future__ import annotations

import re
import struct
from dataclasses import replace
from functools import lru_cache
from typing import Any

from pyproj import CRS
from pyproj.exceptions import CRSError

from .georeference import UNIT_CODES, UNIT_NAMES, Stated, same_crs, unit_of, with_unit

WKT, KEYS, DOUBLES, ASCII = 2112, 34735, 34736, 34737
MODEL, GEOGRAPHIC, PROJECTED, PROJECTION, METHOD = 1024, 2048, 3072, 3074, 3075
LINEAR_UNIT, VERTICAL, VERTICAL_UNIT = 3076, 4096, 4099
# GeoTIFF 1.0 listed vertical datums where later files give vertical CRSs.
OLD_VERTICAL_CODES = {5101: 5701, 5102: 5702, 5103: 5703}


def stated_by(header: Any) -> Stated:
    records: dict[int, bytes] = {}
    for record in (*header.vlrs, *(header.evlrs or ())):
        if record.user_id == "LASF_Projection" or (record.user_id == "liblas" and record.record_id == WKT):
            records.setdefault(record.record_id, bytes(record.record_data_bytes()))
    prefer_wkt = bool(header.global_encoding.wkt) or header.point_format.id >= 6
    return _stated(*(records.get(number, b"") for number in (WKT, KEYS, DOUBLES, ASCII)), prefer_wkt)


@lru_cache(maxsize=64)
def _stated(wkt: bytes, keys: bytes, doubles: bytes, text: bytes, prefer_wkt: bool) -> Stated:
    from_wkt = _from_wkt(wkt.split(b"\0")[0].decode("utf-8", "replace").strip())
    from_keys = _from_keys(keys, doubles, text)
    named_by_code = from_keys.horizontal is not None and from_keys.horizontal.to_epsg(100) is not None
    first, second = (from_wkt, from_keys) if prefer_wkt or not named_by_code else (from_keys, from_wkt)
    if second.horizontal and (
        not first.horizontal or (second.horizontal.is_projected > first.horizontal.is_projected)
    ):
        first, second = second, first
    remarks = first.remarks
    if (
        named_by_code
        and first.horizontal
        and second.horizontal
        and not same_crs(first.horizontal, second.horizontal)
    ):
        remarks += (
            f"the WKT and the GeoTIFF keys name different CRSs; {first.horizontal.name} is used, not "
            f"{second.horizontal.name}. Set CRS if that is wrong.",
        )
    return Stated(first.horizontal, first.vertical or second.vertical, first.z_unit or second.z_unit, remarks)


def _node(wkt: str, *keywords: str) -> str:
    """The first WKT node with one of the keywords, found by matching brackets."""
    match = re.search(rf"\b(?:{'|'.join(keywords)})\s*\[", wkt)
    depth = 0
    for token in re.finditer(r'"[^"]*"|[\[\]]', wkt[match.start() :] if match else ""):
        depth += {"[": 1, "]": -1}.get(token[0], 0)
        if depth == 0 and match:
            return wkt[match.start() : match.start() + token.end()]
    return ""


def _parse(text: str) -> CRS | None:
    try:
        return CRS.from_user_input(text) if text else None
    except CRSError:
        return None


def _from_wkt(wkt: str) -> Stated:
    remarks: tuple[str, ...] = ()
    geographic = _node(wkt, "GEOGCS")
    angle_unit = _node(geographic, "UNIT")
    if re.search(r'"\s*met(er|re)', angle_unit, re.IGNORECASE):
        wkt = wkt.replace(geographic, geographic.replace(angle_unit, 'UNIT["degree",0.0174532925199433]'))
        remarks = ("the WKT gives angles the unit 'metre'; they are read as degrees.",)
    vertical = _node(wkt, "VERT_CS", "VERTCS")
    if "PROJCS" not in wkt:
        return replace(Stated.of(_parse(wkt)), remarks=remarks)
    # The parts are read one by one, since vendors nest and bracket them wrongly.
    projected = _node(wkt, "PROJCS")
    projected = re.sub(r",\s*" + re.escape(vertical), "", projected) if vertical else projected
    horizontal = Stated.of(_parse(projected)).horizontal
    height = Stated.of(_parse(vertical))
    z_unit = _unit_by_name(_node(vertical, "UNIT"), height.z_unit)
    return Stated(horizontal, height.vertical, z_unit, remarks)


def _unit_by_name(unit_node: str, by_factor: str | None) -> str | None:
    """Some writers give feet the factor 1."""
    if by_factor in ("ft", "ftUS"):
        return by_factor
    name = "".join(re.findall(r'"([^"]*)"', unit_node)[:1]).lower()
    if re.search("foot|feet|ft", name):
        return "ftUS" if re.search("us|survey", name) else "ft"
    return by_factor or ("m" if re.search("met(er|re)", name) else None)


def _from_keys(directory: bytes, doubles: bytes, text: bytes) -> Stated:
    entries = [e for e in struct.iter_unpack("<4H", directory[8 : len(directory) // 8 * 8]) if e[0]]
    keys = {key: value for key, location, _, value in entries if location == 0}

    def coded(code: int | None) -> CRS | None:
        return _parse(f"EPSG:{code}") if code and 1024 <= code < 32767 else None

    horizontal = coded(keys.get(PROJECTED))
    if horizontal is None and (METHOD in keys or keys.get(PROJECTION, 32767) != 32767):
        horizontal = _user_defined(entries, doubles, text)
    if horizontal is None and PROJECTED not in keys and keys.get(MODEL) != 1:
        horizontal = coded(keys.get(GEOGRAPHIC))
    stated = Stated.of(horizontal)
    horizontal, remarks = stated.horizontal, []
    unit = UNIT_CODES.get(keys.get(LINEAR_UNIT, 0))
    if (
        horizontal
        and horizontal.is_projected
        and unit not in (None, unit_of(horizontal.axis_info[0].unit_conversion_factor))
    ):
        remarks.append(
            f"the unit key ({UNIT_NAMES[str(unit)]}) overrides the unit of {horizontal.name}. "
            "Set CRS if that is wrong."
        )
        horizontal = with_unit(horizontal, str(unit))
    code = keys.get(VERTICAL, 0)
    height = Stated.of(coded(OLD_VERTICAL_CODES.get(code, code)))
    z_unit = UNIT_CODES.get(keys.get(VERTICAL_UNIT, 0))
    if height.vertical and code not in OLD_VERTICAL_CODES:
        z_unit = z_unit or height.z_unit
    return Stated(horizontal, height.vertical or stated.vertical, z_unit or stated.z_unit, tuple(remarks))


def _user_defined(entries: list[tuple[int, ...]], doubles: bytes, text: bytes) -> CRS | None:
    """GDAL knows every GeoTIFF projection key, so hand it a one-pixel TIFF that carries them."""
    import warnings

    import rasterio

    keys = b"".join(struct.pack("<4H", *entry) for entry in [(1, 1, 0, len(entries)), *entries])
    short = [(256, 1), (257, 1), (258, 8), (259, 1), (262, 1), (273, 8), (277, 1), (278, 1), (279, 1)]
    fields = [struct.pack("<HHII", tag, 3, 1, value) for tag, value in short]
    body = b"\0\0"
    for tag, kind, size, data in ((KEYS, 3, 2, keys), (DOUBLES, 12, 8, doubles), (ASCII, 2, 1, text + b"\0")):
        data = data.ljust(8, b"\0")
        fields.append(struct.pack("<HHII", tag, kind, len(data) // size, 8 + len(body)))
        body += data + b"\0" * (len(data) % 2)
    tiff = b"II*\0" + struct.pack("<I", 8 + len(body)) + body + struct.pack("<H", len(fields))
    try:
        with warnings.catch_warnings(), rasterio.MemoryFile(tiff + b"".join(fields) + bytes(4)) as file:
            warnings.simplefilter("ignore")
            with file.open() as raster:
                return _parse(raster.crs.to_wkt()) if raster.crs and raster.crs.is_projected else None
    except rasterio.RasterioIOError:
        return None

"""The CRS and units of a survey. The engine works in metres and converts at its edges."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.crs import CompoundCRS
from pyproj.exceptions import CRSError

from ..arrays import Array
from ..errors import TopobathyError

UNITS = {"m": 1.0, "ft": 0.3048, "ftUS": 1200 / 3937}
UNIT_NAMES = {"m": "metre", "ft": "foot", "ftUS": "US survey foot"}
UNIT_CODES = {9001: "m", 9002: "ft", 9003: "ftUS"}


def unit_of(factor: float) -> str | None:
    return next((name for name, known in UNITS.items() if math.isclose(factor, known, rel_tol=2e-7)), None)


def parse_crs(key: str, text: str) -> CRS:
    try:
        return CRS.from_user_input(text.removeprefix("WKT:"))
    except CRSError as error:
        raise TopobathyError(
            f"{key} is '{text[:80]}', which is not a CRS. Use a code such as EPSG:26910."
        ) from error


def with_unit(crs: CRS, unit: str) -> CRS:
    """The same datum and projection, with coordinates in another unit."""
    if unit_of(crs.axis_info[0].unit_conversion_factor) == unit:
        return crs
    description = crs.to_json_dict()
    description.pop("id", None)
    description["name"] = f"{crs.name.removesuffix(' (ftUS)').removesuffix(' (ft)')} ({unit})"
    for axis in description["coordinate_system"]["axis"]:
        axis["unit"] = {"type": "LinearUnit", "name": UNIT_NAMES[unit], "conversion_factor": UNITS[unit]}
    changed = CRS.from_json_dict(description)
    code = changed.to_epsg()
    return CRS.from_epsg(code) if code else changed


def same_crs(first: CRS, second: CRS) -> bool:
    if first.equals(second, ignore_axis_order=True):
        return True
    # Vendors spell one CRS in many ways.
    code = first.to_epsg()
    return code is not None and code == second.to_epsg()


@dataclass(frozen=True)
class Stated:
    """What a file says about its coordinates; any part may be missing."""

    horizontal: CRS | None = None
    vertical: CRS | None = None
    z_unit: str | None = None
    remarks: tuple[str, ...] = ()

    @classmethod
    def of(cls, crs: CRS | None) -> Stated:
        if crs is None:
            return cls()
        parts = [part.source_crs if part.is_bound else part for part in (crs.sub_crs_list or [crs])]
        horizontal = next((part for part in parts if part and not part.is_vertical), None)
        vertical = next((part for part in parts if part and part.is_vertical), None)
        z_unit = unit_of(vertical.axis_info[0].unit_conversion_factor) if vertical else None
        if horizontal and len(horizontal.axis_info) == 3:
            z_unit = z_unit or unit_of(horizontal.axis_info[2].unit_conversion_factor)
            horizontal = horizontal.to_2d()
        return cls(horizontal, vertical, z_unit)


@dataclass(frozen=True)
class Georeference:
    horizontal: CRS
    vertical: CRS | None
    z_unit: str

    @cached_property
    def xy(self) -> float:
        """Metres per horizontal unit."""
        factor = self.horizontal.axis_info[0].unit_conversion_factor
        return UNITS.get(unit_of(factor) or "", factor)

    @property
    def z(self) -> float:
        """Metres per height unit."""
        return UNITS[self.z_unit]

    @property
    def xy_unit(self) -> str:
        return unit_of(self.xy) or self.horizontal.axis_info[0].unit_name

    @cached_property
    def crs(self) -> CRS:
        if self.vertical is None:
            return self.horizontal
        return CompoundCRS(f"{self.horizontal.name} + {self.vertical.name}", [self.horizontal, self.vertical])

    @cached_property
    def wkt(self) -> str:
        try:
            return self.crs.to_wkt("WKT1_GDAL")
        except CRSError:
            return self.crs.to_wkt()

    @property
    def units(self) -> str:
        return f"horizontal {UNIT_NAMES.get(self.xy_unit, self.xy_unit)}, vertical {UNIT_NAMES[self.z_unit]}"

    def cell(self, cell_size: float | None, multiple: int = 1) -> float:
        """The cell in metres: CELL_SIZE, or else a multiple of the default DEM cell."""
        return self.xy * (cell_size or multiple * (3.0 if self.xy_unit in ("ft", "ftUS") else 1.0))

    def to_data(self, geometries: Any) -> Any:
        return shapely.transform(
            geometries, lambda c: c / [self.xy, self.xy, self.z][: c.shape[1]], include_z=None
        )

    def xy_from(self, crs: CRS | None, xy: Array) -> Array:
        """Coordinates in `crs` (None: the data's own) as metres in the data's projection."""
        if crs is not None and not same_crs(crs, self.horizontal):
            transformer = Transformer.from_crs(crs, self.horizontal, always_xy=True)
            xy = np.column_stack(transformer.transform(xy[:, 0], xy[:, 1]))
        return xy * self.xy

    def check_datum(self, name: str, stated: Stated) -> None:
        """Heights in two datums differ by an amount that would pass for an error of the survey."""
        datums = [
            crs.datum.name for crs in (self.vertical, stated.vertical) if crs and crs.datum and crs.to_epsg()
        ]
        if len(set(datums)) > 1:
            raise TopobathyError(
                f"{name} has heights in {datums[1]}, but the data are in {datums[0]}. "
                "Convert its heights first."
            )


def resolve(
    files: dict[str, Stated], crs: str | None, z_unit: str | None, warn: Callable[[str], None]
) -> Georeference:
    """One georeference for all the files, from what they state and what the user overrides."""
    given = Stated.of(parse_crs("CRS", crs)) if crs else Stated()
    if given.horizontal is None:
        for name, stated in files.items():
            for remark in stated.remarks:
                warn(f"{name if len(files) == 1 else 'In the input files'}: {remark}")
    horizontal = given.horizontal or _agreed_horizontal(files, warn)
    source = "CRS" if given.horizontal else next(iter(files))
    if horizontal.is_geographic or horizontal.is_geocentric:
        raise TopobathyError(
            f"{source} gives {horizontal.name}, which is not projected. "
            "Reproject the data to metres or feet, "
            "or set CRS if the header is wrong."
        )
    if "Pseudo-Mercator" in horizontal.name:
        warn("The data are in Web Mercator, whose lengths and areas are too large away from the equator.")

    verticals = {name: stated for name, stated in files.items() if stated.vertical}
    vertical = given.vertical or next((stated.vertical for stated in verticals.values()), None)
    unit = (z_unit if z_unit in UNITS else None) or given.z_unit or _agreed_z_unit(files)
    if unit is None:
        unit = unit_of(horizontal.axis_info[0].unit_conversion_factor)
        if unit is None:
            raise TopobathyError(f"{source} states no unit for heights. Set Z_UNIT.")
        warn(
            f"No unit is stated for heights, so the horizontal unit ({UNIT_NAMES[unit]}) is used. "
            "Set Z_UNIT if that is wrong."
        )
    georeference = Georeference(horizontal, with_unit(vertical, unit) if vertical else None, unit)
    if given.vertical is None:
        for name, stated in {id(s): (n, s) for n, s in verticals.items()}.values():
            georeference.check_datum(name, stated)
    return georeference


def _agreed_horizontal(files: dict[str, Stated], warn: Callable[[str], None]) -> CRS:
    known = {name: stated.horizontal for name, stated in files.items() if stated.horizontal}
    if not known:
        raise TopobathyError(f"{next(iter(files))} has no CRS that can be read. Set CRS, such as EPSG:26910.")
    first, crs = next(iter(known.items()))
    for name, other in {id(c): (n, c) for n, c in known.items()}.values():
        if not same_crs(crs, other):
            raise TopobathyError(
                f"{first} is in {crs.name} but {name} is in {other.name}. Reproject one, or set CRS if a "
                "header is wrong."
            )
    missing = [name for name in files if name not in known]
    if missing:
        warn(
            f"{len(missing)} file(s) have no CRS and are taken to be in {crs.name}: {', '.join(missing[:5])}."
        )
    return crs


def _agreed_z_unit(files: dict[str, Stated]) -> str | None:
    units = {stated.z_unit: name for name, stated in files.items() if stated.z_unit}
    if len(units) > 1:
        listed = " but ".join(f"{name} has heights in {UNIT_NAMES[unit]}" for unit, name in units.items())
        raise TopobathyError(f"{listed}. Convert one, or set Z_UNIT if a header is wrong.")
    return next(iter(units), None)

"""Check points, from a layer or a table."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..arrays import Array
from ..errors import TopobathyError
from .georeference import UNITS, Georeference, Stated, parse_crs
from .layers import Layer
from .settings import assignments
from .sheets import Row, count_numbers, numbers, read_rows

NVA, VVA, BVA, CONTROL = GROUPS = ("NVA", "VVA", "BVA", "control")
# In order of preference, after dropping case, punctuation and a unit.
_NAMES = {
    "x": "easting east e x xcoord sourceeasting longitude lon long",
    "y": "northing north n y ycoord sourcenorthing latitude lat",
    "z": (
        "surveyz surveyedz knownz controlz elevation elev z sourceelevation orthoheight "
        "orthometricheight height ortho h altitude zcoord el"
    ),
    "id": (
        "id pointid uniqueidentifier name pointname point pointno pointnumber pt ptid pid number no station p"
    ),
    "type": "type pointtype group accuracytype checkpointtype category",
    "cover": "cover landcover landcoverclass landclass landuse",
    "depth": "depth waterdepth",
    "description": "description desc code d",
}
_GROUP_WORDS = {
    NVA: r"nva|fva|non ?vegetated|bare( earth)?|open( terrain)?|urban|gravel bar",
    BVA: r"bva|bathy\w*|submerged|underwater",
    VVA: r"vva|sva|vegetated|forest\w*|brush\w*|shrub\w*|tall (grass|weeds)|woods?|crops?",
    CONTROL: r"control|gcp|calibration|cal",
}
_UNIT = r"[\s_]*[(\[\s_](m|meters?|metres?|ft|feet|ift|ftus|usft|sft|us survey f(?:oo|ee)t)[)\]]?\s*$"


@dataclass
class CheckPoints:
    """In metres. `groups` holds one of GROUPS, or the text that was not understood."""

    xyz: Array
    ids: list[str]
    groups: list[str]
    covers: list[str]
    depths: Array


@dataclass(frozen=True)
class Reading:
    """How the user says that the check points are laid out."""

    georeference: Georeference
    columns: str | None
    crs: str | None
    z_unit: str
    warn: Callable[[str], None]


def _key(name: Any) -> str:
    return re.sub(r"[^a-z0-9]", "", re.sub(_UNIT, "", str(name).lower()))


def _find_columns(source: str, names: list[Any], setting: str | None) -> dict[str, int]:
    keys = [_key(name) for name in names]
    found = {}
    for role, aliases in _NAMES.items():
        alias = next((alias for alias in aliases.split() if alias in keys), None)
        if alias:
            found[role] = keys.index(alias)
    for role, name in assignments("COLUMNS", setting if "=" in (setting or "") else None, _NAMES).items():
        exact = [str(known).lower() for known in names]
        if name.lower() not in exact:
            raise TopobathyError(
                f"{source} has no column '{name}'. Its columns are: {', '.join(map(str, names))}."
            )
        found[role] = exact.index(name.lower())
    return found


def _check_one_height(source: str, names: list[Any], setting: str | None) -> None:
    heights = [str(name) for name in names if _key(name) in _NAMES["z"].split()]
    if len(heights) > 1 and not re.search(r"\bz\s*=", setting or "", re.IGNORECASE):
        raise TopobathyError(
            f"{source} has several height columns ({', '.join(heights)}). "
            f"Set COLUMNS to z={heights[0]} or another."
        )


def _text(value: Any) -> str:
    if value is None or value != value:
        return ""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value).strip()


def _group(text: str) -> str | None:
    words = re.sub(r"[^a-z]+", " ", text.lower())
    return next(
        (group for group, pattern in _GROUP_WORDS.items() if re.search(rf"\b({pattern})\b", words)), None
    )


def _z_factor(reading: Reading, header: Any, stated: Stated) -> float:
    """The setting, else the unit in the column's name, else the vertical CRS, else the data's unit."""
    data_unit = reading.georeference.z_unit
    named = re.search(_UNIT, str(header).lower())
    if reading.z_unit in UNITS:
        return UNITS[reading.z_unit]
    if named and named[1].startswith("m"):
        return 1.0
    if named:
        plain_foot = data_unit if data_unit != "m" and named[1] != "ift" else "ft"
        return UNITS["ftUS" if re.search("us|sft", named[1]) else plain_foot]
    if stated.vertical is not None and stated.z_unit:
        return UNITS[stated.z_unit]
    crs = stated.horizontal
    if (
        crs is not None
        and abs(
            (crs.axis_info[0].unit_conversion_factor if crs.is_projected else 1) - reading.georeference.xy
        )
        > 0.01
    ):
        reading.warn(
            f"Check point heights are taken to be in the data's unit ({data_unit}), "
            "though their CRS has another. Set CHECKPOINT_Z_UNIT if that is wrong."
        )
    return UNITS[data_unit]


def _assemble(
    xy: Array, z: Array, cells: dict[str, list[Any]], z_factor: float, name: str, reading: Reading
) -> CheckPoints:
    texts = {
        role: [_text(v) for v in cells.get(role, [""] * len(z))]
        for role in ("id", "type", "cover", "description")
    }
    groups = []
    for kind, description in zip(texts["type"], texts["description"]):
        # A description is free text, so only the words of the standard count there.
        coded = re.search(r"(?<![a-z])(nva|vva|bva|gcp|control)(?![a-z])", description.lower())
        groups.append((_group(kind) or kind) if kind else (_group(coded[1]) if coded else None) or NVA)
    unknown = sorted(set(groups) - set(GROUPS))
    if unknown:
        reading.warn(
            f"{name}: points of type {', '.join(unknown[:8])} are in no group. Use NVA, VVA, BVA or control."
        )
    ids = [text or str(number) for number, text in enumerate(texts["id"], 1)]
    depths = (
        np.array(numbers(name, [cells["depth"]])[0]) * z_factor
        if "depth" in cells
        else np.full(len(z), np.nan)
    )
    # -9999 and its kin stand for 'not measured'.
    return CheckPoints(
        np.column_stack([xy, np.where(z > -9990, z * z_factor, np.nan)]), ids, groups, texts["cover"], depths
    )


def from_layer(layer: Layer, reading: Reading) -> CheckPoints:
    reading.georeference.check_datum(layer.name, layer.stated)
    if (shapely.get_num_coordinates(layer.geometries) != 1).any():
        raise TopobathyError(f"{layer.name} has features with several points. Split them into single points.")
    names, coordinates = list(layer.fields), shapely.get_coordinates(layer.geometries, include_z=True)
    found = _find_columns(layer.name, names, reading.columns)
    cells = {role: layer.fields[names[index]].tolist() for role, index in found.items()}
    has_z = np.nan_to_num(coordinates[:, 2]).any()
    # In the USGS layout, source_elevation is in the surveyor's datum and Z is in the project's.
    if "z" in found and not (has_z and _key(names[found["z"]]) == "sourceelevation"):
        _check_one_height(layer.name, names, reading.columns)
        z, factor = (
            np.array(numbers(layer.name, [cells["z"]])[0]),
            _z_factor(reading, names[found["z"]], layer.stated),
        )
        if has_z and np.nanmax(np.abs(z * factor - coordinates[:, 2]), initial=0) > 0.01:
            reading.warn(
                f"{layer.name}: heights come from the field '{names[found['z']]}', which differs from Z."
            )
    elif has_z:
        z, factor = coordinates[:, 2] / layer.z_factor, _z_factor(reading, "", layer.stated)
    else:
        raise TopobathyError(
            f"{layer.name} has neither Z nor a height field that is recognised. Set COLUMNS to z=<field>."
        )
    return _assemble(coordinates[:, :2], z, cells, factor, layer.name, reading)


def from_file(path: Path, reading: Reading, on_data: Callable[[Array], Array]) -> CheckPoints:
    """`on_data` tells which positions lie near the survey; it settles the order of unnamed columns."""
    rows = read_rows(path)
    header, found, rows = _layout(path, rows, reading.columns)
    cells = {
        role: [row[index] if index < len(row) else "" for _, row in rows] for role, index in found.items()
    }
    x, y, z = np.array(numbers(str(path), [cells[axis] for axis in "xyz"]))
    placed = np.isfinite(x) & np.isfinite(y)
    for number, row in (rows[index] for index in np.flatnonzero(~placed)):
        reading.warn(
            f"{path.name}, line {number}, has no readable position and is skipped: "
            f"{' '.join(map(str, row))[:80]}"
        )
    if not placed.any():
        raise TopobathyError(
            f"{path} holds no check point. Each row needs an easting, a northing and a height."
        )
    stated = Stated.of(parse_crs("CHECKPOINT_CRS", reading.crs) if reading.crs else None)
    reading.georeference.check_datum(str(path), stated)
    if header and _key(header[found["x"]]).startswith("lon") and stated.horizontal is None:
        raise TopobathyError(
            f"{path} holds longitudes and latitudes. Set CHECKPOINT_CRS to name their datum."
        )
    xy, swapped = (
        reading.georeference.xy_from(stated.horizontal, np.column_stack(pair)[placed])
        for pair in ((x, y), (y, x))
    )
    fits, fits_swapped = (
        int(on_data(np.nan_to_num(option, posinf=1e12, neginf=1e12)).sum()) for option in (xy, swapped)
    )
    if not header and not reading.columns:
        if bool(fits) == bool(fits_swapped):
            raise TopobathyError(
                f"{path} has no header, and the data do not show whether northing or easting "
                "comes first. Set COLUMNS to PNEZD or PENZD."
            )
        xy = xy if fits else swapped
        reading.warn(
            f"{path.name} has no header. It is read {'easting' if fits else 'northing'} first, "
            "which puts it on the data."
        )
    elif fits_swapped and not fits:
        raise TopobathyError(
            f"{path} lies on the data only with easting and northing swapped. "
            "Set COLUMNS to say which is which."
        )
    if not np.isfinite(xy).all():
        raise TopobathyError(f"{path} has positions that cannot be in CHECKPOINT_CRS. Check that setting.")
    kept = {role: [value for value, keep in zip(values, placed) if keep] for role, values in cells.items()}
    return _assemble(
        xy,
        z[placed],
        kept,
        _z_factor(reading, header[found["z"]] if header else "", stated),
        path.name,
        reading,
    )


def _layout(path: Path, rows: list[Row], setting: str | None) -> tuple[list[Any], dict[str, int], list[Row]]:
    """The header if there is one, the column of each role, and the rows of data."""
    start = next((index for index, (_, cells) in enumerate(rows) if count_numbers(cells) >= 3), None)
    if start is None:
        raise TopobathyError(
            f"{path} holds no check point. Each row needs an easting, a northing and a height."
        )
    if setting and "=" not in setting:
        letters = {
            "P": "id",
            "E": "x",
            "X": "x",
            "N": "y",
            "Y": "y",
            "Z": "z",
            "D": "description",
            "T": "type",
            "C": "cover",
        }
        found = {letters.get(letter, ""): index for index, letter in enumerate(setting.strip().upper())}
        if not {"x", "y", "z"} <= set(found) or "" in found:
            raise TopobathyError(
                f"COLUMNS is '{setting}'. Give an order such as PNEZD, or names such as x=East; y=North."
            )
        return [], found, rows[start:]
    above = [index for index in range(start) if sum(cell != "" for cell in rows[index][1]) >= 3]
    for index in sorted(above, key=lambda index: -len(_find_columns(str(path), rows[index][1], None)))[:1]:
        header = rows[index][1]
        found = _find_columns(str(path), header, setting)
        if not {"x", "y", "z"} <= set(found):
            raise TopobathyError(
                f"{path} has the columns {', '.join(map(str, header))}. Set COLUMNS to name x, "
                "y and z among them."
            )
        _check_one_height(str(path), header, setting)
        return header, found, rows[index + 1 :]
    first = rows[start][1]
    has_id = len(first) > 3 and count_numbers(first[1:4]) == 3
    order = ["id", "x", "y", "z", "description"] if has_id else ["x", "y", "z", "description"]
    return [], {role: index for index, role in enumerate(order)}, rows[start:]

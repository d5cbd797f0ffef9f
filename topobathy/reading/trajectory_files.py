"""Reads the times and positions of a sensor from SBET or text."""

from __future__ import annotations

import io
import re
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..errors import TopobathyError
from .georeference import Georeference
from .sheets import decode_text

MAX_TEXT_BYTES = 500_000_000
SUFFIXES = (".out", ".sbet", ".txt", ".csv", ".tsv", ".asc", ".trj")
WEEK = 604_800.0
# The columns of a track: time, x and y, and z.
TIME, _PLACE, _HEIGHT = 0, slice(1, 3), 3
# The fields of an SBET record, and those that hold time, longitude, latitude and height.
_SBET_FIELDS, _SBET_COLUMNS = 17, [0, 2, 1, 3]
_NAMES = (
    r"(gps)?(week)?(time|seconds?|sow|tow)\w*|t",
    r"x|e|east(ing)?|lon(g|gitude)?",
    r"y|n|north(ing)?|lat(itude)?",
    r"z|h|(ell\w*|ortho\w*)?(height|hgt)|alt(itude)?|elev(ation)?",
)


def trajectory_paths(path: Path) -> list[Path]:
    if not path.exists():
        raise TopobathyError(f"{path} does not exist. Check the path given as TRAJECTORY.")
    paths = sorted(p for p in path.iterdir() if p.suffix.lower() in SUFFIXES) if path.is_dir() else [path]
    if not paths:
        raise TopobathyError(f"{path} holds no trajectory ({', '.join(SUFFIXES)}). Name the file.")
    return paths


def read_track(path: Path, georeference: Georeference) -> tuple[Array, bool]:
    """Rows of time, x, y and z in metres, in order of time; and whether heights are on the ellipsoid."""
    rows = _sbet(path)
    is_sbet = in_degrees = rows is not None
    if rows is None:
        rows, in_degrees = _text(path)
    rows = rows[np.isfinite(rows).all(axis=1)]
    # Seconds of the week start again at midnight on Saturday.
    rows[1:, TIME] += WEEK * np.cumsum(np.abs(np.diff(rows[:, TIME]) + WEEK) < 0.1 * WEEK)
    rows = rows[np.unique(rows[:, TIME], return_index=True)[1]]
    if len(rows) < 2:
        raise TopobathyError(f"{path} holds fewer than two positions. Give the whole trajectory.")
    crs = georeference.horizontal.geodetic_crs if in_degrees else None
    rows[:, _PLACE] = georeference.xy_from(crs, rows[:, _PLACE])
    rows[:, _HEIGHT] *= 1 if in_degrees else georeference.z
    return rows, is_sbet


def _sbet(path: Path) -> Array | None:
    with path.open("rb") as file:
        start = file.read(8 * _SBET_FIELDS)
    if len(start) < 8 * _SBET_FIELDS or not re.search("[\0-\x08\x0e-\x19]", decode_text(start)):
        return None
    size = path.stat().st_size
    records = np.memmap(path, "<f8", "r", shape=(size // (8 * _SBET_FIELDS), _SBET_FIELDS))
    rows = np.array(records[:, _SBET_COLUMNS])
    if size % (8 * _SBET_FIELDS) or not (np.abs(rows[:, 1:]) <= (2 * np.pi, np.pi / 2, 1e5)).all():
        raise TopobathyError(
            f"{path} is neither text nor a whole SBET of 136-byte records. Export the trajectory again."
        )
    rows[:, _PLACE] = np.degrees(rows[:, _PLACE])
    return rows


def _text(path: Path) -> tuple[Array, bool]:
    if path.stat().st_size > MAX_TEXT_BYTES:
        raise TopobathyError(
            f"{path} is over the limit of {MAX_TEXT_BYTES // 10**6} MB. Split it, or use SBET."
        )
    # Between quotes, commas beside a decimal point group thousands.
    text = re.sub(
        r'"-?\d{1,3}(,\d{3})+\.\d*"', lambda m: m[0].replace(",", ""), decode_text(path.read_bytes())
    )
    text = text.replace('"', "").replace("\r", "\n")
    number = r"[+-]?\d[\d.,]*(?:[eE][+-]?\d+)?"
    first = re.search(
        rf"^[ \t]*{number}(?:(?:[ \t]+|[ \t]*[;,][ \t]*){number}){{3}}", text[:20_000], re.MULTILINE
    )
    if first is None:
        raise TopobathyError(
            f"{path} is not a trajectory. Each row needs a time, X, Y and Z, as plain numbers."
        )
    above, body = text[: first.start()].split("\n"), text[first.start() :]
    line = body[:2000].partition("\n")[0].strip()
    has_decimal_commas = ";" in line or ("." not in line and re.search(r"\d\s+[-\d]", line))
    body = body.replace(",", "." if has_decimal_commas else " ").replace(";", " ")
    columns, in_degrees = _columns(
        path, next((line for line in above[::-1] if len(re.findall("[A-Za-z]+", line)) > 3), "")
    )
    try:
        rows = np.loadtxt(io.StringIO(body), usecols=columns, ndmin=2)
    except ValueError as error:
        raise TopobathyError(f"{path} has a row that cannot be read ({error}). Mend or remove it.") from error
    return rows, in_degrees


def _columns(path: Path, header: str) -> tuple[list[int], bool]:
    """Of time, x, y and z; and whether they are longitude and latitude."""
    header = re.sub(r"\s*(\(.*?\)|\[.*?\])", "", header.lower()).strip("#%/ \t")
    cells = re.split(r"\s*[,;\t]\s*" if re.search("[,;\t]", header) else r"\s+", header)
    names = [re.sub(r"[\W_]", "", re.sub(r"_(m|ft|s|deg)$", "", cell)) for cell in cells]
    found = [[i for i, name in enumerate(names) if re.fullmatch(pattern, name)] for pattern in _NAMES]
    if sum(map(bool, found)) < 2:
        return [0, 1, 2, 3], False
    if not all(found):
        raise TopobathyError(f"{path} has the columns {', '.join(cells)}. Name them time, x, y and z.")
    columns = [min(own, key=lambda index: names[index].startswith(("lat", "lon"))) for own in found]
    return columns, names[columns[1]].startswith("lon")

"""Reads a table from text or Excel, however it was saved."""

from __future__ import annotations

import codecs
import csv
import math
import re
from collections import Counter
from pathlib import Path
from typing import Any

from ..errors import TopobathyError

MAX_BYTES = 50_000_000
Row = tuple[int, list[Any]]
_SPACES = "[ \u00a0\u202f\u2009'’]"


def read_rows(path: Path) -> list[Row]:
    """The line number and cells of each row that is not blank."""
    if not path.is_file():
        raise TopobathyError(f"{path} does not exist. Check the path.")
    if path.stat().st_size > MAX_BYTES:
        raise TopobathyError(
            f"{path} is over the limit of {MAX_BYTES // 10**6} MB. Give the check points alone."
        )
    data = path.read_bytes()
    rows = (
        _workbook_rows(path, data)
        if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))
        else _text_rows(path, data)
    )
    rows = [(n, [cell.strip() if isinstance(cell, str) else cell for cell in cells]) for n, cells in rows]
    return [(number, cells) for number, cells in rows if any(cell != "" for cell in cells)]


def _workbook_rows(path: Path, data: bytes) -> list[Row]:
    import io

    try:
        if data.startswith(b"PK"):
            import openpyxl

            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {
                s.title: [["" if c is None else c for c in r] for r in s.iter_rows(values_only=True)]
                for s in book
            }
        else:
            import xlrd

            book = xlrd.open_workbook(file_contents=data)
            sheets = {s.name: [s.row_values(row) for row in range(s.nrows)] for s in book.sheets()}
    except Exception as error:
        raise TopobathyError(
            f"{path} cannot be read as an Excel workbook ({error}). Save it as CSV."
        ) from error
    tables = {name: rows for name, rows in sheets.items() if any(count_numbers(row) >= 3 for row in rows)}
    if len(tables) > 1:
        raise TopobathyError(
            f"{path} has points on several sheets ({', '.join(tables)}). Put them on one sheet."
        )
    return list(enumerate(next(iter(tables.values()), []), 1))


def _decode(data: bytes) -> str:
    for mark, encoding in (
        (codecs.BOM_UTF32_LE, "utf-32"),
        (codecs.BOM_UTF16_LE, "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16"),
    ):
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    if data[:200].count(0) > len(data[:200]) / 4:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        # The code page changes only how names are spelt, never a number.
        return data.decode("cp1252", "replace")


def _text_rows(path: Path, data: bytes) -> list[Row]:
    lines = re.split(r"\r\n|\r|\n", _decode(data).replace("\x1a", "").replace("\ufeff", ""))

    def split(delimiter: str, lines: list[str]) -> list[Row]:
        source = [line.replace("\t", " ").strip() for line in lines] if delimiter == " " else lines
        reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
        return [(reader.line_num, cells) for cells in reader]

    try:
        # The first delimiter that gives most rows three numbers; commas come late, as they may be decimal.
        best = max(
            "\t;|, ", key=lambda d: sum(count_numbers(cells) >= 3 for _, cells in split(d, lines[:300]))
        )
        return split(best, lines)
    except csv.Error as error:
        raise TopobathyError(f"{path} is not a text table ({error}). Save it as CSV.") from error


def _bare(cell: Any) -> str:
    return re.sub(_SPACES, "", str(cell)).replace("\u2212", "-")


def count_numbers(cells: list[Any]) -> int:
    return sum(any(not math.isnan(_number(cell, mark)) for mark in ".,") for cell in cells)


def _number(cell: Any, mark: str) -> float:
    if isinstance(cell, (int, float)) and not isinstance(cell, bool):
        return float(cell)
    group, point = (r"\.", ",") if mark == "," else (",", r"\.")
    text = _bare(cell)
    if not re.fullmatch(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}({group}\d\d\d)+)({point}\d*)?|{point}\d+)([eE][+-]?\d+)?", text
    ):
        return math.nan
    value = float(re.sub(group, "", text).replace(",", "."))
    return value if math.isfinite(value) else math.nan


def numbers(name: str, columns: list[list[Any]]) -> list[list[float]]:
    """Columns of numbers, NaN where a cell is none. One decimal mark serves all the columns."""
    votes: Counter[str] = Counter()
    texts = [cell for column in columns for cell in column if isinstance(cell, str)]
    for cell in texts:
        readable = [mark for mark in ".," if not math.isnan(_number(cell, mark))]
        votes.update(readable if len(readable) == 1 else "")
    unclear = next((cell for cell in texts if "," in cell and not math.isnan(_number(cell, ","))), None)
    if not votes and unclear:
        raise TopobathyError(
            f"{name} has '{unclear}', whose comma may mark decimals or thousands. Use decimal points."
        )
    mark = "," if votes[","] > votes["."] else "."
    return [[_number(cell, mark) for cell in column] for column in columns]

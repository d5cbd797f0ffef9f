"""Reads a table from text or Excel, however it was saved."""

from __future__ import annotations

import codecs
import csv
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import TopobathyError

MAX_BYTES, MAX_ROWS = 20_000_000, 100_000
_ANGLE = re.compile(
    r"([NSEW]?)\s*([+-]?)(\d{1,3}(?:[.,]\d+)?)"
    r"(?:(?:\s*[°º˚D:-]\s*|\s+)(\d\d?(?:[.,]\d+)?)(?:(?:\s*['′’M:-]\s*|\s+)(\d\d?(?:[.,]\d+)?))?)?"
    r"[\s°º˚'′’\"″”]*([NSEW]?)"
)
_CODE_PAGE = "{} is not Unicode, and is read as Windows-1252. If names look wrong, save it as UTF-8."
# East Asian keyboards type full-width digits and letters.
_NARROW = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
Row = tuple[int, list[Any]]
_SPACES = "[ \u00a0\u202f\u2009'’]"


def read_rows(path: Path, warn: Callable[[str], None]) -> list[Row]:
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
        else _text_rows(path, decode_text(data, lambda: warn(_CODE_PAGE.format(path.name))))
    )
    rows = [
        (n, [cell.translate(_NARROW).strip() if isinstance(cell, str) else cell for cell in cells])
        for n, cells in rows
    ]
    return [(number, cells) for number, cells in rows if any(cell != "" for cell in cells)]


def _bounded(path: Path, rows: Iterable[tuple[int, Any]]) -> list[Row]:
    """Without the blank rows, of which a spreadsheet can save a million."""
    filled = ((n, ["" if cell is None else cell for cell in cells]) for n, cells in rows if any(cells))
    kept = list(islice(filled, MAX_ROWS + 1))
    if len(kept) > MAX_ROWS:
        raise TopobathyError(f"{path} is over the limit of {MAX_ROWS:,} rows. Give the check points alone.")
    return kept


def _workbook_rows(path: Path, data: bytes) -> list[Row]:
    import io

    try:
        if data.startswith(b"PK"):
            import openpyxl

            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {}
            for sheet in book:
                # Some writers state too small a size for the sheet.
                sheet.reset_dimensions()
                sheets[sheet.title] = _bounded(path, enumerate(sheet.iter_rows(values_only=True), 1))
        else:
            import xlrd

            book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())
            sheets = {
                s.name: _bounded(path, enumerate(map(s.row_values, range(s.nrows)), 1)) for s in book.sheets()
            }
    except TopobathyError:
        raise
    except Exception as error:
        raise TopobathyError(
            f"{path} cannot be read as an Excel workbook ({error}). Save it as CSV."
        ) from error
    tables = {name: rows for name, rows in sheets.items() if any(count_numbers(row) >= 3 for _, row in rows)}
    if len(tables) > 1:
        raise TopobathyError(
            f"{path} has points on several sheets ({', '.join(tables)}). Put them on one sheet."
        )
    return next(iter(tables.values()), [])


def decode_text(data: bytes, on_guess: Callable[[], None] = lambda: None) -> str:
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
        on_guess()
        return data.decode("cp1252", "replace")


def _text_rows(path: Path, text: str) -> list[Row]:
    lines = re.split(r"\r\n|\r|\n", text.replace("\x1a", "").replace("\ufeff", ""))

    def split(delimiter: str, lines: list[str]) -> list[Row]:
        source = [line.replace("\t", " ").strip() for line in lines] if delimiter == " " else lines
        reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
        return _bounded(path, ((reader.line_num, cells) for cells in reader))

    def score(delimiter: str) -> tuple[int, int]:
        rows = [(count_numbers(cells), len(cells)) for _, cells in split(delimiter, lines[:300])]
        # Commas may be decimal, so they come late, and lose to spaces that leave fewer cells unread.
        unread = sum(cells - count for count, cells in rows if count >= 3) if delimiter in ", " else 0
        return sum(count >= 3 for count, _ in rows), -unread

    try:
        return split(max("\t;|, ", key=score), lines)
    except csv.Error as error:
        raise TopobathyError(f"{path} is not a text table ({error}). Save it as CSV.") from error


def _bare(cell: Any) -> str:
    return re.sub(_SPACES, "", str(cell)).replace("\u2212", "-")


def count_numbers(cells: list[Any]) -> int:
    readings = ((_number(cell, "."), _number(cell, ","), _angle(cell)[0]) for cell in cells)
    return sum(not all(map(math.isnan, values)) for values in readings)


def _angle(cell: Any) -> tuple[float, str]:
    """Degrees from 47°05'12.3"N, N47 05 12.3, -122:42:10 or 47.0868N; and the hemisphere, if it is named."""
    match = _ANGLE.fullmatch(cell.replace("\u2212", "-").upper()) if isinstance(cell, str) else None
    if match is None:
        return math.nan, ""
    before, sign, *fields, after = match.groups("")
    values = [float(field.replace(",", ".")) for field in fields if field]
    side = before + after
    # A lone number needs decimals and a mark, or it could be a point's name such as N12.
    is_angle = len(values) > 1 or (not values[0].is_integer() and bool(side or re.search("[°º˚]", cell)))
    is_whole = all(value.is_integer() for value in values[:-1])
    if not is_angle or not is_whole or len(side) > 1 or values[0] > 360 or max(values[1:], default=0) > 60:
        return math.nan, ""
    degrees = sum(value / 60**place for place, value in enumerate(values))
    return (-degrees if sign == "-" or side in ("S", "W") else degrees), side


def angles(cells: list[Any]) -> tuple[list[float], set[str]]:
    """NaN where a cell is not written as an angle; and the hemispheres that the cells name."""
    found = [_angle(cell) for cell in cells]
    return [degrees for degrees, _ in found], {side for _, side in found}


def _number(cell: Any, mark: str) -> float:
    if isinstance(cell, (int, float)) and not isinstance(cell, bool):
        return float(cell) if abs(cell) < 1e15 else math.nan
    group, point = (r"\.", ",") if mark == "," else (",", r"\.")
    text = _bare(cell)
    # A space or an apostrophe may only group thousands: '47 05 12.3' is no number.
    grouped = re.fullmatch(rf"[^\d]?\d{{1,3}}({_SPACES}\d\d\d)+([.,]\d*)?", str(cell))
    if not (grouped or not re.search(rf"\d{_SPACES}", str(cell))) or not re.fullmatch(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}({group}\d\d\d)+)({point}\d*)?|{point}\d+)([eE][+-]?\d+)?", text
    ):
        return math.nan
    value = float(re.sub(group, "", text).replace(",", "."))
    return value if abs(value) < 1e15 else math.nan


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
    other = "." if mark == "," else ","
    unclear = next(filter(_is_ambiguous, texts), None)
    if votes[other] and unclear:
        raise TopobathyError(
            f"{name} mixes decimal points and commas, so '{unclear}' can be read two ways. Use one of them."
        )
    return [[_either(cell, mark, other) for cell in column] for column in columns]


def _is_ambiguous(cell: str) -> bool:
    return abs(_number(cell, ".") - _number(cell, ",")) > 0


def _either(cell: Any, mark: str, other: str) -> float:
    value = _number(cell, mark)
    return _number(cell, other) if math.isnan(value) else value

"""The format of summary.json."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from ..errors import TopobathyError

FILE_NAME = "summary.json"
FORMAT = "topobathy-summary"
# Within a version keys are only added. A new version needs a migration in `read_summary`.
VERSION = 1

PASS, FAIL, REVIEW, REPORTED, NOT_TESTED = "pass", "fail", "review", "reported", "not tested"
OPEN, ACCEPTED, REJECTED = "open", "accepted", "rejected"
ISSUE_FIELDS = ("id", "kind", "size", "comment", "status")
# The kind of an issue that a reviewer has added.
ADDED = "added"


def read_summary(folder: Path) -> dict[str, Any]:
    path = folder / FILE_NAME
    try:
        summary = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise TopobathyError(
            f"{path} is missing or unreadable. Choose a folder that 'survey' wrote."
        ) from error
    if not isinstance(summary, dict) or summary.get("format") != FORMAT:
        raise TopobathyError(
            f"{path} was not written by Topobathy Tools. Choose a folder that 'survey' wrote."
        )
    if summary.get("version") != VERSION:
        raise TopobathyError(
            f"{path} has format version {summary.get('version')}. Update Topobathy Tools to open it."
        )
    return summary


def quantity(value: Any, unit: str) -> str:
    """A figure as the scorecard and the report print it."""
    if value is None:
        return "–"
    if isinstance(value, str):
        return value
    decimals = 0 if isinstance(value, int) else {"m": 3, "ft": 3, "%": 1, "m²": 0, "°": 1}.get(unit, 2)
    return f"{round(value, decimals) + 0:,.{decimals}f} {unit}".strip()

"""What tools find out, in a form that the scorecard, the report and summary.json all read."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..arrays import Array
from ..interface.summary import FAIL, NOT_TESTED, PASS, REPORTED
from ..quality.issues import Issue


def plain(value: Any) -> Any:
    """A value that JSON can hold: no numpy scalars, and None for what is not a number."""
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass
class Test:
    id: str
    name: str
    value: Any
    unit: str
    comparison: str
    limit: Any
    verdict: str
    layer: str
    note: str


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    unit: str = ""


@dataclass
class Table:
    id: str
    title: str
    columns: list[Column]
    rows: list[dict[str, Any]]

    @classmethod
    def of_issues(cls, id: str, title: str, issues: list[Issue]) -> Table:
        columns = [Column("id", "Item"), Column("kind", "Kind"), Column("comment", "Comment")]
        return cls(
            id,
            title,
            columns,
            [{"id": n, "kind": i.kind, "comment": i.comment} for n, i in enumerate(issues, 1)],
        )

    def fields(self) -> dict[str, list[Any]]:
        return {column.key: [row.get(column.key) for row in self.rows] for column in self.columns}


@dataclass
class Histogram:
    title: str
    values: Array
    label: str
    width: float | None = None
    weights: Array | None = None
    counted: str = "Count"


@dataclass
class Plot:
    """Points, lines or both: each series is a label, x and y."""

    title: str
    x_label: str
    y_label: str
    points: list[tuple[str, Array, Array]] = field(default_factory=list)
    lines: list[tuple[str, Array, Array]] = field(default_factory=list)


@dataclass
class Map:
    """Layers by key, from the bottom up. Those that were not written are skipped."""

    title: str
    layers: list[str]


@dataclass
class Section:
    title: str
    method: str
    items: list[Table | Histogram | Plot | Map] = field(default_factory=list)


@dataclass
class Product:
    key: str
    name: str
    path: Path
    kind: str
    style: dict[str, Any]
    description: str


@dataclass
class Findings:
    tests: list[Test] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    products: list[Product] = field(default_factory=list)
    # What could not be made, and why.
    left_out: dict[str, str] = field(default_factory=dict)
    # The results of each step of a survey.
    results: dict[str, dict[str, Any]] = field(default_factory=dict)

    def judge(
        self,
        id: str,
        name: str,
        value: Any,
        unit: str,
        limit: float | None,
        layer: str = "",
        *,
        at_least: bool = False,
        otherwise: str = FAIL,
        note: str = "",
    ) -> None:
        """No value is 'not tested', and no limit is 'reported'; neither is ever a pass."""
        value, limit = plain(value), plain(limit)
        if value is None:
            verdict = NOT_TESTED
        elif limit is None:
            verdict = REPORTED
        else:
            verdict = PASS if (value >= limit - 1e-9 if at_least else value <= limit + 1e-9) else otherwise
        comparison = "" if limit is None else "≥" if at_least else "≤"
        self.tests.append(Test(id, name, value, unit, comparison, limit, verdict, layer, note))

    def skip(self, id: str, name: str, reason: str) -> None:
        self.judge(id, name, None, "", None, note=reason)

    def section(self, title: str, method: str, *items: Table | Histogram | Plot | Map) -> Section:
        self.sections.append(Section(title, method, list(items)))
        return self.sections[-1]

    def tables(self) -> list[Table]:
        return [item for section in self.sections for item in section.items if isinstance(item, Table)]

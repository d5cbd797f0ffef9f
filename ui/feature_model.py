"""Features as the rows of a table."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QAbstractTableModel, QModelIndex, Qt


class FeatureModel(QAbstractTableModel):
    """Rows are a feature id followed by its values."""

    def __init__(self) -> None:
        super().__init__()
        self.columns: list[str] = []
        self.rows: list[list[Any]] = []

    def fill(self, columns: list[str], rows: list[list[Any]]) -> None:
        self.beginResetModel()
        self.columns, self.rows = columns, rows
        self.endResetModel()

    def rowCount(self, parent: Any = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Any = None) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Any, role: Any = Qt.ItemDataRole.DisplayRole) -> Any:
        return (
            self.columns[section]
            if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
            else None
        )

    def data(self, index: QModelIndex, role: Any = Qt.ItemDataRole.DisplayRole) -> Any:
        value = self.rows[index.row()][index.column() + 1]
        if role == Qt.ItemDataRole.TextAlignmentRole and isinstance(value, (int, float)):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role != Qt.ItemDataRole.DisplayRole or value is None:
            return None
        return (
            f"{value:.{1 if self.columns[index.column()] == 'area_m2' else 3}f}"
            if isinstance(value, float)
            else str(value)
        )

    def sort(self, column: int, order: Any = Qt.SortOrder.AscendingOrder) -> None:
        if 0 <= column < len(self.columns):
            known = [row for row in self.rows if row[column + 1] is not None]

            def key(row: list[Any]) -> Any:
                value = row[column + 1]
                # Point 2 comes before point 10.
                return value.zfill(20) if isinstance(value, str) and value.isdigit() else value

            known.sort(key=key, reverse=order == Qt.SortOrder.DescendingOrder)
            self.fill(self.columns, known + [row for row in self.rows if row[column + 1] is None])

"""A labelled table, whose rows keep their figures beside the text that shows them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

Row = Mapping[str, Any]


class Column(NamedTuple):
    """A column with `show` is one of figures; `sheet` is their format in a workbook."""

    key: str
    label: str
    show: Callable[[Any], str] | None = None
    sheet: str | None = None
    # For a figure whose text depends on the others in its row.
    whole_row: Callable[[Row], str] | None = None

    def cell(self, row: Row) -> str:
        value = self.value(row)
        if value is None:
            return ""
        return self.whole_row(row) if self.whole_row else (self.show or str)(value)

    def value(self, row: Row) -> Any:
        value = row.get(self.key)
        return ("yes" if value else None) if isinstance(value, bool) else value


@dataclass
class Table:
    """A column that is empty in every row is left out. `details` are for the workbook alone."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    notes: Sequence[str] = ()
    details: Sequence[Column] = ()
    extras: Row = field(default_factory=dict)

    def filled(self, columns: Sequence[Column]) -> list[Column]:
        first, *others = columns
        return [first, *(c for c in others if any(c.value(row) is not None for row in self.rows))]

    def shown(self, most: int) -> dict[str, Any]:
        columns = self.filled(self.columns)
        return {
            "title": self.title,
            "notes": list(self.notes),
            "columns": [
                {"key": column.key, "label": column.label, "numeric": column.show is not None}
                for column in columns
            ],
            "rows": [
                {"cells": [column.cell(row) for column in columns], "data": row}
                for row in self.rows[:most]
            ],
            "more": max(0, len(self.rows) - most),
            **self.extras,
        }

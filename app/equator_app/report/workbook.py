"""A report as a workbook: the summary, then a sheet a table, with figures as numbers."""

from typing import Any

from equator.formats.export.tables import workbook
from equator_app.report import build, tables
from equator_app.report.answer import Answer
from equator_app.report.figures import capital

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# A sheet holds 2^20 rows, and one is the header.
_MOST_ROWS = (1 << 20) - 1


def as_workbook(answer: Answer) -> bytes:
    summary, formats = _summary(answer), {}
    sheets = {"Summary": summary}
    for name, table in tables(answer).items():
        title = capital(f"{answer.words.element}s" if name == "outcomes" else name)
        columns = table.filled([*table.columns, *table.details])
        rows = [[column.value(row) for column in columns] for row in table.rows[:_MOST_ROWS]]
        sheets[title] = [[column.label for column in columns], *rows]
        formats[title] = [column.sheet for column in columns]
        summary += [[f"About {title}", note] for note in table.notes]
        if len(table.rows) > _MOST_ROWS:
            summary.append([f"About {title}", f"A sheet holds only its first {_MOST_ROWS:,} rows."])
    return workbook(sheets, formats)


def _summary(answer: Answer) -> list[list[Any]]:
    report, result = build(answer, rows=0), answer.result
    rows = [
        ["Job", report["name"] or f"A {answer.kind} game"],
        ["Answer", "".join(report["headline"].values())],
        ["Proof", report["proof"]],
        *(["Alert", text] for text in report["alerts"]),
        ["What to do", report["instruction"]],
        *(["Also", text] for text in report["facts"]),
        ["Worst case", report["worst_case"]],
        ["Proven value", result["value"]],
        ["Bound", result["bound"]],
        ["Gap", report["figures"]["gap"]],
        ["With nothing", result["baseline"]],
        ["Cost", result.get("cost")],
        ["Time", report["figures"]["seconds"]],
        *(["Warning", text] for text in report["warnings"]),
        *(["Note", text] for text in report["notes"]),
    ]
    return [row for row in rows if row[1] is not None]

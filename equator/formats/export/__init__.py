"""Marginals and samples as tables for a spreadsheet and as GeoJSON for a map."""

import csv
import io
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from equator.formats.networks.geometry import Point, to_lon_lat
from equator.model.errors import InvalidInput

Entry = Mapping[str, Any]
Shapes = Mapping[str, Sequence[Sequence[float]]]

# A spreadsheet runs a cell that begins so, and in many countries starts a cell at a semicolon.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@])")
_EDGE_FIELDS = ("from", "to", "id")
_NODE_FIELDS = ("id", "x", "y")


def marginals_csv(marginals: Sequence[Entry]) -> bytes:
    return _csv(marginal_rows(marginals))


def samples_csv(samples: Sequence[Sequence[Entry]]) -> bytes:
    """A roster: one row for each item of each sample, the samples numbered from 1."""
    return _csv(sample_rows(samples))


def marginal_rows(marginals: Sequence[Entry]) -> list[list[Any]]:
    return _rows(marginals, [], "marginal")


def sample_rows(samples: Sequence[Sequence[Entry]]) -> list[list[Any]]:
    # A sample with no items keeps a row, so that no day goes missing from a roster.
    return _rows(_numbered([sample or [{}] for sample in samples]), ["sample"], "units")


def xlsx(rows: Sequence[Sequence[Any]]) -> bytes:
    """A workbook in which text is typed as text, so that an id like 007 or 1-2 stays as it is."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook()
    sheet = book.worksheets[0]
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values, 1):
            if isinstance(value, str):
                cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value))
                cell.data_type, cell.number_format = "s", "@"
            else:
                sheet.cell(row, column, value)
    sheet.freeze_panes = "A2"
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def edge_shapes(game: Entry, ids: Collection[str] | None = None) -> dict[str, list[Point]]:
    """The line that each edge of a game (as JSON) follows, in longitude and latitude if it can.

    An edge with neither a geometry nor two placed ends is left out.
    """
    if game.get("kind") != "network":
        raise InvalidInput.at("", "only a network game has a map; ask for CSV or JSON")
    nodes = (_fields(node, _NODE_FIELDS) for node in game.get("nodes") or [])
    places = {
        str(node["id"]): (node["x"], node["y"])
        for node in nodes
        if node.get("x") is not None and node.get("y") is not None
    }
    wanted = None if ids is None else set(ids)
    shapes: dict[str, list[Point]] = {}
    mapped = False
    for position, row in enumerate(game["edges"]):
        edge = _fields(row, _EDGE_FIELDS)
        line = edge.get("geometry") or [places.get(str(edge[end])) for end in ("from", "to")]
        if None in line:
            continue
        mapped = True
        name = str(position if edge.get("id") is None else edge["id"])
        if wanted is None or name in wanted:
            shapes[name] = [(point[0], point[1]) for point in line if point]
    if not mapped:
        raise InvalidInput.at("", "the network has no coordinates to map; ask for CSV or JSON")
    project = to_lon_lat(game["crs"]) if game.get("crs") else None
    return {name: project(line) for name, line in shapes.items()} if project else shapes


def marginals_geojson(marginals: Sequence[Entry], shapes: Shapes) -> dict[str, Any]:
    features = []
    for entry in marginals:
        line = shapes.get(entry["id"])
        geometry = {"type": "LineString", "coordinates": line} if line else None
        features.append({"type": "Feature", "properties": dict(entry), "geometry": geometry})
    return {"type": "FeatureCollection", "features": features}


def samples_geojson(samples: Sequence[Sequence[Entry]], shapes: Shapes) -> dict[str, Any]:
    return marginals_geojson(_numbered(samples), shapes)


def _fields(row: Any, order: Sequence[str]) -> Entry:
    return row if isinstance(row, Mapping) else dict(zip(order, row, strict=False))


def _numbered(samples: Sequence[Sequence[Entry]]) -> list[Entry]:
    return [{"sample": n, **entry} for n, sample in enumerate(samples, 1) for entry in sample]


def _rows(entries: Sequence[Entry], first: list[str], figure: str) -> list[list[Any]]:
    labels = [key for key in ("from", "to", "name") if any(entry.get(key) for entry in entries)]
    header = [*first, "id", *labels, figure]
    return [header, *([entry.get(key) for key in header] for entry in entries)]


def _csv(rows: Sequence[Sequence[Any]]) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows([_as_text(cell) for cell in row] for row in rows)
    text = out.getvalue()
    # Without the mark Excel garbles accents; plain ASCII needs none, and is easier on scripts.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _as_text(cell: Any) -> Any:
    return _FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell

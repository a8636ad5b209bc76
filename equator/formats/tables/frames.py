"""Tables held in memory: records, data frames, arrays and sparse matrices."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from equator.formats.options import Reading, refusal
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import is_known
from equator.formats.text.numerals import Exact


@dataclass(frozen=True)
class Matrix:
    """An array or a sparse matrix, with ids for its rows and columns (by default 0, 1, ...)."""

    data: Any
    rows: Sequence[str | int] | None = None
    columns: Sequence[str | int] | None = None


def text_of(value: Any) -> str:
    """A Python or JSON value as a table's cell."""
    if isinstance(value, str):
        return value.strip()
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, Integral) and not isinstance(value, bool):
        return Exact(int(value))
    if isinstance(value, Real) and not isinstance(value, bool):
        return "" if value != value else Exact(str(value).removesuffix(".0"))
    if isinstance(value, list | set) or getattr(value, "ndim", 0) == 1:
        return repr([str(text_of(part)) for part in value])
    return str(getattr(value, "wkt", value))


def table_of(
    name: str, header: Iterable[Any], rows: Iterable[Iterable[Any]], reading: Reading
) -> Table:
    labels = [text_of(label) for label in header]
    cells = [[text_of(value) for value in row] for row in rows]
    return Table(name, labels, cells, list(range(1, len(cells) + 1)), reading)


def records_table(
    name: str,
    records: Sequence[Mapping[str, Any]],
    reading: Reading,
    header: list[str] | None = None,
) -> Table:
    if header is None:
        header = list(dict.fromkeys(label for record in records for label in record))
    if len(header) * len(records) > reading.max_bytes // 8:
        raise refusal(name, f"{len(records):,} rows of {len(header):,} fields are over the limit")
    rows = (map(record.get, header) for record in records)
    return table_of(name, header, rows, reading)


def is_frame(value: Any) -> bool:
    return hasattr(value, "itertuples") or hasattr(value, "iter_rows")


def frame_table(name: str, frame: Any, reading: Reading) -> Table:
    """A pandas, GeoPandas or Polars frame. An index that holds labels becomes the first columns."""
    if hasattr(frame, "iter_rows"):
        return table_of(name, frame.columns, frame.iter_rows(), reading)
    if hasattr(frame, "total_bounds"):
        return _layer(name, frame, reading)
    if list(frame.columns) == list(range(frame.shape[1])) and not _is_matrix(frame):
        frame = frame.rename(columns=lambda position: f"column {position + 1}")
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif frame.index.dtype.kind not in "iu" or _is_matrix(frame):
        corner = f"\\{frame.columns.name}" if frame.columns.name else ""
        frame = frame.rename_axis(index=[corner] * frame.index.nlevels)
        frame = frame.reset_index(allow_duplicates=True)
    table = table_of(name, frame.columns, frame.itertuples(index=False, name=None), reading)
    table.keep([any(row) for row in table.rows])
    return table


def _layer(name: str, frame: Any, reading: Reading) -> Table:
    plain = frame.drop(columns=frame.geometry.name)
    plain = plain.reset_index(drop=not any(frame.index.names), allow_duplicates=True)
    table = table_of(name, plain.columns, plain.to_numpy(dtype=object), reading)
    table.shapes, table.format = list(frame.geometry), "a GeoDataFrame"
    table.crs = str(frame.crs) if frame.crs else None
    return table


def _is_matrix(frame: Any) -> bool:
    """All figures, under labels that name no field: the row numbers are then the rows' ids."""
    kinds = {dtype.kind for dtype in frame.dtypes}
    whole = kinds <= set("iu") and (frame.shape[1] > 3 or frame.isin([0, 1]).all(axis=None))
    numeric = bool(kinds) and (kinds <= set("fb") or whole)
    return numeric and not any(is_known(str(label)) for label in frame.columns)


def listed_table(name: str, values: Any, reading: Reading) -> Table:
    """Ids alone, a mapping or a series from ids to values, or a list of records."""
    if hasattr(values, "items"):
        figure = "cost" if name == "costs" else "value"
        values = [{"id": label, figure: value} for label, value in values.items()]
    records = [value if isinstance(value, Mapping) else {"id": value} for value in values]
    if name in ("sources", "targets"):
        records = [
            {"node": row.get("id")} | {k: row[k] for k in row if k != "id"} for row in records
        ]
    table = records_table(name, records, reading)
    table.unit = "entry"
    return table


def matrix_cells(name: str, matrix: Matrix) -> tuple[list[str], list[str], list[float]]:
    """The row id, column id and figure of each cell: those stored if sparse, else all but NaN."""
    import numpy as np

    try:
        if hasattr(matrix.data, "tocoo"):
            stored = matrix.data.tocoo(copy=True)
            stored.sum_duplicates()
            down, across = stored.row, stored.col
            figures = stored.data.astype(float)
        else:
            dense = np.asarray(matrix.data, dtype=float)
            down, across = np.nonzero(~np.isnan(dense))
            figures = dense[down, across]
    except (TypeError, ValueError):
        raise refusal(name, "a matrix must have two dimensions and hold numbers") from None
    rows, columns = matrix_ids(name, matrix)
    return [rows[n] for n in down.tolist()], [columns[n] for n in across.tolist()], figures.tolist()


def matrix_ids(name: str, matrix: Matrix) -> tuple[list[str], list[str]]:
    import numpy as np

    shape = np.shape(matrix.data)
    if len(shape) != 2:
        raise refusal(name, "a matrix must have two dimensions")
    rows = _labels(name, matrix.rows, shape[0], "rows")
    return rows, _labels(name, matrix.columns, shape[1], "columns")


def _labels(name: str, ids: Sequence[str | int] | None, size: int, axis: str) -> list[str]:
    labels = [str(text_of(label)) for label in (range(size) if ids is None else ids)]
    if len(labels) != size:
        raise refusal(name, f"there are {len(labels)} ids for {size} {axis}")
    return labels

"""Marginals, samples and rosters as tables for a spreadsheet, as maps and as sheets to print."""

from equator.formats.export.maps import Shapes, edge_shapes, marginals_geojson, samples_geojson
from equator.formats.export.streets import Entry
from equator.formats.export.tables import (
    marginal_rows,
    marginals_csv,
    sample_rows,
    samples_csv,
    xlsx,
)

__all__ = [
    "Entry",
    "Shapes",
    "edge_shapes",
    "marginal_rows",
    "marginals_csv",
    "marginals_geojson",
    "sample_rows",
    "samples_csv",
    "samples_geojson",
    "xlsx",
]

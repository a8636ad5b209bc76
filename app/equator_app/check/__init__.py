"""A look at an imported map before anything is proven about it."""

from equator_app.check.geojson import report_geojson
from equator_app.check.report import import_report

__all__ = ["import_report", "report_geojson"]

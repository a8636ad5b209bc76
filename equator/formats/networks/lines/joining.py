"""Join layers of lines into a network, with an edge for each stretch between two junctions."""

from typing import Any

import numpy as np
import shapely

from equator.formats.maps.attributes import LON_LAT
from equator.formats.maps.osm import OSM
from equator.formats.networks.geometry import is_wgs_84
from equator.formats.networks.lines import crossings, layers
from equator.formats.networks.lines.drawing import Drawing, number_vertices
from equator.formats.networks.lines.gaps import SUSPECT, close_gaps
from equator.formats.networks.lines.stretches import cut_into_roads, given_ids
from equator.formats.networks.projection import metres_per_unit, shapes_in_lon_lat
from equator.formats.networks.roads import Network
from equator.formats.options import Reading, count, refusal
from equator.formats.tables.table import Table

TOLERANCE = 1.0
# Up to one crossing in this many lines may well be bridges that no column marks.
_LINES_PER_BRIDGE = 100


def network_of(tables: list[Table], clip: Table | None, reading: Reading) -> Network:
    name = ", ".join(table.name for table in tables)
    network = Network(name, tables[0].format, [], crs=tables[0].crs)
    _bring_together(tables, network, reading)
    for table in tables:
        _keep_near(table, clip)
        layers.keep_open(table)
        network.chosen |= set(table.chosen)
    if not (tables := [table for table in tables if table.rows]):
        raise refusal(name, "no street is left; see the options `mode=all`, `clip` and `layer`")
    parts = [layers.drawn(table) for table in tables]
    raw = all(table.format == OSM for table in tables)
    drawing, heights = _drawing(network, parts, raw, reading)
    if len(drawing.path):
        drawing = _join(drawing, network, raw, reading)
    if not len(drawing.path):
        raise refusal(name, "there are no roads between two different nodes")

    def osm_id(vertex: int) -> str | None:
        return str(int(heights[vertex])) if vertex < len(heights) else None

    given = osm_id if raw else given_ids(tables, parts, drawing).get
    cut_into_roads(drawing, parts, given, network, reading)
    reading.note(
        name,
        f"joined {count(len(drawing.levels), 'line')} wherever they share a vertex, and made an "
        "edge of each stretch between two junctions",
    )
    return network


def _bring_together(tables: list[Table], network: Network, reading: Reading) -> None:
    if len({LON_LAT if is_wgs_84(table.crs or "") else table.crs for table in tables}) == 1:
        return
    for table in tables:
        crs = table.crs if table.crs not in (None, LON_LAT) else reading.options.crs or LON_LAT
        shapes = shapes_in_lon_lat(table.shapes, crs, table.name, reading)
        if shapes is None:
            cause = "this layer's coordinate system is unknown, and differs from the others'"
            raise table.refuse(f"{cause}; name it, as in option `crs=EPSG:32618`")
        table.shapes, table.crs = list(shapes), LON_LAT
    network.crs, network.converted = LON_LAT, True


def _keep_near(table: Table, clip: Table | None) -> None:
    """The network is clipped once it is made. This saves making the rest of a country first."""
    if clip and clip.shapes and table.format == OSM and is_wgs_84(clip.crs or LON_LAT):
        box = shapely.box(*shapely.total_bounds(clip.shapes))
        if not table.reading.options.crs:
            table.keep(shapely.intersects(box, table.shapes).tolist())


def _drawing(
    network: Network, parts: list[layers.Drawn], raw: bool, reading: Reading
) -> tuple[Drawing, Any]:
    offsets = np.cumsum([0, *(len(part.roads) for part in parts)])
    line = np.concatenate([part.line + at for part, at in zip(parts, offsets, strict=False)])
    points = np.concatenate([part.points for part in parts])
    # Beside a layer of the user's own, raw ways meet it by position, as it has no node ids.
    heights = np.concatenate([part.heights * (raw or not part.raw) for part in parts])
    path, firsts = number_vertices(heights[:, None] if raw else np.column_stack([points, heights]))
    corners = [points.min(axis=0), np.median(points, axis=0), points.max(axis=0)]
    crs = LON_LAT if network.converted else reading.options.crs or network.crs
    scale = np.array(metres_per_unit([(x, y) for x, y in np.array(corners).tolist()], crs))
    levels = np.array([level for part in parts for level in part.levels], np.int64)
    pinned = (heights[firsts] != 0) & (not raw)
    drawing = Drawing(network.name, points[firsts], scale, pinned, path, line, levels)
    return drawing.tidied(), heights[firsts]


def _join(drawing: Drawing, network: Network, raw: bool, reading: Reading) -> Drawing:
    """Mappers of OpenStreetMap say which ways meet, so nothing more is joined there unasked."""
    name, options = network.name, reading.options
    tolerance = (0 if raw else TOLERANCE) if options.tolerance is None else options.tolerance
    if tolerance:
        drawing, network.joins, wide = close_gaps(drawing, tolerance)
        if network.joins:
            widest = max(join["metres"] for join in network.joins)
            what = f"{count(len(network.joins), 'gap')} of up to {widest:g} m"
            how = f"ends within {tolerance:g} m of a line join it; undo with option `tolerance=0`"
            reading.note(name, f"joined lines across {what} ({how})")
        if wide:
            least = min(wide, key=lambda gap: gap["metres"])
            reading.warn(
                name,
                f"{count(len(wide), 'dead end')} within {SUSPECT:g} m of another line stayed apart "
                f"from it, the nearest by {least['metres']:.1f} m at ({least['x']:.8g}, "
                f"{least['y']:.8g}); if they meet, set option `tolerance={SUSPECT:g}`",
            )
    if len(drawing.path) and (
        options.join_crossings or (options.join_crossings is None and not raw)
    ):
        found = crossings.find_crossings(drawing)
        marks = crossings.marks_of(found, drawing)
        what = f"lines cross with no shared vertex at {count(len(marks), 'place')}"
        if marks and options.join_crossings:
            reading.note(name, f"{what}, and were joined there, as asked")
            network.joins += [mark | {"metres": 0.0} for mark in marks]
            return crossings.join_crossings(found, drawing)
        if marks:
            network.crossings = marks
            tell = (
                reading.warn
                if len(marks) * _LINES_PER_BRIDGE >= len(drawing.levels)
                else reading.note
            )
            how = "if these are junctions, set option `join_crossings=true`"
            tell(name, f"{what}, which were taken for bridges or tunnels; {how}")
    return drawing

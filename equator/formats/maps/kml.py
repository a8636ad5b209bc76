"""KML, read here because GDAL's drivers either follow its links or drop its attributes."""

import html
import re
from typing import Any
from xml.etree.ElementTree import Element

import shapely

from equator.formats.maps.attributes import WGS_84, layer_table
from equator.formats.maps.layers import chosen_layers
from equator.formats.options import Reading, quoted, refusal
from equator.formats.tables.table import Table
from equator.formats.text.xml import events, tag_of

# ArcGIS keeps a feature's attributes only as a table in its description.
_CELLS = re.compile(r"<t[dh][^<>]*>([^<>]*)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>", re.I)


def read_kml(name: str, text: str, reading: Reading) -> list[Table]:
    """Each folder is a layer."""
    layers: dict[str, list[tuple[int, dict[str, Any], Any]]] = {}
    tags: list[str] = []
    titles = [""]
    number, links, bundled = 0, 0, False
    for event, element in events(name, text):
        tag = tag_of(element)
        if event == "start":
            tags.append(tag)
            titles += titles[-1:] if tag in ("Folder", "Document") else []
            continue
        tags.pop()
        if tag == "name" and tags[-1:] in (["Folder"], ["Document"]):
            titles[-1] = (element.text or "").strip()
        elif tag in ("Folder", "Document"):
            titles.pop()
        elif tag == "Placemark":
            number += 1
            shape = _shape(element, f"{name}, placemark {number}")
            layers.setdefault(titles[-1], []).append((number, _record(element), shape))
            element.clear()
        elif tag == "NetworkLink":
            # What lies in the same archive is read in its own right.
            paths = {(e.text or "").strip() for e in element.iter() if tag_of(e) == "href"}
            bundled, links = (
                bundled or paths <= reading.bundled,
                links + (not paths <= reading.bundled),
            )
    if links:
        cause = f"its links to other files ({links:,}) were not followed; save all in one file"
        if not layers:
            raise refusal(name, cause)
        reading.warn(name, cause)
    if not (layers or bundled):
        raise refusal(name, "the KML holds no placemarks")
    tables = []
    for title in chosen_layers(name, layers, reading):
        numbers, records, shapes = map(list, zip(*layers[title], strict=True))
        where = f"{name}, layer {quoted(title)}" if len(layers) > 1 else name
        table = layer_table(where, records, shapes, WGS_84, "KML", reading)
        table.unit, table.lines = "placemark", numbers
        table.layer, table.optional = title, len(layers) > 1
        tables.append(table)
    return tables


def _record(placemark: Element) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for element in placemark.iter():
        tag, text = tag_of(element), (element.text or "").strip()
        if tag == "Data":
            values = [child.text for child in element if tag_of(child) == "value"]
            record[element.get("name", "")] = next(iter(values), None)
        elif tag == "SimpleData":
            record[element.get("name", "")] = text
        elif tag == "name" and text:
            record.setdefault("name", text)
        elif tag == "description":
            for label, value in _CELLS.findall(text):
                cell = html.unescape(value).replace("<Null>", "")
                record.setdefault(html.unescape(label).strip(), cell)
    return record


def _shape(placemark: Element, where: str) -> Any:
    parts = []
    waiting = [placemark]
    try:
        while waiting:
            element = waiting.pop()
            tag = tag_of(element)
            if tag not in ("Point", "LineString", "LinearRing", "Polygon"):
                waiting += reversed(element)
            elif runs := [_run(e) for e in element.iter() if tag_of(e) == "coordinates"]:
                if tag == "Polygon":
                    parts.append(shapely.Polygon(runs[0], runs[1:]))
                elif tag == "Point" or len(runs[0]) > 1:
                    parts.append((shapely.Point if tag == "Point" else shapely.LineString)(runs[0]))
    except (ValueError, shapely.errors.ShapelyError):
        raise refusal(where, "coordinates must be longitude,latitude pairs") from None
    return shapely.geometrycollections(parts) if len(parts) > 1 else next(iter(parts), None)


def _run(coordinates: Element) -> list[tuple[float, float]]:
    tidy = ",".join(map(str.strip, (coordinates.text or "").split(",")))
    positions = [position.split(",") for position in tidy.split()]
    run = [(float(x), float(y)) for x, y, *_ in positions]
    on_earth = all(abs(x) <= 360 and abs(y) <= 90 for x, y in run)
    if any(len(position) > 3 for position in positions) or not on_earth:
        raise ValueError(tidy)
    return run

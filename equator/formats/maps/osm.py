"""Raw OpenStreetMap data: PBF, XML, or the JSON of Overpass.

The result is a layer of the ways tagged `highway`. Each vertex has its node's id for a height,
since ways meet where they share a node, and not wherever two nodes lie at one place.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

import numpy as np
import shapely

from equator.formats.maps.attributes import STREET_TAGS, WGS_84
from equator.formats.options import Reading, count, refusal
from equator.formats.tables.columns import chosen_columns
from equator.formats.tables.table import Table

OSM = "OpenStreetMap data"
Way = tuple[int, list[int], Mapping[str, Any]]
Positions = dict[int, tuple[float, float]]

_DELETED = re.compile(rb"""<way\s[^<>]*(?:action=["']delete|visible=["']false)[^<>]*>""")


def read_pbf(name: str, data: bytes, reading: Reading) -> Table:
    try:
        reading.spend(sum(_block_sizes(data)))
    except (IndexError, KeyError, TypeError):
        raise refusal(name, "the PBF is damaged or cut short; download it again") from None
    return _layer(name, *_parse(name, data, "pbf"), reading)


def read_osm_xml(name: str, data: bytes, reading: Reading) -> Table:
    if remark := re.search(rb"<remark>\s*(runtime error[^<]{0,200})", data[-2000:]):
        raise _unfinished(name, remark[1].decode(errors="replace"))
    ways, positions = _parse(name, data, "osm")
    # An editor's file keeps what was deleted in it.
    if b"action=" in data or re.search(rb"visible=.false", data):
        ids = (re.search(rb"""\sid=["'](-?\d+)""", tag) for tag in _DELETED.findall(data))
        deleted = {int(found[1]) for found in ids if found}
        ways = [way for way in ways if way[0] not in deleted]
    return _layer(name, ways, positions, reading)


def read_overpass(name: str, document: Mapping[str, Any], reading: Reading) -> Table:
    if "runtime error" in (remark := str(document.get("remark"))):
        raise _unfinished(name, remark[:200])
    ways: list[Way] = []
    positions: Positions = {}
    try:
        for element in document["elements"]:
            places = [(element["id"], element)] if element["type"] == "node" else []
            if element["type"] == "way" and "highway" in element.get("tags", ()):
                nodes = list(map(int, element["nodes"]))
                ways.append((int(element["id"]), nodes, dict(element["tags"])))
                places = list(zip(nodes, element.get("geometry", ()), strict=False))
            positions |= {int(n): (float(at["lon"]), float(at["lat"])) for n, at in places if at}
    except (TypeError, ValueError, LookupError, AttributeError, OverflowError):
        raise refusal(name, "an element is not a node with a position, or a way of nodes") from None
    return _layer(name, ways, positions, reading)


def _unfinished(name: str, remark: str) -> Exception:
    return refusal(name, f"Overpass did not finish ({remark.strip()}); download a smaller area")


def _parse(name: str, data: bytes, format: str) -> tuple[list[Way], Positions]:
    import osmium
    from osmium.filter import EntityFilter, KeyFilter

    store: Any = osmium.index.create_map("sparse_mem_array")
    kinds = osmium.osm.NODE | osmium.osm.WAY
    source = osmium.io.FileBuffer(data, format)
    streets: Any = osmium.FileProcessor(source, kinds).with_locations(store)
    streets.with_filter(EntityFilter(osmium.osm.WAY)).with_filter(KeyFilter("highway"))
    positions: Positions = {}
    missing = set()
    try:
        ways: list[Way] = [(w.id, [n.ref for n in w.nodes], dict(w.tags)) for w in streets]
        for node in {node for _, nodes, _ in ways for node in nodes}:
            try:
                place = store.get(node) if node >= 0 else None
            except KeyError:
                place = None
            if place is not None and place.valid():
                positions[node] = place.lon, place.lat
            else:
                missing.add(node)
        # Overpass may list nodes last or inside their ways, and editors number new ones below 0.
        if missing and (format == "osm" or not positions or min(missing) < 0):
            elements: Any = osmium.FileProcessor(source, kinds)
            for element in elements:
                found = [(element.id, element)] if element.is_node() else []
                for node, at in found or [(n.ref, n) for n in element.nodes]:
                    if node in missing and at.location.valid():
                        positions[node] = at.location.lon, at.location.lat
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        cause = f"the OpenStreetMap file is damaged or cut short ({str(error)[:200]})"
        raise refusal(name, cause) from None
    return ways, positions


def _layer(name: str, ways: list[Way], positions: Positions, reading: Reading) -> Table:
    tags = list(dict.fromkeys([*STREET_TAGS, *chosen_columns(reading).values()]))
    rows, numbers, runs = [], [], []
    gaps = 0
    for number, nodes, given in {way[0]: way for way in ways}.values():
        # An extract lacks the nodes beyond its border, and a way must not jump across them.
        known = [list(run) for has, run in groupby(nodes, positions.__contains__) if has]
        gaps += sum(map(len, known)) < len(nodes)
        for run in known:
            if len(run) > 1:
                rows.append([f"way/{number}", *(str(given.get(tag, "")).strip() for tag in tags)])
                numbers.append(number)
                runs.append(run)
    if not rows:
        raise refusal(name, "there is no way tagged highway whose nodes are in the file")
    if gaps:
        reading.note(name, f"cut {count(gaps, 'way')} short where the file lacks their nodes")
    nodes = [node for run in runs for node in run]
    if max(map(abs, nodes)) > 2**53:
        raise refusal(name, "a node's id is larger than any of OpenStreetMap's")
    coordinates = np.column_stack([[positions[node] for node in nodes], np.array(nodes, float)])
    owners = np.repeat(np.arange(len(runs)), list(map(len, runs)))
    table = Table(name, ["id", *tags], rows, numbers, reading, unit="way", crs=WGS_84, format=OSM)
    with np.errstate(invalid="ignore"):
        table.shapes = list(shapely.linestrings(coordinates, indices=owners))
    return table


def _block_sizes(data: bytes) -> Iterator[int]:
    """What each block of a PBF unpacks to. Osmium holds a block to the size that it states."""
    at = 0
    while at < len(data):
        header = at + 4 + int.from_bytes(data[at : at + 4])
        end = header + _numbers(data, at + 4, header)[3]
        if end > len(data):
            raise IndexError(end)
        yield _numbers(data, header, end).get(2, 0)
        at = end


def _numbers(data: bytes, at: int, end: int) -> dict[int, int]:
    """The whole numbers of a protocol buffer, by field."""
    found = {}
    while at < end:
        tag, at = _varint(data, at)
        number, at = _varint(data, at)
        if tag & 7 == 0:
            found[tag >> 3] = number
        at += {0: 0, 2: number}[tag & 7]
    return found


def _varint(data: bytes, at: int) -> tuple[int, int]:
    number = 0
    for step in range(10):
        number |= (data[at + step] & 127) << 7 * step
        if data[at + step] < 128:
            return number, at + step + 1
    raise IndexError(at)

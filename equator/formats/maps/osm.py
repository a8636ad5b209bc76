"""Raw OpenStreetMap data: PBF, XML, or the JSON of Overpass.

The result is a layer of the ways tagged `highway`. Each vertex has its node's id for a height,
since ways meet where they share a node, and not wherever two nodes lie at one place.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import Any

import numpy as np
import shapely

from equator.formats.maps.attributes import STREET_TAGS, WGS_84
from equator.formats.options import Reading, count, refusal
from equator.formats.tables.columns import chosen_columns
from equator.formats.tables.table import Table

OSM = "OpenStreetMap data"
Way = tuple[int, list[int], Mapping[str, str]]
Position = tuple[float, float]
Locate = Callable[[list[int]], list[Position]]

_NOWHERE = (np.nan, np.nan)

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
    ways, locate = _parse(name, data, "osm")
    # An editor's file keeps what was deleted in it.
    if b"action=" in data or re.search(rb"visible=.false", data):
        ids = (re.search(rb"""\sid=["'](-?\d+)""", tag) for tag in _DELETED.findall(data))
        deleted = {int(found[1]) for found in ids if found}
        ways = [way for way in ways if way[0] not in deleted]
    return _layer(name, ways, locate, reading)


def read_overpass(name: str, document: Mapping[str, Any], reading: Reading) -> Table:
    if "runtime error" in (remark := str(document.get("remark"))):
        raise _unfinished(name, remark[:200])
    ways: list[Way] = []
    positions: dict[int, Position] = {}
    try:
        for element in document["elements"]:
            places = [(element["id"], element)] if element["type"] == "node" else []
            if element["type"] == "way" and "highway" in element.get("tags", ()):
                nodes = np.array(element["nodes"], np.int64).ravel().tolist()
                tags = {tag: str(value) for tag, value in element["tags"].items()}
                ways.append((int(element["id"]), nodes, tags))
                places = list(zip(nodes, element.get("geometry", ()), strict=False))
            positions |= {int(n): (float(at["lon"]), float(at["lat"])) for n, at in places if at}
    except (TypeError, ValueError, LookupError, AttributeError, OverflowError):
        raise refusal(name, "an element is not a node with a position, or a way of nodes") from None
    return _layer(name, ways, lambda nodes: [positions.get(n, _NOWHERE) for n in nodes], reading)


def _unfinished(name: str, remark: str) -> Exception:
    return refusal(name, f"Overpass did not finish ({remark.strip()}); download a smaller area")


def _parse(name: str, data: bytes, format: str) -> tuple[list[Way], Locate]:
    import osmium
    from osmium.filter import EntityFilter, KeyFilter

    store: Any = osmium.index.create_map("sparse_mem_array")
    kinds = osmium.osm.NODE | osmium.osm.WAY
    source = osmium.io.FileBuffer(data, format)

    @contextmanager
    def parsing() -> Iterator[None]:
        try:
            yield
        except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
            cause = f"the OpenStreetMap file is damaged or cut short ({str(error)[:200]})"
            raise refusal(name, cause) from None

    def stored(node: int) -> Position:
        try:
            place = store.get(node) if node >= 0 else None
        except KeyError:
            return _NOWHERE
        return (place.lon, place.lat) if place and place.valid() else _NOWHERE

    def locate(nodes: list[int]) -> list[Position]:
        found = list(map(stored, nodes))
        missing = {node: at for at, node in enumerate(nodes) if found[at] is _NOWHERE}
        # Overpass may list nodes last or inside their ways, and editors number new ones below 0.
        if missing and (format == "osm" or len(missing) == len(nodes) or min(missing) < 0):
            with parsing():
                elements: Any = osmium.FileProcessor(source, kinds)
                for element in elements:
                    own = [(element.id, element)] if element.is_node() else []
                    for node, at in own or [(n.ref, n) for n in element.nodes]:
                        if node in missing and at.location.valid():
                            found[missing[node]] = at.location.lon, at.location.lat
        return found

    with parsing():
        streets: Any = osmium.FileProcessor(source, kinds).with_locations(store)
        streets.with_filter(EntityFilter(osmium.osm.WAY)).with_filter(KeyFilter("highway"))
        # Running off the end of the tags raises an exception in C++, which costs more than they do.
        ways: list[Way] = [
            (w.id, [n.ref for n in w.nodes], dict(islice(w.tags, len(w.tags)))) for w in streets
        ]
    return ways, locate


def _layer(name: str, ways: list[Way], locate: Locate, reading: Reading) -> Table:
    ways = list({way[0]: way for way in ways}.values())
    nodes = np.array([node for _, run, _ in ways for node in run], float)
    if len(nodes) and np.abs(nodes).max() >= 2**53:
        raise refusal(name, "a node's id is larger than any of OpenStreetMap's")
    distinct, which = np.unique(nodes, return_inverse=True)
    positions = np.array(locate(distinct.astype(np.int64).tolist())).reshape(-1, 2)[which]
    owners = np.repeat(np.arange(len(ways)), [len(run) for _, run, _ in ways])
    # An extract lacks the nodes beyond its border, and a way must not jump across them.
    known = ~np.isnan(positions).any(axis=1)
    runs = np.cumsum((np.diff(owners, prepend=-1) != 0) | ~known)
    kept = known & (np.bincount(runs, known)[runs] > 1)
    if not kept.any():
        raise refusal(name, "there is no way tagged highway whose nodes are in the file")
    if gaps := len(np.unique(owners[~known])):
        reading.note(name, f"cut {count(gaps, 'way')} short where the file lacks their nodes")
    _, firsts, lines = np.unique(runs[kept], return_index=True, return_inverse=True)
    ways = [ways[at] for at in owners[kept][firsts].tolist()]
    used = {tag for _, _, given in ways for tag in given}
    tags = [tag for tag in STREET_TAGS if tag in used]
    tags += [tag for tag in chosen_columns(reading).values() if tag in used and tag not in tags]
    rows = [[f"way/{n}", *[given.get(tag, "").strip() for tag in tags]] for n, _, given in ways]
    table = Table(name, ["id", *tags], rows, [n for n, _, _ in ways], reading, unit="way")
    table.shapes = list(
        shapely.linestrings(np.column_stack([positions, nodes])[kept], indices=lines)
    )
    table.crs, table.format = WGS_84, OSM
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

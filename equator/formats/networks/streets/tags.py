"""What OpenStreetMap's tags, and their likes in other layers, say of a street's way and level."""

from equator.formats.maps.attributes import CLASSES, HEIGHTS
from equator.formats.networks.streets.directions import Way
from equator.formats.networks.streets.kinds import tag_column
from equator.formats.options import Mode, count
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import truth

_STRUCTURES = dict.fromkeys(("bridge", "overpass", "flyover", "viaduct", "elevated"), 1)
_STRUCTURES |= dict.fromkeys(("tunnel", "underpass"), -1)


def _cells(table: Table, tag: str) -> list[str]:
    return [(cell or "").lower() for cell in table.texts(tag_column(table, tag))]


def with_implied(table: Table, ways: list[Way]) -> list[Way]:
    """Roundabouts and motorways are one-way where no tag says otherwise."""
    tags = zip(ways, _cells(table, "junction"), _cells(table, "highway"), strict=True)
    implied = [way is None and (j == "roundabout" or h == "motorway") for way, j, h in tags]
    if any(implied) and table.reading.options.one_way == "keep":
        what = f"{count(sum(implied), 'line')} of roundabouts and motorways"
        table.note(f"took {what} as one-way, as OpenStreetMap does where no tag says otherwise")
    return [1 if is_implied else way for way, is_implied in zip(ways, implied, strict=True)]


def for_mode(table: Table, ways: list[Way], mode: Mode | None) -> list[Way]:
    """One-way streets do not bind those on foot, and some are open to bicycles both ways."""
    if mode not in ("walk", "bike"):
        return ways
    own = _cells(table, "onewayfoot" if mode == "walk" else "onewaybicycle")
    lanes = _cells(table, "cycleway")
    return [
        {"yes": 1, "-1": -1, "no": 0}.get(tag, 0 if mode == "walk" or "opposite" in lane else way)
        for way, tag, lane in zip(ways, own, lanes, strict=True)
    ]


def end_heights(table: Table) -> list[tuple[int, int]] | None:
    """The levels of each line's two ends, in layers that end a line wherever two cross."""
    for pair in HEIGHTS:
        if set(pair) <= set(table.keys):
            starts, ends = (table.numbers(table.keys.index(label)) for label in pair)
            return [(_small(a), _small(b)) for a, b in zip(starts, ends, strict=True)]
    return None


def levels(table: Table) -> list[int]:
    """0 for a street on the ground. Lines with different numbers pass over one another."""
    kinds = [_cells(table, tag) for tag in ("structure", *CLASSES) if tag in table.keys]
    columns = [_cells(table, tag) for tag in ("bridge", "tunnel", "layer")]
    rows = list(zip(*columns, *kinds, strict=True))
    known = {row: _level(*row) for row in set(rows)}
    heights = end_heights(table) or [(0, 0)] * len(rows)
    return [known[row] or 3 * max(ends, key=abs) for row, ends in zip(rows, heights, strict=True)]


def _level(bridge: str, tunnel: str, layer: str, *kinds: str) -> int:
    raised = bool(bridge) and truth(bridge) is not False
    sunk = tunnel not in ("", "building_passage") and truth(tunnel) is not False
    structure = raised - sunk or next((_STRUCTURES[k] for k in kinds if k in _STRUCTURES), 0)
    try:
        return 3 * _small(float(layer)) + structure
    except ValueError:
        return structure


def _small(level: float | None) -> int:
    return round(level) if level and abs(level) < 100 else 0

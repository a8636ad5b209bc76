"""Which of a layer's rows are streets, and open to a mode of travel."""

import re
from collections import Counter
from collections.abc import Mapping

from equator.formats.maps.attributes import CLASSES, OTHER_LINES, OTHER_TAGS
from equator.formats.options import Mode, count
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import is_blank, key, listed, truth, words


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_NOT_ROADS = _set(
    "stream river brook creek canal drain ditch water waterway watercourse hydro hydrography "
    "fence wall hedge barrier rail railway railroad tram subway boundary border contour coastline "
    "power powerline pipe pipeline sewer building parcel"
)
_UNBUILT = _set("abandoned construction no planned proposed razed disused platform")
_UNBUILT |= _set("raceway rest_area services bus_stop")
_ON_FOOT = _set("footway steps corridor elevator escalator via_ferrata ladder")
_MOTORWAYS = _set("motorway motorway_link bus_guideway busway")
# Service roads stay in, unlike in most routing: an attacker can drive through a car park.
_BARRED: dict[str, frozenset[str]] = {
    "drive": _ON_FOOT | _set("path pedestrian cycleway bridleway track bus_guideway busway"),
    "bike": _ON_FOOT | _MOTORWAYS,
    "walk": _MOTORWAYS,
}
# The most specific tag that a way has decides.
_ACCESS = {
    "drive": ("motorcar", "motorvehicle", "vehicle", "access"),
    "bike": ("bicycle", "vehicle", "access"),
    "walk": ("foot", "access"),
}
_DENIED = _set("no private agricultural forestry emergency psv bus military")
_GRANTED = _set("yes designated permissive destination")
_KEYS = {"highway", "junction", *map(key, OTHER_TAGS), *CLASSES}
_KEYS |= {tag for tags in _ACCESS.values() for tag in tags}


def tag_column(table: Table, tag: str) -> int | None:
    """Geofabrik's layers call `highway` their `fclass`."""
    labels = (tag, "fclass") if tag == "highway" else (tag,)
    return next((table.keys.index(label) for label in labels if label in table.keys), None)


def tagged_as_roads(table: Table) -> list[bool]:
    highways = table.texts(table.keys.index("highway") if "highway" in table.keys else None)
    junctions = table.texts(tag_column(table, "junction"))
    pairs = zip(highways, junctions, strict=True)
    return [bool(highway) or junction == "roundabout" for highway, junction in pairs]


def is_other_layer(title: str) -> bool:
    """Whether a layer's name says that it holds no roads, as `rivers` does."""
    named = {re.sub("ies$", "y", word).removesuffix("s") for word in words(title)}
    return bool(named & _NOT_ROADS) and not named & {"road", "street", "highway"}


def reasons_against(table: Table, mode: Mode | None, *, wary: bool = False) -> list[str | None]:
    """For each row, why it is no street for this mode of travel; None if it is one.

    `wary` lets any of OpenStreetMap's tags count, even in a layer that may not be from there.
    """
    doubtful = set() if wary or "highway" in table.keys else set(OTHER_TAGS) - set(OTHER_LINES)
    keys = _KEYS - set(map(key, doubtful))
    columns = [n for n, label in enumerate(table.keys) if label in keys]
    labels = [table.keys[n] for n in columns]
    rows = [tuple([row[n] for n in columns]) for row in table.rows]
    if "highway" in table.keys and any(table.texts(table.keys.index("highway"))):
        labels.append("mapped")
        rows = [(*row, "yes" * known) for row, known in zip(rows, _mapped(table), strict=True)]
    reasons = {}
    for row in set(rows):
        tags = {label: c.lower() for label, c in zip(labels, row, strict=True) if not is_blank(c)}
        reasons[row] = _reason(tags, mode)
    return [reasons[row] for row in rows]


def _mapped(table: Table) -> list[bool]:
    """Which rows are OpenStreetMap's own, where every road has a highway tag."""
    if "osmid" in table.keys:
        return [cell is not None for cell in table.texts(table.keys.index("osmid"))]
    ids = table.texts(table.keys.index("id") if "id" in table.keys else None)
    return [(cell or "").startswith(("way/", "relation/")) for cell in ids]


def keep_streets(table: Table, mode: Mode | None) -> list[bool]:
    """Leave out the other rows, and say what they were. Returns which rows stay."""
    reasons = reasons_against(table, mode)
    if mode and tag_column(table, "highway") is None:
        table.warn(f"no column highway says what kind each street is, so all are kept for {mode}")
    if skipped := Counter(filter(None, reasons)):
        kinds = [f"{number:,} {reason}" for reason, number in skipped.most_common(6)]
        what = f"not open to {mode} (see option `mode=all`)" if mode in _BARRED else "not roads"
        listing = ", ".join(kinds) + (" and others" if len(skipped) > 6 else "")
        # Under TYPE, "Creek" may be what a street is called, as "Avenue" is.
        guessed = any(reason.partition("=")[0] in CLASSES[1:] for reason in skipped)
        tell = table.warn if guessed else table.note
        tell(f"skipped {count(skipped.total(), 'line')} as {what}: {listing}")
    kept = [reason is None for reason in reasons]
    table.keep(kept)
    untagged = tagged_as_roads(table).count(False)
    if "highway" in table.keys and 0 < untagged < len(table.rows):
        what = f"{count(untagged, 'line')} with no highway tag, beside others that have one"
        table.warn(f"took {what}, as roads; remove any that is not")
    return kept


def _reason(tags: Mapping[str, str], mode: Mode | None) -> str | None:
    highway = tags.get("highway")
    if highway is None:
        for tag in OTHER_TAGS:
            value = tags.get(key(tag))
            # A city's ROUTE is a road's number, and a ferry carries an attacker too.
            road = tag == "route" and value not in ("railway", "train", "tram", "subway", "power")
            if value and not road and truth(value) is not False and _has_osm_word(tag, value):
                return f"{tag}={value[:30]}"
        for label in CLASSES:
            if key(tags.get(label, "")).removesuffix("s") in _NOT_ROADS:
                return f"{label}={tags[label][:30]}"
        if "mapped" in tags and tags.get("route") != "ferry" and "junction" not in tags:
            return "with no highway tag"
        highway = tags.get("fclass")
    if highway is None:
        return None
    reasons = [_closed(kind, tags, mode) for kind in listed(highway) or [highway]]
    return reasons[0] if all(reasons) else None


def _has_osm_word(tag: str, value: str) -> bool:
    """On a city's street, BOUNDARY=Y or BARRIER=1 says what runs along it, not what it is."""
    flag = truth(value) is not None or not value.replace("_", "").isalpha()
    return not flag or (tag, value) == ("building", "yes") or tag == "admin_level"


def _closed(highway: str, tags: Mapping[str, str], mode: Mode | None) -> str | None:
    if highway in _UNBUILT and not (highway == "no" and mode is None):
        return f"highway={highway}"
    if mode not in _BARRED:
        return None
    tag = next((tag for tag in _ACCESS[mode] if tag in tags), None)
    if tag and _DENIED.issuperset(listed(tags[tag]) or tags[tag].split(";")):
        return f"{tag.replace('motorv', 'motor_v')}={tags[tag][:30]}"
    granted = tag not in (None, "access") and tags[tag or ""] in _GRANTED
    if highway in _BARRED[mode] and not granted:
        return f"highway={highway}"
    return None

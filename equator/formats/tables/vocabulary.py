"""The names that people and their tools give to columns and attributes."""

import ast
import difflib
import re
import unicodedata
import warnings
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import islice


def _names(words: str, endings: str = "") -> tuple[str, ...]:
    return tuple(word + end for word in words.split() for end in endings.split("|"))


_ID = "id||s|name|code|no|number"
_END = "nodeid|node|id|"
_AXIS = "|coord|coordinate"

# In each field's list, a name wins over those after it.
NAMES: dict[str, tuple[str, ...]] = {
    "from": _names("u from source src start origin init tail begin", _END)
    + _names("node1 fnode anode nodea"),
    "to": _names("v to target dst dest end destination term head", _END)
    + _names("node2 tnode bnode nodeb"),
    "edge": _names("link roadlink edge arc road segment", "id|no|number")
    + _names("id link edge fid"),
    "name": _names(
        "name fullname fullstreetname street streetname roadname stname road label title "
        "description"
    ),
    "directed": _names("directed isdirected"),
    "oneway": _names("oneway isoneway"),
    "reverse_cost": _names("reversecost reversecosts reverseco revcost rcost costreverse"),
    "twoway": _names("twoway bidirectional undirected bothways"),
    "protectable": _names("protectable guardable"),
    "geometry": _names(
        "geometry wkt geom thegeom wktgeom wktcoord shape geoshape wkbgeometry geomway"
    ),
    "node": _names("node junction intersection vertex", _ID) + _names("osmid nearestnode"),
    "id": _names("id"),
    "x": _names("x easting east pointx coordx", _AXIS),
    "y": _names("y northing north pointy coordy", _AXIS),
    "lon": _names("lon longitude lng long"),
    "lat": _names("lat latitude"),
    "through": _names("through thru"),
    "role": _names("role type kind"),
    "source": _names("source entry entrance entrypoint origin", _ID + "|node"),
    "target": _names("target asset site location place destination facility", _ID + "|node"),
    "value": _names(
        "value targetvalue customervalue itemvalue worth weight importance payoff loss damage "
        "revenue population score",
        "|s",
    ),
    "min_value": _names("minvalue minimumvalue valuemin lowerbound floor minimum min low"),
    "max_units": _names(
        "maxunits maximumunits unitsmax maxspots maximumspots atmost capacity cap limit maximum max"
    ),
    "channel": _names("channel medium media outlet platform publisher source from u", _ID),
    "customer": _names(
        "customer segment audience user person client consumer viewer household target to v", _ID
    ),
    "probability": _names(
        "probability prob p reachprobability detectionprobability reach chance likelihood rate",
        "|pct|percent",
    )
    + _names("probabilities percent pct"),
    "action": _names(
        "action sensor camera site facility station set location origin source from u", _ID
    ),
    "item": _names(
        "item entity element target asset zone area scenario destination demandpoint to v", _ID
    )
    + _names("coverage covers covered"),
    "scenario": _names("scenario event incident attack", _ID),
    "sensor": _names("sensor location node site detector junction", _ID),
    "impact": _names("impact impacts damage harm consequence loss"),
    "undetected_impact": _names("undetectedimpact undetected impactundetected impactifundetected"),
    "distance": _names(
        "distance dist drivingdistance traveldistance roaddistance totaldistance totallength",
        "|s|m|km|mi|ft|metres|meters|miles|feet",
    )
    + _names("traveltime drivetime responsetime duration", "|s|min|minutes|seconds")
    + _names("metres meters km kilometres kilometers miles minutes"),
    "cost": _names(
        "cost price unitcost unitprice spotcost spotprice sensorcost sitecost checkpointcost "
        "installationcost installcost preis kosten prix cout precio coste costo preco custo",
        "|s|perunit|perspot|each|usd|eur|gbp",
    ),
    "min_units": _names("minunits minimumunits unitsmin minspots minimumspots atleast"),
    "min_spend": _names("minspend minimumspend minbudget minimumbudget spendmin"),
    "max_spend": _names("maxspend maximumspend maxbudget maximumbudget spendmax"),
    "required": _names(
        "required installed existing mandatory inplace musthave mustuse mustinclude committed "
        "preselected predefined alreadyinstalled isinstalled isexisting isrequired"
    ),
    "banned": _names("banned excluded exclude forbidden prohibited unavailable isbanned"),
    "group": _names("group region district borough precinct", _ID),
    "group_min": _names("groupmin groupminimum regionmin minpergroup minperregion"),
    "group_max": _names("groupmax groupmaximum grouplimit regionmax maxpergroup maxperregion"),
    "detection": _names("detection", "|probability|prob|rate|chance|pct|percent")
    + _names("pdetect catchrate"),
    "radius": _names("radius buffer", "|m|km|mi|ft|metres|meters|miles|feet"),
    "nodes": _names("nodes gates entrances"),
    "coordinates": _names(
        "coordinates coordinate coords latlon latlng latlong latitudelongitude lonlat lnglat "
        "longlat longitudelatitude gps position geolocation geopoint geopoint2d xy"
    ),
    "spend": _names("spend spent spending investment budget amount"),
    "sample": _names("sample day shift action plan"),
    "units": _names("units spots insertions quantity qty"),
}
_KNOWN = frozenset(name for names in NAMES.values() for name in names)

_YES = frozenset(_names("1 1.0 true t yes y x ja oui si sim wahr vrai verdadero ✓ ✔"))
_NO = frozenset(_names("0 0.0 false f no n nein non nao falsch faux falso"))
_BLANK = frozenset(("", "-", "\u2013", "\u2014", "null", "none", "nan", "na", "n/a", "<na>", "\\n"))
_METRES = dict.fromkeys(("km", "kilometres", "kilometers"), 1000.0)
_METRES |= {"mi": 1609.344, "mile": 1609.344, "miles": 1609.344, "ft": 0.3048, "feet": 0.3048}


@lru_cache(maxsize=4096)
def key(label: str) -> str:
    """A label without its case, spaces, punctuation, accents or a unit in brackets."""
    bare = re.sub(r"(?<=.)\s?[(\[][^()\[\]]*[)\]]$", "", label.strip())
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", bare).casefold())


@lru_cache(maxsize=4096)
def words(label: str) -> frozenset[str]:
    """The words of `Unit price`, `unit_price` or `UnitPrice`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label)
    return frozenset(re.findall(r"[^\W\d_]+", spaced.casefold()))


def is_rank(label: str) -> bool:
    """Whether a column orders its rows, so that 1 may well be worth the most."""
    ranked = any(re.fullmatch(r"prio(ri\w*)?|ran[gk]|ranking|tier|order", w) for w in words(label))
    return ranked or key(label) in ("level", "class", "grade")


def is_direction(label: str) -> bool:
    """Whether a column may say which way traffic runs. The N of N Main St does not."""
    word = key(label)
    if ":" in label or re.match("pre|suf|post|dirflag|directed|director|redir", word):
        return False
    named = re.match("oneway|direct|einbahn|sentido|sensde|sensunique|sensounico", word)
    return bool(
        named or "dir" in words(label) or re.search("(dir|direction|richtung)$|^sens$", word)
    )


def metres_per_unit(label: str) -> float:
    """By the unit that a column's name gives, if any."""
    return next((_METRES[word] for word in sorted(words(label)) if word in _METRES), 1.0)


def is_known(label: str) -> bool:
    return key(label) in _KNOWN


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or says so as databases, R and pandas do."""
    return text.lower() in _BLANK


def is_total(label: str) -> bool:
    return key(label) in ("total", "totals", "grandtotal", "subtotal", "sum")


def truth(text: str) -> bool | None:
    """What a word for yes or no means; None for any other."""
    word = text.lower()
    return True if word in _YES else False if word in _NO else None


def listed(text: str) -> list[str] | None:
    """The parts of a list as Python prints it, which is how OSMnx and Chama save one."""
    if not (text.startswith("[") and text.endswith("]")) or text.count("[") > 50:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            parts = ast.literal_eval(text.replace("' '", "', '"))
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return None
    return [str(part) for part in parts] if isinstance(parts, list) else None


def likeness(name: str) -> str:
    """An id without what a slip adds: case, accents, spacing, leading zeros or a stray mark."""
    if not name.isascii():
        plain = re.sub("[\u2010-\u2015]", "-", unicodedata.normalize("NFKD", name))
        name = re.sub("[\u0300-\u036f\u00ad\u200b-\u200f\u2060\ufeff\u2018-\u201f]", "", plain)
    if not name.isalnum():
        name = re.sub(r"(?<=\d)\.0+$|(?<=[^\W\d])[-_.]|\s", "", name).strip(".,;:'\"")
    return name.casefold().lstrip("0")


def lookalikes(ids: Iterable[str]) -> list[list[str]]:
    """The first few pairs of ids that a reader would take for one."""
    seen: dict[str, str] = {}
    pairs = ([seen.setdefault(likeness(name), name), name] for name in ids)
    return list(islice((pair for pair in pairs if pair[0] != pair[1]), 5))


def closest(name: str, known: Collection[str]) -> str | None:
    """The id that was probably meant."""
    like = likeness(name)
    alike = [other for other in known if likeness(other) == like]
    short = [other for other in islice(known, 50_000) if len(other) < 200]
    return next(iter(alike or difflib.get_close_matches(name[:200], short, 1, 0.75)), None)

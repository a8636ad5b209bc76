"""The names that people and their tools give to columns and attributes."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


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
    "name": _names("name streetname roadname street road label title description"),
    "directed": _names("directed isdirected"),
    "oneway": _names("oneway isoneway"),
    "twoway": _names("twoway bidirectional undirected bothways"),
    "protectable": _names("protectable guardable"),
    "geometry": _names("geometry wkt geom thegeom wktgeom wktcoord shape"),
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
        "priority revenue population score",
        "|s",
    ),
    "min_value": _names("minvalue minimumvalue valuemin lowerbound floor minimum min low"),
    "max_units": _names("maxunits maximumunits maxspots capacity cap limit maximum max"),
    "channel": _names("channel medium media outlet platform publisher source from u", _ID),
    "customer": _names(
        "customer segment audience user person client consumer viewer household target to v", _ID
    ),
    "probability": _names(
        "probability prob p reachprobability detectionprobability reach chance likelihood rate",
        "|pct|percent",
    )
    + _names("probabilities percent pct"),
    "action": _names("action sensor camera site facility station set location source from u", _ID),
    "item": _names("item entity element target asset zone area scenario to v", _ID)
    + _names("coverage covers covered"),
    "scenario": _names("scenario event incident attack", _ID),
    "sensor": _names("sensor location node site detector junction", _ID),
    "impact": _names("impact impacts damage harm consequence loss"),
    "undetected_impact": _names("undetectedimpact undetected impactundetected impactifundetected"),
    "cost": _names("cost"),
    "sample": _names("sample day shift action plan"),
    "units": _names("units"),
}
_KNOWN = frozenset(name for names in NAMES.values() for name in names)

_YES = frozenset(_names("1 1.0 true t yes y x ja oui si sim wahr vrai verdadero ✓ ✔"))
_NO = frozenset(_names("0 0.0 false f no n nein non nao falsch faux falso"))
_BLANK = frozenset(("", "-", "\u2013", "\u2014", "null", "none", "nan", "na", "n/a", "<na>", "\\n"))


@lru_cache(maxsize=4096)
def key(label: str) -> str:
    """A label without its case, spaces, punctuation, accents or a unit in brackets."""
    bare = re.sub(r"(?<=.)\s?[(\[][^()\[\]]*[)\]]$", "", label.strip())
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", bare).casefold())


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


def lookalikes(ids: Iterable[str]) -> list[str]:
    """Two ids that differ only in case, spacing or leading zeros, if there are any."""
    seen: dict[str, str] = {}
    for name in ids:
        first = seen.setdefault("".join(name.casefold().split()).lstrip("0"), name)
        if first != name:
            return [first, name]
    return []

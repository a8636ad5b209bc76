"""Sources and targets that are typed, rather than given in a file."""

import re
from typing import Any

from equator.formats.options import refusal
from equator_app.cli.inputs.items import Items
from equator_app.cli.inputs.values import is_file, split, unquoted

_POSITION = re.compile(r"([^@]*@)?\s*(-?\d+(\.\d+)?)\s*,\s*(-?\d+(\.\d+)?)\s*(?:=(.*))?")


def typed_places(flag: str, texts: list[str] | None) -> str | list[dict[str, Any]] | None:
    """A file's name, or records for the readers."""
    if not texts:
        return None
    if any(map(is_file, texts)):
        if len(texts) > 1:
            raise refusal(flag, "give one file, or list every place")
        return texts[0]
    places: list[dict[str, Any]] = []
    for text in (part for whole in texts for part in split(whole, marks=";")):
        match = _POSITION.fullmatch(text)
        if match and (match[1] or (match[3] and match[5])):
            name = {"name": name} if (name := (match[1] or "@")[:-1].strip()) else {}
            places.append({"x": float(match[2]), "y": float(match[4]), "value": match[6], **name})
        else:
            for part in split(text):
                node, mark, value = part.rpartition("=")
                if not mark or part.endswith('"'):
                    node, value = part, ""
                places.append({"id": unquoted(node.strip()), "value": value.strip()})
    if not places:
        raise refusal(flag, "give a file or at least one place")
    return [place | {"value": place["value"] or 1} for place in places]


def find_places(flag: str, places: list[Any], items: Items) -> list[Any]:
    """The readers' places, with streets' and junctions' names turned into nodes."""
    found = []
    for place in places:
        row = place if isinstance(place, dict) else {"node": place}
        if row.get("node") is None or (nodes := items.place(name := str(row["node"]))) == [name]:
            found.append(place)
        elif nodes:
            rest = {key: value for key, value in row.items() if key != "node"}
            where = {"node": nodes[0]} if len(nodes) == 1 else {"nodes": nodes}
            found.append({"name": name, **rest, **where})
        else:
            raise items.no_place(flag, name)
    return found
